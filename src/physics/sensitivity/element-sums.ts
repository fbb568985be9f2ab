import { times } from "../../base/vectors.js";
import { LOG_SCALE } from "../../device/materials/distribution.js";
import { HEAT_SIDES, type HeatSide, type Side } from "../../device/materials/material.js";
import { innerProduct } from "../../numerics/kernels/routines.js";
import { type Allocate, allocatePlain } from "../../numerics/kernels/workspace.js";
import type { Coupling } from "../coupling/coupling.js";
import type { HeatSystem } from "../heat/system.js";
import type { Solution } from "../model/model.js";
import { type Perturbation, perturbationOf, termsOf } from "../model/parameters.js";
import type { FluxTerm, LossWeights, Term, TermSums } from "../terms/term.js";

/** One for each quantity. Undefined stands for zero. */
export type Multipliers = (Float64Array | undefined)[];

/** What a sweep hands each stage's multipliers to. */
export type StageSums = Pick<ElementSums, "needs" | "add" | "addHeat">;

/** Hands some sums multiplier · (−conduction) + stored · the heat that is stored. */
export function addHeatTerms(
  sums: StageSums,
  heat: HeatSystem,
  temperature: Float64Array,
  multipliers: Multipliers,
  stored: Multipliers,
): void {
  heat.takeState(temperature);
  const outflows = multipliers.map((multiplier) => multiplier?.map((entry) => -entry));
  sums.add("thermalConductivity", outflows);
  sums.add("heatCapacity", stored);
}

/**
 * Adds up, over the stages, the derivatives of multiplier · residual by each element's material parameters and shape.
 * The work does not depend on the number of variables: each is one short sum at the end.
 */
export class ElementSums {
  private readonly perturbations: Perturbation[];
  private readonly sums = new Map<Term, TermSums[]>();
  private readonly terms: ReturnType<typeof termsOf>;
  /** Per quantity and parameter, what the heat boundaries add. */
  private readonly byInflow: number[][];

  constructor(
    private readonly run: Solution,
    quantities: number,
    allocate: Allocate = allocatePlain,
  ) {
    const { model } = run;
    this.terms = termsOf(run);
    this.perturbations = model.parameters.map((parameter) => perturbationOf(run, parameter));
    this.byInflow = times(quantities, () => this.perturbations.map(() => 0));
    const changes = this.perturbations.flatMap((perturbation) => perturbation.changes);
    for (const { term } of this.terms) {
      const names = new Set(changes.filter((change) => change.term === term).map((change) => change.column));
      if (names.size === 0 && !model.moves && !term.nonlinear) continue;
      this.sums.set(
        term,
        times(quantities, () => term.adjointSums([...names], model.moves, allocate)),
      );
    }
  }

  needs(side: Side | HeatSide): boolean {
    return this.terms.some((own) => own.side === side && this.sums.has(own.term));
  }

  /** Adds multiplier · flux + Σ weights · losses at the current stage. */
  add(side: Side | HeatSide, multipliers: Multipliers, weights: (LossWeights | undefined)[] = []): void {
    for (const { term } of this.terms.filter((own) => own.side === side))
      for (const [k, multiplier] of multipliers.entries())
        if (multiplier) this.sums.get(term)?.[k].add(multiplier, weights[k]?.get(term as FluxTerm));
  }

  /** Adds multiplier · (inflow − conduction) + stored · the heat that is stored. */
  addHeat(time: number, temperature: Float64Array, multipliers: Multipliers, stored: Multipliers = []): void {
    const { heat } = this.run.coupling as Coupling;
    if (HEAT_SIDES.some((side) => this.needs(side))) addHeatTerms(this, heat, temperature, multipliers, stored);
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
    if (nodes) for (const sums of this.sums.values()) sums[quantity].addByNodes(nodes);
    return this.perturbations.map(({ velocity, changes }, j) => {
      let sum = this.byInflow[quantity][j] + (velocity && nodes ? innerProduct(velocity, nodes) : 0);
      for (const { term, column, elements, rates } of changes) {
        const sums = (this.sums.get(term) as TermSums[])[quantity].columns[column];
        for (let k = 0; k < elements.length; k++) sum += sums[elements[k]] * rates[k];
      }
      return sum;
    });
  }

  /** The derivative of a quantity by ln of each element's property, for a nonlinear term. */
  byLogProperty(quantity: number, term: FluxTerm): Float64Array {
    return (this.sums.get(term) as TermSums[])[quantity].columns[LOG_SCALE];
  }
}
