import { times } from "../../base/vectors.js";
import { SIDES } from "../../device/materials/material.js";
import {
  approachAims,
  type ElementField,
  exceedsAnywhere,
  findOvershoots,
  predictFluxes,
  setProducts,
  setSum,
  shrinkField,
  type Tangent,
  takeTangentFactors,
} from "../../numerics/kernels/routines.js";
import type { Region } from "./system.js";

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
  private readonly points: ElementField;
  private readonly tangent: Tangent;
  /** The strength of the potential's own field. */
  private readonly full: Float64Array;
  private readonly aims: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly factors: Float64Array;
  private readonly open: Int32Array;
  private rate = 0;

  constructor(private readonly region: Region) {
    const { count } = region.elements;
    const column = (): Float64Array => new Float64Array(count);
    [this.known, this.full, this.aims, this.low, this.high, this.factors] = times(6, column);
    this.points = { fieldX: column(), fieldY: column(), field: column() };
    this.tangent = { secant: column(), bend: column() };
    this.open = new Int32Array(count + 1);
  }

  /** Takes the state at which the terms have been evaluated as a sound one. */
  remember(rate: number): void {
    this.rate = rate;
    this.known.set(this.sumOf("secant"));
  }

  /** Whether some element now conducts this many times better than in the sound state. */
  hasRisenBy(factor: number): boolean {
    return exceedsAnywhere(this.sumOf("secant"), factor, this.known) === 1;
  }

  /** Begins at the fluxes that the sound state's properties would give a potential. */
  begin(potential: Float64Array): void {
    const { elements } = this.region;
    elements.takeField(potential);
    setProducts(this.aims, this.known, elements.field);
    this.weaken();
  }

  /**
   * Follows a potential that solves the linearized equations. Gives the most, as ln of the factor, by which a law's
   * flux at that potential exceeds the predicted one.
   */
  follow(potential: Float64Array): number {
    const { elements } = this.region;
    for (const key of ["fieldX", "fieldY", "field"] as const) this.points[key].set(elements[key]);
    elements.takeField(potential);
    predictFluxes(this.aims, this.takeTangent(), this.points, elements);
    return this.weaken();
  }

  /** Takes from a residual the flux that the laws' tangents give the potential that was seen last. */
  subtractFlux(residual: Float64Array): void {
    const { elements, conductivity, permittivity } = this.region;
    const [{ field, fieldX, fieldY }, { factors }] = [elements, this];
    const ofLaws = this.takeTangent(Number(conductivity.nonlinear), permittivity.nonlinear ? this.rate : 0);
    takeTangentFactors(factors, ofLaws, field, this.full);
    // The flux lies along the potential's field, which then shrinks to the operating point's.
    elements.addFlux(factors, residual);
    shrinkField(fieldX, fieldY, field, this.full);
  }

  /** Lowers the fields' strengths to the aims. */
  private weaken(): number {
    const { aims, low, high, open } = this;
    const { field } = this.region.elements;
    for (const column of [this.full, high]) column.set(field);
    low.fill(0);
    const excess = findOvershoots(open, this.updated().secant, field, aims);
    for (let round = 0; open[0] >= 0 && round < MOST_ROUNDS; round++) {
      approachAims(open, field, low, high, this.tangent, aims);
      if (open[0] >= 0) this.updated();
    }
    return Math.log(excess);
  }

  private updated(): Tangent {
    for (const side of SIDES) if (this.region[side].nonlinear) this.region[side].update(1);
    return this.takeTangent();
  }

  private takeTangent(conducts?: number, stores?: number): Tangent {
    for (const part of ["secant", "bend"] as const) this.sumOf(part, conducts, stores);
    return this.tangent;
  }

  private sumOf(part: keyof Tangent, conducts: number = 1, stores: number = this.rate): Float64Array {
    const { conductivity, permittivity } = this.region;
    setSum(this.tangent[part], conducts, conductivity[part], stores, permittivity[part]);
    return this.tangent[part];
  }
}
