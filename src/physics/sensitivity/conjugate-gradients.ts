import { times } from "../../base/vectors.js";
import { axpy, innerProduct, maxNorm, setSum } from "../../numerics/kernels/routines.js";
import type { Jacobian } from "../electric/jacobian.js";

/** Conjugate gradients for one right-hand side. */
export class ConjugateGradients {
  readonly residual: Float64Array;
  /** The preconditioned residual, and its product with the matrix. */
  readonly hint: Float64Array;
  readonly hintImage: Float64Array;
  private readonly direction: Float64Array;
  private readonly image: Float64Array;
  private source: Float64Array;
  private solution: Float64Array;
  private alignment = Infinity;
  private size = 0;

  constructor(
    private readonly jacobian: Jacobian,
    vector: () => Float64Array,
  ) {
    [this.residual, this.hint, this.hintImage, this.direction, this.image] = times(5, vector);
    [this.source, this.solution] = [this.residual, this.hint];
  }

  /** `residual` must hold the product of the matrix and the guess. False if the guess is exact. */
  start(source: Float64Array, guess: Float64Array): boolean {
    const { residual } = this;
    setSum(residual, 1, source, -1, residual);
    this.direction.fill(0);
    this.image.fill(0);
    [this.source, this.solution] = [source, guess];
    this.alignment = Infinity;
    this.size = this.jacobian.sizeOf(residual);
    return this.size !== 0;
  }

  /** Takes a step from the hint, and tells whether the error left is within the tolerance. */
  advance(tolerance: number): boolean {
    const { direction, image, solution } = this;
    const alignment = innerProduct(this.residual, this.hint);
    const carry = alignment / this.alignment;
    setSum(direction, 1, this.hint, carry, direction);
    setSum(image, 1, this.hintImage, carry, image);
    const step = alignment / innerProduct(direction, image);
    axpy(solution, step, direction);
    axpy(this.residual, -step, image);
    const contraction = this.jacobian.sizeOf(this.residual) / this.size;
    this.size *= contraction;
    this.alignment = alignment;
    // The largest entry misses errors in good conductors, and the energy misses those in poor ones.
    return (
      contraction * Math.abs(step) * maxNorm(direction) <= tolerance * maxNorm(solution) &&
      contraction ** 2 * step * alignment <= tolerance ** 2 * innerProduct(solution, this.source)
    );
  }
}
