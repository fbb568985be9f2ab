import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { launchBrowser } from "../test/support/browser.mjs";
import { judge, median, OUT, show } from "./support.mjs";

/** Runs in the page before its own script. It notes when a field is drawn, and the longest gap between two frames. */
function instrument() {
  const draw = CanvasRenderingContext2D.prototype.drawImage;
  CanvasRenderingContext2D.prototype.drawImage = function (image, ...place) {
    draw.call(this, image, ...place);
    if (!(image instanceof ImageBitmap)) return;
    window.firstField ??= performance.now();
    window.onField?.();
  };
  let last = performance.now();
  const onFrame = () => {
    window.longestFrame = Math.max(window.longestFrame ?? 0, performance.now() - last);
    last = performance.now();
    requestAnimationFrame(onFrame);
  };
  requestAnimationFrame(onFrame);
  /** Moves a slider, and gives the milliseconds until the field of the new design is drawn. */
  window.move = (index, position) =>
    new Promise((done) => {
      const valuesNow = () => String([...document.querySelectorAll("output")].map(({ dataset }) => dataset.value));
      const [slider, before, started] = [document.getElementById(`variable-${index}`), valuesNow(), performance.now()];
      window.onField = () => valuesNow() !== before && done(performance.now() - started);
      slider.value = position;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    });
}

/** The resident memory of the page's process, with its workers, in MB. */
async function megabytesOf(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const sizes = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id }) => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]) / 1000);
  return Math.max(...sizes);
}

export async function workbench() {
  const path = resolve(OUT, "workbench.html");
  execFileSync(process.execPath, ["dist/cli.js", "open", "studies/joint.yaml", "--out", path]);
  judge("the page with the flagship", statSync(path).size / 1e6, "MB", { most: 3 });
  const browser = await launchBrowser();
  const firsts = [];
  let page;
  const checked = () => page.locator(".status.checked").waitFor();
  for (let turn = 0; turn < 5; turn++) {
    await page?.close();
    page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    await page.addInitScript(instrument);
    await page.goto(pathToFileURL(path).href);
    await checked();
    firsts.push(await page.evaluate(() => window.firstField));
  }
  judge("from opening to the first field, median of 5", median(firsts) / 1000, "s", { most: 2 });

  const move = (k) => page.evaluate(([index, position]) => window.move(index, position), [k % 8, 60 + ((37 * k) % 61)]);
  await page.evaluate(() => Object.assign(window, { longestFrame: 0 }) && undefined);
  const [afterRests, inRow, memory] = [[], [], []];
  // Pauses of all lengths, so that a move also comes in the middle of a check.
  for (let k = 0; k < 40; k++) {
    afterRests.push(await move(k));
    await page.waitForTimeout(300 + 40 * k);
  }
  for (let k = 40; k < 640; k++) {
    inRow.push(await move(k));
    if (k % 20 === 0) await checked();
    if (k % 10 === 0) memory.push(await megabytesOf(browser));
  }
  const all = [...afterRests, ...inRow].sort((a, b) => a - b);
  judge("from a move to its field, after a pause: median of 40", median(afterRests), "ms", { most: 300 });
  judge("from a move to its field, in a row: median of 600", median(inRow), "ms", { most: 300 });
  show("from a move to its field: 95 in 100 take less than", all[Math.floor(0.95 * all.length)], "ms");
  show("from a move to its field: the slowest", all.at(-1), "ms");
  const [early, late] = [memory.slice(0, 10), memory.slice(-10)].map(median);
  judge(`memory 500 moves later (${Math.round(late)} and ${Math.round(early)} MB)`, late / early, "times", {
    most: 1.1,
  });

  await page.getByRole("button", { name: "Optimize" }).click();
  await page.getByText("The text has").waitFor({ timeout: 120_000 });
  await checked();
  const longest = await page.evaluate(() => window.longestFrame);
  judge("the longest frame, over all those moves and an optimization", longest, "ms", { most: 100 });
  await browser.close();
}
