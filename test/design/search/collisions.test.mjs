import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { Collisions, collisionWarning } from "../../../src/design/search/collisions.ts";
import { DesignSpace } from "../../../src/design/session/design-space.ts";
import { near } from "../../support/reports.mjs";

const dimension = (name, min, max) => ({ name, min, max, parameter: { kind: "dimension", name } });
const study = {
  variables: [
    dimension("a", 0, 0.08),
    dimension("b", 0, 0.16),
    { name: "sigma", min: 0, max: 2, parameter: { kind: "material", name: "a" } },
  ],
  tolerances: [],
  dimensionKinds: { a: "length", b: "length", tilt: "number" },
};
const space = new DesignSpace(study);
const at = (a, b) => space.sharesOf([a / 1e3, b / 1e3, 1]);
const failing =
  (error = new SolveError("Tangled.")) =>
  () => {
    throw error;
  };

/** Upright lines at the places that `placesOf` gives by name. Designs are a and b in mm. */
function between(placesOf = ({ a, b }) => ({ inner: a, outer: b })) {
  const edgesAt = (dimensions) =>
    Object.entries(placesOf(dimensions)).map(([name, x]) => ({ names: [name.trim()], curve: (t) => [x, t / 100] }));
  const shape = { edgesAt, mesh: { coordinates: Float64Array.of(0, 0, 0.1, 0.01) } };
  const discrete = { deviceAt: ([a, b]) => ({ shape, dimensions: { a, b, tilt: 2 } }) };
  const collisions = new Collisions({ study, space });
  const trial = (...design) => ({ discrete, x: at(...design) });
  const step = (from, to, error) => () => collisions.watch(trial(...from), at(...to), failing(error));
  const collide = (from = [20, 40], to = [80, 20]) => expect(step(from, to)).toThrow("This design cannot be meshed");
  /** For each fence, the a in mm at which it stands while b is 40 mm. */
  const stops = () =>
    collisions.fences.map(({ value, gradient }) => (-80 * (value + gradient[1] * 0.25)) / gradient[0]);
  return { collisions, trial, step, collide, stops };
}

test("curves that meet are named, and fenced off at a tenth of the gap that there was", () => {
  const { collisions, step, stops } = between();
  expect(step([20, 40], [50, 40])).toThrow('cannot be meshed: the curves "inner" and "outer" run into each other.');
  // The ranges of a and b are four and eight times the gap, and a conductivity moves no curve.
  expect([[...collisions.fences[0].gradient], stops()]).toEqual([near([4, -8, 0]), near([38])]);
  const oneCurve = between(({ a, b }) => ({ screen: a, "screen ": b }));
  expect(oneCurve.step([20, 40], [50, 40])).toThrow('the curve "screen" runs into itself.');
});

test("a step that fails for another reason keeps that reason, and gets no fence", () => {
  const { collisions, trial, step } = between();
  expect(collisions.watch(trial(20, 40), at(50, 40), () => "meshed")).toBe("meshed");
  expect(step([20, 40], [10, 40])).toThrow("Tangled.");
  expect(step([20, 40], [50, 40], new TypeError("A slip"))).toThrow("A slip");
  expect([collisions.fences, collisions.holding()]).toEqual([[], undefined]);
  expect(between(failing(new SolveError("No arc."))).step([20, 40], [50, 40])).toThrow("Tangled.");
  expect(between(failing(new TypeError("A slip"))).step([20, 40], [50, 40])).toThrow("A slip");
});

test("curves that meet again keep their fence, which leaves the design half its gap at least", () => {
  const { collisions, collide, stops } = between();
  collide();
  collide([30, 40]);
  expect(stops()).toEqual(near([38]));
  collide([37, 40]);
  collide([30, 40]);
  expect([stops(), collisions.holding().least]).toEqual([near([38.5]), near(0.002)]);
});

test("the same curves get a second fence where they meet from the other side", () => {
  const { collide, stops } = between();
  collide();
  collide([70, 40], [10, 40]);
  expect(stops()).toEqual(near([38, 43]));
});

test("a search ends against the fence that has weight, or else against the latest", () => {
  const { collisions, collide } = between(({ a, b }) => ({ inner: a, outer: b, tank: 0.1 }));
  collide([20, 40], [50, 40]);
  collide([20, 40], [20, 150]);
  expect([[1, 0], [0, 1], [0, 0], undefined].map((weights) => collisions.holding(weights))).toEqual([
    { curves: ["inner", "outer"], gap: "b - a", least: near(0.002) },
    { curves: ["outer", "tank"], gap: "100 mm - b", least: near(0.006) },
    undefined,
    { curves: ["outer", "tank"], gap: "100 mm - b", least: near(0.006) },
  ]);
});

test("a fence that an optimum leans on gives way once, to a tenth", () => {
  const { collisions, trial, collide, stops } = between();
  collide();
  const unweighted = [[0], undefined].map((weights) => collisions.giveWay(trial(38, 40), weights));
  expect([unweighted, stops()]).toEqual([[false, false], near([38])]);
  expect([collisions.giveWay(trial(38, 40), [1]), stops()]).toEqual([true, near([39.8])]);
  expect([collisions.giveWay(trial(39.8, 40), [1]), stops()]).toEqual([false, near([39.8])]);
});

test("it is taken down if the curves do not meet beyond it after all", () => {
  const { collisions, trial, collide } = between(({ a, b }) => ({ inner: Math.min(a, 0.025), outer: b }));
  collide([20, 40], [80, 40]);
  expect(collisions.giveWay(trial(38, 40), [1])).toBe(true);
  expect(collisions.fences).toEqual([{ value: -1, gradient: new Float64Array(3) }]);
});

test.each([
  ["b - 0.5 * a - 3 mm", ({ a }) => a / 2 + 0.003],
  ["b - 2 mm * tilt - a", ({ a, tilt }) => a + 0.002 * tilt],
  ["b + 4 mm - a", ({ a }) => a - 0.004],
])("the gap is written as %s", (formula, innerOf) => {
  const { collisions, collide } = between((own) => ({ inner: innerOf(own), outer: own.b }));
  collide();
  const termsOf = (text) => text.split(/ (?=[-+] )/);
  const [first, ...rest] = termsOf(collisions.holding().gap);
  expect([first, ...rest.sort()]).toEqual([termsOf(formula)[0], ...termsOf(formula).slice(1).sort()]);
});

test("the warning proposes a quantity under a name that is free", () => {
  const warningOf = (curves, quantities) => collisionWarning({ curves, gap: "b - a", least: 0.00213 }, { quantities });
  expect(warningOf(["hv", "hv"], {})).toMatch(/^The curve "hv" runs into itself, .* add gap: .* gap: { min: 2 mm }/);
  expect(warningOf(["hv", "tank"], { gap: {} })).toMatch(/^The curves "hv" and "tank" .* add gap2: .*"b - a"/);
  expect(warningOf(["hv", "tank"], { gap: {}, gap2: {} })).toContain("such as gap3: {");
});
