import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { optimize, solve } from "../../../src/index.ts";
import { command } from "../../support/cli.mjs";
import { readLines, scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { csvOf, near, reportOf } from "../../support/reports.mjs";

const files = scratch();
const MESH = files.mesh(layers());
const studyWith = (changes) => files.study(tunableLayers(MESH, changes));
const run = (study, out, ...words) => command("optimize", study, "--out", out, "--workers", "1", "--json", ...words);
const LIMITED = { minimize: { power: 1 }, constraints: { middle: { min: 4 } } };

test("several starts find both optima, the best first, each with a study that gives it again", async () => {
  // The upper layer's losses are highest at σ = 3, and fall towards both bounds. The study's own start finds the worse.
  const losses = (sigma) => (1152 * sigma) / (sigma + 3) ** 2;
  const study = studyWith({ quantities: { upper: { type: "joulePower", region: "upper" } }, minimize: { upper: 1 } });
  const out = files.fresh();
  const { status, json } = await run(study, out, "--starts", "5", "--set", "materials.upper.conductivity=10");
  expect([status, json.optimizer, json.design.sigma, json.lostStarts]).toEqual([0, "lbfgsb", near(0.1), []]);
  expect(json.optima).toMatchObject(
    [0.1, 30].map((sigma) => ({ design: { sigma: near(sigma) }, objective: near(losses(sigma) / losses(10)) })),
  );
  expect(json.optima[0].starts + json.optima[1].starts).toBe(5);
  expect(json.evaluations).toBeGreaterThanOrEqual(10);
  expect((await solve(join(out, json.optima[1].study))).quantities.upper).toEqual(near(losses(30)));
  expect(readLines(out, "iterations.jsonl").at(-1).design).toEqual(json.design);
  expect(reportOf(out).table("Distinct optimum")[1]).toEqual([
    "studies/optimum-1.yaml",
    String(json.optima[0].starts),
    (losses(0.1) / losses(10)).toPrecision(4),
    `${losses(0.1).toFixed(2)} W`,
  ]);
});

describe("a robust optimum", async () => {
  const out = files.fresh();
  const study = studyWith({ ...LIMITED, tolerances: { sigma: "10%", "materials.lower.conductivity": 0.6 } });
  const { json, stderr } = await run(study, out, "--robust");

  test("meets its limit in the corner that is worst for it, and is judged in the one that is worst for the objective", () => {
    // The middle has 4 V where 0.9σ = λ + 0.6.
    expect([json.status, json.optimizer, json.design.sigma]).toEqual(["converged", "sqp", near(4, 2e-3)]);
    expect(json.limits).toMatchObject([
      { value: near(4, 1e-3), holds: true, active: true, corner: { sigma: -1, "materials.lower.conductivity": 1 } },
    ]);
    expect(json.terms).toMatchObject([
      { value: near((128 * 4.4 * 3.6) / 8, 2e-3), corner: { sigma: 1, "materials.lower.conductivity": 1 } },
    ]);
  });

  test("has the sensitivities of the design as drawn, by the whole range", () => {
    expect(json.sensitivities.power.sigma).toEqual(near((3 / 7) * Math.log(300), 2e-3));
    expect(json.start).toMatchObject({ design: { sigma: 1 }, quantities: { power: near(96), middle: near(2) } });
  });

  test("shows each iteration as it goes, and has it in a table", () => {
    const log = readLines(out, "iterations.jsonl");
    expect(stderr).toMatch(
      /^iter +solves +power \(W\) +middle \(V\) +gradient +step +by\n0 +\d+ +96 +2 +\S+ +0.0e\+0 +adjoint$/m,
    );
    expect(csvOf(out, "iterations")).toMatchObject(
      log.map(({ iteration, objective, design, quantities }) => ({
        iteration,
        objective,
        "sigma (S/m)": design.sigma,
        "middle (V)": quantities.middle,
      })),
    );
  });
});

test("a search that has no optimum fails, and saves its design under another name", async () => {
  const out = files.fresh();
  const { status, json, stderr } = await run(studyWith(LIMITED), out, "--set", "constraints.middle.min=7.9");
  expect([status, json.design.sigma, json.limits[0].holds]).toEqual([1, 30, false]);
  expect(json.conflict).toEqual({ limits: ["middle"], bounds: [{ variable: "sigma", bound: "max" }] });
  expect(stderr).toMatch(/The run ended as infeasible\.\n$/);
  expect(["best.yaml", "optimum.yaml"].map((name) => existsSync(join(out, name)))).toEqual([true, false]);
});

test("an optimum beats a start that has a better objective and breaks a limit", async () => {
  // Beyond their top, the upper layer's losses fall no lower than 31.7 W.
  const study = studyWith({
    quantities: { power: { type: "joulePower" }, upper: { type: "joulePower", region: "upper" } },
    minimize: { power: -1 },
    constraints: { upper: { max: 20 } },
  });
  const { json } = await run(study, files.fresh(), "--starts", "4", "--set", "materials.upper.conductivity=10");
  expect([json.status, json.quantities.upper]).toEqual(["converged", near(20, 2e-3)]);
  expect(json.lostStarts).toContain("start-1: infeasible");
});

test("of starts that all end without an optimum the nearest is given, and each is named", async () => {
  const { status, json } = await run(
    studyWith(LIMITED),
    files.fresh(),
    "--starts",
    "2",
    "--set",
    "constraints.middle.min=7.9",
  );
  expect([status, json.status, json.design.sigma, json.optima]).toEqual([1, "infeasible", 30, []]);
  expect(json.lostStarts).toEqual(["start-1: infeasible", "start-2: infeasible"]);
});

test("a robust upper limit is met in the upper corner, with its load cases on two threads", {
  tags: "slow",
}, async () => {
  const study = studyWith({
    cases: { full: {}, half: { electrodes: { top: { dc: 4 } } } },
    minimize: { "power@half": -1 },
    constraints: { middle: { max: 4 } },
    tolerances: { sigma: "20%" },
  });
  const { json } = await run(study, files.fresh(), "--robust", "--workers", "2");
  expect([json.status, json.design.sigma]).toEqual(["converged", near(3 / 1.2, 2e-3)]);
  expect([...json.terms, ...json.limits]).toMatchObject([
    { case: "half", corner: { sigma: -1 }, value: near((96 * 2) / 5, 2e-3) },
    { case: "full", corner: { sigma: 1 } },
  ]);
});

test("relaxing a lower limit gains what the formula says", async () => {
  // The power is 48 times the middle's potential.
  const { limits, design } = await optimize(studyWith(LIMITED));
  expect([design.sigma, limits[0].gainIfRelaxed]).toEqual([near(3, 2e-3), near(0.1, 0.06)]);
});

test.each([
  [["--robust"], /tolerances: --robust needs them/],
  [["--set", "materials.upper.conductivity=0.09"], /starts at 0.09 S\/m, outside its bounds/],
  [["--starts", "1"], /whole number from 2/],
  [["--set", "materials.upper.conductivity=31"], /starts at 31 S\/m, outside its bounds/],
  [["--set", "minimize.power=0"], /there is no objective/],
  [["--set", "quantities.middle.point=[0.5, 0]", "--set", "minimize={middle: 1}"], /middle: is 0 at the start/],
])("%j is refused", async (words, message) => {
  expect(await run(studyWith(LIMITED), files.fresh(), ...words)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("the headline of a quantity that is maximized over load cases speaks of the least", async () => {
  // The two cases share 8 V between them, so the least is largest when both are 4 V.
  const cases = { a: {}, b: { electrodes: { top: { dc: 0 }, bottom: { dc: 8 } } } };
  const out = files.fresh();
  await run(
    studyWith({ quantities: { U: { type: "potential", point: [0.5, 0.5] } }, cases, minimize: { U: -1 } }),
    out,
  );
  expect(reportOf(out).headline[1]).toMatch(/^U: up from 2 V to 4 V \(\+100.0%\), and is 4 V on the finer mesh/);
});

test("--robust takes the worst of several corners, so its optimizer is SQP even without limits", async () => {
  const { json } = await run(
    studyWith({ minimize: { power: 1 }, tolerances: { sigma: "5%" } }),
    files.fresh(),
    "--robust",
  );
  expect([json.status, json.optimizer]).toEqual(["converged", "sqp"]);
});
