import { addScaled, sumOf, times } from "../base/vectors.js";
import type { Elements } from "../geometry/elements.js";
import { bindLaw, columnsOfLaw, type ElementLaw } from "./bound-law.js";
import { Distribution, LOG_SCALE, type Site } from "./distribution.js";
import type { Columns } from "./law.js";
import { isNonlinear, type Property } from "./material.js";

/** The columns that the media of these properties need on their elements. */
export const roomFor = (properties: Property[]): number => sumOf(properties.map(({ law }) => 3 + columnsOfLaw(law)));

/** One property of one region: its flux, such as J or D, and that flux's tangent. */
export class Medium {
  readonly distribution: Distribution;
  readonly nonlinear: boolean;
  /** Volume times the property. The flux integral is this times grad φ. */
  readonly secant: Float64Array;
  /** The tangent is secant · I + bend · E Eᵀ. */
  readonly bend: Float64Array;
  private readonly law: ElementLaw;
  private readonly measure: Float64Array;
  private partials: Columns | undefined;

  constructor(
    readonly elements: Elements,
    readonly edges: Int32Array,
    readonly property: Property,
    site: Site,
  ) {
    this.distribution = new Distribution(property, site);
    this.nonlinear = isNonlinear(property);
    this.law = bindLaw(property.law, this.distribution.parameters, property.table, elements);
    [this.measure, this.secant, this.bend] = times(3, () => elements.column());
    this.takeFactors();
    this.update(1);
  }

  /** Takes each element's temperature. A nonlinear medium must then be updated. */
  warm(temperatures: Float64Array): void {
    this.distribution.warm(temperatures);
    this.takeFactors();
    if (!this.nonlinear) this.update(1);
  }

  /** Evaluates the law on the elements' field. A `drive` below 1 shows the law a weaker field, which softens it. */
  update(drive: number): void {
    const { secant, bend, measure } = this;
    const { field, count, kernels, spare } = this.elements;
    if (drive !== 1) addScaled(spare[0].fill(0), drive, field);
    this.law.evaluate(drive === 1 ? field : spare[0], secant, bend);
    kernels.takeTangent(count, field.byteOffset, measure.byteOffset, secant.byteOffset, bend.byteOffset, drive);
  }

  addFlux(nodal: Float64Array): void {
    this.elements.addFlux(this.secant, nodal);
  }

  addTangent(factor: number, weights: Float64Array): void {
    this.elements.addStiffness(factor, this.secant, this.bend, this.edges, weights);
  }

  /** Adds to each node a bound on the tangent's diagonal entry. */
  addStiffnessAtNodes(factor: number, nodal: Float64Array): void {
    const { secant, bend } = this;
    const { dofs, slopes, field } = this.elements;
    for (let e = 0; e < secant.length; e++) {
      const stiffest = factor * (secant[e] + Math.max(0, bend[e]) * field[e] * field[e]);
      const x1 = slopes[4 * e];
      const y1 = slopes[4 * e + 1];
      const x2 = slopes[4 * e + 2];
      const y2 = slopes[4 * e + 3];
      nodal[dofs[3 * e]] += stiffest * ((x1 + x2) ** 2 + (y1 + y2) ** 2);
      nodal[dofs[3 * e + 1]] += stiffest * (x1 * x1 + y1 * y1);
      nodal[dofs[3 * e + 2]] += stiffest * (x2 * x2 + y2 * y2);
    }
  }

  /** nodal += tangent · vector */
  applyTangent(vector: Float64Array, nodal: Float64Array): void {
    const { elements, secant, bend } = this;
    const { fieldX, fieldY } = elements;
    for (let e = 0; e < secant.length; e++) {
      const x = elements.slopeOf(vector, e, 0);
      const y = elements.slopeOf(vector, e, 1);
      const along = bend[e] * (x * fieldX[e] + y * fieldY[e]);
      elements.scatter(e, secant[e] * x + along * fieldX[e], secant[e] * y + along * fieldY[e], nodal);
    }
  }

  /** nodal += the derivative by the potential of the losses, with a weight on each element's if any are given. */
  addLossSlope(weights: Float64Array | undefined, nodal: Float64Array): void {
    const { elements, secant, bend } = this;
    const { field } = elements;
    const [factors] = elements.spare;
    for (let e = 0; e < secant.length; e++)
      factors[e] = (weights ? weights[e] : 1) * (2 * secant[e] + bend[e] * field[e] * field[e]);
    elements.addFlux(factors, nodal);
  }

  /** ∫ flux · field, which is the losses for a conductivity. */
  get power(): number {
    const { secant } = this;
    const { field } = this.elements;
    let sum = 0;
    for (let e = 0; e < secant.length; e++) sum += secant[e] * field[e] * field[e];
    return sum;
  }

  /** d ln(property)/d(column) at the last `update`. The arrays are reused by the next call. */
  logPartials(): Columns {
    const { elements, law, distribution } = this;
    if (this.partials && this.nonlinear) law.logPartials(elements.field);
    this.partials ??= { ...law.logPartials(elements.field), [LOG_SCALE]: new Float64Array(elements.count).fill(1) };
    return Object.assign(this.partials, distribution.thermalColumns);
  }

  private takeFactors(): void {
    const { count, volume, kernels } = this.elements;
    if (this.property.thermal) this.measure.set(this.distribution.logFactors);
    else this.measure.fill(0);
    kernels.takeMeasure(count, volume.byteOffset, this.measure.byteOffset, this.property.factor);
  }
}

/** A weight on the losses of each element of some media. */
export type LossWeights = Map<Medium, Float64Array>;
