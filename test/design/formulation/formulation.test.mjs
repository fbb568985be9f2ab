import { describe, expect, test } from "vitest";
import { Formulation } from "../../../src/design/formulation/formulation.ts";
import { near } from "../../support/reports.mjs";

// Two control values of one profile. A loss is positive, and a potential has either sign.
const FORMULAS = {
  "loss@a": ([x, y]) => [2 + x + 3 * y, 1, 3],
  "loss@b": ([x, y]) => [3 + 2 * x * y, 2 * y, 2 * x],
  "potential@a": ([x, y]) => [x - 4 * y, 1, -4],
  "potential@b": ([x]) => [-2 * x, -2, 0],
};
const readingsAt = (x) =>
  Object.fromEntries(
    Object.entries(FORMULAS).map(([key, formula]) => {
      const [value, ...gradient] = formula(x);
      return [key, { value, smooth: value, gradient }];
    }),
  );
const [START, THERE] = [Float64Array.of(0.5, 0.5), Float64Array.of(0.8, 0.3)];
const of = (quantity, more) => ({ name: quantity, quantity, cases: ["a", "b"], ...more });

function formulated(terms, limits = [], smoothness = 0) {
  const study = {
    variables: [0, 1].map(() => ({ group: "profile", smoothness })),
    quantities: { loss: { positive: true }, potential: {} },
  };
  return new Formulation(study, { terms, limits }, [], readingsAt(START));
}
const sampleAt = (formulation, x, sharpness = 5) => formulation.sampleOf(x, [readingsAt(x)], sharpness);

// At the start the losses are 4 and 3.5, and the potentials −1.5 and −1. There they are 3.7 and 3.48, and −0.4 and −1.6.
describe.each([
  ["the worst loss", [of("loss", { weight: 2 })], 0, (2 * 3.7) / 4, Math.log],
  ["the least loss, raised", [of("loss", { weight: -1 })], 0, -3.48 / 3.5, Math.asinh],
  ["the highest potential", [of("potential", { weight: 1 })], 0, -0.4, Math.asinh],
  ["two terms", [of("loss", { weight: 1 }), of("potential", { weight: -3 })], 0, 3.7 / 4 + (3 * 1.6) / 1.5, Math.asinh],
  ["a rough profile", [of("loss", { weight: 1 })], 0.4, 3.7 / 4 + 0.4 * 0.5 ** 2, Math.log],
])("an objective of %s", (_, terms, smoothness, score, scaled) => {
  const limits = ["max", "min"].flatMap((bound) => [
    of("loss", { bound, value: 3.6 }),
    of("potential", { bound, value: -1 }),
  ]);
  const formulation = formulated(terms, limits, smoothness);

  test("is scaled by its start, and its smooth form comes down to it as it sharpens", () => {
    const [blunt, sharp] = [5, 1000].map((sharpness) => sampleAt(formulation, THERE, sharpness));
    expect([blunt.score, sharp.objective.value]).toEqual(near([score, scaled(score)], 1e-4));
    expect(Math.max(...blunt.pieces.map(({ value }) => value))).toEqual(near(scaled(score)));
    expect(blunt.objective.value).toBeGreaterThan(sharp.objective.value);
  });

  test("has the gradients of its values, and so have its pieces and limits", () => {
    const rowsAt = (x) => {
      const { objective, pieces, constraints } = sampleAt(formulation, x);
      return [objective, ...pieces, ...constraints];
    };
    for (const j of [0, 1]) {
      const [below, above] = [-1e-6, 1e-6].map((step) => rowsAt(THERE.with(j, THERE[j] + step)));
      expect(rowsAt(THERE).map(({ gradient }) => gradient[j])).toEqual(
        above.map(({ value }, k) => expect.closeTo((value - below[k].value) / 2e-6, 6)),
      );
    }
  });
});

test("a limit's excess is relative, in each case, and positive where it is broken", () => {
  const excessesOf = (limit) => formulated([], [limit]).excesses([readingsAt(THERE)]);
  expect(excessesOf(of("loss", { bound: "max", value: 3.6 }))).toEqual(near([3.7 / 3.6, 3.48 / 3.6].map(Math.log)));
  expect(excessesOf(of("potential", { bound: "min", value: -0.8 }))).toEqual(near([-0.5, 1]));
  // A limit of 0 is measured against 2% of the steepest slope at the start, which is 4.
  expect(excessesOf(of("potential", { bound: "max", value: 0 }))).toEqual(near([-0.4 / 0.08, -1.6 / 0.08]));
});

test("a finer mesh tightens a limit where it fares worse, and loosens none", () => {
  const formulation = formulated([of("loss", { weight: 1 })], [of("potential", { bound: "max", value: 1 })]);
  const corrected = formulation.correctedBy([readingsAt(START)], [readingsAt(THERE)]);
  expect(sampleAt(corrected, START).constraints.map(({ exact }) => exact)).toEqual(near([-1.4, -2]));
});
