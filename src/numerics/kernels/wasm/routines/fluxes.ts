// AssemblyScript: what derivatives need of a flux term. Its flux is secant · E, and its tangent secant · I + bend · E Eᵀ.

import type { Ints, Reals, RealsInOut, RealsOut } from "./arrays";

/** Linear triangles with a field on them, as in physics/terms/elements.ts. */
export class FieldOnElements {
  constructor(
    public dofs: Ints,
    public slopes: Reals,
    public fieldX: Reals,
    public fieldY: Reals,
  ) {}
}

export class Tangent {
  constructor(
    public secant: Reals,
    public bend: Reals,
  ) {}
}

/** One component of the gradient of a nodal vector on one element. */
// @inline
function slopeOf(values: Reals, dofs: Ints, slopes: Reals, e: i32, axis: i32): f64 {
  const origin = values[dofs[3 * e]];
  return (
    slopes[4 * e + axis] * (values[dofs[3 * e + 1]] - origin) +
    slopes[4 * e + 2 + axis] * (values[dofs[3 * e + 2]] - origin)
  );
}

/** Adds factor times the weights of each element's three sides to those of their edges, from the edge `first` on. */
export function addSides(
  weights: RealsInOut,
  first: i32,
  edges: Ints,
  factor: f64,
  side0: Reals,
  side1: Reals,
  side2: Reals,
): void {
  for (let e = 0, n = side0.length; e < n; e++) {
    weights[edges[3 * e] - first] += factor * side0[e];
    weights[edges[3 * e + 1] - first] += factor * side1[e];
    weights[edges[3 * e + 2] - first] += factor * side2[e];
  }
}

/** nodal += tangent · vector */
export function applyTangent(elements: FieldOnElements, tangent: Tangent, vector: Reals, nodal: RealsInOut): void {
  const dofs = elements.dofs;
  const slopes = elements.slopes;
  for (let e = 0, n = tangent.secant.length; e < n; e++) {
    const x = slopeOf(vector, dofs, slopes, e, 0);
    const y = slopeOf(vector, dofs, slopes, e, 1);
    const along = tangent.bend[e] * (x * elements.fieldX[e] + y * elements.fieldY[e]);
    const fluxX = tangent.secant[e] * x + along * elements.fieldX[e];
    const fluxY = tangent.secant[e] * y + along * elements.fieldY[e];
    const first = slopes[4 * e] * fluxX + slopes[4 * e + 1] * fluxY;
    const second = slopes[4 * e + 2] * fluxX + slopes[4 * e + 3] * fluxY;
    nodal[dofs[3 * e]] -= first + second;
    nodal[dofs[3 * e + 1]] += first;
    nodal[dofs[3 * e + 2]] += second;
  }
}

/** Adds to each node a bound on the tangent's diagonal entry. */
export function addDiagonalBound(elements: FieldOnElements, tangent: Tangent, factor: f64, nodal: RealsInOut): void {
  const dofs = elements.dofs;
  const slopes = elements.slopes;
  for (let e = 0, n = tangent.secant.length; e < n; e++) {
    const squared = elements.fieldX[e] * elements.fieldX[e] + elements.fieldY[e] * elements.fieldY[e];
    const stiffest = factor * (tangent.secant[e] + max(0, tangent.bend[e]) * squared);
    const x1 = slopes[4 * e];
    const y1 = slopes[4 * e + 1];
    const x2 = slopes[4 * e + 2];
    const y2 = slopes[4 * e + 3];
    nodal[dofs[3 * e]] += stiffest * ((x1 + x2) * (x1 + x2) + (y1 + y2) * (y1 + y2));
    nodal[dofs[3 * e + 1]] += stiffest * (x1 * x1 + y1 * y1);
    nodal[dofs[3 * e + 2]] += stiffest * (x2 * x2 + y2 * y2);
  }
}

/** secant · field² */
export function takeLosses(losses: RealsOut, secant: Reals, field: Reals): void {
  for (let e = 0, n = losses.length; e < n; e++) losses[e] = secant[e] * field[e] * field[e];
}

/** The derivative of each element's losses by its field is this times the field. `weights` may be empty. */
export function takeLossSlopes(factors: RealsOut, tangent: Tangent, field: Reals, weights: Reals): void {
  const secant = tangent.secant;
  const bend = tangent.bend;
  for (let e = 0, n = factors.length; e < n; e++) factors[e] = 2 * secant[e] + bend[e] * field[e] * field[e];
  for (let e = 0, n = weights.length; e < n; e++) factors[e] *= weights[e];
}

/** Turns `aligned` into secant · (aligned + weight · field²), which `total` gains. `weights` and `field` may be empty. */
export function pairWithFlux(
  aligned: RealsInOut,
  total: RealsInOut,
  secant: Reals,
  weights: Reals,
  field: Reals,
): void {
  for (let e = 0, n = aligned.length; e < n; e++) {
    const product = secant[e] * (aligned[e] + (weights.length > 0 ? weights[e] * field[e] * field[e] : 0));
    aligned[e] = product;
    total[e] += product;
  }
}

/** Turns `aligned` into secant · perKelvin · (factor · aligned + weight · field²). `weights` and `field` may be empty. */
export function takeByTemperature(
  aligned: RealsInOut,
  factor: f64,
  secant: Reals,
  perKelvin: Reals,
  weights: Reals,
  field: Reals,
): void {
  for (let e = 0, n = aligned.length; e < n; e++)
    aligned[e] =
      secant[e] * perKelvin[e] * (factor * aligned[e] + (weights.length > 0 ? weights[e] * field[e] * field[e] : 0));
}

/** Adds xx, xy and yy of how (grad(multiplier) + weight · field) · flux responds to a stretch. `weights` may be empty. */
export function addStress(
  stress: RealsInOut,
  elements: FieldOnElements,
  tangent: Tangent,
  multiplier: Reals,
  weights: Reals,
): void {
  const dofs = elements.dofs;
  const slopes = elements.slopes;
  for (let e = 0, n = tangent.secant.length; e < n; e++) {
    const ex = elements.fieldX[e];
    const ey = elements.fieldY[e];
    const weight = weights.length > 0 ? weights[e] : 0;
    const x = slopeOf(multiplier, dofs, slopes, e, 0) + weight * ex;
    const y = slopeOf(multiplier, dofs, slopes, e, 1) + weight * ey;
    const value = tangent.secant[e];
    const along = tangent.bend[e] * (x * ex + y * ey);
    stress[3 * e] += (2 * value * x + along * ex) * ex;
    stress[3 * e + 1] += value * (x * ey + y * ex) + along * ex * ey;
    stress[3 * e + 2] += (2 * value * y + along * ey) * ey;
  }
}
