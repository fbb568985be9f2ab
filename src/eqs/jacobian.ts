import { addScaled } from "../base/vectors.js";
import type { Matrix } from "./matrices.js";
import type { System } from "./system.js";

/** What a computation spent. A solve is one right-hand side through the factor. */
export interface Work {
  forwardSolves: number;
  factorizations: number;
  solves: number;
}

export const noWork = (): Work => ({ forwardSolves: 0, factorizations: 0, solves: 0 });

export function addWork(total: Work, part: Work, sign: number = 1): Work {
  for (const key of ["forwardSolves", "factorizations", "solves"] as const) total[key] += sign * part[key];
  return total;
}

/** A factor made for a rate that differs by more than this share is no use. */
const RATE_DRIFT = 0.15;

/** The factor of a system's Jacobian, kept over stages for as long as that is cheaper than a new one. */
export class Jacobian {
  /** The work of a factorization, counted in solves. */
  readonly cost: number;
  /** A bound on the relative error of a solve with the factor. */
  inaccuracy = 0;
  private readonly inverseDiagonal: Float64Array;
  /** The weights of the nonlinear edges in the factored matrix. */
  private readonly factored: Float64Array;
  private rate = Number.NaN;
  private edition = 0;
  private spent = 0;
  private stages = 0;

  constructor(
    private readonly system: System,
    private readonly work: Work,
  ) {
    this.cost = system.discretization.matrices.cholesky.cost;
    this.factored = new Float64Array(system.discretization.nonlinear.edges.length);
    this.inverseDiagonal = new Float64Array(system.discretization.free);
  }

  /** Whether the factor is worth trying at this rate. */
  suits(rate: number): boolean {
    return Math.abs(rate - this.rate) <= RATE_DRIFT * rate;
  }

  /** Whether the factor is that of the matrix itself, whatever the potential. */
  isExactFor(rate: number): boolean {
    return this.system.isLinear && this.hasRate(rate) && this.edition === this.system.edition;
  }

  /**
   * The product with `matrix`, the Jacobian at this rate, for vectors that `solve` has just made from `loads`.
   * The factored matrix takes them back to the loads, so at its rate only the few nonlinear edges need a product.
   */
  productWith(
    matrix: Matrix,
    rate: number,
  ): (solved: Float64Array[], loads: Float64Array[], products: Float64Array[]) => void {
    const { matrices, nonlinear } = this.system.discretization;
    if (!this.hasRate(rate)) return (solved, _, products) => matrices.multiply(matrix, solved, products);
    const [drift] = nonlinear.network.weights;
    const { factored } = this;
    const [{ edges }, { weights }] = [nonlinear, matrix];
    for (let k = 0; k < edges.length; k++) drift[k] = weights[edges[k]] - factored[k];
    return (solved, loads, products) => {
      nonlinear.network.multiply(drift, solved, products);
      for (let k = 0; k < products.length; k++) addScaled(products[k], 1, loads[k]);
    };
  }

  /** Factors the Jacobian at the system's last potential. False if it is not positive definite. */
  factor(rate: number, matrix: Matrix = this.system.assembleJacobian(rate)): boolean {
    const { matrices, nonlinear } = this.system.discretization;
    const [{ cholesky }, { weights }] = [matrices, matrix];
    for (let k = 0; k < nonlinear.edges.length; k++) this.factored[k] = weights[nonlinear.edges[k]];
    const succeeded = matrices.factor(matrix);
    this.work.factorizations++;
    this.inaccuracy = succeeded ? cholesky.inaccuracy() : 0;
    this.rate = succeeded ? rate : Number.NaN;
    this.edition = this.system.edition;
    this.spent = this.cost;
    this.stages = 0;
    for (let i = 0; i < this.inverseDiagonal.length; i++) this.inverseDiagonal[i] = 1 / cholesky.diagonal[i];
    return succeeded;
  }

  discard(): void {
    this.rate = Number.NaN;
  }

  /** Books a stage's work, in solves. Once a stage costs more than the factor's average so far, the factor has had its day. */
  finishStage(spent: number): void {
    this.spent += spent;
    this.stages++;
    if (spent > this.spent / this.stages) this.discard();
  }

  solve(vectors: Float64Array[]): void {
    this.system.discretization.matrices.cholesky.solve(vectors);
    this.work.solves += vectors.length;
  }

  /** The size of a residual in volts, so that weak and strong conductors count alike. */
  sizeOf(residual: Float64Array): number {
    const { inverseDiagonal } = this;
    let sum = 0;
    for (let i = 0; i < inverseDiagonal.length; i++) sum += (residual[i] * inverseDiagonal[i]) ** 2;
    return Math.sqrt(sum);
  }

  /** The steps of an even grid differ by rounding alone. */
  private hasRate(rate: number): boolean {
    return Math.abs(rate - this.rate) <= 1e-11 * rate;
  }
}
