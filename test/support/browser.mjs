import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export function launchBrowser() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Install chromium, or set CHROMIUM to a browser's path.");
  return chromium.launch({ executablePath });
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
