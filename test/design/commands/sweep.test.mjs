import { expect, test } from "vitest";
import { quickCommand, undrawnCommand } from "../../node/shortcuts.mjs";
import { scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { csvOf, near } from "../../support/reports.mjs";

const files = scratch();
const tree = tunableLayers(files.mesh(layers()), { quantities: { power: { type: "joulePower" } } });
tree.variables.lambda = { path: "materials.lower.conductivity", min: 1, max: 5 };
const STUDY = files.study(tree);
const sweep = (out, ...words) => quickCommand("sweep", STUDY, "--out", out, "--workers", "1", ...words);
const powerOf = (sigma, lambda) => near((128 * sigma * lambda) / (sigma + lambda));

test("two variables are swept on their own scales, the last one fastest", async () => {
  const out = files.fresh();
  const { status, json, stderr } = await undrawnCommand(
    ...["sweep", STUDY, "--out", out, "--workers", "1", "--json"],
    ...["--vary", "lambda", "--vary", "sigma=500 mS/m..8", "--points", "3"],
  );
  expect([status, json.status, json.warnings]).toEqual([0, "done", []]);
  expect(json.axes).toEqual([
    { name: "lambda", values: [1, 3, 5] },
    { name: "sigma", values: near([0.5, 2, 8]) },
  ]);
  const grid = [1, 3, 5].flatMap((lambda) => [0.5, 2, 8].map((sigma) => [sigma, lambda]));
  expect(csvOf(out, "sweep")).toEqual(
    grid.map(([sigma, lambda]) => ({
      "sigma (S/m)": near(sigma),
      "lambda (S/m)": lambda,
      "power (W)": powerOf(sigma, lambda),
      failure: null,
    })),
  );
  expect(stderr).toMatch(/9 of 9 done\n$/);
});

test("the variable that is not swept keeps its start, and a point that fails leaves the others", async () => {
  const out = files.fresh();
  const { status, stdout } = await sweep(
    out,
    ...["--vary", "lambda=1..101", "--points", "3"],
    // With both layers conducting well, the losses take the middle far beyond 300 °C.
    ...["--set", "materials.upper={conductivity: 100, relativePermittivity: 2, thermalConductivity: 1}"],
    ...["--set", "materials.lower.thermalConductivity=1"],
    ...["--set", "heat.boundaries={top: {temperature: 20 °C}, bottom: {temperature: 20 °C}}"],
  );
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^\nIncomplete.* 1 of 3 points are solved/)]);
  expect(stdout).toMatch(
    /\nWarning: 2 of 3 points have no result\. The first: .*runaway.*\n\nReport: .*report.html\n$/,
  );
  expect(csvOf(out, "sweep").map((row) => row["power (W)"])).toEqual([powerOf(100, 1), null, null]);
});

test("four warnings of its points are given with their places, and the rest are counted", async () => {
  const { json } = await sweep(
    files.fresh(),
    "--vary",
    "lambda",
    "--points",
    "5",
    "--json",
    ...["--set", "solver.estimate=true", "--set", "materials.upper.conductivity={along: y, values: [0.01, 30]}"],
  );
  expect(json.warnings).toEqual([
    ...Array(4).fill(expect.stringMatching(/^At lambda = \d S\/m: The mesh of 15 nodes/)),
    expect.stringMatching(/^[16] more warnings are left out/),
  ]);
  expect(json.warnings[0]).toMatch(/^At lambda = 1 /);
  expect(json.points.map(({ errors }) => errors.power > 0)).toEqual(Array(5).fill(true));
});

test.each([
  [["--vary", "lambda=3..2"], /LOW\.\.HIGH, with LOW below HIGH/],
  [["--vary", "lambda=2..2"], /LOW below HIGH/],
  [["--vary", "lambda=1..2..3"], /LOW below HIGH/],
  [["--vary", "sigma=0..2"], /LOW below HIGH/],
  [["--vary", "sigma=1 mm..2 mm"], /each end of the range "mm" is not a unit of conductivity/],
  [["--vary", "sigma", "--vary", "sigma=1..2"], /two different ones/],
  [["--vary", "sigma", "--vary", "lambda", "--vary", "sigma"], /two different ones/],
  [["--vary", "sigma", "--points", "1"], /whole number from 2 to 200/],
  [["--vary", "sigma", "--points", "201"], /whole number from 2 to 200/],
  [["--vary", "sigma", "--points", "2.5"], /whole number from 2 to 200/],
  [["--vary", "sigma", "--memory", "2G"], /--memory is for Slurm/],
  [["--vary", "sigma", "--resume", "--overwrite"], /cannot be used with/],
])("%j is refused", async (words, message) => {
  expect(await sweep(files.fresh(), ...words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
