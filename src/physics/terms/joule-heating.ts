import { times } from "../../base/vectors.js";
import {
  addProducts,
  addToCorners,
  NONE,
  setProducts,
  takeByTemperature,
  takeLosses,
  takeLossSlopes,
  takeMeans,
} from "../../numerics/kernels/routines.js";
import type { FluxTerm } from "./term.js";

/**
 * What one conduction term and the heat of its region do to each other. An element is at the mean of its three
 * temperatures, and each of its `vertices` gets a third of its losses.
 */
export class JouleHeating {
  private readonly temperatures: Float64Array;
  private readonly rates: Float64Array;
  private readonly scratch: Float64Array;
  private readonly aligned: Float64Array;

  constructor(
    readonly term: FluxTerm,
    readonly vertices: Int32Array,
  ) {
    const column = (): Float64Array => new Float64Array(term.elements.count);
    [this.temperatures, this.rates, this.scratch, this.aligned] = times(4, column);
  }

  warm(temperature: Float64Array): void {
    takeMeans(this.temperatures, 1, temperature, this.vertices);
    this.term.warm(this.temperatures);
  }

  /** nodal += factor · the losses P */
  addLosses(factor: number, nodal: Float64Array): void {
    takeLosses(this.scratch, this.term.secant, this.term.elements.field);
    addToCorners(nodal, factor, this.scratch, this.vertices);
  }

  /** nodal += factor · dP, for a change of the potential and of the temperatures. */
  addLossRate(change: Float64Array, warming: Float64Array, factor: number, nodal: Float64Array): void {
    const { term, rates, scratch, aligned } = this;
    this.takeLogRates(warming, 1);
    takeLosses(scratch, term.secant, term.elements.field);
    setProducts(rates, rates, scratch);
    takeLossSlopes(scratch, term, term.elements.field, NONE);
    term.elements.alignWithField(change, aligned);
    addProducts(rates, scratch, aligned);
    addToCorners(nodal, factor, rates, this.vertices);
  }

  /** nodal += factor · ∂I/∂T · warming */
  addCurrentRate(warming: Float64Array, factor: number, nodal: Float64Array): void {
    this.takeLogRates(warming, factor);
    setProducts(this.rates, this.rates, this.term.secant);
    this.term.elements.addFlux(this.rates, nodal);
  }

  /** nodal += the derivative by T of factor · multiplier · I + Σ weights · losses. */
  addByTemperature(
    multiplier: Float64Array,
    factor: number,
    weights: Float64Array | undefined,
    nodal: Float64Array,
  ): void {
    const [{ elements, secant, distribution }, { aligned }] = [this.term, this];
    elements.alignWithField(multiplier, aligned);
    takeByTemperature(
      aligned,
      factor,
      secant,
      distribution.perKelvin,
      weights ?? NONE,
      weights ? elements.field : NONE,
    );
    addToCorners(nodal, 1, aligned, this.vertices);
  }

  /** rates = factor · d ln σ on each element */
  private takeLogRates(warming: Float64Array, factor: number): void {
    takeMeans(this.rates, factor, warming, this.vertices);
    setProducts(this.rates, this.rates, this.term.distribution.perKelvin);
  }
}
