import { expect, test } from "vitest";
import { ConjugateGradients } from "../../../src/physics/sensitivity/conjugate-gradients.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

test("conjugate gradients solve two unknowns in two steps, from any guess and again after a restart", () => {
  const product = ([x, y]) => [4 * x - y, 2 * y - x];
  const solver = new ConjugateGradients({ sizeOf: (residual) => Math.hypot(...residual) }, () => reals(0, 0));
  for (const guess of [reals(0, 0), reals(7, 1)]) {
    solver.residual.set(product(guess));
    expect(solver.start(reals(14, -7), guess)).toBe(true);
    const verdicts = [0, 1].map(() => {
      solver.hint.set(solver.residual);
      solver.hintImage.set(product(solver.hint));
      return solver.advance(1e-9);
    });
    expect([verdicts, [...guess]]).toEqual([[false, true], near([3, -2])]);
  }
});

test("an error counts in a poor conductor by its size, and in a good one by its energy", () => {
  const product = ([good, poor]) => reals(good, 1e-6 * poor);
  const isSolved = (exact, guess, tolerance) => {
    // The residual is said to have halved.
    const sizes = [2, 1];
    const solver = new ConjugateGradients({ sizeOf: () => sizes.shift() }, () => reals(0, 0));
    solver.residual.set(product(guess));
    solver.start(product(exact), reals(guess));
    solver.hint.set(exact.map((value, i) => value - guess[i]));
    solver.hintImage.set(solver.residual);
    return solver.advance(tolerance);
  };
  expect([0.049, 0.051].map((tolerance) => isSolved([1, 1], [1, 0.9], tolerance))).toEqual([false, true]);
  expect([0.35, 0.36].map((tolerance) => isSolved([1e-3, 1], [0, 1], tolerance))).toEqual([false, true]);
});

test("an exact guess needs no step", () => {
  const solver = new ConjugateGradients({ sizeOf: (residual) => Math.hypot(...residual) }, () => reals(3, -2));
  expect(solver.start(reals(3, -2), reals(1, 1))).toBe(false);
});
