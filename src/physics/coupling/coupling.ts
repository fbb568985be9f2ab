import {
  addProducts,
  addToCorners,
  NONE,
  setProducts,
  takeByTemperature,
  takeLossSlopes,
  takeMeans,
} from "../../numerics/kernels/routines.js";
import type { System } from "../electric/system.js";
import type { HeatSystem } from "../heat/system.js";
import type { LossWeights, TriangleFlux } from "../terms/triangle-flux.js";
import type { Stage } from "../time/schemes.js";

/** A region that both conducts and is warmed. An element is at the mean of its three temperatures. */
interface Link {
  medium: TriangleFlux;
  vertices: Int32Array;
  temperatures: Float64Array;
}

/** At an electrostatic start no current has flowed, so nothing has been heated. */
export const isHeatedAt = ({ index, rate }: Stage): boolean => index > 0 || rate === 0;

/**
 * The two ways in which field and heat act on each other: the losses P(u, T), and the currents I(u, T).
 * A state is a potential followed by the temperatures. Derivatives are those at the last `moveTo`.
 */
export class Coupling {
  readonly links: Link[];
  /** Where the temperatures begin in a state. */
  readonly offset: number;
  /** The links whose conductivity follows the temperature. */
  private readonly sensitive: Link[];

  constructor(
    readonly system: System,
    readonly heat: HeatSystem,
  ) {
    this.offset = system.discretization.size;
    this.links = system.regions.flatMap(({ name, conductivity: medium }) => {
      const vertices = heat.layout.regions.find((region) => region.name === name)?.vertices;
      return vertices ? [{ medium, vertices, temperatures: new Float64Array(medium.elements.count) }] : [];
    });
    this.sensitive = this.links.filter(({ medium }) => medium.property.thermal);
    for (const { medium, temperatures } of this.sensitive)
      medium.warm(temperatures.fill(system.device.temperature.uniform));
  }

  get feedsBack(): boolean {
    return this.sensitive.length > 0;
  }

  vector(): Float64Array {
    return new Float64Array(this.offset + this.heat.layout.size);
  }

  potentialIn(state: Float64Array): Float64Array {
    return state.subarray(0, this.offset);
  }

  temperatureIn(state: Float64Array): Float64Array {
    return state.subarray(this.offset);
  }

  /** Gives the conductivities a state's temperatures. */
  warm(state: Float64Array): void {
    for (const { medium, vertices, temperatures } of this.sensitive) {
      takeMeans(temperatures, 1, this.temperatureIn(state), vertices);
      medium.warm(temperatures);
    }
    if (this.sensitive.some(({ medium }) => !medium.nonlinear)) this.system.assembleLinear("conductivity");
  }

  moveTo(state: Float64Array): void {
    this.warm(state);
    this.system.updateAll(state);
  }

  /** nodal += factor · P, at the state at which the system has been evaluated. */
  addLosses(state: Float64Array, factor: number, nodal: Float64Array): Float64Array {
    for (const { medium, vertices } of this.links) {
      if (!medium.nonlinear) medium.elements.takeField(state);
      addToCorners(nodal, factor, medium.losses, vertices);
    }
    return nodal;
  }

  /** nodal += factor · dP, for a change of the state. */
  addLossRate(change: Float64Array, factor: number, nodal: Float64Array): void {
    for (const link of this.links) {
      const { medium, vertices } = link;
      const { elements, losses } = medium;
      const rates = this.logRatesOf(link, this.temperatureIn(change));
      setProducts(rates, rates, losses);
      takeLossSlopes(losses, medium, elements.field, NONE);
      addProducts(rates, losses, elements.alignedWith(change));
      addToCorners(nodal, factor, rates, vertices);
    }
  }

  /** nodal += factor · ∂I/∂T · warming */
  addCurrentRate(warming: Float64Array, factor: number, nodal: Float64Array): void {
    for (const link of this.sensitive) {
      const rates = this.logRatesOf(link, warming, factor);
      setProducts(rates, rates, link.medium.secant);
      link.medium.elements.addFlux(rates, nodal);
    }
  }

  /** What factor · multiplier · P weighs each element's losses by. `reused` is an earlier result. */
  lossWeights(multiplier: Float64Array, factor: number, reused?: LossWeights): LossWeights {
    return new Map(
      this.links.map(({ medium, vertices }) => {
        const weights = reused?.get(medium) ?? new Float64Array(medium.elements.count);
        takeMeans(weights, factor, multiplier, vertices);
        return [medium, weights];
      }),
    );
  }

  /** nodal += the derivative by T of factor · multiplier · I + Σ weights · losses. */
  addByTemperature(
    multiplier: Float64Array,
    factor: number,
    weights: LossWeights | undefined,
    nodal: Float64Array,
  ): void {
    for (const { medium, vertices } of this.sensitive) {
      const [{ elements, secant, distribution }, own] = [medium, weights?.get(medium)];
      const amounts = elements.alignedWith(multiplier);
      takeByTemperature(amounts, factor, secant, distribution.perKelvin, own ?? NONE, own ? elements.field : NONE);
      addToCorners(nodal, 1, amounts, vertices);
    }
  }

  /** factor · d ln σ on each element for a change of the temperatures, in the last spare column. */
  private logRatesOf({ medium, vertices }: Link, warming: Float64Array, factor: number = 1): Float64Array {
    const rates = medium.elements.spare[2];
    takeMeans(rates, factor, warming, vertices);
    setProducts(rates, rates, medium.distribution.perKelvin);
    return rates;
  }
}
