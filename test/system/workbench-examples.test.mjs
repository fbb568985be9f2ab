import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.mjs";
import { fieldgrade } from "../support/cli.mjs";
import { relativeError, scratch } from "../support/files.mjs";
import { pageFor, User } from "../support/workbench.mjs";

const files = scratch();
const examples = readdirSync("studies", { recursive: true }).filter((name) => name.endsWith(".yaml"));
let browser;

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

test.each(examples)("the page's values for %s are the command line's", async (name) => {
  const study = join("studies", name);
  const user = await User.opening(browser, await pageFor(files, study));
  const [values, { json }] = await Promise.all([
    user.values(),
    fieldgrade(["solve", study, "--json", "--out", files.fresh()]),
  ]);
  expect(Object.keys(values).length).toBeGreaterThan(1);
  for (const [quantity, value] of Object.entries(values))
    expect(relativeError(value, json.quantities[quantity]), quantity).toBeLessThan(1e-6);
  await user.pose(`example-${name.replace(/\W+|yaml/g, "-")}`);
});

test("a slider and an output are named by their labels, and the browser itself saves a file", async () => {
  const { page } = await User.opening(browser, await pageFor(files, "studies/joint.yaml"));
  const output = page.getByRole("status", { name: "tangential field", exact: true });
  await output.filter({ hasText: /^2\.100 ± 0\.011 kV\/mm$/ }).waitFor();
  expect(await page.getByRole("slider", { name: "a2", exact: true }).getAttribute("aria-valuetext")).toBe("0.7 kV/mm");
  const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Control+s")]);
  expect(download.suggestedFilename()).toBe("joint.yaml");
  expect(readFileSync(await download.path(), "utf8")).toBe(readFileSync("studies/joint.yaml", "utf8"));
});

test("open writes the page under reports, and hands it to the browser or says that there is none", async () => {
  const [cwd, study] = [files.folder, resolve("studies/joint.yaml")];
  const opener = files.write("browser", `#!/bin/sh\nprintf %s "$1" > "${cwd}/opened"\n`);
  chmodSync(opener, 0o755);
  const openWith = (BROWSER) => fieldgrade(["open", study], { cwd, env: { ...process.env, BROWSER } });
  expect((await openWith(opener)).stdout).toBe("Workbench: reports/joint-workbench.html\n");
  await expect
    .poll(() => readFileSync(join(cwd, "opened"), "utf8"), { timeout: 10_000 })
    .toBe(join(cwd, "reports/joint-workbench.html"));
  expect(await openWith(join(cwd, "none"))).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/No browser could be started/),
  });
});
