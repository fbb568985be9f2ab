import { addScaled, dot } from "../../base/vectors.js";

/** A change of position, and the change of the gradient over it. */
export interface Secant {
  move: Float64Array;
  turn: Float64Array;
}

/** A secant with less than this share of the curvature known so far is blended with that, as Powell proposed. */
const LEAST_CURVATURE = 0.2;

/** The BFGS matrix of some secants, as scale · I + Σ sign · column · columnᵀ. It is always positive definite. */
export class Hessian {
  readonly columns: Float64Array[] = [];
  readonly signs: number[] = [];

  constructor(
    readonly scale: number,
    secants: Secant[],
  ) {
    for (const { move, turn } of secants) {
      const image = this.times(move);
      const [known, seen] = [dot(move, image), dot(move, turn)];
      if (!(known > 1e-14 * scale * dot(move, move) && Number.isFinite(seen))) continue;
      const share = seen < LEAST_CURVATURE * known ? ((1 - LEAST_CURVATURE) * known) / (known - seen) : 1;
      const blended = turn.map((entry, i) => share * entry + (1 - share) * image[i]);
      const curvature = dot(move, blended);
      this.columns.push(
        image.map((entry) => entry / Math.sqrt(known)),
        blended.map((entry) => entry / Math.sqrt(curvature)),
      );
      this.signs.push(-1, 1);
    }
  }

  times(vector: Float64Array): Float64Array {
    const product = vector.map((entry) => this.scale * entry);
    this.columns.forEach((column, k) => {
      addScaled(product, this.signs[k] * dot(column, vector), column);
    });
    return product;
  }
}
