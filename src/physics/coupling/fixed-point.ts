import { axpy, innerProduct, maxNorm, rescale } from "../../numerics/kernels/routines.js";

/**
 * Anderson's acceleration of x ← map(x), which is GMRES if the map is linear.
 * The entries from `split` on may be of another kind and size than those before.
 */
export class FixedPoint {
  /** The last change, as a share of the largest entry of its kind. */
  change = Infinity;
  /** Orthonormal changes of the residual, and the changes of map(x) that go with them. */
  private readonly secants: { residual: Float64Array; mapped: Float64Array }[] = [];
  private last: { residual: Float64Array; mapped: Float64Array } | undefined;
  private scales: number[] | undefined;

  constructor(
    private readonly depth: number,
    private readonly split: number = 0,
  ) {}

  /**
   * Moves x on, given map(x), which it keeps. Once the change is within `tolerance`, x is map(x) and this is true.
   * Each kind of entry is judged against its `least` if it is smaller. `defect` takes the place of the change before
   * `split`, where that magnifies noise.
   */
  advance(
    x: Float64Array,
    mapped: Float64Array,
    tolerance: number,
    least: number[] = [0, 0],
    defect?: Float64Array,
  ): boolean {
    const residual = mapped.slice();
    axpy(residual, -1, x);
    if (defect) residual.set(defect);
    const [before, after] = this.partsOf(mapped);
    const sizes = [defect ?? before, after].map((part, k) => Math.max(maxNorm(part), least[k]));
    this.change = maxNorm(this.partsOf(residual).map((part, k) => (sizes[k] < 1e-200 ? 0 : maxNorm(part) / sizes[k])));
    x.set(mapped);
    if (this.change <= tolerance) return true;
    const { last } = this;
    this.last = { residual, mapped };
    if (!last) return false;
    this.scales ??= sizes.map((size) => 1 / (size || 1));
    axpy(last.residual, -1, residual);
    axpy(last.mapped, -1, mapped);
    this.learn({ residual: this.scaled(last.residual), mapped: last.mapped });
    const scaled = this.scaled(residual);
    for (const secant of this.secants) axpy(x, -innerProduct(secant.residual, scaled), secant.mapped);
    return false;
  }

  private partsOf(vector: Float64Array): Float64Array[] {
    return [vector.subarray(0, this.split), vector.subarray(this.split)];
  }

  private scaled(vector: Float64Array): Float64Array {
    const scaled = vector.slice();
    for (const [k, part] of this.partsOf(scaled).entries()) rescale(part, (this.scales as number[])[k]);
    return scaled;
  }

  private learn(secant: FixedPoint["secants"][number]): void {
    if (this.secants.length === this.depth) this.secants.shift();
    const before = innerProduct(secant.residual, secant.residual);
    for (const { residual, mapped } of this.secants) {
      const share = innerProduct(residual, secant.residual);
      axpy(secant.residual, -share, residual);
      axpy(secant.mapped, -share, mapped);
    }
    const after = innerProduct(secant.residual, secant.residual);
    if (!(after > 1e-14 * before)) return;
    for (const vector of [secant.residual, secant.mapped]) rescale(vector, 1 / Math.sqrt(after));
    this.secants.push(secant);
  }
}
