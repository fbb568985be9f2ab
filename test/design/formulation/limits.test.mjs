import { expect, test } from "vitest";
import { Formulation } from "../../../src/design/formulation/formulation.ts";
import { standingOf } from "../../../src/design/formulation/limits.ts";
import { near } from "../../support/reports.mjs";

const study = {
  variables: ["x", "y", "z"].map((name) => ({ name, group: name, smoothness: 0 })),
  tolerances: [{ name: "t" }, { name: "u" }],
  quantities: { E: { positive: true }, P: { positive: true }, U: {}, T: { positive: true, dimension: "temperature" } },
};
const of = (quantity, more) => ({ name: quantity, quantity, cases: [""], ...more });
const read = (value, gradient = [0, 0, 0]) => ({ value, smooth: value, gradient });
const READINGS = { E: read(2, [1, -4, 6]), P: read(10, [2, -30, 0.1]), U: read(-5, [1, 0, 0]) };

/** `weights` are those of the objective's pieces, and then the multipliers. */
function standing({ terms = [of("E", { weight: 1 })], limits = [], corners = [], readings = [READINGS], ...rest }) {
  const { weights, status = "converged", x = [0.5, 0.5, 0.5], finer } = rest;
  const formulation = new Formulation(study, { terms, limits }, corners, readings[0]);
  const sample = formulation.sampleOf(Float64Array.from(x), readings, 100);
  return standingOf(study, formulation, sample, weights && { status, sample, weights }, finer);
}

// E goes with the square of a lower limit, and the inverse square of an upper one.
test.each([
  ["P", "min", 10, read(10, [5, 0, 0]), 1 - 0.9 ** 2],
  ["P", "max", 10, read(10, [-5, 0, 0]), 1 - 1.1 ** -2],
  ["U", "min", -5, read(-5, [2.5, 0, 0]), 1 - Math.exp(-0.2)],
])("the gain of relaxing the limit on %s, a %s", (quantity, bound, value, reading, gain) => {
  const readings = [{ E: read(2, [2, 0, 0]), [quantity]: reading }];
  const { limits } = standing({ limits: [of(quantity, { bound, value })], weights: [1, 2], readings });
  expect(limits).toMatchObject([{ holds: true, active: true, gainIfRelaxed: near(gain) }]);
});

test("a temperature is relaxed by a tenth of its rise over 20 °C, and a limit of 0 by nothing", () => {
  const gainOf = (quantity, value, reading) => {
    const readings = [{ E: read(2, [2, 0, 0]), [quantity]: reading }];
    return standing({ limits: [of(quantity, { bound: "max", value })], weights: [1, 2], readings }).limits[0]
      .gainIfRelaxed;
  };
  expect(gainOf("T", 353.15, read(353.15, [-353.15 / 2, 0, 0]))).toEqual(near(1 - (359.15 / 353.15) ** -2));
  expect(gainOf("U", 0, read(0, [-1, 0, 0]))).toBeUndefined();
});

test("a gain ends where a second peak takes over", () => {
  const highs = [read(2, [4, 0, 0]), read(1.98, [0, 0, 0])];
  const { bounds } = standing({ readings: [{ E: { ...highs[0], highs } }], weights: [1, 0], x: [0, 0.5, 0.5] });
  expect(bounds[0]).toEqual({ variable: "x", bound: "min", gainIfMoved: near(0.01, 1e-4) });
});

test("a limit is active only at an optimum, within 1%, and with a multiplier", () => {
  const isActive = (value, multiplier, status) =>
    standing({ limits: [of("P", { bound: "max", value })], weights: [1, multiplier], status }).limits[0].active;
  expect([isActive(10.09, 1), isActive(10.11, 1), isActive(10, 0), isActive(10, 1, "infeasible")]).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test("of an objective that is not logarithmic, gains and effects are shares of its size", () => {
  // The objective −2E is −4. The limit takes up its slope by z, and pushes x against its bound.
  const found = standing({
    terms: [of("E", { weight: -4 })],
    limits: [of("U", { bound: "max", value: -5 })],
    readings: [{ E: read(2, [0.5, -4, 6]), U: read(-5, [0, 0, 20]) }],
    weights: [1, 3 / Math.hypot(1, 4)],
    x: [1, 0, 0.5],
  });
  expect(found.effects).toEqual({ x: near(-1 / 4), y: near(2), z: expect.closeTo(0, 9) });
  expect(found.limits[0].gainIfRelaxed).toEqual(near(0.3 / 4));
  expect(found.bounds).toEqual([
    { variable: "x", bound: "max", gainIfMoved: near(0.025) },
    { variable: "y", bound: "min", gainIfMoved: near(0.2) },
  ]);
});

test("a bound holds the optimum back only if the design lies on it and is pushed against it", () => {
  expect(standing({ weights: [1], x: [1, 1, 0.001] }).bounds).toEqual([
    { variable: "y", bound: "max", gainIfMoved: near(1 - Math.exp(-0.2)) },
  ]);
});

test("the worst case and corner govern, on the side that matters", () => {
  const inCases = (a, b) => ({ "P@a": read(a), "P@b": read(b) });
  const cases = ["a", "b"];
  const { terms, limits } = standing({
    terms: [of("P", { cases, weight: -1 })],
    limits: [of("P", { cases, bound: "max", value: 9 }), of("P", { cases, bound: "min", value: 4 })],
    corners: [
      { shares: [1, 1], quantities: [] },
      { shares: [1, -1], quantities: ["P"] },
    ],
    readings: [inCases(3, 6), inCases(0.1, 99), inCases(5, 9)],
    weights: [1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 0, 0],
  });
  expect(terms).toEqual([{ name: "P", weight: -1, value: 3, case: "a" }]);
  expect(limits).toMatchObject([
    { value: 9, case: "b", corner: { t: 1, u: -1 }, holds: true, active: true },
    { value: 3, case: "a", corner: undefined, holds: false, active: false },
  ]);
});

test("the multipliers of a limit's peaks add up", () => {
  const highs = [read(10, [-5, 1, 0]), read(10, [-5, -1, 0])];
  const readings = [{ E: read(2, [2, 0, 0]), P: { ...highs[0], highs } }];
  const { limits } = standing({ limits: [of("P", { bound: "max", value: 10 })], weights: [1, 1, 1], readings });
  expect(limits[0].gainIfRelaxed).toEqual(near(1 - 1.1 ** -2));
});

test("a limit must hold on both meshes", () => {
  const limits = [11.5, 10.5, 9.5].flatMap((value) => ["max", "min"].map((bound) => of("P", { bound, value })));
  const found = standing({ limits, finer: [{ P: read(11) }] }).limits;
  expect(found.map(({ holds }) => holds)).toEqual([true, false, false, false, false, true]);
  expect(found[0]).toMatchObject({ value: 10, finerValue: 11, case: undefined });
});

test("a conflict names the limits that pull, and the notable bounds, the steepest first", () => {
  const limits = [of("P", { bound: "max", value: 5 }), of("U", { bound: "max", value: 1 })];
  expect(standing({ limits, weights: [0, 1, 1e-5], status: "infeasible", x: [0, 1, 0] }).conflict).toEqual({
    limits: ["P"],
    bounds: [
      { variable: "y", bound: "max" },
      { variable: "x", bound: "min" },
    ],
  });
});
