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
  /** The operating points, while the elements hold the potential's own field. */
  private readonly pointX: Float64Array;
  private readonly pointY: Float64Array;
  /** The strength of the potential's own field. */
  private readonly full: Float64Array;
  private readonly aims: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly open: Int32Array;
  private rate = 0;

  constructor(private readonly region: Region) {
    const { count } = region.elements;
    [this.known, this.pointX, this.pointY, this.full, this.aims, this.low, this.high] = times(
      7,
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

  /** Begins at the fluxes that the sound state's properties would give a potential. */
  begin(potential: Float64Array): void {
    const { known, aims } = this;
    const { elements } = this.region;
    elements.takeField(potential);
    for (let e = 0; e < aims.length; e++) aims[e] = known[e] * elements.field[e];
    this.weaken();
  }

  /**
   * Follows a potential that solves the linearized equations. Gives the most, as ln of the factor, by which a law's
   * flux at that potential exceeds the predicted one.
   */
  follow(potential: Float64Array): number {
    const { pointX, pointY, aims, rate } = this;
    const { elements, conductivity, permittivity } = this.region;
    const { field, fieldX, fieldY } = elements;
    pointX.set(fieldX);
    pointY.set(fieldY);
    aims.set(field);
    elements.takeField(potential);
    for (let e = 0; e < aims.length; e++) {
      const secant = conductivity.secant[e] + rate * permittivity.secant[e];
      const bend = conductivity.bend[e] + rate * permittivity.bend[e];
      const aligned = fieldX[e] * pointX[e] + fieldY[e] * pointY[e];
      const alongField = secant * field[e] + (bend * (aligned - aims[e] * aims[e]) * aligned) / field[e];
      aims[e] = Math.max(alongField, LEAST_SHARE * secant * aims[e]);
    }
    return this.weaken();
  }

  /** Takes from a residual the flux that the laws' tangents give the potential that was seen last. */
  subtractFlux(residual: Float64Array): void {
    const { full, rate } = this;
    const { elements, conductivity, permittivity } = this.region;
    const [{ field, fieldX, fieldY }, [factors]] = [elements, elements.spare];
    const [conducts, stores] = [conductivity.nonlinear ? 1 : 0, permittivity.nonlinear ? rate : 0];
    for (let e = 0; e < field.length; e++) {
      const secant = conducts * conductivity.secant[e] + stores * permittivity.secant[e];
      const bend = conducts * conductivity.bend[e] + stores * permittivity.bend[e];
      factors[e] = field[e] === full[e] ? -secant : -secant - bend * (1 - field[e] / full[e]) * field[e] * field[e];
    }
    // The flux lies along the potential's field, which then shrinks to the operating point's.
    elements.addFlux(factors, residual);
    for (let e = 0; e < field.length; e++) {
      if (field[e] === full[e]) continue;
      fieldX[e] *= field[e] / full[e];
      fieldY[e] *= field[e] / full[e];
    }
  }

  /** Lowers the fields' strengths to the aims: Newton's method on ln(flux) over ln(field), within a bracket. */
  private weaken(): number {
    const { aims, low, high, open, rate } = this;
    const { elements, conductivity, permittivity } = this.region;
    const { field } = elements;
    const most = Math.exp(CLOSE);
    let [excess, count] = [1, field.length];
    for (let e = 0; e < count; e++) open[e] = e;
    low.fill(0);
    this.full.set(field);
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
