import { Matrix } from "ml-matrix";
import { addScaled, dot, maxAbs } from "../../base/vectors.js";
import { solverFor } from "./curvature.js";
import type { Hessian } from "./hessian.js";
import type { Box, Evaluation } from "./objective.js";

const MOST_ITERATIONS = 80;
/** The mean product of slack and multiplier at which the solution counts as exact. */
const EXACT = 1e-13;
const TO_BOUNDARY = 0.995;
/** A rule costs so many times the price of a limit, so it gives way only where it cannot be kept. */
const RULE_PRICE = 100;

/**
 * Minimize ½ d·B·d + the highest piece + price · the worst excess of a limit, for d in the box and within the rules.
 * All are linear in d.
 */
export interface QuadraticProblem {
  hessian: Hessian;
  pieces: Evaluation[];
  limits: Evaluation[];
  rules?: Evaluation[];
  price: number;
  box: Box;
}

export interface QuadraticStep {
  move: Float64Array;
  /** The multipliers of the pieces, which add up to 1, then of the limits, and then of the rules. */
  weights: Float64Array;
}

/** A row must stay below one of the ceilings, each of which has a price. */
type Row = Evaluation & { ceiling: number };

/**
 * Newton's equations at one iterate, where B is B plus `diagonal`:
 *   B · change + Σ pull · gradient = load,   Σ pulls under each ceiling = unpaid,
 *   gradient · change − the rise of its ceiling − pull / ratio = −gap, for each row.
 */
type NewtonSolver = (load: Float64Array, gaps: number[], unpaid: number[]) => { change: Float64Array; pulls: number[] };

/** Eliminates the variables. B is a multiple of the identity and a few outer products, so this suits very many of them. */
function solverByRows(
  hessian: Hessian,
  diagonal: Float64Array,
  rows: Row[],
  ratios: Float64Array,
  ceilings: number,
): NewtonSolver {
  const rank = hessian.columns.length;
  const columns = [...hessian.columns, ...rows.map(({ gradient }) => gradient)];
  const inverse = diagonal.map((entry) => 1 / (hessian.scale + entry));
  const scaled = columns.map((column) => column.map((entry, i) => entry * inverse[i]));
  const system = new Matrix(columns.length + ceilings, columns.length + ceilings);
  for (let a = 0; a < columns.length; a++) {
    for (let b = 0; b < a; b++) system.set(a, b, dot(scaled[a], columns[b])).set(b, a, system.get(a, b));
    system.set(a, a, dot(scaled[a], columns[a]) + (a < rank ? hessian.signs[a] : 1 / ratios[a - rank]));
    const ceiling = columns.length + rows[a - rank]?.ceiling;
    if (a >= rank) system.set(a, ceiling, 1).set(ceiling, a, 1);
  }
  const solve = solverFor(system);
  return (load, gaps, unpaid) => {
    const solved = solve([
      ...scaled.map((column, a) => dot(column, load) + (a < rank ? 0 : gaps[a - rank])),
      ...unpaid,
    ]);
    const change = load.map((entry, i) => entry * inverse[i]);
    for (let a = 0; a < columns.length; a++) addScaled(change, -solved[a], scaled[a]);
    return { change, pulls: solved.slice(rank, columns.length) };
  };
}

/** Eliminates the rows that are slack, which suits many of those. The tight ones stay, or rounding would swamp B. */
function solverByVariables(
  dense: Float64Array[],
  diagonal: Float64Array,
  rows: Row[],
  ratios: Float64Array,
  ceilings: number,
): NewtonSolver {
  const size = diagonal.length;
  const tight = [...rows.keys()].filter((j) => ratios[j] > 1e4);
  const slack = [...rows.keys()].filter((j) => !(ratios[j] > 1e4));
  const order = size + ceilings + tight.length;
  const extended = rows.map(({ gradient, ceiling }) => {
    const row = new Float64Array(order);
    row.set(gradient);
    row[size + ceiling] = -1;
    return row;
  });
  const matrix = Array.from({ length: order }, () => new Float64Array(order));
  for (let i = 0; i < size; i++) {
    matrix[i].set(dense[i]);
    matrix[i][i] += diagonal[i];
  }
  for (const j of slack)
    for (let i = 0; i < size + ceilings; i++)
      if (extended[j][i] !== 0) addScaled(matrix[i], ratios[j] * extended[j][i], extended[j]);
  tight.forEach((j, k) => {
    const at = size + ceilings + k;
    for (let i = 0; i < size + ceilings; i++) matrix[i][at] = matrix[at][i] = extended[j][i];
    matrix[at][at] = -1 / ratios[j];
  });
  const solve = solverFor(new Matrix(matrix));
  return (load, gaps, unpaid) => {
    const right = Float64Array.from([...load, ...unpaid.map((own) => -own), ...tight.map((j) => -gaps[j])]);
    for (const j of slack) addScaled(right, -ratios[j] * gaps[j], extended[j]);
    const solved = solve([...right]);
    const pulls = rows.map((_, j) => ratios[j] * (dot(extended[j], solved) + gaps[j]));
    for (const [k, j] of tight.entries()) pulls[j] = solved[size + ceilings + k];
    return { change: Float64Array.from(solved.slice(0, size)), pulls };
  };
}

/**
 * A primal–dual interior-point method. The unknowns are the move and a ceiling each on the pieces, the limits and the
 * rules. Each inequality has a slack and a multiplier: first the rows, then the lower and the upper bounds.
 */
export function quadraticStep({ hessian, pieces, limits, rules = [], price, box }: QuadraticProblem): QuadraticStep {
  const size = box.lower.length;
  const prices = [1, price, ...(rules.length > 0 ? [RULE_PRICE * price] : [])];
  const given = [pieces, limits, rules].flatMap((own, ceiling) =>
    own.map(({ value, gradient }) => ({ value, gradient, ceiling })),
  );
  // The last rows keep the ceilings of the limits and the rules from going below zero.
  const floors = prices.slice(1).map((_, k) => ({ value: 0, gradient: new Float64Array(size), ceiling: k + 1 }));
  const rows: Row[] = [...given, ...floors];
  const count = rows.length;
  const dense =
    size + Math.min(size, count) < hessian.columns.length + count
      ? Array.from(box.lower, (_, i) => hessian.times(new Float64Array(size).fill(1, i, i + 1)))
      : undefined;

  const move = box.lower.map((low, i) => Math.max(low, -1) / 2 + Math.min(box.upper[i], 1) / 2);
  const heights = rows.map(({ value, gradient }) => value + dot(gradient, move));
  const ceilings = prices.map((_, ceiling) => Math.max(...heights.filter((_, j) => rows[j].ceiling === ceiling)) + 1);
  const slacks = Float64Array.from([
    ...heights.map((height, j) => ceilings[rows[j].ceiling] - height),
    ...move.map((value, i) => value - box.lower[i]),
    ...move.map((value, i) => box.upper[i] - value),
  ]);
  const multipliers = slacks.map((slack, j) =>
    j >= given.length && j < count ? prices[rows[j].ceiling] : 1 / Math.max(1, slack),
  );

  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const gap = dot(slacks, multipliers) / slacks.length;
    if (gap < EXACT) break;
    const ratios = multipliers.map((multiplier, j) => multiplier / slacks[j]);
    const diagonal = move.map((_, i) => ratios[count + i] + ratios[count + size + i]);
    const solve = dense
      ? solverByVariables(dense, diagonal, rows, ratios, prices.length)
      : solverByRows(hessian, diagonal, rows, ratios, prices.length);

    const imbalance = hessian.times(move);
    const unpaid = [...prices];
    rows.forEach(({ gradient, ceiling }, j) => {
      addScaled(imbalance, multipliers[j], gradient);
      unpaid[ceiling] -= multipliers[j];
    });
    /** The Newton step towards these products of slack and multiplier, and how much of it keeps both positive. */
    const towards = (products: Float64Array) => {
      const aims = products.map((product, j) => product / slacks[j]);
      const load = imbalance.map((entry, i) => aims[count + i] - aims[count + size + i] - entry);
      const gaps = rows.map((_, j) => products[j] / multipliers[j] - slacks[j]);
      const { change, pulls } = solve(load, gaps, unpaid);
      const bySlack = slacks.map((_, j) => {
        if (j < count) return gaps[j] - pulls[j] / ratios[j];
        return j < count + size ? change[j - count] : -change[j - count - size];
      });
      const byMultiplier = aims.map((aim, j) => (j < count ? pulls[j] : aim - multipliers[j] - ratios[j] * bySlack[j]));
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
    weights: multipliers.slice(0, given.length).map((multiplier, j) => (multiplier > slacks[j] ? multiplier : 0)),
  };
}
