import { sumOf, times } from "../../base/vectors.js";
import { Distribution, LOG_SCALE, type Site } from "../../device/materials/distribution.js";
import type { Columns } from "../../device/materials/law.js";
import { isNonlinear, type Property } from "../../device/materials/material.js";
import {
  addDiagonalBound,
  applyTangent,
  axpy,
  NONE,
  type Span,
  spanOfIndices,
  takeLosses,
  takeLossSlopes,
} from "../../numerics/kernels/routines.js";
import { bindLaw, columnsOfLaw, type ElementLaw } from "./bound-law.js";
import type { Elements } from "./elements.js";

/** The columns that the media of these properties need on their elements. */
export const roomFor = (properties: Property[]): number => sumOf(properties.map(({ law }) => 3 + columnsOfLaw(law)));

/** One property of one region: its flux, such as J or D, and that flux's tangent. */
export class TriangleFlux {
  readonly distribution: Distribution;
  readonly nonlinear: boolean;
  /** Volume times the property. The flux integral is this times grad φ. */
  readonly secant: Float64Array;
  /** The tangent is secant · I + bend · E Eᵀ. */
  readonly bend: Float64Array;
  private readonly law: ElementLaw;
  private readonly measure: Float64Array;
  private readonly span: Span;
  private partials: Columns | undefined;

  constructor(
    readonly elements: Elements,
    readonly edges: Int32Array,
    readonly property: Property,
    site: Site,
  ) {
    this.distribution = new Distribution(property, site);
    this.span = spanOfIndices(edges);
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
    if (drive !== 1) axpy(spare[0].fill(0), drive, field);
    this.law.evaluate(drive === 1 ? field : spare[0], secant, bend);
    kernels.takeTangent(count, field.byteOffset, measure.byteOffset, secant.byteOffset, bend.byteOffset, drive);
  }

  addFlux(nodal: Float64Array): void {
    this.elements.addFlux(this.secant, nodal);
  }

  addTangent(factor: number, weights: Float64Array): void {
    this.elements.addStiffness(factor, this, this.edges, this.span, weights);
  }

  /** Adds to each node a bound on the tangent's diagonal entry. */
  addStiffnessAtNodes(factor: number, nodal: Float64Array): void {
    addDiagonalBound(this.elements, this, factor, nodal);
  }

  /** nodal += tangent · vector */
  applyTangent(vector: Float64Array, nodal: Float64Array): void {
    applyTangent(this.elements, this, vector, nodal);
  }

  /** nodal += the derivative by the potential of the losses, with a weight on each element's if any are given. */
  addLossSlope(weights: Float64Array | undefined, nodal: Float64Array): void {
    const { elements } = this;
    const [factors] = elements.spare;
    takeLossSlopes(factors, this, elements.field, weights ?? NONE);
    elements.addFlux(factors, nodal);
  }

  /** ∫ flux · field on each element, which is the losses for a conductivity. It is in a spare column. */
  get losses(): Float64Array {
    const { field, spare } = this.elements;
    takeLosses(spare[1], this.secant, field);
    return spare[1];
  }

  get power(): number {
    return sumOf(this.losses);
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
export type LossWeights = Map<TriangleFlux, Float64Array>;
