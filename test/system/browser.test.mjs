import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser, openReport } from "../support/browser.mjs";
import { fieldgrade } from "../support/cli.mjs";
import { scratch } from "../support/files.mjs";
import { smallJoint } from "../support/joint.mjs";

const files = scratch();
const MARKUP = '</script><img src=x onerror="alert(1)"><!--';
const out = files.fresh();
let browser;

beforeAll(async () => {
  const joint = smallJoint();
  const study = smallJoint({
    title: MARKUP,
    quantities: {
      [MARKUP]: joint.quantities.peakField,
      losses: { ...joint.quantities.losses, label: "<i>heat</i> per shot" },
    },
    variables: { [`<b>${MARKUP}`]: joint.variables.a2 },
    minimize: { [MARKUP]: 1 },
    constraints: { losses: joint.constraints.losses },
  });
  expect((await fieldgrade(["optimize", files.study(study), "--out", out])).status).toBe(0);
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

const inkOf = (canvas) =>
  new Set(new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer)).size;

test("markup in names and labels stays text, and the page makes no error and no request", async () => {
  const { page, trouble } = await openReport(browser, out);
  expect(await page.locator("h1").textContent()).toBe(MARKUP);
  expect(await page.locator("td").first().textContent()).toBe(MARKUP);
  expect(await page.locator("td", { hasText: "<i>heat</i> per shot" }).count()).toBeGreaterThan(0);
  expect(await page.locator("img:not([src^='data:'])").count()).toBe(0);
  expect(await page.locator("main p").first().textContent()).toMatch(/from .* ± .* All limits hold/);
  expect(trouble).toEqual([]);
});

test("the slider moves the interface profile through time", async () => {
  const { page, trouble } = await openReport(browser, out);
  const figure = page.locator("#interface-profile");
  await page.locator("nav a", { hasText: "Along the interface" }).click();
  await expect.poll(() => figure.locator("output").textContent()).toMatch(/^optimum/);
  const drawing = () => figure.locator("canvas").evaluate((canvas) => canvas.toDataURL());
  const before = await drawing();
  await figure.locator("input").fill("0");
  expect(await figure.locator("output").textContent()).toBe("optimum, DC");
  expect(await drawing()).not.toBe(before);
  expect(trouble).toEqual([]);
});

test("hovering gives values in charts and in pictures", async () => {
  const { page } = await openReport(browser, out);
  const chart = page.locator("#tangential-field canvas");
  const plain = await chart.evaluate((canvas) => canvas.toDataURL());
  await chart.hover();
  await expect.poll(() => chart.evaluate((canvas) => canvas.toDataURL())).not.toBe(plain);

  // Far along the cable the field is that of a coaxial line, at a voltage between 320 and 420 kV.
  const image = page.locator("#field img");
  const { frames } = JSON.parse(await page.locator("#field script").textContent());
  const [{ left, top, width, height, view }] = frames;
  const zoom = await image.evaluate((element) => element.clientWidth / element.naturalWidth);
  const position = {
    x: zoom * (left + (width * (550 - view[0][0])) / (view[0][1] - view[0][0])),
    y: zoom * (top + (height * (view[1][1] - 46)) / (view[1][1] - view[1][0])),
  };
  await image.hover({ position });
  const [, field, z] = /≈ ([\d.]+)\nz \(mm\): ([\d.]+)/.exec(await page.locator("#tip").textContent());
  expect(Math.abs(z - 550)).toBeLessThan(2);
  expect(field * 46 * Math.log(50 / 27)).toSatisfy((voltage) => voltage > 320 && voltage < 440);
});

test("the page fits a phone, and prints", async () => {
  const { page } = await openReport(browser, out, { width: 375, height: 700 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
  await page.emulateMedia({ media: "print" });
  await page.setViewportSize({ width: 720, height: 1000 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(720);
  expect((await page.pdf({ format: "A4" })).length).toBeGreaterThan(100_000);
});

test("a few figures show at first, and printing draws the folded ones too", async () => {
  const { page, trouble } = await openReport(browser, out);
  const shown = () => page.locator("figure:visible").evaluateAll((all) => all.map(({ id }) => id));
  const leading = ["field", "tangential-field", "conductivity-1"];
  expect(await shown()).toEqual(leading);
  // This listener comes after the page's own, and so sees what goes to the printer.
  await page.evaluate(`addEventListener("beforeprint", () => {
    window.printed = [...document.querySelectorAll("canvas")].map((own) => own.checkVisibility() && (${inkOf})(own));
  })`);
  await page.pdf({ format: "A4" });
  const printed = await page.evaluate(() => window.printed);
  expect(printed.length).toBeGreaterThan(8);
  expect(Math.min(...printed)).toBeGreaterThan(20);
  expect([await shown(), trouble]).toEqual([leading, []]);
});

test("a machine without fonts draws the same charts", async () => {
  const copy = files.fresh();
  cpSync(out, copy, { recursive: true });
  await fieldgrade(["report", copy], {
    env: {
      ...process.env,
      DISABLE_SYSTEM_FONTS_LOAD: "1",
      FONTCONFIG_FILE: files.write("fonts.conf", "<fontconfig/>"),
    },
  });
  for (const name of readdirSync(join(out, "charts"))) {
    expect(readFileSync(join(copy, "charts", name)).equals(readFileSync(join(out, "charts", name))), name).toBe(true);
  }
});

test("every kind of page draws all its charts and stays under 5 MB", async () => {
  const samples = readdirSync("test/samples").filter((name) => name.startsWith("run-"));
  const folders = samples.map((name) => join(files.folder, name));
  for (const [i, folder] of folders.entries()) {
    cpSync(`test/samples/${samples[i]}`, folder, { recursive: true });
    await fieldgrade(["report", folder]);
  }
  const comparison = files.fresh();
  expect((await fieldgrade(["report", out, ...folders, "--out", comparison])).status).toBe(0);
  for (const folder of [out, comparison, ...folders, "reports/example"]) {
    const { page, trouble } = await openReport(browser, folder);
    await page.locator("details").evaluateAll((all) => all.map((fold) => fold.toggleAttribute("open", true)));
    const leastInk = `Math.min(...[...document.querySelectorAll("canvas")].map(${inkOf}))`;
    await expect.poll(() => page.evaluate(leastInk), { message: folder, timeout: 20_000 }).toBeGreaterThan(20);
    expect(await page.locator("figure").count(), folder).toBeGreaterThan(0);
    expect(await page.locator("main").innerText(), folder).not.toMatch(/NaN|undefined|Infinity/);
    expect([trouble, statSync(join(folder, "report.html")).size < 5e6]).toEqual([[], true]);
    await page.close();
  }
});
