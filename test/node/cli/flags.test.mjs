// What each command hands to its work and records of its flags, and how it ends. The work itself is made up.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeEach, expect, test, vi } from "vitest";
import { InputError, SolveError } from "../../../src/base/errors.ts";
import * as compare from "../../../src/design/commands/compare.ts";
import * as measurements from "../../../src/design/commands/measurements.ts";
import * as optimize from "../../../src/design/commands/optimize.ts";
import * as pareto from "../../../src/design/commands/pareto.ts";
import * as sweep from "../../../src/design/commands/sweep.ts";
import * as tolerance from "../../../src/design/commands/tolerance.ts";
import * as validate from "../../../src/design/commands/validate.ts";
import { jobPlacementOf } from "../../../src/node/cli/options.ts";
import { StorageError } from "../../../src/node/files.ts";
import * as reportFiles from "../../../src/node/store/report-files.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { command } from "../../support/cli.mjs";
import { readJson, scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { withoutHeartbeat } from "../shortcuts.mjs";

const files = scratch();
const MESH = files.mesh(layers());
const goal = { minimize: { middle: 1 }, tolerances: { sigma: "1%" } };
const STUDY = files.study(tunableLayers(MESH, { ...goal, temperature: 300 }));
const WARNING = /temperature: has no effect/;
const WORKS = {
  compare: [compare, "runCompare"],
  optimize: [optimize, "runOptimize"],
  pareto: [pareto, "runPareto"],
  sweep: [sweep, "runSweep"],
  tolerance: [tolerance, "runTolerance"],
  validate: [validate, "runValidate"],
};
afterAll(withoutHeartbeat());
beforeEach(() => {
  vi.spyOn(reportFiles, "writeReport").mockResolvedValue("the\u001bpage");
  vi.spyOn(measurements, "withMeasurements").mockImplementation((paper) => paper);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

async function ran(line, work = () => ({ status: "done" }), out = files.fresh()) {
  const [name, ...flags] = line.split(" ");
  const spy = vi.spyOn(...WORKS[name]).mockImplementation(async (...given) => work(given.at(-1)));
  const ended = await command(name, ...(name === "validate" ? [] : [STUDY]), ...flags, `--out=${out}`);
  return { ...ended, out, given: spy.mock.lastCall?.slice(name === "validate" ? 0 : 1, -1) };
}

test.each([
  ["compare", [256], { maxVariables: 256 }],
  ["compare --max-variables 1", [1], { maxVariables: 1 }],
  ["optimize", [{ optimizer: "lbfgsb" }], { optimizer: "lbfgsb" }],
  [
    "optimize --robust --starts 3 --seed 0 --optimizer cg",
    ...[{ optimizer: "cg", robust: true, starts: 3, seed: 0 }].flatMap((own) => [[own], own]),
  ],
  ["pareto", [{ points: 12 }], { points: 12 }],
  [
    "pareto --points 3 --against power --from 1W --to 2W",
    [{ points: 3, ends: [1, 2] }],
    { points: 3, against: "power", from: "1W", to: "2W" },
  ],
  ["sweep --vary sigma=1..4 --points 3", [[{ values: [1, 2, 4] }]], { vary: ["sigma=1..4"], points: 3 }],
  ["tolerance", [100, 1], { samples: 100 }],
  ["tolerance --samples 7 --seed 0", [7, 0], { samples: 7, seed: 0 }],
  ["validate", [1], {}],
  ["validate --paper-size", [validate.PAPER_REFINEMENT], { paperSize: true }],
])("%s is passed on, and recorded", async (line, given, options) => {
  const run = await ran(`${line} --json`);
  const info = readJson(run.out, "run.json");
  expect(run).toMatchObject({ status: 0, given, json: { status: "done", folder: run.out } });
  expect([info.options, info.arguments.filter((word) => word !== STUDY).join(" ")]).toEqual([options, line]);
  expect(reportFiles.writeReport).toHaveBeenCalledOnce();
});

test.each([
  ["compare --max-variables", 1, 1024],
  ["sweep --vary sigma --points", 2, 200],
  ["pareto --points", 2, 200],
  ["tolerance --samples", 2, 100_000],
  ["optimize --starts", 2, 10_000],
  ["optimize --workers", 1, 1024],
])("%s is refused outside %d to %d", async (flag, least, most) => {
  for (const count of [least - 1, most + 1])
    expect(await ran(`${flag} ${count}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${least} to ${most}`),
    });
});

test("a search goes on with the optimizer that it began with", async () => {
  const { out } = await ran("optimize --optimizer cg --json");
  expect((await ran("optimize --resume --json", undefined, out)).given).toMatchObject([{ optimizer: "cg" }]);
  expect(readJson(out, "run.json").arguments).toEqual(["optimize", STUDY]);
  expect((await ran("optimize --overwrite --json", undefined, out)).given).toMatchObject([{ optimizer: "lbfgsb" }]);
});

test("Slurm takes its settings, and a search only with several starts", async () => {
  const settings = { partition: "p", account: "a", time: "t", memory: "m" };
  expect(jobPlacementOf({ executor: "slurm", workers: 2, ...settings })).toEqual({ kind: "slurm", ...settings });
  expect(await ran("optimize --executor slurm")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Add --starts\.\n$/),
  });
  expect((await ran("optimize --executor slurm --starts 2 --json")).status).toBe(0);
});

const failing = (error) => () => Promise.reject(error);
test.each([
  [new InputError("Bad\u001b."), 2, /^Bad\?\.\n$/],
  [new SolveError("Lost."), 1, /^Lost\.\n$/],
  [new StorageError("Full."), 1, /^Full\.\n$/],
  [new TypeError("Odd"), 1, /^fieldgrade failed unexpectedly: Odd\nPlease report .*FIELDGRADE_DEBUG=1.*\n$/],
])("%s ends with the status %d, without a result or a lock", async (error, status, words) => {
  vi.stubEnv("FIELDGRADE_DEBUG", undefined);
  const run = await ran("validate", failing(error));
  expect(run).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(words) });
  expect(["result.json", "run.lock"].filter((name) => existsSync(join(run.out, name)))).toEqual([]);
});

test("FIELDGRADE_DEBUG shows where an unexpected failure happened", async () => {
  vi.stubEnv("FIELDGRADE_DEBUG", "1");
  expect((await ran("validate", failing(new TypeError("Odd")))).stderr).toMatch(/^TypeError: Odd\n\s+at /);
});

test("runaway is a result, with its curve and the study's warnings, and a failure", async () => {
  const curve = { given: 5 };
  const error = Object.assign(Object.create(Runaway.prototype), { message: "Hot.", curve });
  const { status, json, stderr } = await ran("tolerance --json", failing(error));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^Warning: .*\nHot\.\n$/)]);
  expect(json).toMatchObject({ status: "runaway", message: "Hot.", curve, warnings: [expect.stringMatching(WARNING)] });
  expect((await ran("tolerance", failing(error))).stdout).toMatch(/^\nHot\.\n\nWarning: .*\n\nReport: the\?page\n$/);
});

test("a long command warns before it starts, and a short one only if its answer is JSON", async () => {
  const solved = (...flags) => command("solve", STUDY, "--out", files.fresh(), ...flags);
  const runs = [await ran("tolerance", failing(new SolveError("Lost."))), await solved(), await solved("--json")];
  expect(runs.map(({ stderr }) => WARNING.test(stderr))).toEqual([true, false, true]);
});

test("a sensitivity records its flags, and draws nothing for a script", async () => {
  const out = files.fresh();
  const { json } = await command(
    "sensitivity",
    STUDY,
    "--method",
    "direct",
    "--verify",
    "--check",
    "--json",
    "--out",
    out,
  );
  expect([readJson(out, "run.json").options, json.finer.nodes]).toEqual([
    { method: "direct", verify: true, check: true },
    45,
  ]);
  expect(reportFiles.writeReport).not.toHaveBeenCalled();
});

test.each([
  ["compare", true],
  ["optimize", true],
  ["pareto", true],
  ["sweep --vary sigma", true],
  ["tolerance", true],
  ["validate", false],
])("%s stops cleanly at a signal: %s", async (line, stops) => {
  const listeners = () => ["SIGINT", "SIGTERM"].flatMap((name) => process.listeners(name));
  const before = listeners();
  let added;
  const { status, stderr } = await ran(`${line} --json`, ({ signal }) => {
    added = listeners().filter((listener) => !before.includes(listener));
    added[0]?.();
    return { status: signal?.aborted ? "interrupted" : "done" };
  });
  expect([added.length, status, listeners()]).toEqual([stops ? 2 : 0, stops ? 1 : 0, before]);
  expect(/Stopping\. .*\nThe run ended as interrupted\.\n$/.test(stderr)).toBe(stops);
});
