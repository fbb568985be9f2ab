/**
 * Where a mesh's error in each quantity comes from. That error is, to leading order, the product of two interpolation
 * errors: the state's and the adjoint's, paired by the tangent of the equations. Both are read off a solution on the
 * split mesh, as the surplus at the middle of each old side over the mean of its ends.
 *
 * Three surpluses give the state's Hessian on a triangle, so the result also says in which direction to refine.
 */
import { nearestTo, times } from "../../base/vectors.js";
import { distance, type Mesh } from "../../device/geometry/mesh.js";
import type { HeatSide, Side } from "../../device/materials/material.js";
import { addTensor, isotropic, mapped, type Tensor, withSquares } from "../../device/meshing/metric.js";
import type { Coupling } from "../coupling/coupling.js";
import type { Solution } from "../model/model.js";
import { termsOf } from "../model/parameters.js";
import { addHeatTerms, type Multipliers, type StageSums } from "../sensitivity/element-sums.js";
import type { FluxTerm, LossWeights, Term } from "../terms/term.js";
import { Parents } from "./parents.js";
import { areOfMesh, SplitSides, surplusOn } from "./split-sides.js";

/**
 * What is summed over the stages, with its sign, for each triangle: each side's weight times each side's surplus; by
 * side, the error of taking a property at the centre; and by side, the error of taking a curve for a straight line.
 */
const [PAIRED, QUADRATURE, CURVED, SUMS] = [0, 9, 12, 15];
const [NEXT, LAST] = [
  [1, 2, 0],
  [2, 0, 1],
];

/** The sources of one quantity's error, on the triangles of the mesh before it was split. */
export interface Indicator {
  /** Each triangle's part in the error, with its sign. */
  parts: Float64Array;
  /** Its size is the mean of eᵀ G e over a triangle's sides e, and would be on triangles of another shape. */
  tensors: Tensor[];
}

/** Takes the place of the sums of a gradient in an adjoint sweep on a split mesh. */
export class IndicatorSums implements StageSums {
  private readonly terms: { side: Side | HeatSide; term: FluxTerm; parents: Parents | SplitSides }[];
  private readonly sums: Float64Array[];

  constructor(
    private readonly run: Solution,
    quantities: number,
  ) {
    const { mesh } = run.system.device.shape;
    this.terms = termsOf(run).map(({ region, side, term }) => ({
      side,
      term: term as FluxTerm,
      parents: parentsOf(mesh, region, term),
    }));
    this.sums = times(quantities, () => new Float64Array((SUMS * mesh.triangles.length) / 12));
  }

  needs(): boolean {
    return true;
  }

  add(side: Side | HeatSide, multipliers: Multipliers, weights: (LossWeights | undefined)[] = []): void {
    const take = side === "heatCapacity" ? addStorage : addFlux;
    for (const { term, parents } of this.terms.filter((own) => own.side === side))
      for (const [k, multiplier] of multipliers.entries()) {
        if (!multiplier) continue;
        if (parents instanceof Parents) take(this.sums[k], term, parents, multiplier, weights[k]?.get(term));
        else if (side !== "heatCapacity") addAlongSides(this.sums[k], term, parents, multiplier, weights[k]?.get(term));
      }
  }

  addHeat(_time: number, temperature: Float64Array, multipliers: Multipliers, stored: Multipliers = []): void {
    addHeatTerms(this, (this.run.coupling as Coupling).heat, temperature, multipliers, stored);
  }

  indicatorOf(quantity: number, { coordinates: xy, triangles }: Mesh): Indicator {
    const all = this.sums[quantity];
    const parts = new Float64Array(triangles.length / 3);
    const tensors = times(parts.length, (t): Tensor => {
      const sums = all.subarray(SUMS * t, SUMS * (t + 1));
      const tensor: Tensor = [0, 0, 0];
      for (let row = PAIRED; row < CURVED; row += 3)
        addTensor(tensor, 1, mapped(withSquares(xy, triangles, t, sums.subarray(row, row + 3)), Math.abs));
      for (let k = 0; k < 3; k++) {
        parts[t] += sums[PAIRED + 4 * k] + sums[QUADRATURE + k] / 3 + sums[CURVED + k];
        if (sums[CURVED + k] === 0) continue;
        const length = distance(xy, triangles[3 * t + k], triangles[3 * t + NEXT[k]]);
        addTensor(tensor, Math.abs(sums[CURVED + k]), isotropic(length));
      }
      return tensor;
    });
    return { parts, tensors };
  }
}

const known = new WeakMap<Int32Array, Parents | SplitSides>();

/** The terms of a region, and the sweeps of a periodic run, share theirs. */
function parentsOf(mesh: Mesh, region: string, { elements }: Term): Parents | SplitSides {
  const parents =
    known.get(elements.corners) ??
    (areOfMesh(elements) ? new Parents(mesh, region, elements) : new SplitSides(mesh, elements));
  known.set(elements.corners, parents);
  return parents;
}

/** For one parent: the multiplier's gradient on the three corner elements, and by side the surpluses and the weights. */
const [slopeX, slopeY, ofState, ofMultiplier, stiffness] = times(5, () => new Float64Array(3));

/** A side's surplus follows from how the gradient changes between the elements at its two ends. */
function takeSurpluses(
  { elements: { dofs, slopes, fieldX, fieldY } }: FluxTerm,
  { sides }: Parents,
  p: number,
  multiplier: Float64Array,
  weights: Float64Array | undefined,
): void {
  for (let k = 0; k < 3; k++) {
    const e = 4 * p + k;
    const first = multiplier[dofs[3 * e + 1]] - multiplier[dofs[3 * e]];
    const second = multiplier[dofs[3 * e + 2]] - multiplier[dofs[3 * e]];
    const weight = weights ? weights[e] : 0;
    slopeX[k] = slopes[4 * e] * first + slopes[4 * e + 2] * second + weight * fieldX[e];
    slopeY[k] = slopes[4 * e + 1] * first + slopes[4 * e + 3] * second + weight * fieldY[e];
  }
  for (let k = 0; k < 3; k++) {
    const next = NEXT[k];
    const x = sides[6 * p + 2 * k] / 4;
    const y = sides[6 * p + 2 * k + 1] / 4;
    ofState[k] = (fieldX[4 * p + k] - fieldX[4 * p + next]) * x + (fieldY[4 * p + k] - fieldY[4 * p + next]) * y;
    ofMultiplier[k] = (slopeX[k] - slopeX[next]) * x + (slopeY[k] - slopeY[next]) * y;
  }
}

/** The error in multiplier · flux + Σ weights · losses. */
function addFlux(
  sums: Float64Array,
  term: FluxTerm,
  parents: Parents,
  multiplier: Float64Array,
  weights: Float64Array | undefined,
): void {
  const { secant, bend, nonlinear } = term;
  const { fieldX, fieldY } = term.elements;
  const { sides, areas, quarters, bulges, triangles } = parents;
  for (let p = 0; p < parents.count; p++) {
    takeSurpluses(term, parents, p, multiplier, weights);
    const at = SUMS * triangles[p];
    let xx = 0;
    let xy = 0;
    let yy = 0;
    for (let e = 4 * p; e < 4 * p + 4; e++) {
      const steep = nonlinear ? bend[e] : 0;
      xx += secant[e] + steep * fieldX[e] * fieldX[e];
      xy += steep * fieldX[e] * fieldY[e];
      yy += secant[e] + steep * fieldY[e] * fieldY[e];
    }
    // The conductance of each side, as the parent would have it.
    for (let k = 0; k < 3; k++) {
      const a = 6 * p + 2 * NEXT[k];
      const b = 6 * p + 2 * LAST[k];
      const across = sides[a] * sides[b + 1] + sides[a + 1] * sides[b];
      stiffness[k] =
        (xy * across - xx * sides[a + 1] * sides[b + 1] - yy * sides[a] * sides[b]) / (4 * areas[p] * areas[p]);
    }
    const total = stiffness[0] + stiffness[1] + stiffness[2];
    for (let k = 0; k < 3; k++) {
      const weight =
        2 *
        (total * ofMultiplier[k] -
          stiffness[LAST[k]] * ofMultiplier[NEXT[k]] -
          stiffness[NEXT[k]] * ofMultiplier[LAST[k]]);
      for (let j = 0; j < 3; j++) sums[at + PAIRED + 3 * k + j] -= weight * ofState[j];
    }

    const ex = (fieldX[4 * p] + fieldX[4 * p + 1] + fieldX[4 * p + 2]) / 3;
    const ey = (fieldY[4 * p] + fieldY[4 * p + 1] + fieldY[4 * p + 2]) / 3;
    const zx = (slopeX[0] + slopeX[1] + slopeX[2]) / 3;
    const zy = (slopeY[0] + slopeY[1] + slopeY[2]) / 3;
    const product = ex * zx + ey * zy;
    for (let k = 0; k < 3; k++) {
      if (bulges[3 * p + k] === 0) continue;
      const x = sides[6 * p + 2 * k];
      const y = sides[6 * p + 2 * k + 1];
      const normal = ((ex * y - ey * x) * (zx * y - zy * x)) / (x * x + y * y);
      sums[at + CURVED + k] += (((xx + yy) / 2) * (product - 2 * normal) * bulges[3 * p + k]) / areas[p];
    }
    if (nonlinear) continue;
    const first = secant[4 * p] / quarters[4 * p];
    const second = secant[4 * p + 1] / quarters[4 * p + 1];
    const third = secant[4 * p + 2] / quarters[4 * p + 2];
    const missed = ((first + second + third - (3 * secant[4 * p + 3]) / quarters[4 * p + 3]) / 4) * areas[p] * product;
    // It is laid on the sides along which the property changes.
    const spread = ((second - first) ** 2 + (third - second) ** 2 + (first - third) ** 2) / 3;
    if (!(spread > 1e-12 * first * first)) continue;
    sums[at + QUADRATURE] += (missed * (second - first) ** 2) / spread;
    sums[at + QUADRATURE + 1] += (missed * (third - second) ** 2) / spread;
    sums[at + QUADRATURE + 2] += (missed * (first - third) ** 2) / spread;
  }
}

/** The same of a coating or of open space: each strand's two surpluses, paired by the stiffness at its middle. */
function addAlongSides(
  sums: Float64Array,
  term: FluxTerm,
  { strands, triangles, shares, lengthenings }: SplitSides,
  multiplier: Float64Array,
  weights: Float64Array | undefined,
): void {
  const { state, thickness } = term.elements;
  const stiffnesses = new Float64Array(multiplier.length);
  term.addStiffnessAtNodes(1, stiffnesses);
  for (const strand of strands) {
    const { side, element, dofs } = strand;
    const weight = weights?.[element] ?? 0;
    const surplus = surplusOn(strand, state);
    let error = surplus * (surplusOn(strand, multiplier) + weight * surplus);
    if (thickness) {
      const rise = state[dofs[2]] - state[dofs[0]];
      error += (lengthenings[side] * rise * (multiplier[dofs[2]] - multiplier[dofs[0]] + weight * rise)) / 4;
    }
    const own = shares.subarray(3 * side, 3 * side + 3);
    const row = SUMS * triangles[side] + PAIRED + 3 * own.indexOf(nearestTo(1, own.toSorted()));
    for (let j = 0; j < 3; j++) sums[row + j] -= stiffnesses[dofs[1]] * error * own[j];
  }
}

/** The error in multiplier · stored heat. It counts where heat has not had the time to cross an element. */
function addStorage(sums: Float64Array, term: FluxTerm, parents: Parents, multiplier: Float64Array): void {
  for (let p = 0; p < parents.count; p++) {
    takeSurpluses(term, parents, p, multiplier, undefined);
    const at = SUMS * parents.triangles[p] + PAIRED;
    for (let k = 0; k < 3; k++)
      for (let j = 0; j < 3; j++) sums[at + 3 * k + j] -= term.secant[4 * p + 3] * ofMultiplier[k] * ofState[j];
  }
}
