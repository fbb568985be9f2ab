import { takeMeans } from "../../numerics/kernels/routines.js";
import { ExteriorElements } from "../electric/exterior.js";
import type { System } from "../electric/system.js";
import type { HeatSystem } from "../heat/system.js";
import { JouleHeating } from "../terms/joule-heating.js";
import type { LossWeights } from "../terms/term.js";
import type { Stage } from "../time/schemes.js";

/** At an electrostatic start no current has flowed, so nothing has been heated. */
export const isHeatedAt = ({ index, rate }: Stage): boolean => index > 0 || rate === 0;

/**
 * The two ways in which field and heat act on each other: the losses P(u, T), and the currents I(u, T).
 * A state is a potential followed by the temperatures. Derivatives are those at the last `moveTo`.
 */
export class Coupling {
  readonly heatings: JouleHeating[];
  /** Where the temperatures begin in a state. */
  readonly offset: number;
  /** Those whose conductivity follows the temperature. */
  private readonly sensitive: JouleHeating[];

  constructor(
    readonly system: System,
    readonly heat: HeatSystem,
  ) {
    this.offset = system.discretization.size;
    this.heatings = system.regions.flatMap(({ name, elements, conductivity }) => {
      const vertices = heat.layout.regions.find((region) => region.name === name)?.vertices;
      return vertices && !(elements instanceof ExteriorElements) ? [new JouleHeating(conductivity, vertices)] : [];
    });
    this.sensitive = this.heatings.filter(({ term }) => term.distribution.property.thermal);
    for (const { term } of this.sensitive)
      term.warm(new Float64Array(term.elements.count).fill(system.device.temperature.uniform));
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
    for (const heating of this.sensitive) heating.warm(this.temperatureIn(state));
    if (this.sensitive.some(({ term }) => !term.nonlinear)) this.system.assembleLinear("conductivity");
  }

  moveTo(state: Float64Array): void {
    this.warm(state);
    this.system.updateAll(state);
  }

  /** nodal += factor · P, at the state at which the system has been evaluated. */
  addLosses(state: Float64Array, factor: number, nodal: Float64Array): Float64Array {
    for (const heating of this.heatings) {
      if (!heating.term.nonlinear) heating.term.takeState(state);
      heating.addLosses(factor, nodal);
    }
    return nodal;
  }

  /** nodal += factor · dP, for a change of the state. */
  addLossRate(change: Float64Array, factor: number, nodal: Float64Array): void {
    for (const heating of this.heatings) heating.addLossRate(change, this.temperatureIn(change), factor, nodal);
  }

  /** nodal += factor · ∂I/∂T · warming */
  addCurrentRate(warming: Float64Array, factor: number, nodal: Float64Array): void {
    for (const heating of this.sensitive) heating.addCurrentRate(warming, factor, nodal);
  }

  /** What factor · multiplier · P weighs each element's losses by. `reused` is an earlier result. */
  lossWeights(multiplier: Float64Array, factor: number, reused?: LossWeights): LossWeights {
    return new Map(
      this.heatings.map(({ term, vertices }) => {
        const weights = reused?.get(term) ?? new Float64Array(term.elements.count);
        takeMeans(weights, factor, multiplier, vertices);
        return [term, weights];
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
    for (const heating of this.sensitive)
      heating.addByTemperature(multiplier, factor, weights?.get(heating.term), nodal);
  }
}
