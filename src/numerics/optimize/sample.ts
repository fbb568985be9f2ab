import { addScaled } from "../../base/vectors.js";
import type { Evaluation } from "./objective.js";

/** Holds while `exact` ≤ 0. `value` and `gradient` belong to its smooth stand-in. */
export interface Constraint extends Evaluation {
  exact: number;
}

/** A problem with limits, at one point. */
export interface Sample {
  x: Float64Array;
  objective: Evaluation;
  /** If the objective smooths the highest of several functions, those. */
  pieces?: Evaluation[];
  constraints: Constraint[];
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
   * The share of each piece in the objective, and then the fall of the objective per unit that each limit is relaxed.
   * If the limits cannot be met, the pieces have none, and the rest is each limit's share in the conflict.
   */
  weights: Float64Array;
  /** What a similar search can start from. */
  pairs?: [S, S][];
  radius?: number;
}

/** Limits are aimed this far inside, and met to within as much, so that they truly hold at the end. */
export const MARGIN = 2.5e-4;

export const piecesOf = ({ pieces, objective }: Sample): Evaluation[] => pieces ?? [objective];
export const violationOf = ({ constraints }: Sample): number => Math.max(0, ...constraints.map(({ exact }) => exact));

export function lagrangianGradient(sample: Sample, weights: Float64Array): Float64Array {
  const gradient = new Float64Array(sample.x.length);
  [...piecesOf(sample), ...sample.constraints].forEach((row, j) => {
    if (weights[j] !== 0) addScaled(gradient, weights[j], row.gradient);
  });
  return gradient;
}
