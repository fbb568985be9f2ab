import { Matrix } from "ml-matrix";
import { addScaled, dot, maxAbs } from "../../base/vectors.js";
import { solverFor } from "./curvature.js";
import type { Hessian } from "./hessian.js";
import type { Box, Evaluation } from "./objective.js";

const MOST_ITERATIONS = 80;
/** The mean product of slack and multiplier at which the solution counts as exact. */
const EXACT = 1e-13;
const TO_BOUNDARY = 0.995;

/** Minimize ½ d·B·d + the highest piece + price · the worst excess of a limit, for d in the box. All are linear in d. */
export interface QuadraticProblem {
  hessian: Hessian;
  pieces: Evaluation[];
  limits: Evaluation[];
  price: number;
  box: Box;
}

export interface QuadraticStep {
  move: Float64Array;
  /** The multipliers of the pieces, which add up to 1, and then of the limits. */
  weights: Float64Array;
}

/**
 * A primal–dual interior-point method. The unknowns are the move, a ceiling on the pieces and one on the limits.
 * Each inequality has a slack and a multiplier: first the rows, then the lower and the upper bounds. B is a multiple of
 * the identity and a few outer products, so one iteration solves a system of their number, however many variables there are.
 */
export function quadraticStep({ hessian, pieces, limits, price, box }: QuadraticProblem): QuadraticStep {
  const size = box.lower.length;
  // The last row keeps the limits' ceiling from going below zero.
  const rows = [...pieces, ...limits, { value: 0, gradient: new Float64Array(size) }];
  const [count, rank] = [rows.length, hessian.columns.length];
  const ceilingOf = (row: number): number => (row < pieces.length ? 0 : 1);
  const columns = [...hessian.columns, ...rows.map(({ gradient }) => gradient)];

  const move = box.lower.map((low, i) => Math.max(low, -1) / 2 + Math.min(box.upper[i], 1) / 2);
  const heights = rows.map(({ value, gradient }) => value + dot(gradient, move));
  const ceilings = [heights.slice(0, pieces.length), heights.slice(pieces.length)].map((own) => Math.max(...own) + 1);
  const slacks = Float64Array.from([
    ...heights.map((height, j) => ceilings[ceilingOf(j)] - height),
    ...move.map((value, i) => value - box.lower[i]),
    ...move.map((value, i) => box.upper[i] - value),
  ]);
  const multipliers = slacks.map((slack, j) => (j === count - 1 ? price : 1 / Math.max(1, slack)));

  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const gap = dot(slacks, multipliers) / slacks.length;
    if (gap < EXACT) break;
    const ratios = multipliers.map((multiplier, j) => multiplier / slacks[j]);
    const inverse = move.map((_, i) => 1 / (hessian.scale + ratios[count + i] + ratios[count + size + i]));
    const scaled = columns.map((column) => column.map((entry, i) => entry * inverse[i]));
    const system = new Matrix(rank + count + 2, rank + count + 2);
    for (let a = 0; a < columns.length; a++) {
      for (let b = 0; b < a; b++) system.set(a, b, dot(scaled[a], columns[b])).set(b, a, system.get(a, b));
      system.set(a, a, dot(scaled[a], columns[a]) + (a < rank ? hessian.signs[a] : 1 / ratios[a - rank]));
      if (a >= rank) system.set(a, rank + count + ceilingOf(a - rank), 1).set(rank + count + ceilingOf(a - rank), a, 1);
    }
    const solve = solverFor(system);

    const imbalance = hessian.times(move);
    const unpaid = [1, price];
    rows.forEach(({ gradient }, j) => {
      addScaled(imbalance, multipliers[j], gradient);
      unpaid[ceilingOf(j)] -= multipliers[j];
    });
    /** The Newton step towards these products of slack and multiplier, and how much of it keeps both positive. */
    const towards = (products: Float64Array) => {
      const pulls = products.map((product, j) => product / slacks[j]);
      const load = imbalance.map((entry, i) => pulls[count + i] - pulls[count + size + i] - entry);
      const right = scaled.map((column, a) => {
        const j = a - rank;
        return dot(column, load) + (j < 0 ? 0 : products[j] / multipliers[j] - slacks[j]);
      });
      const solved = solve([...right, ...unpaid]);
      const change = load.map((entry, i) => entry * inverse[i]);
      for (let a = 0; a < columns.length; a++) addScaled(change, -solved[a], scaled[a]);
      const bySlack = slacks.map((slack, j) => {
        if (j < count) return products[j] / multipliers[j] - slack - solved[rank + j] / ratios[j];
        return j < count + size ? change[j - count] : -change[j - count - size];
      });
      const byMultiplier = pulls.map((pull, j) =>
        j < count ? solved[rank + j] : pull - multipliers[j] - ratios[j] * bySlack[j],
      );
      const steepest = slacks.reduce(
        (worst, slack, j) => Math.max(worst, -bySlack[j] / slack, -byMultiplier[j] / multipliers[j]),
        TO_BOUNDARY,
      );
      return { change, bySlack, byMultiplier, length: TO_BOUNDARY / steepest };
    };
    const straight = towards(new Float64Array(slacks.length));
    const centre = gap * Math.max(1e-3, (1 - straight.length) ** 2);
    const { change, bySlack, byMultiplier, length } = towards(
      slacks.map((_, j) => centre - straight.length ** 2 * straight.bySlack[j] * straight.byMultiplier[j]),
    );
    if (!Number.isFinite(length + maxAbs(change))) break;
    addScaled(move, length, change);
    addScaled(slacks, length, bySlack);
    addScaled(multipliers, length, byMultiplier);
  }

  const isTight = (j: number): boolean =>
    slacks[j] < multipliers[j] &&
    slacks[j] < 1e-6 * Math.min(1, box.upper[(j - count) % size] - box.lower[(j - count) % size]);
  return {
    move: move.map((value, i) =>
      isTight(count + i) ? box.lower[i] : isTight(count + size + i) ? box.upper[i] : value,
    ),
    weights: multipliers.slice(0, count - 1).map((multiplier, j) => (multiplier > slacks[j] ? multiplier : 0)),
  };
}
