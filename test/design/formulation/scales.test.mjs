import { expect, test } from "vitest";
import { constraintOf, limitScaleOf } from "../../../src/design/formulation/constraints.ts";
import { Formulation } from "../../../src/design/formulation/formulation.ts";
import { refusalOf } from "../../support/refusal.mjs";
import { near } from "../../support/reports.mjs";

const study = {
  source: { path: "s.yaml" },
  variables: [{ group: "x", smoothness: 0 }],
  quantities: { E: { positive: true }, P: { positive: true }, margin: { positive: true, leastCounts: true }, U: {} },
};
const reading = (value, slope = 1, more = {}) => ({ value, smooth: value, gradient: [slope], ...more });
const of = (quantity, more) => ({ name: quantity, quantity, cases: [""], ...more });
const rowOf = ({ value, gradient }) => [value, ...gradient];

test.each([
  ["its own size", -3, [reading(100)], 3],
  ["2% of the largest value of any case, if it is 0", 0, [reading(10), reading(-100)], 2],
  ["the same, if it is all but 0", 1e-4, [reading(100)], 2],
  ["its own size, if it is small", 3e-4, [reading(100)], 3e-4],
  ["the size that counts as near 0, if that is more", 0, [reading(100, 1, { nearZero: 5 })], 5],
  ["1, if there is nothing else", 0, [reading(0, 0)], 1],
])("a limit is measured against %s", (_, value, readings, scale) => {
  expect(limitScaleOf({ value }, readings)).toEqual(near(scale));
});

test("a limit has the smooth value for a line search, the true one for its verdict, and a part for each peak", () => {
  const highs = [reading(8, 4), reading(2, -1, { isFlank: true })];
  const own = constraintOf(study, of("E", { bound: "max", value: 4 }), reading(8, 5, { smooth: 10, highs }), 7, 0.5);
  expect([rowOf(own), own.exact]).toEqual(near([[0.5 + Math.log(2.5), 0.5], 0.5 + Math.LN2]));
  expect(own.parts.map(rowOf)).toEqual(
    near([
      [0.5 + Math.LN2, 0.5],
      [0.5 - Math.LN2, -0.5],
    ]),
  );
  expect(own.parts.map(({ isFlank }) => Boolean(isFlank))).toEqual([false, true]);
});

test("a positive quantity that has come to 0 stays finite, and a limit of 0 on it takes no logarithm", () => {
  const rowFor = (value, own) => rowOf(constraintOf(study, of("E", { bound: "min", value }), own, 4));
  expect([rowFor(2, reading(0)), rowFor(0, reading(2))]).toEqual(
    near([
      [30 * Math.LN10, 0],
      [-0.5, -0.25],
    ]),
  );
});

test("rounding does not break a limit near 0, on either side", () => {
  const excessOf = (bound, value) =>
    constraintOf(study, of("U", { bound, value }), reading(value, 1, { nearZero: 10 }), 2).exact;
  expect([excessOf("max", 0), excessOf("min", 0), excessOf("min", -20)]).toEqual(near([-5e-5, -5e-5, 0]));
});

test("an objective that is rounding at the start is refused", () => {
  const startingAt = (value) =>
    new Formulation(study, { terms: [of("U", { weight: 1 })], limits: [] }, [], {
      U: reading(value, 1, { nearZero: 10 }),
    });
  expect(refusalOf(() => startingAt(-9e-5))).toContain("s.yaml: minimize.U: is 0 at the start");
  expect(startingAt(-2e-4).sampleOf([0], [{ U: reading(1e-3) }], 1000).score).toEqual(near(5));
});

test("peaks need gradients from 80% of their limit, all do in an objective, and none on the harmless side", () => {
  const floorsOf = (terms, limits, watched) => Formulation.peaksOf(study, { terms, limits }, watched);
  const [below, above] = ["max", "min"].map((bound) => (quantity, value) => of(quantity, { bound, value }));
  // The peaks of a margin are those of its reciprocal.
  expect(floorsOf([], [below("E", 5), below("E", 10), above("margin", 2)])).toEqual({ E: 4, margin: 0.4 });
  expect(floorsOf([of("E", { weight: 3 })], [below("E", 5)], [of("margin")])).toEqual({ E: 0, margin: 0 });
  expect(floorsOf([of("E", { weight: -1 })], [above("P", 5), below("margin", 2)])).toEqual({});
});

test("each pair of two terms' cases is a family, and is a flank if either part is", () => {
  const readings = {
    "E@a": reading(2, 1, { highs: [reading(2), reading(1, 1, { isFlank: true })] }),
    "E@b": reading(1),
    "P@a": reading(4),
    "P@b": reading(1),
  };
  const terms = ["E", "P"].map((name) => of(name, { weight: 1, cases: ["a", "b"] }));
  const { pieces } = new Formulation(study, { terms, limits: [] }, [], readings).sampleOf([0], [readings], 1000);
  expect(pieces.map(({ value, family, isFlank }) => [Math.exp(value), family, isFlank])).toEqual([
    [near(2), 0, false],
    [near(1.25), 1, false],
    [near(1.5), 0, true],
    [near(0.75), 1, true],
    [near(1.5), 2, false],
    [near(0.75), 3, false],
  ]);
});

test("of too many combinations of peaks, the highest 256 are kept", () => {
  const falling = (count, step) =>
    reading(1, 1, { highs: Array.from({ length: count }, (_, k) => reading(1 - k * step)) });
  const readings = { E: falling(17, 0.016), P: falling(16, 0.001) };
  const terms = ["E", "P"].map((name) => of(name, { weight: 1 }));
  const { pieces } = new Formulation(study, { terms, limits: [] }, [], readings).sampleOf([0], [readings], 1000);
  expect([pieces.length, Math.exp(Math.min(...pieces.map(({ value }) => value)))]).toEqual(near([256, 2 - 0.255]));
});

test("the roughness of a plane over a grid is its squared slope, whatever the variables around it", () => {
  const single = (group) => ({ group, smoothness: 0 });
  const variables = [
    single("a"),
    ...new Array(12).fill({ group: "g", smoothness: 2, grid: { rowLength: 3 } }),
    single("b"),
  ];
  const plane = Array.from({ length: 12 }, (_, k) => (0.3 * (k % 3)) / 2 + (0.4 * Math.floor(k / 3)) / 3);
  const readings = { E: reading(1, 0) };
  const formulation = new Formulation(
    { ...study, variables },
    { terms: [of("E", { weight: 1 })], limits: [] },
    [],
    readings,
  );
  expect(formulation.sampleOf([1, ...plane, 0], [readings], 1000).score).toEqual(near(1 + 2 * 0.5 ** 2));
});
