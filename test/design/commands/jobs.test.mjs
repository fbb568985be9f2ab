import { expect, test } from "vitest";
import { SILENT } from "../../../src/design/commands/context.ts";
import { SessionWorker } from "../../../src/design/commands/jobs.ts";
import { runOptimize } from "../../../src/design/commands/optimize.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

test("a point of a sweep has its errors, and a sample has the toleranced numbers too and no errors", async () => {
  const worker = new SessionWorker(layersWith({ solver: {}, tolerances: { "materials.lower.conductivity": "10%" } }));
  const point = await worker.runJob({ kind: "solve", values: [5] });
  expect([point.result.middle, Object.keys(point.errors)]).toEqual([near(5), ["power", "middle"]]);
  expect(await worker.runJob({ kind: "solve", values: [5, 15], scattered: true })).toEqual({
    result: { power: near(480), middle: near(2) },
  });
});

const negative = { electrodes: { top: { dc: -8 }, bottom: { dc: 0 } }, minimize: { middle: 1 } };

test("a search as a job keeps to the study's most evaluations", async () => {
  const worker = new SessionWorker(layersWith({ ...negative, optimizer: { maxEvaluations: 1 } }));
  expect((await worker.runJob({ kind: "search", plan: { optimizer: "sqp" } })).result.status).toBe("evaluation-limit");
});

test("the sensitivity of a negative quantity keeps its sign, and is taken at the optimum", async () => {
  const { design, sensitivities } = await runOptimize(
    layersWith(negative),
    { optimizer: "lbfgsb" },
    { listener: SILENT },
  );
  // −8σ/(σ + 3) falls by 3/(σ + 3) of its size with ln σ, whose range is ln 300.
  expect([design.sigma, sensitivities.middle.sigma]).toEqual(near([30, (-3 / 33) * Math.log(300)]));
});

test.each([
  [1, 3, []],
  [2, 3, ["1 for solveCases"]],
  [8, 3, ["2 for solveCases"]],
  [8, 1, []],
])("of %d threads, a small search over %d load cases borrows %j", async (threads, count, wanted) => {
  const borrowed = [];
  const cases = Object.fromEntries([..."abc"].slice(0, count).map((name) => [name, {}]));
  const executor = { threads, withThreads: async (many, method) => borrowed.push(`${many} for ${method}`) };
  const study = layersWith({ ...negative, cases, optimizer: { maxEvaluations: 1 } });
  await runOptimize(study, { optimizer: "sqp" }, { listener: SILENT, executor });
  expect(borrowed).toEqual(wanted);
});
