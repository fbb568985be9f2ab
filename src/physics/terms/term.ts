/**
 * A term stands between physics and algebra. It is one integral of the weak form over one region, such as the
 * conduction ∫ σ(E) grad φ · grad N. Solvers and gradients add up terms, and know nothing of what is integrated.
 *
 * A term is at one state at a time. It adds into vectors that the caller owns, and keeps its scratch memory to itself.
 */

import type { ColumnRates, Distribution } from "../../device/materials/distribution.js";
import type { Columns } from "../../device/materials/law.js";
import type { Allocate } from "../../numerics/kernels/workspace.js";
import type { Elements } from "./elements.js";

/** Where the losses of a term's elements go: `factor` times each is shared among its `vertices` in `nodal`. */
export interface LossSink {
  vertices: Int32Array;
  factor: number;
  nodal: Float64Array;
}

export interface Term {
  readonly elements: Elements;
  /** How the parameters of its law are spread over the elements. */
  readonly distribution: Distribution;
  /** Whether its property follows the field. */
  readonly nonlinear: boolean;
  /** Each element's volume times its property. */
  readonly secant: Float64Array;
  /** Moves to a state, without evaluating a nonlinear law again. */
  takeState(state: Float64Array): void;
  /** nodal += the residual R. */
  addResidual(nodal: Float64Array): void;
  /** nodal += sign · ∂R/∂p, for a parameter that changes a column at these rates. For the direct method. */
  addParameterRate(change: ColumnRates, sign: number, nodal: Float64Array, losses?: LossSink): void;
  /** The same for a parameter that moves the nodes with a velocity. */
  addShapeRate(velocity: Float64Array, sign: number, nodal: Float64Array, losses?: LossSink): void;
  /** Empty sums of multiplier · R, derived by these columns and, if the nodes move, by them. For the adjoint. */
  adjointSums(columns: string[], moves: boolean, allocate: Allocate): TermSums;
}

/** A term whose residual is a flux between nodes. Its tangent is symmetric with zero row sums: a weight on each edge. */
export interface FluxTerm extends Term {
  /** The tangent is secant · I + bend · E Eᵀ. */
  readonly bend: Float64Array;
  /** Evaluates the law at the state. A `drive` below 1 shows the law a weaker field, which softens it. */
  update(drive: number): void;
  /** Takes each element's temperature, and keeps the array. A nonlinear term must then be updated. */
  warm(temperatures: Float64Array): void;
  /** weights += factor · tangent */
  addTangent(factor: number, weights: Float64Array): void;
  /** nodal += tangent · vector */
  applyTangent(vector: Float64Array, nodal: Float64Array): void;
  /** Adds to each node a bound on the tangent's diagonal entry. */
  addStiffnessAtNodes(factor: number, nodal: Float64Array): void;
  /** ∫ flux · field, which is the losses for a conductivity. */
  readonly power: number;
  /** nodal += the derivative of the losses by the state, with a weight on each element's if any are given. */
  addLossSlope(weights: Float64Array | undefined, nodal: Float64Array): void;
}

/** The derivatives of one quantity by what one term depends on, added up over the stages. */
export interface TermSums {
  /** By each column, on each element. That of `LOG_SCALE` is the derivative by ln of the property. */
  readonly columns: Columns;
  /** Adds multiplier · R + Σ weights · losses at the term's state. */
  add(multiplier: Float64Array, weights?: Float64Array): void;
  /** nodes += the derivative by the nodes' coordinates. */
  addByNodes(nodes: Float64Array): void;
}

/** A weight on the losses of each element of some terms. */
export type LossWeights = Map<FluxTerm, Float64Array>;
