import { addScaled, mapValues } from "../base/vectors.js";
import type { Elements } from "../geometry/elements.js";
import { Distribution, LOG_SCALE, type Site } from "./distribution.js";
import type { BoundLaw, Columns } from "./law.js";
import { laws } from "./laws.js";
import { isNonlinear, type Property } from "./material.js";
import { isInTable, tableExp } from "./table-exp.js";

/** One property of one region: its flux, such as J or D, and that flux's tangent. */
export class Medium {
  readonly distribution: Distribution;
  readonly nonlinear: boolean;
  /** Volume times the property. The flux integral is this times grad φ. */
  readonly secant: Float64Array;
  /** The tangent is secant · I + bend · E Eᵀ. */
  readonly bend: Float64Array;
  private readonly law: BoundLaw;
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
    this.law = laws[property.law].bind(this.distribution.columns, property.table);
    this.measure = new Float64Array(elements.count);
    this.secant = new Float64Array(elements.count);
    this.bend = new Float64Array(elements.count);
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
    const { field } = this.elements;
    const seen = drive === 1 ? field : new Float64Array(field.length);
    if (drive !== 1) addScaled(seen, drive, field);
    this.law.evaluate(seen, secant, bend);
    for (let e = 0; e < secant.length; e++) {
      const value = secant[e] * measure[e];
      secant[e] = value;
      bend[e] = field[e] > 0 ? (value * drive * bend[e]) / field[e] : 0;
    }
  }

  addFlux(nodal: Float64Array): void {
    const { elements, secant } = this;
    const { fieldX, fieldY } = elements;
    for (let e = 0; e < secant.length; e++) elements.scatter(e, secant[e] * fieldX[e], secant[e] * fieldY[e], nodal);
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

  /** nodal += the derivative by the potential of Σ weights · each element's losses. */
  addLossSlope(weights: Float64Array, nodal: Float64Array): void {
    const { elements, secant, bend } = this;
    const { field, fieldX, fieldY } = elements;
    for (let e = 0; e < secant.length; e++) {
      const factor = weights[e] * (2 * secant[e] + bend[e] * field[e] * field[e]);
      elements.scatter(e, factor * fieldX[e], factor * fieldY[e], nodal);
    }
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
    if (this.partials && !this.nonlinear) return Object.assign(this.partials, this.distribution.thermalColumns);
    const blank = (): Float64Array => new Float64Array(this.elements.count);
    this.partials ??= { ...mapValues(this.distribution.columns, blank), [LOG_SCALE]: blank().fill(1) };
    this.law.logPartials(this.elements.field, this.partials);
    return Object.assign(this.partials, this.distribution.thermalColumns);
  }

  private takeFactors(): void {
    const { measure } = this;
    const [{ logFactors }, { volume }, { factor }] = [this.distribution, this.elements, this.property];
    for (let e = 0; e < measure.length; e++) {
      const x = logFactors[e];
      measure[e] = factor * volume[e] * (isInTable(x) ? tableExp(x) : Math.exp(x));
    }
  }
}

/** A weight on the losses of each element of some media. */
export type LossWeights = Map<Medium, Float64Array>;
