import { describe, expect, test } from "vitest";
import { Session } from "../../../src/design/session/session.ts";
import { Peak } from "../../../src/physics/quantities/peak.ts";
import { coax, dimension } from "../../support/coax.mjs";
import { near } from "../../support/reports.mjs";

/** The peaks of samples in a row, with a row of values for each step. Each is [value, isFlank, what it depends on]. */
function peaksOf(steps, most) {
  const count = steps[0].length;
  const samples = {
    count,
    valuesAt: (values) => values,
    addDerivatives: (_, weights, { stage, used }) =>
      used.push(...[...weights.keys()].filter((k) => weights[k] > 0).map((k) => `${stage}:${k}`)),
    placeOf: (k) => [k, 0],
    links: () => ({ pairs: Array.from({ length: 2 * count - 2 }, (_, k) => (k + 1) >> 1) }),
  };
  const peak = new Peak(samples, 1000);
  peak.watchPeaks();
  const stages = steps.map((values, index) => [{ index, time: index, isStep: true }, Float64Array.from(values)]);
  for (const stage of stages) peak.observe(...stage);
  const parts = peak.peaks(most);
  expect(parts.reduce((sum, { weight, smooth }) => sum + weight * smooth, 0)).toEqual(near(peak.read().smooth));
  return parts.map(({ value, isFlank, differentiate }) => {
    const used = [];
    for (const stage of stages) differentiate(...stage, { stage: stage[0].index, used });
    return [value, isFlank, used.join(" ")];
  });
}

test("each summit in place is a peak, down to a third of the highest", () => {
  expect(peaksOf([[9, 8.99, 1, 10, 1, 4, 1, 3]], 3)).toEqual([
    [10, false, "0:3"],
    [9, false, "0:0 0:1"],
    [4, false, "0:5"],
  ]);
});

test("one place has a peak for each crest in time, and a crest that travels is one peak", () => {
  expect(peaksOf([[8], [10], [9.99], [6], [9], [7]], 5)).toEqual([
    [10, false, "1:0 2:0"],
    [9, false, "4:0"],
  ]);
  expect(
    peaksOf(
      [
        [9, 6, 4],
        [6, 10, 6],
        [4, 6, 8],
      ],
      1,
    ),
  ).toEqual([[10, false, "1:1"]]);
  expect(
    peaksOf(
      [
        [9, 6, 4],
        [6, 10, 6],
        [4, 6, 8],
      ],
      9,
    ).filter(([, isFlank]) => !isFlank),
  ).toHaveLength(1);
});

test("spare peaks are spread down the flanks", () => {
  const found = peaksOf([Array.from({ length: 30 }, (_, k) => 10 - 0.001 * k)], 3);
  expect(found.map(([value, isFlank]) => [Math.round((10 - value) / 0.01), isFlank])).toEqual([
    [0, false],
    [1, true],
    [2, true],
  ]);
});

test("of too many summits, those that lie closest share a peak", () => {
  expect(peaksOf([[10, 1, 9.99, 1, 1, 1, 1, 1, 1, 9]], 2)).toEqual([
    [10, false, "0:0 0:2"],
    [9, false, "0:9"],
  ]);
});

describe("two wires of unequal size", () => {
  const wire = (r, radius) => ({ centre: [r, 4], radius });
  const study = (variables) =>
    coax({
      geometry: {
        refinement: 0.4,
        symmetry: "planar",
        dimensions: { u: "1 mm", v: "1.3 mm" },
        curves: { wires: [wire(20, "u"), wire(40, "v")] },
      },
      electrodes: { hv: { dc: 0 }, wires: { dc: 1e4 } },
      quantities: { peak: { type: "maxSurfaceField", curve: "wires" } },
      variables,
    });
  const both = { u: dimension("u", "0.5 mm", "2 mm"), v: dimension("v", "0.5 mm", "2 mm") };

  test("have a gradient each, which is that of their own field, by the direct method", () => {
    const { initial } = new Session(study(both));
    const at = (u, v) =>
      initial.evaluate({ values: [u, v], sharpness: 1000, gradientsOf: ["peak"], peaksAbove: { peak: 0 } }).peak;
    const summitsOf = ({ highs }) => highs.filter(({ isFlank }) => !isFlank).slice(0, 2);
    const own = at(1e-3, 1.3e-3);
    const moved = [at(1.00001e-3, 1.3e-3), at(1e-3, 1.30001e-3)].map(summitsOf);
    summitsOf(own).forEach(({ value, gradient }, k) => {
      expect(gradient[k] / ((moved[k][k].value - value) / 1e-8)).toBeCloseTo(1, 1);
      expect(Math.abs(gradient[1 - k] / gradient[k])).toBeLessThan(0.1);
    });
    const whole = initial.evaluate({ values: [1e-3, 1.3e-3], sharpness: 1000, gradientsOf: ["peak"] }).peak;
    expect([own.method, whole.method, whole.highs]).toEqual(["direct", "adjoint", undefined]);
    expect(own.gradient).toEqual(near(whole.gradient, 1e-5));
  });
});
