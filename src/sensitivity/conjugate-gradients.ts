import { dot, times } from "../base/vectors.js";
import type { Jacobian } from "../eqs/jacobian.js";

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
    for (let i = 0; i < residual.length; i++) residual[i] = source[i] - residual[i];
    this.direction.fill(0);
    this.image.fill(0);
    [this.source, this.solution] = [source, guess];
    this.alignment = Infinity;
    this.size = this.jacobian.sizeOf(residual);
    return this.size !== 0;
  }

  /** Takes a step from the hint, and tells whether the error left is within the tolerance. */
  advance(tolerance: number): boolean {
    const alignment = dot(this.residual, this.hint);
    const step = alignment / this.turn(alignment / this.alignment);
    const [largestMove, largest, energy] = this.move(step);
    const contraction = this.jacobian.sizeOf(this.residual) / this.size;
    this.size *= contraction;
    this.alignment = alignment;
    // The largest entry misses errors in good conductors, and the energy misses those in poor ones.
    return (
      contraction * largestMove <= tolerance * largest && contraction ** 2 * step * alignment <= tolerance ** 2 * energy
    );
  }

  /** Makes the next direction, and gives the matrix's curvature along it. */
  private turn(carry: number): number {
    const { hint, hintImage, direction, image } = this;
    let curvature = 0;
    for (let i = 0; i < direction.length; i++) {
      const along = hint[i] + carry * direction[i];
      const imaged = hintImage[i] + carry * image[i];
      direction[i] = along;
      image[i] = imaged;
      curvature += along * imaged;
    }
    return curvature;
  }

  private move(step: number): [largestMove: number, largest: number, energy: number] {
    const { residual, direction, image, solution, source } = this;
    let largestMove = 0;
    let largest = 0;
    let energy = 0;
    for (let i = 0; i < direction.length; i++) {
      const move = step * direction[i];
      const value = solution[i] + move;
      solution[i] = value;
      residual[i] -= step * image[i];
      if (Math.abs(move) > largestMove) largestMove = Math.abs(move);
      if (Math.abs(value) > largest) largest = Math.abs(value);
      energy += value * source[i];
    }
    return [largestMove, largest, energy];
  }
}
