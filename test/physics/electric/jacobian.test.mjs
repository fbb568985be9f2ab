import { describe, expect, test, vi } from "vitest";
import { ExactSolver } from "../../../src/physics/electric/exact-solver.ts";
import { addWork } from "../../../src/physics/electric/jacobian.ts";
import { near } from "../../support/reports.mjs";
import { equationsOf, material, obeying, problemOf, stackOf } from "../small-problems.mjs";

const LAW = obeying("power", { base: 1, field: 2, exponent: 2 });
const nonlinear = () =>
  equationsOf(problemOf({ mesh: stackOf(5, 4), materials: { lower: material(3, 2), upper: material(LAW, 5) } }));

test("work is added and taken away by kind", () => {
  const [total, part] = [1, 10].map((k) => ({ forwardSolves: k, factorizations: 2 * k, solves: 3 * k }));
  expect(Object.values(addWork(total, part))).toEqual([11, 22, 33]);
  expect(Object.values(addWork(total, part, -1))).toEqual([1, 2, 3]);
});

test("a factor suits rates within 15%, and is exact for its own but for rounding", () => {
  const { jacobian } = equationsOf(problemOf());
  expect(jacobian.suits(0)).toBe(false);
  jacobian.factor(100);
  expect([86, 88, 117, 118, 0].map((rate) => jacobian.suits(rate))).toEqual([false, true, true, false, false]);
  expect([100 + 1e-10, 100 + 1e-7].map((rate) => jacobian.isExactFor(rate))).toEqual([true, false]);
});

test("it is not exact under a law, nor once the linear materials have changed", () => {
  const { system, jacobian } = nonlinear();
  jacobian.factor(1);
  expect([jacobian.isExactFor(1), jacobian.isExactButForLaws(1)]).toEqual([false, true]);
  system.assembleLinear("conductivity");
  expect([jacobian.suits(1), jacobian.isExactButForLaws(1)]).toEqual([true, false]);
});

test("it is gone once another system has had the matrices, even if they are taken back", () => {
  const { system, jacobian } = equationsOf(problemOf());
  const other = equationsOf(problemOf({ materials: { lower: material(9), upper: material(9) } }), system);
  jacobian.factor(1);
  other.jacobian.factor(1);
  expect(jacobian.suits(1)).toBe(false);
  system.evaluate(Float64Array.of(2, 2, 0, 8));
  expect([system.current[3], jacobian.suits(1), other.jacobian.suits(1)]).toEqual([near(6), false, false]);
});

test("a factor that failed suits nothing", () => {
  const { jacobian } = equationsOf(problemOf());
  expect([jacobian.factor(-9), jacobian.isExactFor(-9), jacobian.factor(1)]).toEqual([false, false, true]);
  vi.spyOn(jacobian.system.discretization.matrices, "factor").mockReturnValue(false);
  expect([jacobian.factor(1), jacobian.suits(1)]).toEqual([false, false]);
});

test("it is given up when a stage costs more than its average, with its own cost counted in", () => {
  const { jacobian } = equationsOf(problemOf());
  jacobian.cost = 10;
  const survives = (...stages) => {
    jacobian.factor(1);
    for (const spent of stages) jacobian.finishStage(spent);
    return jacobian.suits(1);
  };
  expect([survives(50), survives(2, 4, 7.9), survives(2, 4, 8.1)]).toEqual([true, true, false]);
});

test("a residual is measured in volts, and each right-hand side counts as a solve", () => {
  const { jacobian, work } = equationsOf(problemOf());
  jacobian.factor(0);
  const loads = [1, 3].map((current) => Float64Array.of(current, current, 0, 0));
  // Each node has half of both cubes' conductance to the electrodes, and as much to the other node.
  expect(jacobian.sizeOf(Float64Array.of(12, 0, 1e9, 0))).toEqual(near(3));
  jacobian.solve(loads);
  expect([loads[0][0], loads[1][1], work.solves, work.factorizations]).toEqual(near([0.5, 1.5, 2, 1]));
});

test.each([2, 2.1])("the product for what the factor solved is that of the matrix at the rate %d", (rate) => {
  const { system, jacobian, potentialOf } = nonlinear();
  const { free, matrices } = system.discretization;
  system.evaluate(potentialOf((_, y) => y));
  jacobian.factor(2);
  system.evaluate(potentialOf((_, y) => y * y));
  const load = potentialOf((x, y) => 1 + x + y).fill(0, free);
  const [solved, quick, plain] = [load.slice(), system.vector(), system.vector()];
  jacobian.solve([solved]);
  const matrix = system.assembleJacobian(rate);
  jacobian.productWith(matrix, rate)([solved], [load], [quick]);
  matrices.multiply(matrix, [solved], [plain]);
  expect([matrices.cholesky.split > 0, [...quick.subarray(0, free)]]).toEqual([true, near(plain.subarray(0, free))]);
});

describe("the exact solver", () => {
  const source = (current) => Float64Array.of(current, current, 0, 0);

  /** With a factor of the matrix times `fault`, which owns to an `inaccuracy`. */
  function solverWith(fault = 1, inaccuracy = 0) {
    const { system, jacobian, work } = equationsOf(problemOf());
    const { cholesky } = system.discretization.matrices;
    const honest = cholesky.factor.bind(cholesky);
    cholesky.factor = (weights) => honest(weights.map((weight) => fault * weight));
    cholesky.inaccuracy = () => inaccuracy;
    const solver = new ExactSolver(system, jacobian, 1e-10);
    const solve = (...currents) => {
      const solutions = currents.map(() => system.vector());
      solver.prepare(2);
      solver.solve(currents.map(source), solutions);
      return solutions.map(([volts]) => volts);
    };
    return { solver, solve, work };
  }

  test("factors once for a rate, and solves once with a good factor", () => {
    const { solve, work } = solverWith();
    expect([solve(9), solve(18, -27), work.factorizations, work.solves]).toEqual([near([1]), near([2, -3]), 1, 3]);
  });

  test("refines every column under an inaccurate one, until the updates or their bound are small", () => {
    const solvesFor = (fault, inaccuracy) => {
      const { solve, work } = solverWith(fault, inaccuracy);
      expect(solve(0, 9)).toEqual([0, near(1, 5e-9)]);
      return work.solves / 2;
    };
    expect([solvesFor(1.001, 1e-3), solvesFor(1.001, 0.9)]).toEqual([3, 4]);
  });

  test("gives up on one that is hopeless, or that fails", () => {
    for (const fault of [100, -1]) expect(() => solverWith(fault, 0.99).solve(9)).toThrow("span too many decades");
  });

  test("notices a fault in any column, however small that column is, and in two that would cancel", () => {
    const { solver } = solverWith();
    solver.prepare(2);
    const checking =
      (...volts) =>
      () =>
        solver.check([9e9, 9e-9, 9e-9, 0].map(source), [...volts, 0].map(source));
    expect(checking(1e9, 1e-9, 1e-9)).not.toThrow();
    expect(checking(1e9, 1e-9, 1.0001e-9)).toThrow("to differentiate this design");
    expect(checking(1e9, 0.9999e-9, 1.0001e-9)).toThrow("to differentiate this design");
  });
});
