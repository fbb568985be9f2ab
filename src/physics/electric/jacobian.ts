import { SIDES } from "../../device/materials/material.js";
import { axpy, normOfQuotients, setSum, setSumOnto } from "../../numerics/kernels/routines.js";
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
  /** From the split on: the factored matrix, and the part of it that the nonlinear materials gave. */
  private readonly factored: Float64Array;
  private readonly ofLaws: Float64Array;
  /** Room for a matrix less the factored one. */
  private readonly drift: Float64Array;
  private factoredRate = Number.NaN;
  private turn = 0;
  private edition = 0;
  private spent = 0;
  private stages = 0;

  constructor(
    private readonly system: System,
    private readonly work: Work,
  ) {
    const { matrices } = system.discretization;
    this.cost = matrices.cholesky.cost;
    [this.ofLaws, this.drift] = matrices.network.weights.slice(3);
    this.factored = new Float64Array(matrices.afterSplit(this.drift).length);
  }

  /** Whether the factor is worth trying at this rate. */
  suits(rate: number): boolean {
    return Math.abs(rate - this.rate) <= RATE_DRIFT * rate;
  }

  /** Whether the factor is that of the matrix itself, whatever the potential. */
  isExactFor(rate: number): boolean {
    return this.system.isLinear && this.isExactButForLaws(rate);
  }

  /**
   * The product with `matrix`, the Jacobian at this rate, for vectors that `solve` has just made from `loads`.
   * The factored matrix takes them back to the loads, so at its rate only the few nonlinear edges need a product.
   */
  productWith(
    matrix: Matrix,
    rate: number,
  ): (solved: Float64Array[], loads: Float64Array[], products: Float64Array[]) => void {
    const { matrices } = this.system.discretization;
    if (!this.hasRate(rate)) return (solved, _, products) => matrices.multiply(matrix, solved, products);
    setSum(matrices.afterSplit(this.drift), 1, matrices.afterSplit(matrix.weights), -1, this.factored);
    return (solved, loads, products) => {
      this.multiplyNonlinear(this.drift, solved, products);
      for (const product of products) product.fill(0, 0, matrices.cholesky.split);
      for (let k = 0; k < products.length; k++) axpy(products[k], 1, loads[k]);
    };
  }

  /** Whether the factor is the Jacobian's own at this rate, but for the nonlinear materials. */
  isExactButForLaws(rate: number): boolean {
    return this.hasRate(rate) && this.edition === this.system.edition;
  }

  /** From the split on, the product with the part of the factored matrix that the nonlinear materials gave it. */
  multiplyByLaws(vector: Float64Array, product: Float64Array): void {
    this.multiplyNonlinear(this.ofLaws, [vector], [product]);
  }

  /** Factors the Jacobian at the system's last potential. False if it is not positive definite. */
  factor(rate: number, matrix: Matrix = this.system.assembleJacobian(rate)): boolean {
    const { matrices } = this.system.discretization;
    this.keepNonlinear(matrix);
    const succeeded = matrices.factor(matrix);
    this.work.factorizations++;
    this.inaccuracy = succeeded ? matrices.cholesky.inaccuracy() : 0;
    this.factoredRate = succeeded ? rate : Number.NaN;
    [this.edition, this.turn] = [this.system.edition, this.system.turn];
    this.spent = this.cost;
    this.stages = 0;
    return succeeded;
  }

  discard(): void {
    this.factoredRate = Number.NaN;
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

  /** The part of `solve` that follows the split. */
  solveRest(vector: Float64Array): void {
    this.system.discretization.matrices.cholesky.solveRest(vector);
    this.work.solves++;
  }

  /** The size of a residual's entries from `first` on, in volts, so that weak and strong conductors count alike. */
  sizeOf(residual: Float64Array, first: number = 0): number {
    const { free, matrices } = this.system.discretization;
    return normOfQuotients(residual.subarray(first, free), matrices.cholesky.diagonal.subarray(first));
  }

  /** That of the factor. NaN if there is none, or if another system has had the matrices since. */
  private get rate(): number {
    const { system } = this;
    return system.discretization.matrices.user === system && system.turn === this.turn ? this.factoredRate : Number.NaN;
  }

  private keepNonlinear({ weights, permittivity: rate }: Matrix): void {
    const { matrices } = this.system.discretization;
    const [conductance, capacitance] = SIDES.map((side) => matrices.afterSplit(this.system.linear[side].weights));
    this.factored.set(matrices.afterSplit(weights));
    setSumOnto(matrices.afterSplit(this.ofLaws), this.factored, -1, conductance, -rate, capacitance);
  }

  private multiplyNonlinear(weights: Float64Array, vectors: Float64Array[], products: Float64Array[]): void {
    const { network, cholesky } = this.system.discretization.matrices;
    network.multiply(weights, vectors, products, [], cholesky.split);
  }

  /** The steps of an even grid differ by rounding alone. */
  private hasRate(rate: number): boolean {
    return Math.abs(rate - this.rate) <= 1e-11 * rate;
  }
}
