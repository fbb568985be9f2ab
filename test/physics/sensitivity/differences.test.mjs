import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { centralDifferences, taylorTest } from "../../../src/physics/sensitivity/differences.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

/** A run whose one quantity is a formula. */
const runOf = (formula) => ({
  trajectory: {},
  work: {},
  readings: { g: {} },
  model: {
    solve: (values) => ({
      readings: { g: { value: Number.NaN, smooth: formula(...values) } },
      work: {},
      release: () => {},
    }),
  },
});

const verdict = (formula, gradient) => taylorTest(runOf(formula), [1, 2], { g: gradient }, [[1, 0.5]])[0].g;
const smooth = (x, y) => x * x + 3 * y;

test("central differences are by each chosen parameter, whatever its scale", () => {
  expect(centralDifferences(runOf(smooth), [4, 2], [10, 0.1]).g).toEqual(near([8, 3], 6));
  expect(centralDifferences(runOf(smooth), [4, 2], [10, 0.1], [1]).g).toEqual(near([3], 6));
});

test("a right gradient leaves second order, and one that is a hundredth off leaves first", () => {
  expect(verdict(smooth, [2, 3])).toMatchObject({ passed: true, order: expect.closeTo(2, 3) });
  expect(verdict(smooth, [2.02, 3])).toMatchObject({ passed: false, order: expect.closeTo(1, 2) });
  expect(verdict((x, y) => x - y, [1, -1]).passed).toBe(true);
});

test("on a kink, the gradient of either side passes and their mean does not", () => {
  const kinked = (x, y) => smooth(x, y) + Math.max(0, x - 1);
  expect([2, 3, 2.5].map((slope) => verdict(kinked, [slope, 3]).passed)).toEqual([true, true, false]);
});

test("beside a design that cannot be solved, the test looks backwards", () => {
  const walled = (Fault) => (x, y) => {
    if (x > 1 + 1e-9) throw new Fault("beyond the wall");
    return smooth(x, y);
  };
  expect(
    [
      [2, 3],
      [-2, -3],
    ].map((gradient) => verdict(walled(SolveError), gradient).passed),
  ).toEqual([true, false]);
  expect(() => verdict(walled(TypeError), [2, 3])).toThrow(TypeError);
});

test("remainders within the noise of a solve raise no alarm, and do not hide a wrong gradient", () => {
  const noisy = (x, y) => smooth(x, y) + (x === 1 ? 0 : 2e-8);
  expect([2, 2.02].map((slope) => verdict(noisy, [slope, 3]).passed)).toEqual([true, false]);
});

test("a remainder that dips at the last step but one still passes", () => {
  const dipping = (x) => (x - 1) ** 2 * (1 - (0.99 * Math.abs(x - 1)) / (4e-3 / 4 ** 5));
  expect(verdict(dipping, [0, 0]).passed).toBe(true);
});

test("nearby designs are solved tightly from the run's states, are released, and count as its work", () => {
  const [run, asked] = [runOf(smooth), []];
  const { solve } = run.model;
  [run.trajectory.guide, run.work] = ["states", { forwardSolves: 1, factorizations: 0, solves: 0 }];
  run.model.solve = (values, options) => ({
    ...solve(values),
    work: { forwardSolves: 1, factorizations: 2, solves: 3 },
    release: () => asked.push(options),
  });
  centralDifferences(run, [4, 2], [10, 0.1], [1]);
  expect(asked).toEqual([0, 1].map(() => ({ guide: "states", tolerance: 1e-13 })));
  expect(run.work).toEqual({ forwardSolves: 3, factorizations: 4, solves: 6 });
});
