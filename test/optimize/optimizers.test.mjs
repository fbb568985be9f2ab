import { describe, expect, test } from "vitest";
import { SolveError } from "../../src/base/errors.ts";
import { fminConjugateGradient, fminNelderMead } from "../../src/optimize/comparison.ts";
import { minimizeConstrained } from "../../src/optimize/constrained.ts";
import { lbfgsb } from "../../src/optimize/lbfgsb.ts";
import { latinHypercube } from "../../src/optimize/sampling.ts";
import { CASES, readJson } from "../support/files.mjs";
import { boxOf, GRADIENT_TOLERANCE, objectiveOf, STANDARD_PROBLEMS } from "../support/standard-problems.mjs";

test("L-BFGS-B reaches SciPy's optima in at most 1.2 times its evaluations", async () => {
  const { results } = readJson(CASES, "scipy.json");
  let [ours, theirs] = [0, 0];
  for (const [name, problem] of Object.entries(STANDARD_PROBLEMS)) {
    const evaluate = objectiveOf(problem);
    const box = boxOf(problem);
    const counted = async (x) => {
      ours++;
      expect(x.every((value, i) => value >= box.lower[i] && value <= box.upper[i])).toBe(true);
      return evaluate(x);
    };
    const { converged, iterate } = await lbfgsb(counted, await counted(Float64Array.from(problem.start)), box, {
      tolerance: GRADIENT_TOLERANCE,
      noise: 1e-13,
    });
    expect(converged, name).toBe(true);
    expect(iterate.value, name).toBeCloseTo(results[name].value, 7);
    theirs += results[name].evaluations;
  }
  expect(ours).toBeLessThanOrEqual(1.2 * theirs);
});

const UNIT_SQUARE = { lower: Float64Array.of(0, 0), upper: Float64Array.of(1, 1) };
const bowl = objectiveOf({ formula: "10*(x[0] - 0.4)**2 + (x[1] - 1.5)**2" });
const START = bowl(Float64Array.of(0.1, 0.2));

describe.each([
  ["L-BFGS-B", lbfgsb],
  ["conjugate gradients", fminConjugateGradient],
  ["Nelder–Mead", fminNelderMead],
])("%s", (_, minimizer) => {
  test("goes round designs that cannot be solved, and logs why", async () => {
    const reasons = [];
    const objective = async (x) => {
      if (x[0] > 0.45) throw new SolveError("too steep");
      return bowl(x);
    };
    const { converged, iterate } = await minimizer(objective, START, UNIT_SQUARE, {
      tolerance: 1e-3,
      onFailure: (reason) => reasons.push(reason),
    });
    expect(converged).toBe(true);
    expect([iterate.x[0], iterate.x[1]].map((x) => Number(x.toFixed(2)))).toEqual([0.4, 1]);
    expect(reasons).toContain("too steep");
  });

  test.each([
    ["value", (x) => ({ x, value: Number.NaN, gradient: new Float64Array(2) })],
    ["gradient", (x) => ({ x, value: -1, gradient: new Float64Array(2).fill(Number.NaN) })],
  ])("never takes a NaN %s for convergence", async (__, broken) => {
    const { converged, iterate } = await minimizer(async (x) => broken(x), START, UNIT_SQUARE, { tolerance: 1e-3 });
    expect(converged).toBe(false);
    expect(iterate).toBe(START);
  });
});

describe("with constraints", () => {
  const run = (objective, ...constraints) => {
    const evaluate = async (x) => ({
      x,
      objective: objectiveOf({ formula: objective })(x),
      constraints: constraints
        .map((formula) => objectiveOf({ formula })(x))
        .map((constraint) => ({ ...constraint, exact: constraint.value })),
    });
    return minimizeConstrained(evaluate, Float64Array.of(0.9, 0.2), UNIT_SQUARE, {
      minimizer: lbfgsb,
      tolerance: 1e-5,
      sharpnesses: [1],
      onIteration() {},
      onFailure() {},
    });
  };

  test("the optimum lies just inside its limit, with the right multiplier", async () => {
    const { status, sample, multipliers } = await run("0 - x[0] - x[1]", "x[0]**2 + x[1]**2 - 0.5", "x[0] - 0.95");
    expect(status).toBe("converged");
    expect(sample.constraints[0].exact).toBeLessThanOrEqual(0);
    for (const x of sample.x) expect(x).toBeCloseTo(0.5, 3);
    expect(multipliers[0]).toBeCloseTo(1, 2);
    expect(multipliers[1]).toBe(0);
  });

  test("limits that cannot be met give the closest design", async () => {
    const { status, sample } = await run("x[0] + x[1]", "(x[0] - 0.3)**2 + (x[1] - 2)**2 - 0.5");
    expect(status).toBe("infeasible");
    expect(sample.x[0]).toBeCloseTo(0.3, 1);
    expect(sample.x[1]).toBe(1);
  });

  test("limits that contradict each other are reported too", async () => {
    expect((await run("x[1]", "x[0] - 0.3", "0.6 - x[0]")).status).toBe("infeasible");
  });
});

test("a Latin hypercube depends on its seed alone and has a point in every slice", () => {
  const points = latinHypercube(10, 3, 7);
  expect(points).toEqual(latinHypercube(10, 3, 7));
  expect(points).not.toEqual(latinHypercube(10, 3, 8));
  for (const j of [0, 1, 2])
    expect(points.map((point) => Math.floor(10 * point[j])).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
});
