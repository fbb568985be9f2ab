import { difference } from "../../base/vectors.js";
import { axpy, innerProduct, rescale, setProducts } from "../../numerics/kernels/routines.js";

const DEPTH = 8;
/** An older secant counts only if this share of it is at right angles to the newer ones. */
const LEAST_NEWS = 0.2;

interface Secant {
  residual: Float64Array;
  mapped: Float64Array;
}

/**
 * Anderson's acceleration of a map that is far from linear. Where secants nearly repeat each other, their difference is
 * the map's curvature and would mislead, so the newest is believed and the others are forgotten.
 */
export class RecentSecants {
  /** The newest first. */
  private secants: Secant[] = [];
  private last: Secant | undefined;

  /** `weights` make the entries comparable. */
  constructor(private readonly weights: Float64Array) {}

  /** The next x to try, given map(x), which it keeps. */
  after(x: Float64Array, mapped: Float64Array): Float64Array {
    const { last } = this;
    const residual = difference(mapped, x);
    setProducts(residual, residual, this.weights);
    if (last)
      this.secants.unshift({ residual: difference(residual, last.residual), mapped: difference(mapped, last.mapped) });
    this.last = { residual, mapped };
    const next = mapped.slice();
    for (const secant of this.orthonormal()) axpy(next, -innerProduct(secant.residual, residual), secant.mapped);
    return next;
  }

  private orthonormal(): Secant[] {
    const basis: Secant[] = [];
    this.secants = this.secants.slice(0, DEPTH).filter((secant) => {
      const [residual, mapped] = [secant.residual.slice(), secant.mapped.slice()];
      for (const newer of basis) {
        const share = innerProduct(newer.residual, residual);
        axpy(residual, -share, newer.residual);
        axpy(mapped, -share, newer.mapped);
      }
      const square = innerProduct(residual, residual);
      if (!(square > LEAST_NEWS ** 2 * innerProduct(secant.residual, secant.residual))) return false;
      for (const vector of [residual, mapped]) rescale(vector, 1 / Math.sqrt(square));
      basis.push({ residual, mapped });
      return true;
    });
    return basis;
  }
}
