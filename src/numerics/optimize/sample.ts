import { addScaled, difference, dot } from "../../base/vectors.js";
import type { Evaluation } from "./objective.js";

/** Holds while `exact` ≤ 0. `value` and `gradient` belong to its smooth stand-in. */
export interface Constraint extends Evaluation {
  exact: number;
  /** If it is the highest of several functions, those. */
  parts?: ObjectivePiece[];
  /** Once it holds, no trial may break it. */
  isRule?: boolean;
}

/** The peaks of one maximum are a family. They come and go, so they have no fixed numbers. A flank is no summit itself. */
export type ObjectivePiece = Evaluation & { family?: number; isFlank?: boolean };

/** A problem with limits, at one point. */
export interface Sample {
  x: Float64Array;
  objective: Evaluation;
  /** If the objective smooths the highest of several functions, those. */
  pieces?: ObjectivePiece[];
  constraints: Constraint[];
}

/** A piece of the objective, or a part of the constraint number `limit`. */
export interface SampleRow extends ObjectivePiece {
  limit?: number;
}

export interface Progress<S> {
  sample: S;
  projectedGradient: number;
  step: number;
  /** A rough share of the work that is done. */
  done: number;
}

export interface Outcome<S> {
  status: "converged" | "infeasible" | "stalled" | "paused";
  sample: S;
  /**
   * For each of the sample's rows: a piece's share in the objective, or the fall of the objective per unit that a limit
   * is relaxed. If the limits cannot be met, the pieces have none, and the rest is each row's share in the conflict.
   */
  weights: Float64Array;
  /** The same for each fence. */
  fenceWeights?: Float64Array;
  /** What a similar search can start from. */
  pairs?: [S, S][];
  radius?: number;
  lessons?: Lessons;
}

export interface Lessons {
  /** For each constraint, whether it has been met. Restoring gives none of those up. */
  kept: boolean[];
  /** Flanks shorten the steps of a peak that wanders, so they count only once the summits alone have misled. */
  usesFlanks: boolean;
}

/** Limits are aimed this far inside, and met to within as much, so that they truly hold at the end. */
export const MARGIN = 2.5e-4;

export const piecesOf = ({ pieces, objective }: Sample): ObjectivePiece[] => pieces ?? [objective];
export const violationOf = ({ constraints }: Sample): number => Math.max(0, ...constraints.map(({ exact }) => exact));

export const highestOf = (rows: Evaluation[], move?: Float64Array): number =>
  Math.max(...rows.map(({ value, gradient }) => value + (move ? dot(gradient, move) : 0)));

/** The pieces, and then the parts of each constraint. */
export function sampleRows(sample: Sample): SampleRow[] {
  return [
    ...piecesOf(sample).map((piece, k) => ({ ...piece, family: piece.family ?? k })),
    ...sample.constraints.flatMap(({ exact, gradient, parts = [{ value: exact, gradient }] }, limit) =>
      parts.map((part) => ({ ...part, limit })),
    ),
  ];
}

export function lagrangianGradient(sample: Sample, weights: Float64Array): Float64Array {
  const gradient = new Float64Array(sample.x.length);
  sampleRows(sample).forEach((row, j) => {
    if (weights[j] !== 0) addScaled(gradient, weights[j], row.gradient);
  });
  return gradient;
}

/** For each constraint, the sum of its rows' weights. */
export function multipliersOf({ sample, weights }: Pick<Outcome<Sample>, "sample" | "weights">): number[] {
  const multipliers = sample.constraints.map(() => 0);
  for (const [j, { limit }] of sampleRows(sample).entries()) if (limit !== undefined) multipliers[limit] += weights[j];
  return multipliers;
}

/**
 * Finds a row again among those of another point, `move` away. Peaks wander, and meshes change, so it is known by
 * itself and not by its place: of its family, it is the one whose value and gradient continue its own best.
 */
export function counterpartOf(row: SampleRow, others: SampleRow[], move: Float64Array): SampleRow {
  const family = others.filter((other) => other.limit === row.limit && other.family === row.family);
  if (family.length <= 1) return family[0] ?? row;
  const misfits = family.map(({ value, gradient }) => {
    const turn = difference(gradient, row.gradient);
    const unexplained = value - row.value - dot(row.gradient, move) - dot(turn, move) / 2;
    return Math.abs(unexplained) + Math.sqrt(dot(turn, turn) * dot(move, move)) / 2;
  });
  return family[misfits.indexOf(Math.min(...misfits))] ?? row;
}

/** For an optimizer that knows no pieces: a sample's smooth functions alone. */
export function smoothSampleOf<S extends Sample>(sample: S): S {
  const constraints = sample.constraints.map(({ exact, value, gradient }) => ({ exact, value, gradient }));
  return { ...sample, pieces: undefined, constraints };
}
