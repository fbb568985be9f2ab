import { dot } from "../base/vectors.js";
import type { Medium } from "../eqs/medium.js";
import { centreOf } from "../geometry/mesh.js";
import { LOG_SCALE } from "../materials/distribution.js";
import type { Columns } from "../materials/law.js";
import { SIDES, type Side } from "../materials/material.js";
import type { Solution } from "../model/model.js";
import { type Perturbation, perturbationOf } from "../model/parameters.js";

/** The sums of one quantity over one medium, per element. */
interface Tally {
  columns: Columns;
  /** xx, xy and yy of the response to a gradient of the node velocity. */
  stress: Float64Array | undefined;
}

/**
 * Adds up, over the stages, the derivatives of multiplier · flux by each element's material parameters and shape.
 * The work does not depend on the number of variables: each is one short sum at the end.
 */
export class ElementSums {
  private readonly perturbations: Perturbation[];
  private readonly tallies = new Map<Medium, Tally[]>();
  private readonly products: Float64Array;

  constructor(
    private readonly run: Solution,
    quantities: number,
  ) {
    const { system, model } = run;
    this.perturbations = model.parameters.map((parameter) => perturbationOf(system, parameter));
    const changes = this.perturbations.flatMap((perturbation) => perturbation.changes);
    for (const medium of system.regions.flatMap((region) => SIDES.map((side) => region[side]))) {
      const names = new Set(changes.filter((change) => change.medium === medium).map((change) => change.column));
      if (names.size === 0 && !model.moves && !medium.nonlinear) continue;
      const blank = (width: number): Float64Array => new Float64Array(width * medium.elements.count);
      const tally = (): Tally => ({
        columns: Object.fromEntries([...names, LOG_SCALE].map((name) => [name, blank(1)])),
        stress: model.moves ? blank(3) : undefined,
      });
      this.tallies.set(medium, Array.from({ length: quantities }, tally));
    }
    this.products = new Float64Array(Math.max(0, ...system.regions.map((region) => region.elements.count)));
  }

  needs(side: Side): boolean {
    return this.run.system.regions.some((region) => this.tallies.has(region[side]));
  }

  /** Adds the current stage. There is one multiplier per quantity; undefined stands for zero. */
  add(side: Side, multipliers: (Float64Array | undefined)[]): void {
    const { products } = this;
    for (const { [side]: medium } of this.run.system.regions) {
      const tallies = this.tallies.get(medium);
      if (!tallies) continue;
      const logPartials = medium.logPartials();
      multipliers.forEach((multiplier, k) => {
        if (!multiplier) return;
        const { columns } = tallies[k];
        pair(medium, multiplier, products, tallies[k]);
        for (const name in columns) if (name !== LOG_SCALE) addProducts(columns[name], products, logPartials[name]);
      });
    }
  }

  /** One quantity's gradient. `nodes` holds its own derivative by the coordinates, and receives the elements' too. */
  gradient(quantity: number, nodes: Float64Array | undefined): number[] {
    if (nodes) for (const [medium, tallies] of this.tallies) this.addShapeTerms(medium, tallies[quantity], nodes);
    return this.perturbations.map(({ velocity, changes }) => {
      let sum = velocity && nodes ? dot(velocity, nodes) : 0;
      for (const { medium, column, elements, rates } of changes) {
        const sums = (this.tallies.get(medium) as Tally[])[quantity].columns[column];
        for (let k = 0; k < elements.length; k++) sum += sums[elements[k]] * rates[k];
      }
      return sum;
    });
  }

  /** The derivative of a quantity by ln of each element's property, if it was summed. */
  byLogProperty(quantity: number, medium: Medium): Float64Array | undefined {
    return this.tallies.get(medium)?.[quantity].columns[LOG_SCALE];
  }

  private addShapeTerms({ elements }: Medium, { columns, stress }: Tally, nodes: Float64Array): void {
    const { coordinates, device } = this.run.system;
    const { radial } = device.symmetry;
    const byVolume = columns[LOG_SCALE];
    for (let e = 0; stress && e < elements.count; e++) {
      elements.scatterToNodes(e, byVolume[e] - stress[3 * e], -stress[3 * e + 1], nodes, 0);
      elements.scatterToNodes(e, -stress[3 * e + 1], byVolume[e] - stress[3 * e + 2], nodes, 1);
      if (radial === undefined) continue;
      const byRadius = byVolume[e] / (3 * centreOf(coordinates, elements.corners, e, radial));
      for (let k = 0; k < 3; k++) nodes[2 * elements.corners[3 * e + k] + radial] += byRadius;
    }
  }
}

/** products = ∫ grad(multiplier) · flux on each element. The tally gains these, and their response to a stretch. */
function pair(medium: Medium, multiplier: Float64Array, products: Float64Array, { columns, stress }: Tally): void {
  const total = columns[LOG_SCALE];
  const { elements, secant, bend } = medium;
  const { fieldX, fieldY, dofs, slopes } = elements;
  for (let e = 0; e < secant.length; e++) {
    const origin = multiplier[dofs[3 * e]];
    const rise1 = multiplier[dofs[3 * e + 1]] - origin;
    const rise2 = multiplier[dofs[3 * e + 2]] - origin;
    const x = slopes[4 * e] * rise1 + slopes[4 * e + 2] * rise2;
    const y = slopes[4 * e + 1] * rise1 + slopes[4 * e + 3] * rise2;
    const ex = fieldX[e];
    const ey = fieldY[e];
    const aligned = x * ex + y * ey;
    const value = secant[e];
    products[e] = value * aligned;
    total[e] += value * aligned;
    if (!stress) continue;
    const along = bend[e] * aligned;
    stress[3 * e] += (2 * value * x + along * ex) * ex;
    stress[3 * e + 1] += value * (x * ey + y * ex) + along * ex * ey;
    stress[3 * e + 2] += (2 * value * y + along * ey) * ey;
  }
}

function addProducts(sums: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let e = 0; e < sums.length; e++) sums[e] += a[e] * b[e];
}
