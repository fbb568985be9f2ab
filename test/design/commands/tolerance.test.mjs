import { describe, expect, test } from "vitest";
import { quickCommand } from "../../node/shortcuts.mjs";
import { scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { csvOf, near } from "../../support/reports.mjs";

const files = scratch();
const STUDY = files.study(
  tunableLayers(files.mesh(layers()), { quantities: { middle: { type: "potential", point: [0.5, 0.5] } } }),
);
const tolerance = (out, ...words) =>
  quickCommand("tolerance", STUDY, "--out", out, "--workers", "1", "--json", ...words);

describe("a relative and an absolute tolerance", async () => {
  const out = files.fresh();
  const { status, json } = await tolerance(
    out,
    ...["--samples", "20", "--set", "tolerances={sigma: ±2%, materials.lower.conductivity: 0.24 S/m}"],
    ...["--set", "constraints.middle={max: 2.05, min: 1.9}"],
  );
  const { nominal, causes, linear, sampled } = json.spreads.middle;

  test("have the effects that the gradient gives, the largest first", () => {
    // middle = 8σ/(σ + λ) has the slopes 1.5 and −0.5.
    expect([status, json.samples, json.design, json.warnings, nominal]).toEqual([0, 20, { sigma: 1 }, [], near(2)]);
    expect(causes).toEqual([
      { name: "materials.lower.conductivity", effect: near(-0.12) },
      { name: "sigma", effect: near(0.03) },
    ]);
    expect(linear).toEqual({
      deviation: near(Math.hypot(0.12, 0.03) / Math.sqrt(3)),
      low: near(1.85),
      high: near(2.15),
    });
  });

  test("scatter their samples to both sides, within the corners", () => {
    const { values } = sampled;
    const mean = values.reduce((sum, value) => sum + value) / 20;
    const deviation = Math.hypot(...values.map((value) => value - mean)) / Math.sqrt(19);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    expect(sampled).toEqual({ mean: near(mean), deviation: near(deviation), low, high, values });
    expect([mean, deviation]).toEqual([near(2, 0.005), near(linear.deviation, 0.15)]);
    expect([low > (8 * 0.98) / (0.98 + 3.24), high < (8 * 1.02) / (1.02 + 2.76)]).toEqual([true, true]);
    expect(csvOf(out, "samples")).toEqual(values.map((value) => ({ "middle (V)": value })));
  });

  test("give each limit the share of samples on its own side", () => {
    const shareThat = (holds) => sampled.values.filter(holds).length / 20;
    expect(json.yields).toEqual([shareThat((value) => value <= 2.05), shareThat((value) => value >= 1.9)]);
    expect(Math.min(...json.yields)).toBeGreaterThan(0.5);
  });
});

test("at the top of a curve, where the gradient sees no spread, the samples are to be trusted", async () => {
  const { json } = await tolerance(
    files.fresh(),
    ...["--samples", "6", "--set", "tolerances.sigma=50%", "--set", "materials.upper.conductivity=2.9"],
    ...["--set", "quantities.middle={type: joulePower, region: upper}"],
  );
  expect(json.warnings).toEqual([
    expect.stringMatching(/^middle is far from linear: .* by \+\d+%\. Trust the samples/),
  ]);
});

test("samples that cannot be solved are counted, and the yields are those of the rest", async () => {
  // Of four samples of a2, the highest at least is beyond a3, where there is no law.
  const { status, json } = await tolerance(
    files.fresh(),
    ...["--samples", "4", "--set", "materials.lower.conductivity={law: fgm, a1: 3, a2: 1e9, a3: 1.3e9, a4: 100}"],
    ...["--set", "tolerances={materials.lower.conductivity.a2: 80%}", "--set", "constraints.middle.max=8"],
  );
  expect([status, json.status, json.yields, json.samples < 4]).toEqual([1, "incomplete", [1], true]);
  expect(json.warnings.at(-1)).toMatch(new RegExp(`^${4 - json.samples} of 4 samples have no result.*a3`));
});

test("a study without tolerances is refused", async () => {
  expect(await tolerance(files.fresh())).toMatchObject({ status: 2, stderr: expect.stringMatching(/there are none/) });
});
