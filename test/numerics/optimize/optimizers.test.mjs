import { describe, expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { addScaled, dot } from "../../../src/base/vectors.ts";
import { fminConjugateGradient, fminNelderMead } from "../../../src/numerics/optimize/comparison.ts";
import { minimizeConstrained } from "../../../src/numerics/optimize/constrained.ts";
import { Hessian } from "../../../src/numerics/optimize/hessian.ts";
import { lbfgsb } from "../../../src/numerics/optimize/lbfgsb.ts";
import { projectedGradient } from "../../../src/numerics/optimize/objective.ts";
import { quadraticStep } from "../../../src/numerics/optimize/quadratic-step.ts";
import { MARGIN, violationOf } from "../../../src/numerics/optimize/sample.ts";
import { latinHypercube } from "../../../src/numerics/optimize/sampling.ts";
import { sqp } from "../../../src/numerics/optimize/sqp.ts";
import { CASES, readJson } from "../../support/files.mjs";
import { LIMITED_PROBLEMS, samplerOf, solveLimited } from "../../support/limited-problems.mjs";
import { boxOf, GRADIENT_TOLERANCE, objectiveOf, STANDARD_PROBLEMS } from "../../support/standard-problems.mjs";

test("L-BFGS-B reaches SciPy's optima in at most 1.2 times its evaluations", async () => {
  const { results } = readJson(CASES, "scipy.json");
  let [ours, theirs] = [0, 0];
  for (const [name, problem] of Object.entries(STANDARD_PROBLEMS)) {
    const evaluate = objectiveOf(problem);
    const box = boxOf(problem);
    const counted = async (x) => {
      ours++;
      if (!x.every((value, i) => value >= box.lower[i] && value <= box.upper[i])) expect.fail(`${name} left its box`);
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

test("SQP reaches SLSQP's optima in at most 1.2 times its evaluations", async () => {
  const { results } = readJson(CASES, "slsqp.json");
  let [ours, theirs] = [0, 0];
  for (const [name, problem] of Object.entries(LIMITED_PROBLEMS)) {
    const { status, sample, evaluations } = await solveLimited(sqp, problem);
    expect([status, violationOf(sample)], name).toEqual(["converged", 0]);
    const { value } = results[name];
    expect(Math.abs(sample.objective.value - value), name).toBeLessThan(1e-5 * Math.max(1, Math.abs(value)));
    ours += evaluations;
    theirs += results[name].evaluations;
  }
  expect(ours).toBeLessThanOrEqual(1.2 * theirs);
});

test("the quadratic step meets the conditions of an optimum", () => {
  for (const [seed, shares] of latinHypercube(60, 2, 4).entries()) {
    const [size, count] = [1 + Math.floor(30 * shares[0]), Math.floor(12 * shares[1])];
    const vectors = latinHypercube(30, size, seed).map((row) => Float64Array.from(row, (share) => 2 * share - 1));
    const hessian = new Hessian(
      0.5,
      vectors.slice(0, 6).map((move, k) => ({ move, turn: vectors[6 + k] })),
    );
    const rows = vectors.slice(12, 15 + count).map((gradient, k) => ({ value: Math.sin(seed + k) / 2, gradient }));
    const box = {
      lower: vectors[28].map((end) => Math.min(0, end)),
      upper: vectors[29].map((end) => 0.01 + Math.abs(end)),
    };
    const { move, weights } = quadraticStep({
      hessian,
      pieces: rows.slice(0, 3),
      limits: rows.slice(3),
      price: 50,
      box,
    });
    const heights = rows.map(({ value, gradient }) => value + dot(gradient, move));
    const ceilings = [Math.max(...heights.slice(0, 3)), Math.max(0, ...heights.slice(3))];
    const slope = hessian.times(move);
    rows.forEach(({ gradient }, j) => {
      addScaled(slope, weights[j], gradient);
      expect(weights[j] * (ceilings[j < 3 ? 0 : 1] - heights[j])).toBeLessThan(1e-5);
    });
    expect(weights[0] + weights[1] + weights[2]).toBeCloseTo(1, 5);
    expect(ceilings[1] * (50 - weights.slice(3).reduce((sum, weight) => sum + weight, 0))).toBeLessThan(1e-4);
    expect(projectedGradient(move, slope, box)).toBeLessThan(1e-4);
  }
});

const quiet = { onIteration() {}, onFailure() {} };
const SQP = { ...quiet, leastGain: 1e-9, margin: MARGIN, firstMove: 0.3 };

describe.each([
  ["SQP", async (evaluate, start) => sqp(evaluate, await evaluate(start), UNIT_SQUARE, SQP)],
  [
    "the augmented Lagrangian",
    (evaluate, start) =>
      minimizeConstrained(evaluate, start, UNIT_SQUARE, {
        ...quiet,
        minimizer: lbfgsb,
        tolerance: 1e-5,
        sharpnesses: [1],
      }),
  ],
])("%s", (_, minimize) => {
  const sampler = (formula, ...limits) => samplerOf({ formula, limits });
  const run = (...formulas) => minimize(async (x) => sampler(...formulas)(x), Float64Array.of(0.9, 0.2));

  test("ends just inside its limit, with the right multiplier", async () => {
    const { status, sample, weights } = await run("0 - x[0] - x[1]", "0.5 - x[0]**2 - x[1]**2", "0.95 - x[0]");
    expect(status).toBe("converged");
    expect(sample.constraints[0].exact).toBeLessThanOrEqual(0);
    for (const x of sample.x) expect(x).toBeCloseTo(0.5, 2);
    expect([...weights]).toEqual([expect.closeTo(1, 6), expect.closeTo(1, 2), 0]);
  });

  test("gives the closest design for a limit that cannot be met", async () => {
    const { status, sample } = await run("x[0] + x[1]", "0.5 - (x[0] - 0.3)**2 - (x[1] - 2)**2");
    expect(status).toBe("infeasible");
    expect(sample.x[0]).toBeCloseTo(0.3, 1);
    expect(sample.x[1]).toBe(1);
  });

  test("finds limits that contradict each other", async () => {
    const { status, weights } = await run("x[1]", "0.3 - x[0]", "x[0] - 0.6", "2 - x[1]");
    expect([status, ...weights]).toEqual(["infeasible", 0, expect.closeTo(0.5, 1), expect.closeTo(0.5, 1), 0]);
  });

  test("goes round designs that cannot be solved", async () => {
    const sample = sampler("20*(x[0] - 0.7)**4 + 9*(x[0] - 0.7)**2 + (x[1] - 0.1)**2", "x[1] - 0.15");
    let failures = 0;
    const evaluate = async (x) => {
      if (x[0] > 0.69) return sample(x);
      failures++;
      throw new SolveError("too steep");
    };
    const { status, sample: end } = await minimize(evaluate, Float64Array.of(0.76, 0.2));
    expect([status, end.x[0], end.x[1], failures > 0]).toEqual([
      "converged",
      expect.closeTo(0.7, 2),
      expect.closeTo(0.15, 2),
      true,
    ]);
  });
});

test("SQP does not take a small trust region, which promises little anywhere, for an optimum", async () => {
  const evaluate = async (x) => samplerOf({ formula: "(x[0] - 0.7)**2 + (x[1] - 0.4)**2", limits: [] })(x);
  const options = { ...SQP, leastGain: 1e-6, radius: 1e-8 };
  const { status, sample } = await sqp(evaluate, await evaluate(Float64Array.of(0.1, 0.1)), UNIT_SQUARE, options);
  expect([status, ...sample.x]).toEqual(["converged", expect.closeTo(0.7, 2), expect.closeTo(0.4, 2)]);
});

test("nor does it call it one when the region has shrunk because gradients mislead", async () => {
  const evaluate = async (x) => ({
    x,
    objective: { x, value: x[0], gradient: Float64Array.of(-1, 0) },
    constraints: [],
  });
  const start = await evaluate(Float64Array.of(0.5, 0.5));
  const { status, sample } = await sqp(evaluate, start, UNIT_SQUARE, { ...SQP, leastGain: 1e-4 });
  expect([status, sample]).toEqual(["stalled", start]);
});

test("SQP pauses after a step to a sample that its caller names, and stalls at the edge of what can be solved", async () => {
  const sample = samplerOf({ formula: "0 - x[0]", limits: [] });
  const evaluate = async (x) => {
    if (x[0] > 0.6) throw new SolveError("too steep");
    return sample(x);
  };
  const run = (options) => sqp(evaluate, sample(Float64Array.of(0.1, 0.5)), UNIT_SQUARE, { ...SQP, ...options });
  const [paused, stalled] = [await run({ pausesAt: () => true }), await run()];
  expect([paused.status, paused.sample.x[0]]).toEqual(["paused", expect.closeTo(0.1 + SQP.firstMove, 6)]);
  expect([stalled.status, stalled.sample.x[0]]).toEqual(["stalled", expect.closeTo(0.6, 2)]);
});

test("SQP finds where 40 peaks of 300 variables tie, with each peak's share", async () => {
  // Each piece is the squared distance from a point. The points are the ends of 20 axes through (0.5, …).
  const size = 300;
  const evaluate = async (x) => {
    const pieces = Array.from({ length: 40 }, (_, k) => {
      const offset = x.map((value, i) => value - 0.5 - (i === k >> 1 ? (k % 2) - 0.5 : 0));
      return { value: dot(offset, offset), gradient: offset.map((entry) => 2 * entry) };
    });
    return { x, objective: pieces[0], pieces, constraints: [] };
  };
  const box = { lower: new Float64Array(size), upper: new Float64Array(size).fill(1) };
  const start = await evaluate(Float64Array.from(latinHypercube(1, size, 2)[0]));
  const { status, sample, weights, pairs } = await sqp(evaluate, start, box, SQP);
  expect([status, pairs.length < 10]).toEqual(["converged", true]);
  expect(Math.max(...sample.x.map((value) => Math.abs(value - 0.5)))).toBeLessThan(1e-4);
  expect(weights[6]).toBeCloseTo(weights[7], 4);
});

test("a Latin hypercube depends on its seed alone and has a point in every slice", () => {
  const points = latinHypercube(10, 3, 7);
  expect(points).toEqual(latinHypercube(10, 3, 7));
  expect(points).not.toEqual(latinHypercube(10, 3, 8));
  for (const j of [0, 1, 2])
    expect(points.map((point) => Math.floor(10 * point[j])).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
});
