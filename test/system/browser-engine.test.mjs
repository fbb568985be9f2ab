import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { bundleForBrowser } from "../../scripts/bundle-for-browser.mjs";
import { launchBrowser } from "../support/browser.mjs";
import { fieldgrade } from "../support/cli.mjs";
import { relativeError, scratch } from "../support/files.mjs";

const files = scratch();
let [browser, script] = [];

beforeAll(async () => {
  [browser, script] = await Promise.all([launchBrowser(), bundleForBrowser("test/support/engine-worker.mjs")]);
});
afterAll(() => browser?.close());

/** A page that is opened from a file has no SharedArrayBuffer, and must make its worker from a blob. */
async function inWorker(command, path, given = []) {
  const page = await browser.newPage();
  await page.goto(pathToFileURL(files.write("page.html", "<!doctype html>")).href);
  const texts = Object.fromEntries(given.map((name) => [name, readFileSync(`studies/${name}`, "utf8")]));
  return page.evaluate(
    ({ source, question, texts }) =>
      new Promise((answer) => {
        const worker = new Worker(URL.createObjectURL(new Blob([source])));
        worker.onmessage = ({ data }) => answer(data);
        worker.onerror = ({ message }) => answer({ failure: message });
        const bytes = Object.entries(texts).map(([name, text]) => [name, new TextEncoder().encode(text)]);
        worker.postMessage({ ...question, files: Object.fromEntries(bytes) });
      }),
    { source: script, question: { command, text: readFileSync(path, "utf8") }, texts },
  );
}

test.each([
  ["optimize", "studies/joint.yaml", [], /^tangential field: down from 2.1.* to 1.8/],
  ["solve", "studies/termination.yaml", ["termination.msh"], /nodes/],
])("a Chromium worker does what `fieldgrade %s %s` does, and draws its report", async (command, path, given, words) => {
  const { failure, result, answer, colours } = await inWorker(command, path, given);
  const { json } = await fieldgrade([command, path, "--json", "--out", files.fresh()]);
  expect([failure, result?.status]).toEqual([undefined, json.status]);
  for (const part of ["quantities", "design"])
    for (const [name, value] of Object.entries(json[part]))
      expect(relativeError(result[part][name], value) || 0, name).toBeLessThan(1e-6);
  expect(answer).toMatch(words);
  expect(Math.min(...colours)).toBeGreaterThan(50);
});

test("a file that the worker was not given is asked for by name", async () => {
  const { failure } = await inWorker("solve", "studies/termination.yaml");
  expect(failure).toMatch(/geometry.mesh: termination.msh: no such file was given with the study/);
});
