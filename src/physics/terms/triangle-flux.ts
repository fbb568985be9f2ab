import { sumOf } from "../../base/vectors.js";
import type { ColumnRates, Site } from "../../device/materials/distribution.js";
import type { Property } from "../../device/materials/material.js";
import {
  addDiagonalBound,
  addStress,
  applyTangent,
  NONE,
  pairWithFlux,
  type Span,
  spanOfIndices,
  takeLosses,
  takeLossSlopes,
} from "../../numerics/kernels/routines.js";
import type { Elements } from "./elements.js";
import type { FluxTerm, LossSink } from "./term.js";
import { TriangleTerm } from "./triangle-term.js";

function addLoss({ vertices, factor, nodal }: LossSink, e: number, loss: number): void {
  for (let corner = 3 * e; corner < 3 * e + 3; corner++) nodal[vertices[corner]] += (factor * loss) / 3;
}

/** ∫ property · grad u · grad N over a region: the current, the charge or the heat that flows between its nodes. */
export class TriangleFlux extends TriangleTerm implements FluxTerm {
  private readonly span: Span;

  /** `edges` has the matrix's edge of each side of each element. */
  constructor(
    elements: Elements,
    private readonly edges: Int32Array,
    property: Property,
    site: Site,
  ) {
    super(elements, property, site);
    this.span = spanOfIndices(edges);
  }

  get power(): number {
    takeLosses(this.scratch, this.secant, this.elements.field);
    return sumOf(this.scratch);
  }

  takeState(state: Float64Array): void {
    this.elements.takeField(state);
  }

  addResidual(nodal: Float64Array): void {
    this.elements.addFlux(this.secant, nodal);
  }

  addTangent(factor: number, weights: Float64Array): void {
    this.elements.addStiffness(factor, this, this.edges, this.span, weights);
  }

  applyTangent(vector: Float64Array, nodal: Float64Array): void {
    applyTangent(this.elements, this, vector, nodal);
  }

  addStiffnessAtNodes(factor: number, nodal: Float64Array): void {
    addDiagonalBound(this.elements, this, factor, nodal);
  }

  addLossSlope(weights: Float64Array | undefined, nodal: Float64Array): void {
    takeLossSlopes(this.scratch, this, this.elements.field, weights ?? NONE);
    this.elements.addFlux(this.scratch, nodal);
  }

  addParameterRate(change: ColumnRates, sign: number, nodal: Float64Array, losses?: LossSink): void {
    const { elements, secant } = this;
    const partial = this.logPartials()[change.column];
    for (let k = 0; k < change.elements.length; k++) {
      const e = change.elements[k];
      const rate = secant[e] * partial[e] * change.rates[k];
      elements.scatter(e, sign * rate * elements.fieldX[e], sign * rate * elements.fieldY[e], nodal);
      if (losses) addLoss(losses, e, rate * elements.field[e] ** 2);
    }
  }

  /** Moving nodes change an element's volume, its field and its test gradients. */
  addShapeRate(velocity: Float64Array, sign: number, nodal: Float64Array, losses?: LossSink): void {
    const { elements, secant, bend } = this;
    const [strain, motion] = [new Float64Array(4), elements.motionOf(velocity)];
    for (let e = 0; e < elements.count; e++) {
      const swell = elements.strainOf(e, motion, strain);
      const ex = elements.fieldX[e];
      const ey = elements.fieldY[e];
      const rateX = -(strain[0] * ex + strain[2] * ey);
      const rateY = -(strain[1] * ex + strain[3] * ey);
      const along = bend[e] * (rateX * ex + rateY * ey);
      const x = secant[e] * (swell * ex + rateX - strain[0] * ex - strain[1] * ey) + along * ex;
      const y = secant[e] * (swell * ey + rateY - strain[2] * ex - strain[3] * ey) + along * ey;
      elements.scatter(e, sign * x, sign * y, nodal);
      if (losses) addLoss(losses, e, x * ex + y * ey);
    }
  }

  protected pair(multiplier: Float64Array, weights: Float64Array, total: Float64Array, stress?: Float64Array): void {
    const { elements, secant, scratch } = this;
    elements.alignWithField(multiplier, scratch);
    pairWithFlux(scratch, total, secant, weights, weights === NONE ? NONE : elements.field);
    if (stress) addStress(stress, elements, this, multiplier, weights);
  }
}
