import { times } from "../base/vectors.js";
import type { Region } from "./system.js";

/** A flux within this, as ln of the factor, of the one that was aimed at is close enough. */
const CLOSE = 0.3;
/** One move lowers an element's flux to no less than this share. */
const LEAST_SHARE = 0.01;
const MOST_ROUNDS = 30;

/**
 * The fields about which a nonlinear region's laws are linearized while Newton's method is far from the solution.
 * A steep law makes decades of a small overshoot in the field, whereas the flux that its tangent predicts is about
 * right. So each element takes the field that gives this flux, where that is weaker than the potential's.
 * They are kept as the field of the region's elements. Fluxes here are those of current and charge together.
 */
export class OperatingPoints {
  /** Each element's flux over its field at the last `remember`. */
  private readonly known: Float64Array;
  /** The potential's gradient, and the flux that the last tangent gives it. */
  private readonly slopeX: Float64Array;
  private readonly slopeY: Float64Array;
  private readonly fluxX: Float64Array;
  private readonly fluxY: Float64Array;
  private readonly aims: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly open: Int32Array;
  private rate = 0;

  constructor(private readonly region: Region) {
    const { count } = region.elements;
    [this.known, this.slopeX, this.slopeY, this.fluxX, this.fluxY, this.aims, this.low, this.high] = times(
      8,
      () => new Float64Array(count),
    );
    this.open = new Int32Array(count);
  }

  /** Takes the state at which the media have been evaluated as a sound one. */
  remember(rate: number): void {
    const { known, region } = this;
    const [conducting, storing] = [region.conductivity.secant, region.permittivity.secant];
    for (let e = 0; e < known.length; e++) known[e] = conducting[e] + rate * storing[e];
    this.rate = rate;
  }

  /** Whether some element now conducts this many times better than in the sound state. */
  hasRisenBy(factor: number): boolean {
    const { known, region, rate } = this;
    const [conducting, storing] = [region.conductivity.secant, region.permittivity.secant];
    for (let e = 0; e < known.length; e++) if (!(conducting[e] + rate * storing[e] <= factor * known[e])) return true;
    return false;
  }

  /** Begins with the sound state's properties. `residual` holds what the linear materials leave, and loses the rest. */
  begin(potential: Float64Array, residual: Float64Array): void {
    const { known, slopeX, slopeY, fluxX, fluxY, aims, rate } = this;
    const { elements, conductivity, permittivity } = this.region;
    const [conducts, stores] = [conductivity.nonlinear ? 0 : 1, permittivity.nonlinear ? 0 : rate];
    this.takeSlopes(potential);
    for (let e = 0; e < known.length; e++) {
      const linear = (conducts && conductivity.secant[e]) + (stores && stores * permittivity.secant[e]);
      fluxX[e] = linear * slopeX[e];
      fluxY[e] = linear * slopeY[e];
      aims[e] = known[e] * elements.field[e];
    }
    this.settle(residual);
  }

  /**
   * Follows a potential that solves the linearized equations, and adds to `residual` what the new tangents leave.
   * Gives the most, as ln of the factor, by which a law's flux at that potential exceeds the predicted one.
   */
  follow(potential: Float64Array, residual: Float64Array): number {
    const { slopeX, slopeY, fluxX, fluxY, aims, rate, low: pointX, high: pointY } = this;
    const { elements, conductivity, permittivity } = this.region;
    pointX.set(elements.fieldX);
    pointY.set(elements.fieldY);
    aims.set(elements.field);
    this.takeSlopes(potential);
    for (let e = 0; e < aims.length; e++) {
      const secant = conductivity.secant[e] + rate * permittivity.secant[e];
      const stretch = (slopeX[e] - pointX[e]) * pointX[e] + (slopeY[e] - pointY[e]) * pointY[e];
      const along = (conductivity.bend[e] + rate * permittivity.bend[e]) * stretch;
      fluxX[e] = secant * slopeX[e] + along * pointX[e];
      fluxY[e] = secant * slopeY[e] + along * pointY[e];
      aims[e] = Math.max(
        (fluxX[e] * slopeX[e] + fluxY[e] * slopeY[e]) / elements.field[e],
        LEAST_SHARE * secant * aims[e],
      );
    }
    return this.settle(residual);
  }

  private takeSlopes(potential: Float64Array): void {
    const { elements } = this.region;
    elements.takeField(potential);
    this.slopeX.set(elements.fieldX);
    this.slopeY.set(elements.fieldY);
  }

  /** Weakens the fields to the aims, and puts the new tangents' fluxes in the place of the old ones. */
  private settle(residual: Float64Array): number {
    const { slopeX, slopeY, fluxX, fluxY, rate } = this;
    const { elements, conductivity, permittivity } = this.region;
    const { field, fieldX, fieldY } = elements;
    const excess = this.weaken();
    for (let e = 0; e < field.length; e++) {
      const full = Math.sqrt(slopeX[e] * slopeX[e] + slopeY[e] * slopeY[e]);
      const share = full > 0 ? field[e] / full : 1;
      const bend = conductivity.bend[e] + rate * permittivity.bend[e];
      const factor = conductivity.secant[e] + rate * permittivity.secant[e] + bend * (1 - share) * field[e] * field[e];
      fieldX[e] = share * slopeX[e];
      fieldY[e] = share * slopeY[e];
      elements.scatter(e, fluxX[e] - factor * slopeX[e], fluxY[e] - factor * slopeY[e], residual);
    }
    return excess;
  }

  /** Newton's method on ln(flux) over ln(field), within a bracket, for all elements at once. */
  private weaken(): number {
    const { aims, low, high, open, rate } = this;
    const { elements, conductivity, permittivity } = this.region;
    const { field } = elements;
    const most = Math.exp(CLOSE);
    let [excess, count] = [1, field.length];
    for (let e = 0; e < count; e++) open[e] = e;
    low.fill(0);
    for (let round = 0; count > 0; round++) {
      for (const medium of [conductivity, permittivity]) if (medium.nonlinear) medium.update(1);
      const last = round < MOST_ROUNDS ? count : 0;
      count = 0;
      for (let k = 0; k < last; k++) {
        const e = open[k];
        const secant = conductivity.secant[e] + rate * permittivity.secant[e];
        // A law that has overflowed gives NaN.
        const ratio = aims[e] > 0 ? (secant * field[e]) / aims[e] || Infinity : 1;
        if (round === 0 && ratio > excess) excess = ratio;
        if (ratio < most && (round === 0 || ratio * most > 1)) continue;
        if (ratio < 1) low[e] = field[e];
        else high[e] = field[e];
        const power = 1 + ((conductivity.bend[e] + rate * permittivity.bend[e]) * field[e] * field[e]) / secant;
        const next = field[e] * Math.exp(-Math.log(ratio) / power);
        field[e] = next > low[e] && next < high[e] ? next : (low[e] + high[e]) / 2;
        open[count++] = e;
      }
    }
    return Math.log(excess);
  }
}
