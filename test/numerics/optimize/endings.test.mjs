import { expect, test } from "vitest";
import { minimizeConstrained } from "../../../src/numerics/optimize/constrained.ts";
import { lbfgsb } from "../../../src/numerics/optimize/lbfgsb.ts";
import { unitBox } from "../../../src/numerics/optimize/objective.ts";
import { sqp } from "../../../src/numerics/optimize/sqp.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

/** Minimizes (x − 0.9)² under limits slope · x + offset ≤ 0. */
const problem =
  (...limits) =>
  (x) => ({
    x,
    objective: { value: (x[0] - 0.9) ** 2, gradient: reals(2 * (x[0] - 0.9)) },
    constraints: limits.map(([slope, offset]) => ({
      value: slope * x[0] + offset,
      exact: slope * x[0] + offset,
      gradient: reals(slope),
    })),
  });

const QUIET = { onIteration: () => {}, onFailure: () => {} };
const METHODS = {
  sqp: (at, more) =>
    sqp(async (x) => at(x), at(reals(0.1)), unitBox(1), {
      ...QUIET,
      leastGain: 1e-9,
      margin: 2.5e-4,
      firstMove: 0.1,
      ...more,
    }),
  lagrangian: (at, more) =>
    minimizeConstrained(async (x) => at(x), reals(0.1), unitBox(1), {
      ...QUIET,
      minimizer: lbfgsb,
      tolerance: 1e-6,
      sharpnesses: [1],
      ...more,
    }),
};
test.each(Object.keys(METHODS))("%s ends just inside the limit that binds, and prices that one alone", async (name) => {
  const { status, sample, weights } = await METHODS[name](problem([-1, 0.05], [2, -1]));
  expect([status, ...weights]).toEqual(["converged", ...near([1, 0, 0.4], 2)]);
  expect(sample.x[0]).toBeLessThanOrEqual(0.5);
  expect(sample.x[0]).toBeGreaterThan(0.499);
});

test.each(Object.keys(METHODS))("%s blames limits that conflict by the shares that balance them", async (name) => {
  const { status, weights } = await METHODS[name](problem([1, -0.2], [-3, 1.8], [1, -5]));
  expect([status, ...weights]).toEqual(["infeasible", ...near([0, 0.75, 0.25, 0], 2)]);
});

test.each(Object.keys(METHODS))("%s pauses after a step, and not at its start", async (name) => {
  const { status, sample } = await METHODS[name](problem(), { pausesAt: () => true });
  expect([status, sample.x[0]]).toEqual(["paused", expect.closeTo(0.2, 6)]);
});
