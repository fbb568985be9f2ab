import { times } from "../../base/vectors.js";
import { centreOf } from "../../device/geometry/mesh.js";
import { LOG_SCALE } from "../../device/materials/distribution.js";
import type { Columns } from "../../device/materials/law.js";
import type { HeatSide, Side } from "../../device/materials/material.js";
import { addProducts, addStress, innerProduct, NONE, pairWithFlux } from "../../numerics/kernels/routines.js";
import { type Allocate, allocatePlain } from "../../numerics/kernels/workspace.js";
import type { Coupling } from "../coupling/coupling.js";
import type { Solution } from "../model/model.js";
import { mediaOf, type Perturbation, perturbationOf } from "../model/parameters.js";
import type { LossWeights, TriangleFlux } from "../terms/triangle-flux.js";

/** One for each quantity. Undefined stands for zero. */
export type Multipliers = (Float64Array | undefined)[];

/** What a sweep hands each stage's multipliers to. */
export type StageSums = Pick<ElementSums, "needs" | "add" | "addHeat">;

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
  private readonly tallies = new Map<TriangleFlux, Tally[]>();
  /** Each element's part in the latest stage. */
  private readonly products = new Map<TriangleFlux, Float64Array>();
  private readonly media: ReturnType<typeof mediaOf>;
  /** Per quantity and parameter, what the heat boundaries add. */
  private readonly byInflow: number[][];

  constructor(
    private readonly run: Solution,
    quantities: number,
    allocate: Allocate = allocatePlain,
  ) {
    const { model } = run;
    this.media = mediaOf(run);
    this.perturbations = model.parameters.map((parameter) => perturbationOf(run, parameter));
    this.byInflow = times(quantities, () => this.perturbations.map(() => 0));
    const changes = this.perturbations.flatMap((perturbation) => perturbation.changes);
    for (const { medium } of this.media) {
      const names = new Set(changes.filter((change) => change.medium === medium).map((change) => change.column));
      if (names.size === 0 && !model.moves && !medium.nonlinear) continue;
      const blank = (width: number): Float64Array => allocate(width * medium.elements.count);
      const tally = (): Tally => ({
        columns: Object.fromEntries([...names, LOG_SCALE].map((name) => [name, blank(1)])),
        stress: model.moves ? blank(3) : undefined,
      });
      this.products.set(medium, blank(1));
      this.tallies.set(medium, Array.from({ length: quantities }, tally));
    }
  }

  needs(side: Side | HeatSide): boolean {
    return this.media.some((own) => own.side === side && this.tallies.has(own.medium));
  }

  /** Adds multiplier · flux + Σ weights · losses at the current stage. */
  add(side: Side | "thermalConductivity", multipliers: Multipliers, weights: (LossWeights | undefined)[] = []): void {
    this.tally(side, multipliers, (medium, multiplier, products, tally, k) =>
      pair(medium, multiplier, weights[k]?.get(medium), products, tally),
    );
  }

  /** Adds multiplier · (inflow − conduction) + stored · the heat that is stored. */
  addHeat(time: number, temperature: Float64Array, multipliers: Multipliers, stored: Multipliers = []): void {
    const { heat } = this.run.coupling as Coupling;
    if (this.needs("thermalConductivity")) {
      for (const { elements } of heat.regions) elements.takeField(temperature);
      this.add(
        "thermalConductivity",
        multipliers.map((multiplier) => multiplier?.map((entry) => -entry)),
      );
    }
    this.tally("heatCapacity", stored, ({ elements: { dofs }, secant }, multiplier, products, { columns }) => {
      const total = columns[LOG_SCALE];
      for (let e = 0; e < secant.length; e++) {
        let sum = 0;
        for (let c = 3 * e; c < 3 * e + 3; c++) sum += multiplier[dofs[c]] * temperature[dofs[c]];
        products[e] = (secant[e] * sum) / 3;
        total[e] += products[e];
      }
    });
    this.perturbations.forEach(({ addInflow }, j) => {
      if (!addInflow) return;
      const inflow = heat.vector();
      addInflow(time, temperature, inflow);
      for (const [k, multiplier] of multipliers.entries())
        if (multiplier) this.byInflow[k][j] += innerProduct(inflow, multiplier);
    });
  }

  /** One quantity's gradient. `nodes` holds its own derivative by the coordinates, and receives the elements' too. */
  gradient(quantity: number, nodes: Float64Array | undefined): number[] {
    if (nodes) for (const [medium, tallies] of this.tallies) this.addShapeTerms(medium, tallies[quantity], nodes);
    return this.perturbations.map(({ velocity, changes }, j) => {
      let sum = this.byInflow[quantity][j] + (velocity && nodes ? innerProduct(velocity, nodes) : 0);
      for (const { medium, column, elements, rates } of changes) {
        const sums = (this.tallies.get(medium) as Tally[])[quantity].columns[column];
        for (let k = 0; k < elements.length; k++) sum += sums[elements[k]] * rates[k];
      }
      return sum;
    });
  }

  /** The derivative of a quantity by ln of each element's property, for a nonlinear medium. */
  byLogProperty(quantity: number, medium: TriangleFlux): Float64Array {
    return (this.tallies.get(medium) as Tally[])[quantity].columns[LOG_SCALE];
  }

  /** `take` puts each element's part into `products` and into its tally's total. */
  private tally(
    side: Side | HeatSide,
    multipliers: Multipliers,
    take: (
      medium: TriangleFlux,
      multiplier: Float64Array,
      products: Float64Array,
      tally: Tally,
      quantity: number,
    ) => void,
  ): void {
    for (const { medium } of this.media.filter((own) => own.side === side)) {
      const tallies = this.tallies.get(medium);
      if (!tallies) continue;
      const [logPartials, products] = [medium.logPartials(), this.products.get(medium) as Float64Array];
      multipliers.forEach((multiplier, k) => {
        if (!multiplier) return;
        const { columns } = tallies[k];
        take(medium, multiplier, products, tallies[k], k);
        for (const name in columns) if (name !== LOG_SCALE) addProducts(columns[name], products, logPartials[name]);
      });
    }
  }

  private addShapeTerms({ elements }: TriangleFlux, { columns, stress }: Tally, nodes: Float64Array): void {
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

/** products = ∫ (grad(multiplier) + weight · field) · flux on each element. The tally gains these, and their response to a stretch. */
function pair(
  medium: TriangleFlux,
  multiplier: Float64Array,
  weights: Float64Array | undefined,
  products: Float64Array,
  { columns, stress }: Tally,
): void {
  const { elements, secant } = medium;
  const aligned = elements.alignedWith(multiplier);
  pairWithFlux(products, columns[LOG_SCALE], secant, aligned, weights ?? NONE, weights ? elements.field : NONE);
  if (stress) addStress(stress, elements, medium, multiplier, weights ?? NONE);
}
