import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { undominated } from "../../src/design/commands/pareto.ts";
import { crossoverOf } from "../../src/design/cost/crossover.ts";
import { solve } from "../../src/index.ts";
import { fieldgrade } from "../support/cli.mjs";
import { spheres } from "../support/drawings.mjs";
import { relativeError, scratch } from "../support/files.mjs";
import { smallJoint } from "../support/joint.mjs";
import { gridMesh, layers, layersStudy, SIDES } from "../support/meshes.mjs";

const files = scratch();
const JOINT = files.study(
  smallJoint({ tolerances: { a2: "5%", thickness: "0.2 mm", "materials.fgm.relativePermittivity": "10%" } }),
);
const run = async (command, study, out, ...rest) =>
  (await fieldgrade([command, study, "--out", out, "--json", ...rest])).json;

test("a sweep is the same on one worker and on three, and resumes only what is missing", async () => {
  const grid = ["--vary", "a2=0.6 kV/mm..0.9 kV/mm", "--vary", "thickness", "--points", "3"];
  const out = files.fresh();
  const [one, three] = [
    await run("sweep", JOINT, out, ...grid, "--workers", "1"),
    await run("sweep", JOINT, files.fresh(), ...grid, "--workers", "3"),
  ];
  expect(three.points).toEqual(one.points);
  const corner = await solve(JOINT, { set: { "materials.fgm.conductivity.a2": 6e5, "geometry.thickness": 6e-3 } });
  expect(relativeError(one.points[2].quantities.losses, corner.quantities.losses)).toBeLessThan(1e-7);

  const written = () => statSync(join(out, "jobs/point-1.result.json")).mtimeMs;
  const before = written();
  rmSync(join(out, "jobs/point-5.result.json"));
  expect((await run("sweep", JOINT, out, ...grid, "--resume")).points).toEqual(one.points);
  expect(written()).toBe(before);
});

test("a sweep adapts its mesh to each point, and is the same on one worker and on two", async () => {
  const study = files.study(spheres());
  const grid = ["--vary", "a=20 mm..50 mm", "--points", "4"];
  const sweep = async (workers) => (await run("sweep", study, files.fresh(), ...grid, "--workers", workers)).points;
  const [one, two] = [await sweep("1"), await sweep("2")];
  expect([two, one.length]).toEqual([one, 4]);
  for (const { design, quantities, errors } of one) {
    const exact = 1e4 / (design.a * (0.1 - design.a));
    expect(Math.abs(quantities.surface - exact)).toBeLessThan(errors.surface);
    expect(errors.surface / quantities.surface).toBeLessThan(0.0051);
  }
});

test("a point that fails does not lose the sweep", async () => {
  const out = files.fresh();
  const { status, points } = await run("sweep", JOINT, out, "--vary", "a2=1 kV/mm..3 kV/mm", "--points", "3");
  expect([status, points.map(({ failure }) => failure)]).toEqual([
    "incomplete",
    [undefined, undefined, "In fgm, a3 must be greater than a2."],
  ]);
  expect(existsSync(join(out, "charts/sweep-1.png"))).toBe(true);
});

test("a front falls throughout, and each point's study gives its values", async () => {
  const out = files.fresh();
  const { status, front } = await run(
    "pareto",
    JOINT,
    out,
    "--points",
    "5",
    "--from",
    "5 mJ",
    "--set",
    "constraints.dcPower.max=50 W",
  );
  expect([status, front.length]).toEqual(["done", 5]);
  expect(front.every(({ quantities }, i) => i === 0 || quantities.peakField < front[i - 1].quantities.peakField)).toBe(
    true,
  );
  expect(front.every(({ quantities }) => quantities.dcPower <= 50)).toBe(true);
  expect(
    relativeError((await solve(join(out, front[2].study))).quantities.losses, front[2].quantities.losses),
  ).toBeLessThan(1e-7);
});

test.each([
  ["pareto", "--points", "2"],
  ["tolerance", "--samples", "4"],
  ["compare", "--max-variables", "2"],
])("%s resumes a drawing's run of format 2 on its fixed mesh, and keeps its jobs", async (command, ...flags) => {
  const [sample, out] = ["test/samples/killed-2-drawing", files.fresh()];
  cpSync(join(sample, command), out, { recursive: true });
  const done = readdirSync(join(out, "jobs")).filter((name) => name.endsWith(".result.json"));
  const written = () => done.map((name) => statSync(join(out, "jobs", name)).mtimeMs);
  const before = written();
  const { status, warnings } = await run(command, `${sample}/spheres.yaml`, out, ...flags, "--resume");
  expect([status, warnings[0]]).toEqual(["done", expect.stringMatching(/goes on with its fixed mesh/)]);
  expect([done.length > 0, written()]).toEqual([true, before]);
});

test("dominated points are removed", () => {
  expect(
    undominated(
      [
        [3, 1],
        [1, 5],
        [2, 5],
        [2, 3],
        [4, 2],
        [1, 6],
      ],
      (point) => point,
    ),
  ).toEqual([
    [1, 5],
    [2, 3],
    [3, 1],
  ]);
});

test("several starts find both optima of a problem that has two", async () => {
  // The larger of the two layers' fields is least where their conductivities are equal, so its maximum has two ends.
  const study = layersStudy(files.mesh(layers()), {
    quantities: { field: { type: "maxTangentialField", curve: "left", window: 0.25 } },
    variables: { sigma: { path: "materials.upper.conductivity", min: 0.1, max: 30, scale: "log" } },
    minimize: { field: -1 },
  });
  const { optima, design } = await run("optimize", files.study(study), files.fresh(), "--starts", "6");
  expect(optima.map((optimum) => optimum.design.sigma)).toEqual([0.1, 30]);
  expect([design.sigma, optima[0].starts + optima[1].starts]).toEqual([0.1, 6]);
});

test("sampling bears out the gradient for small tolerances, and exposes it for large ones", async () => {
  const small = await run(
    "tolerance",
    JOINT,
    files.fresh(),
    "--samples",
    "40",
    "--set",
    "tolerances={a2: 0.5%, thickness: 0.01 mm}",
    "--set",
    "time.steps=10",
    "--set",
    "geometry.refinement=0.5",
  );
  const { causes, linear, sampled } = small.spreads.losses;
  expect([causes[0].name, small.warnings]).toEqual(["a2", []]);
  expect(relativeError(sampled.deviation, linear.deviation)).toBeLessThan(0.05);
  const large = await run("tolerance", JOINT, files.fresh(), "--samples", "20", "--set", "tolerances.a2=25%");
  expect(large.warnings.join()).toMatch(/dcPower is far from linear/);
});

test("a robust optimum meets its limits in every corner", async () => {
  const out = files.fresh();
  const { status, design, limits, terms } = await run("optimize", JOINT, out, "--robust");
  expect([status, terms[0].corner.a2, limits[0].corner.a2]).toEqual(["converged", 1, -1]);
  const losses = [];
  for (let corner = 0; corner < 8; corner++) {
    const side = (bit) => ((corner >> bit) & 1 ? 1 : -1);
    const set = {
      "materials.fgm.conductivity.a2": design.a2 * (1 + 0.05 * side(0)),
      "geometry.thickness": design.thickness + 2e-4 * side(1),
      "materials.fgm.relativePermittivity": 10 + side(2),
    };
    losses.push((await solve(join(out, "optimum.yaml"), { set })).quantities.losses);
  }
  expect(relativeError(Math.max(...losses), limits[0].value)).toBeLessThan(0.005);
  expect(Math.max(...losses)).toBeLessThan(0.05 * 1.005);
});

test.each(["lbfgsb", "cg", "nelder-mead"])("--optimizer %s reaches the limit too", async (optimizer) => {
  const study = layersStudy(
    files.mesh(gridMesh({ across: 2, up: 4, curves: SIDES, regionOf: (_, v) => (v < 0.5 ? "lower" : "upper") })),
    {
      variables: {
        upper: { path: "materials.upper.conductivity", min: 0.1, max: 30, scale: "log" },
        lower: { path: "materials.lower.conductivity", min: 2, max: 5 },
      },
      minimize: { power: 1 },
      constraints: { middle: { min: 4 } },
    },
  );
  const { status, quantities } = await run("optimize", files.study(study), files.fresh(), "--optimizer", optimizer);
  expect(status).toBe("converged");
  expect(relativeError(quantities.power, 128)).toBeLessThan(2e-3);
});

test("the crossover is fitted through the turns, with their range, and one slow turn does not move it", () => {
  const sizes = (ratioOf) =>
    [1, 4, 16, 64].map((variables) => ({ variables, ratios: [0, 1, 2, 3, 4].map((turn) => ratioOf(variables, turn)) }));
  const found = crossoverOf(
    sizes((variables, turn) => (0.5 + variables / 16) * (turn === 2 && variables === 4 ? 2 : 1)),
  );
  expect(found.crossover).toBeCloseTo(8, 10);
  // With a process's bias of 8%, the steady turns meet at 16 · (1.08 − 0.5) = 9.3.
  expect(found.range).toEqual([expect.toSatisfy((low) => low < 8), 10]);
  expect([crossoverOf(sizes(() => 0.5)), crossoverOf(sizes(() => 3)).crossover]).toEqual([undefined, 1]);
});

test("an optimum and its ranges are the same whether or not a second thread solves its designs ahead", async () => {
  const study = files.study(smallJoint());
  const [alone, helped] = [files.fresh(), files.fresh()];
  const results = [];
  for (const [out, workers] of [
    [alone, "1"],
    [helped, "2"],
  ]) {
    const {
      seconds: _,
      folder: __,
      ...result
    } = await run("optimize", study, out, "--set", "geometry.refinement=0.7", "--workers", workers);
    results.push([result, readFileSync(join(out, "fields/result.json"), "utf8")]);
  }
  expect(results[0][0].nodes).toBeGreaterThan(2000);
  expect(results[1]).toEqual(results[0]);
});

test("load cases and corners give the same optimum on any number of workers", async () => {
  const impulse = (crest) => ({ electrodes: { hv: { dc: "320 kV", lightning: { crest } } } });
  const { peakField, losses } = smallJoint().quantities;
  const study = files.study(
    smallJoint({
      cases: { same: impulse("100 kV"), opposite: impulse("-500 kV"), dc: { time: { end: 0 } } },
      quantities: { peakField, losses },
      constraints: { losses: { max: "0.3 J" } },
      tolerances: { a2: "2%" },
    }),
  );
  const results = [];
  for (const workers of ["1", "3"]) {
    const {
      seconds: _,
      folder: __,
      ...result
    } = await run("optimize", study, files.fresh(), "--robust", "--workers", workers);
    results.push(result);
  }
  expect([results[0].status, results[0].optimizer]).toEqual(["converged", "sqp"]);
  expect(results[1]).toEqual(results[0]);
});
