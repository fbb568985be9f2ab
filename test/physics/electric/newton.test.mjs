import { afterEach, describe, expect, test, vi } from "vitest";
import { Conservation } from "../../../src/physics/electric/conservation.ts";
import { Newton } from "../../../src/physics/electric/newton.ts";
import { OperatingPoints } from "../../../src/physics/electric/operating-points.ts";
import { StageEquations } from "../../../src/physics/electric/stage-equations.ts";
import { near } from "../../support/reports.mjs";
import { equationsOf, material, obeying, problemOf, rootOf, stackOf } from "../small-problems.mjs";

afterEach(() => vi.restoreAllMocks());

const EXPONENTIAL = obeying("exponential", { base: 1e-3, field: 0.25 });
/** The potential between the cubes at which the same current flows through both. */
const middleAt = (voltage) =>
  rootOf((middle) => 3 * middle - 1e-3 * (voltage - middle) * Math.exp(4 * (voltage - middle)), 0, voltage);

function newtonOn(upper, accuracy = 1e-10, cells = 1, across = 1) {
  const problem = problemOf({
    mesh: stackOf(cells, across),
    materials: { lower: material(3, 2), upper: material(upper, 5) },
  });
  const { system, jacobian, work, potentialOf } = equationsOf(problem);
  const middleNode = system.coordinates.findIndex((at, k) => k % 2 === 1 && at === 1) >> 1;
  const newton = new Newton(system, jacobian, accuracy, 8);
  const stateOf = (middle, voltage) =>
    potentialOf((_, y) => (y < 1 ? middle * y : middle + (voltage - middle) * (y - 1)));
  /** Gives the potential between the cubes, and the work that it took. */
  const solve = (guess, { voltage = 8, rate = 0, looser } = {}) => {
    const [potential, before] = [stateOf(guess ?? Number.NaN, voltage), { ...work }];
    potential.set([0, voltage], system.discretization.free);
    newton.solve(potential, { rate, history: system.vector() }, guess !== undefined, "just now", looser);
    return {
      middle: potential[system.discretization.dofOf[middleNode]],
      factorizations: work.factorizations - before.factorizations,
      solves: work.solves - before.solves,
    };
  };
  return { system, jacobian, solve };
}

describe("linear materials", () => {
  test("take one solve a stage, and one factor for as long as the rate stays", () => {
    const { solve } = newtonOn(1);
    expect(solve(undefined, { rate: 2 })).toEqual({ middle: near((8 * 11) / 18), factorizations: 1, solves: 1 });
    expect(solve(0, { rate: 2, voltage: -4 })).toEqual({ middle: near((-4 * 11) / 18), factorizations: 0, solves: 1 });
    expect(solve(0)).toEqual({ middle: near(2), factorizations: 1, solves: 1 });
  });

  test("are solved to the tolerance with the factor of a rate close by", () => {
    const { solve, jacobian } = newtonOn(1);
    jacobian.cost = 1e3;
    solve(undefined, { rate: 2 });
    expect(solve(0, { rate: 2.2 })).toMatchObject({ middle: near((8 * 12) / 19.4, 2e-10), factorizations: 0 });
  });

  test("get a new factor where that is cheaper than the iterations ahead", () => {
    const { solve, jacobian } = newtonOn(1);
    jacobian.cost = 1;
    solve(undefined, { rate: 2 });
    expect(solve(0, { rate: 2.2 })).toEqual({ middle: near((8 * 12) / 19.4), factorizations: 1, solves: 2 });
  });
});

describe("a steep law", () => {
  const exact = middleAt(8);

  test.each([undefined, -20, 0, 5, 7.9, 40, Number.NaN])("is solved to the tolerance from the guess %d", (guess) => {
    for (const cells of [1, 4]) {
      const { system, solve } = newtonOn(EXPONENTIAL, 1e-10, cells);
      const { middle, factorizations } = solve(guess);
      expect(Math.abs(middle - exact)).toBeLessThan(8e-10);
      expect(factorizations).toBeLessThan(16);
      expect([...system.current.subarray(-2)]).toEqual(near([-3 * exact, 3 * exact]));
    }
  });

  test("takes fewer solves for a looser stage, which still meets its own tolerance", () => {
    const [tight, loose] = [1, 1e5].map((looser) => newtonOn(EXPONENTIAL).solve(exact + 0.05, { looser }));
    expect(loose.solves).toBeLessThan(tight.solves);
    expect(Math.abs(loose.middle - exact)).toBeLessThan(8e-5);
  });

  test("is left by steps longer than Newton's, each of which would gain one factor e", () => {
    // The guess conducts e^100 times too well.
    const { middle, factorizations } = newtonOn(EXPONENTIAL).solve(exact - 25);
    expect([middle, factorizations < 12]).toEqual([near(exact), true]);
  });

  test("is not solved by the small updates of a factor that was made where it is far stiffer", () => {
    const { system, jacobian, solve } = newtonOn(EXPONENTIAL, 1e-6);
    vi.spyOn(Conservation.prototype, "holdsForStage").mockReturnValue(true);
    system.evaluate(Float64Array.of(0, 0, 0, 8));
    jacobian.factor(0);
    expect(solve(exact + 0.1).middle).toEqual(near(exact, 2e-6));
  });

  test("goes by way of the fluxes only from a guess that conducts three times better than the last stage", () => {
    const begin = vi.spyOn(OperatingPoints.prototype, "begin");
    const isDistrusted = (rise) => {
      const { solve } = newtonOn(EXPONENTIAL);
      solve(exact);
      begin.mockClear();
      expect(solve(exact - Math.log(rise) / 4).middle).toEqual(near(exact));
      return begin.mock.calls.length > 0;
    };
    expect([0.01, 2.8, 3.2].map(isDistrusted)).toEqual([false, false, true]);
  });

  test("is let in by stages if all else fails, each of which raises it by e^12 at most", () => {
    vi.spyOn(OperatingPoints.prototype, "follow").mockReturnValue(Infinity);
    const { system, jacobian, solve } = newtonOn(EXPONENTIAL);
    const drives = new Set();
    vi.spyOn(jacobian, "finishStage").mockImplementation(() => drives.add(system.drive));
    expect(solve().middle).toEqual(near(exact));
    // The linear stage leaves all 8 V across the law, which is 32 times its field.
    const [first, second] = drives;
    expect([first, second > 8 / 32, second <= 12 / 32, [...drives].at(-1)]).toEqual([0, true, true, 1]);
  });
});

test("a stage without a solution is an error that says when, and leaves the laws whole", () => {
  const { system, jacobian, solve } = newtonOn(EXPONENTIAL);
  vi.spyOn(jacobian, "factor").mockReturnValue(false);
  expect(() => solve(5)).toThrow(/^Newton's method did not converge just now\. The conductivities may span/);
  expect(system.drive).toBe(1);
});

test("a factor that is known to be inaccurate is not believed at once", () => {
  const { system, solve } = newtonOn(1);
  vi.spyOn(system.discretization.matrices.cholesky, "inaccuracy").mockReturnValue(1e-3);
  expect(solve().solves).toBe(2);
});

describe("a factor that is off, and too dear to replace", () => {
  function newtonWith(fault) {
    const newton = newtonOn(1, 1e-6);
    const { cholesky } = newton.system.discretization.matrices;
    const honest = cholesky.factor.bind(cholesky);
    cholesky.factor = (weights) => honest(weights.map((weight) => fault * weight));
    newton.jacobian.cost = 1e3;
    return { ...newton, holds: vi.spyOn(Conservation.prototype, "holdsForStage").mockReturnValue(true) };
  }

  test("is iterated with until the error that is left is within the tolerance, and no longer", () => {
    // Each solve leaves a quarter of the error.
    const solvesFrom = (share) => newtonWith(4 / 3).solve(2 + 4 ** 3 * share * 8e-6).solves;
    expect([0.95, 1.05].map(solvesFrom)).toEqual([3, 4]);
  });

  test("is charged two and a half solves for each iteration", () => {
    const { jacobian, solve } = newtonWith(4 / 3);
    const finishStage = vi.spyOn(jacobian, "finishStage");
    const { solves } = solve(3);
    expect(finishStage.mock.calls).toEqual([[2.5 * solves]]);
  });

  test("has its steps halved if they overshoot, and is then replaced", () => {
    const { middle, factorizations, solves } = newtonWith(0.2).solve(3);
    expect([middle, factorizations]).toEqual([near(2, 4e-6), solves]);
  });

  test("gets one more try if current is not conserved, unless it converges slowly", () => {
    const factorsFor = (fault, failures) => {
      const { holds, solve } = newtonWith(fault);
      for (let k = 0; k < failures; k++) holds.mockReturnValueOnce(false);
      return solve(3).factorizations;
    };
    expect([factorsFor(1.01, 1), factorsFor(1.01, 2), factorsFor(1.2, 1)]).toEqual([1, 2, 2]);
  });
});

test("a stage goes on with all unknowns if an inaccurate factor may have let those drift that were left out", () => {
  const complete = vi.spyOn(StageEquations.prototype, "complete");
  const endingsWith = (inaccuracy) => {
    const { system, solve } = newtonOn(EXPONENTIAL, 1e-10, 5, 4);
    vi.spyOn(system.discretization.matrices.cholesky, "inaccuracy").mockReturnValue(inaccuracy);
    complete.mockClear();
    solve(middleAt(8) + 0.01);
    return complete.mock.calls.length;
  };
  expect([endingsWith(0), endingsWith(1e-6)]).toEqual([1, 2]);
});

test("a softened stage that fails is tried again from the one before, with a third of its growth", () => {
  vi.spyOn(OperatingPoints.prototype, "follow").mockReturnValue(Infinity);
  const { system, jacobian, solve } = newtonOn(EXPONENTIAL);
  const [start, factor, tries] = [StageEquations.prototype.start, jacobian.factor.bind(jacobian), []];
  vi.spyOn(StageEquations.prototype, "start").mockImplementation(function (potential, balance) {
    if (system.drive > 0 && system.drive < 1) tries.push({ drive: system.drive, from: potential[0] });
    if (tries.length === 1) potential[0] = 99;
    start.call(this, potential, balance);
  });
  jacobian.factor = (rate) => tries.length !== 1 && factor(rate);
  expect(solve().middle).toEqual(near(middleAt(8)));
  expect([tries[1].from, tries[1].drive]).toEqual([tries[0].from, near(3.3 / 32, 0.22)]);
});
