import type { System } from "../eqs/system.js";
import type { HeatSystem } from "../heat/system.js";
import type { LossWeights, Medium } from "../materials/medium.js";
import type { Stage } from "../time/schemes.js";

/** A region that both conducts and is warmed. An element is at the mean of its three temperatures. */
interface Link {
  medium: Medium;
  vertices: Int32Array;
  temperatures: Float64Array;
}

/** At an electrostatic start no current has flowed, so nothing has been heated. */
export const isHeatedAt = ({ index, rate }: Stage): boolean => index > 0 || rate === 0;

export function takeMeans(
  nodal: Float64Array,
  vertices: Int32Array,
  factor: number,
  means: Float64Array,
): Float64Array {
  for (let e = 0; e < means.length; e++)
    means[e] = (factor / 3) * (nodal[vertices[3 * e]] + nodal[vertices[3 * e + 1]] + nodal[vertices[3 * e + 2]]);
  return means;
}

export function addToCorners(amount: number, vertices: Int32Array, e: number, nodal: Float64Array): void {
  const third = amount / 3;
  nodal[vertices[3 * e]] += third;
  nodal[vertices[3 * e + 1]] += third;
  nodal[vertices[3 * e + 2]] += third;
}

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
    for (const { medium, vertices, temperatures } of this.sensitive)
      medium.warm(takeMeans(this.temperatureIn(state), vertices, 1, temperatures));
    if (this.sensitive.some(({ medium }) => !medium.nonlinear)) this.system.assembleLinear("conductivity");
  }

  moveTo(state: Float64Array): void {
    this.warm(state);
    this.system.updateAll(state);
  }

  /** nodal += factor · P, at the state at which the system has been evaluated. */
  addLosses(state: Float64Array, factor: number, nodal: Float64Array): Float64Array {
    for (const { medium, vertices } of this.links) {
      const { elements, secant } = medium;
      if (!medium.nonlinear) elements.takeField(state);
      const { field } = elements;
      for (let e = 0; e < secant.length; e++)
        addToCorners(factor * secant[e] * field[e] * field[e], vertices, e, nodal);
    }
    return nodal;
  }

  /** nodal += factor · dP, for a change of the state. */
  addLossRate(change: Float64Array, factor: number, nodal: Float64Array): void {
    const warming = this.temperatureIn(change);
    for (const { medium, vertices } of this.links) {
      const { elements, secant, bend } = medium;
      const [{ field }, { perKelvin }, aligned] = [elements, medium.distribution, elements.alignedWith(change)];
      for (let e = 0; e < secant.length; e++) {
        const squared = field[e] * field[e];
        const rise = (warming[vertices[3 * e]] + warming[vertices[3 * e + 1]] + warming[vertices[3 * e + 2]]) / 3;
        addToCorners(
          factor * ((2 * secant[e] + bend[e] * squared) * aligned[e] + secant[e] * squared * perKelvin[e] * rise),
          vertices,
          e,
          nodal,
        );
      }
    }
  }

  /** nodal += factor · ∂I/∂T · warming */
  addCurrentRate(warming: Float64Array, factor: number, nodal: Float64Array): void {
    for (const { medium, vertices } of this.sensitive) {
      const { elements, secant } = medium;
      const [{ fieldX, fieldY }, { perKelvin }] = [elements, medium.distribution];
      for (let e = 0; e < secant.length; e++) {
        const rise = (warming[vertices[3 * e]] + warming[vertices[3 * e + 1]] + warming[vertices[3 * e + 2]]) / 3;
        const rate = factor * secant[e] * perKelvin[e] * rise;
        elements.scatter(e, rate * fieldX[e], rate * fieldY[e], nodal);
      }
    }
  }

  /** What factor · multiplier · P weighs each element's losses by. `reused` is an earlier result. */
  lossWeights(multiplier: Float64Array, factor: number, reused?: LossWeights): LossWeights {
    return new Map(
      this.links.map(({ medium, vertices }) => [
        medium,
        takeMeans(multiplier, vertices, factor, reused?.get(medium) ?? new Float64Array(medium.elements.count)),
      ]),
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
      const { elements, secant } = medium;
      const [{ field }, { perKelvin }, own] = [elements, medium.distribution, weights?.get(medium)];
      const aligned = elements.alignedWith(multiplier);
      for (let e = 0; e < secant.length; e++)
        addToCorners(
          secant[e] * perKelvin[e] * (factor * aligned[e] + (own ? own[e] * field[e] * field[e] : 0)),
          vertices,
          e,
          nodal,
        );
    }
  }
}
