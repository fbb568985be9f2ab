import { expect, test } from "vitest";
import { minimizeConstrained } from "../../../src/numerics/optimize/constrained.ts";
import { lbfgsb } from "../../../src/numerics/optimize/lbfgsb.ts";
import { unitBox } from "../../../src/numerics/optimize/objective.ts";
import { MARGIN } from "../../../src/numerics/optimize/sample.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

/** Minimizes 10 (x − 0.9)² under 2x − 1 ≤ 0, whose smooth stand-in is too high by 1 / sharpness. */
const sampleAt = (x, sharpness) => ({
  x,
  sharpness,
  objective: { value: 10 * (x[0] - 0.9) ** 2, gradient: reals(20 * (x[0] - 0.9)) },
  constraints: [{ exact: 2 * x[0] - 1, value: 2 * x[0] - 1 + 1 / sharpness, gradient: reals(2) }],
});

async function minimized(start, { minimizer = lbfgsb, at = sampleAt, ...more } = {}) {
  const [rounds, progress] = [[], []];
  const outcome = await minimizeConstrained(async (...given) => at(...given), reals(start), unitBox(1), {
    minimizer: (objective, first, box, options) => {
      rounds.push({ first, ...options });
      return minimizer(objective, first, box, options);
    },
    tolerance: 1e-6,
    sharpnesses: [10],
    onIteration: (step) => progress.push(step),
    onFailure: () => {},
    ...more,
  });
  return { ...outcome, rounds, progress };
}
const stuck = async (_, iterate) => ({ converged: false, iterate });

test("the exact limit is met at the last sharpness, with a looser tolerance before it and the curvature so far", async () => {
  const { status, sample, weights, rounds, progress } = await minimized(0.1, { sharpnesses: [5, 10, 20] });
  expect([status, sample.sharpness, ...weights]).toEqual(["converged", 20, ...near([1, 4], 1)]);
  expect(Math.abs(sample.constraints[0].exact + MARGIN)).toBeLessThanOrEqual(MARGIN);
  expect(rounds.slice(0, 3).map(({ first }) => first.sample.sharpness)).toEqual([5, 10, 20]);
  expect([rounds[0].tolerance, rounds.at(-1).tolerance].map((own) => 1e6 * own)).toEqual(near([5, 4], 1));
  expect(rounds[1].history.map(({ x }) => x[0]).slice(0, 2)).toEqual(near([0.1, 0.2]));
  const done = progress.map((step) => step.done);
  expect([done[0], progress[0].step, progress[0].sample.x[0], progress[1].step]).toEqual(near([0, 0, 0.1, 0.1]));
  expect(done).toEqual(done.toSorted((a, b) => a - b));
  expect(done.at(-1)).toSatisfy((last) => last > 0.75 && last < 1);
});

test("a search with nothing left to do still goes through every sharpness", async () => {
  const at = (x, sharpness) => ({ ...sampleAt(x, sharpness), constraints: [] });
  expect(await minimized(0.9, { at, sharpnesses: [5, 10, 20] })).toMatchObject({
    status: "converged",
    sample: { sharpness: 20 },
  });
});

test("the merit is the augmented Lagrangian of the given multipliers, and two rounds without a move are a stall", async () => {
  const { status, rounds, weights } = await minimized(0.495, { minimizer: stuck, multipliers: [3] });
  // The penalty is ten times the objective's slope over the square of the limit's.
  const [penalty, excess] = [(10 * 8.1) / 4, MARGIN - 0.01];
  const { value, gradient } = rounds[0].first;
  expect([value, ...gradient]).toEqual(
    near([10 * 0.405 ** 2 + 3 * excess + (penalty / 2) * excess ** 2, -8.1 + 2 * (3 + penalty * excess)]),
  );
  expect([status, rounds.length, ...weights]).toEqual(["stalled", 2, 0, 1]);
});

test("a penalty grows fivefold in each round that does not close its gap", async () => {
  const { rounds } = await minimized(0.7, { minimizer: async (_, iterate) => ({ converged: true, iterate }) });
  const pulls = rounds.slice(0, 4).map(({ first }) => (first.gradient[0] + 4) / 2 / (0.4 + MARGIN));
  expect(pulls).toEqual(near([10, 20, 70, 320]));
});

test("a penalty stays while its gap shrinks to a tenth each round", async () => {
  const minimizer = async (objective, { x }) => ({
    converged: true,
    iterate: await objective(x.map((at) => 0.45 + at / 10)),
  });
  const { gradient } = (await minimized(0.7, { minimizer })).rounds[2].first;
  expect(gradient[0]).toBeCloseTo(20 * (0.502 - 0.9) + 2 * 10 * (0.04 + 0.004 + 0.004 + 3 * MARGIN), 9);
});

test("a hollow beyond the limit is tried again stiffly from the best design that held, and is then no proof of a conflict", async () => {
  // The limit is met below 0.3, and is level from 0.6 on.
  const at = (x) => {
    const exact = Math.min(x[0], 0.6) - 0.3;
    return { ...sampleAt(x), constraints: [{ exact, value: exact, gradient: reals(Number(x[0] < 0.6)) }] };
  };
  const leaping = async (objective) => {
    for (const x of [0.25, 0.2]) await objective(reals(x));
    return { converged: true, iterate: await objective(reals(0.9)) };
  };
  const { status, rounds } = await minimized(0.1, { at, minimizer: leaping, multipliers: [3] });
  expect([status, rounds.map(({ first }) => first.x[0])]).toEqual(["stalled", [0.1, 0.9, 0.25, 0.9]]);
  expect([rounds[0].tolerance, rounds[2].tolerance].map((own) => 1e6 * own)).toEqual(near([3, 1]));
  expect((await minimized(0.1, { at })).sample.x[0]).toBeCloseTo(0.3, 2);
});

test.each([
  ["held back far from its limit", 0.4, 9],
  ["beyond its limit by a hair", 0.50002, 0],
])("a design that is %s has not converged in that round", async (_, x, multiplier) => {
  const minimizer = async (__, iterate) => ({ converged: true, iterate });
  expect((await minimized(x, { minimizer, multipliers: [multiplier] })).rounds.length).toBeGreaterThan(1);
});
