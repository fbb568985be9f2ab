import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runOptimize } from "../../src/commands/optimize.ts";
import { SILENT } from "../../src/executors/context.ts";
import { RunFolder } from "../../src/store/run-folder.ts";
import { loadStudy } from "../../src/study/load.ts";
import { spheres } from "../support/drawings.mjs";
import { readLines, scratch } from "../support/files.mjs";

const files = scratch();
const STUDY = files.study(spheres({ geometry: { ...spheres().geometry, tolerance: "2%" } }));

/** As the command, without drawing a report. */
async function search(destination, overrides = []) {
  const [study, options] = [loadStudy(STUDY, overrides), { optimizer: "sqp" }];
  const folder = new RunFolder(destination, { command: "optimize", name: "spheres", study, arguments: [], options });
  const context = { folder, executor: { kind: "local", workers: 1 }, listener: SILENT };
  const { seconds: _, ...result } = await runOptimize(study, options, context).finally(folder.release);
  return result;
}

test("a search whose mesh adapts to its dimensions resumes exactly, and solves no stored design anew", async () => {
  const [whole, broken] = [files.fresh(), files.fresh()];
  const unbroken = await search({ out: whole });
  const log = readLines(whole, "evaluations.jsonl");
  const meshes = log.map(({ question }) => String(JSON.parse(question).adaptedTo));
  // It is cut off after its first design on a second mesh.
  const kept = 1 + meshes.findIndex((mesh) => mesh !== meshes[0]);
  const cut = await search({ out: broken }, [`optimizer.maxEvaluations=${kept}`]);
  const stored = readLines(broken, "evaluations.jsonl");
  expect([unbroken.status, cut.status, stored.length]).toEqual(["converged", "evaluation-limit", kept]);

  expect(await search({ out: broken, resume: true })).toEqual(unbroken);
  // A design that was solved anew would be in the log twice.
  const timeless = (entries) => entries.map(({ seconds: _, ...entry }) => entry);
  const resumed = readLines(broken, "evaluations.jsonl");
  expect([resumed.slice(0, kept), timeless(resumed)]).toEqual([stored, timeless(log)]);
  const optimumIn = (out) => readFileSync(join(out, "optimum.yaml"), "utf8");
  expect(optimumIn(broken)).toBe(optimumIn(whole));
  expect(optimumIn(whole)).not.toMatch(/refinement|meshedAt/);
});
