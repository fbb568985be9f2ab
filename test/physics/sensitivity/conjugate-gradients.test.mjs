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
