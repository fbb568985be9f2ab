import { clamp, maxAbs } from "../../base/vectors.js";

export interface Evaluation {
  value: number;
  gradient: Float64Array;
}

/** An evaluation and where it was made. The objective may attach more, which comes back untouched. */
export interface Iterate extends Evaluation {
  x: Float64Array;
}

/** Throws a SolveError where it cannot be evaluated. Any other error ends the optimization. */
export type Objective<P extends Iterate> = (x: Float64Array) => Promise<P>;

export interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

export interface MinimizerOptions<P extends Iterate> {
  /** The largest entry of the projected gradient that counts as converged. */
  tolerance: number;
  /** Earlier iterates, oldest first, to take curvature from. */
  history?: Iterate[];
  /** The longest first move along any coordinate, while there is no curvature yet. */
  firstMove?: number;
  /** Values that differ by less than this cannot be told apart. */
  noise?: number;
  onIteration?(iterate: P, step: number): void;
  onFailure?(reason: string, x: Float64Array): void;
}

export interface Minimum<P extends Iterate> {
  /** False if no further step lowers the objective although the projected gradient is above the tolerance. */
  converged: boolean;
  iterate: P;
}

export type Minimizer = <P extends Iterate>(
  objective: Objective<P>,
  start: P,
  box: Box,
  options: MinimizerOptions<P>,
) => Promise<Minimum<P>>;

export function project(x: Float64Array, { lower, upper }: Box): Float64Array {
  return x.map((value, i) => clamp(value, lower[i], upper[i]));
}

/** The largest move that a unit step down the gradient makes inside the box. NaN for a broken gradient. */
export function projectedGradient(x: Float64Array, gradient: Float64Array, { lower, upper }: Box): number {
  return maxAbs(
    gradient.map((slope, i) => (Number.isFinite(slope) ? clamp(slope, x[i] - upper[i], x[i] - lower[i]) : Number.NaN)),
  );
}

export function isFiniteEvaluation({ value, gradient }: Evaluation): boolean {
  return Number.isFinite(value) && gradient.every(Number.isFinite);
}

export const unitBox = (size: number): Box => ({
  lower: new Float64Array(size),
  upper: new Float64Array(size).fill(1),
});
