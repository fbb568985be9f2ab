import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

function pathOf(variable, programs) {
  const folders = process.env.PATH.split(delimiter);
  const found =
    process.env[variable] ?? programs.flatMap((name) => folders.map((own) => join(own, name))).find(existsSync);
  if (!found) throw new Error(`Install ${programs[0]}, or set ${variable} to its path.`);
  return found;
}

export const launchBrowser = () => chromium.launch({ executablePath: pathOf("CHROMIUM", ["chromium"]) });

/** Playwright needs a Firefox of its own making. Puppeteer drives one as it is shipped. */
export async function launchFirefox() {
  const { launch } = await import("puppeteer-core");
  return launch({ browser: "firefox", executablePath: pathOf("FIREFOX", ["firefox-esr", "firefox"]) });
}

/** Opens a report, and collects its errors and every request for anything but itself. */
export async function openReport(browser, folder, viewport = { width: 1280, height: 900 }) {
  const page = await browser.newPage({ viewport });
  const address = pathToFileURL(join(folder, "report.html")).href;
  const trouble = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("dialog", (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
  page.on(
    "request",
    (request) => request.url() !== address && !request.url().startsWith("data:") && trouble.push(request.url()),
  );
  await page.goto(address);
  return { page, trouble };
}
