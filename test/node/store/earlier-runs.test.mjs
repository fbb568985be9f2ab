import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { studyToRun } from "../../../src/node/store/resumed-study.ts";
import { RunFolder } from "../../../src/node/store/run-folder.ts";
import { readJson, readLines, relativeError, scratch } from "../../support/files.mjs";
import { quickCommand } from "../shortcuts.mjs";

// Runs of a drawing without refinement, killed under format 2, and what they gave when they were left alone.
const SAMPLE = "test/samples/killed-2-drawing";
const STUDY = `${SAMPLE}/spheres.yaml`;
const UNBROKEN = readJson(SAMPLE, "unbroken.json");

const files = scratch();

function copyOf(command) {
  const out = files.fresh();
  cpSync(join(SAMPLE, command), out, { recursive: true });
  return out;
}

/** Takes up the folder as optimize does, and runs nothing. */
function begin(options) {
  const study = studyToRun(STUDY, "optimize", options);
  const purpose = { command: "optimize", name: "spheres", study, arguments: [], options: { optimizer: "sqp" } };
  new RunFolder(options, purpose).release();
  return study;
}

test("a search goes on from its stored designs, on its fixed mesh, and says so", async () => {
  const out = copyOf("optimize");
  const stored = readLines(out, "evaluations.jsonl");
  const { json } = await quickCommand("optimize", STUDY, "--out", out, "--resume", "--workers", "1", "--json");
  const { design, quantities, evaluations, nodes } = UNBROKEN.optimize;
  expect(json).toMatchObject({
    status: "converged",
    nodes,
    warnings: [expect.stringMatching(/geometry: this run began before meshes adapted.*refinement: 1/)],
  });
  // The release that began it took one more step, which gained less than the optimizer's tolerance.
  expect(json.evaluations).toBeLessThanOrEqual(evaluations);
  expect(relativeError(json.design.a, design.a)).toBeLessThan(1e-2);
  expect(relativeError(json.quantities.surface, quantities.surface)).toBeLessThan(1e-4);
  const log = readLines(out, "evaluations.jsonl");
  expect(log.slice(0, stored.length)).toEqual(stored);
  expect(log.length - stored.length).toBeLessThan(json.evaluations);
  expect(parse(readFileSync(join(out, "optimum.yaml"), "utf8")).geometry.refinement).toBe(1);
});

test("a sweep keeps its stored points, and its workers solve the rest on the fixed mesh", async () => {
  const out = copyOf("sweep");
  const flags = ["--vary", "a", "--points", "4", "--workers", "1"];
  const { json } = await quickCommand("sweep", STUDY, ...flags, "--out", out, "--resume", "--json");
  // Only a point that is solved now has errors.
  expect(json.points.map(({ errors }) => errors !== undefined)).toEqual([false, true, false, true]);
  for (const [i, { quantities }] of UNBROKEN.sweep.points.entries())
    expect(relativeError(json.points[i].quantities.surface, quantities.surface)).toBeLessThan(1e-8);
});

test("the mesh stays fixed however often the run is resumed, and adapts once it is overwritten", () => {
  const out = copyOf("optimize");
  for (let times = 0; times < 3; times++) expect(begin({ out, resume: true }).adaptivity).toBeUndefined();
  for (const how of ["overwrite", "resume"]) expect(begin({ out, [how]: true }).adaptivity).toBeDefined();
});

test("a study that now asks for another mesh is refused, and one that names the same needs no warning", () => {
  const resume = (override) => begin({ out: copyOf("optimize"), resume: true, set: [override] });
  expect(() => resume("geometry.tolerance=1%")).toThrow(/these have changed: .*geometry.tolerance/);
  expect(() => resume("geometry.refinement=0.5")).toThrow(/these have changed: geometry.refinement/);
  expect(resume("geometry.refinement=1").warnings).toEqual([]);
});

test("a run that began with meshes that adapt is refused if its study has lost its refinement", () => {
  const out = files.fresh();
  for (const resume of [false, true]) begin({ out, resume, set: ["geometry.refinement=1"] });
  expect(() => begin({ out, resume: true })).toThrow(/these have changed: geometry.refinement/);
});

test("a template's study is taken as it is", () => {
  const out = files.fresh();
  cpSync("test/samples/run-1-optimize", out, { recursive: true });
  const { source, warnings } = studyToRun("test/cases/joint-template.yaml", "optimize", { out, resume: true });
  expect([source.tree.geometry.refinement, warnings]).toEqual([undefined, []]);
});
