import type { HeatSide, Side } from "../../device/materials/material.js";
import type { Solution } from "../model/model.js";
import { type Perturbation, termsOf } from "../model/parameters.js";
import type { LossSink, Term } from "../terms/term.js";

/** The derivatives of a stage's equations by each parameter, at the state that the run has been moved to. */
export class EquationRates {
  private readonly terms: ReturnType<typeof termsOf>;

  constructor(
    private readonly run: Solution,
    private readonly state: Float64Array,
  ) {
    this.terms = termsOf(run);
    run.coupling?.heat.takeState(run.coupling.temperatureIn(state));
  }

  /** load −= ∂I/∂p, and after the potential's entries, load += heating · ∂P/∂p. */
  addCurrentAndLosses(perturbation: Perturbation, heating: number, load: Float64Array): void {
    const { coupling } = this.run;
    this.addRate(perturbation, "conductivity", -1, load, (term) => {
      const vertices = coupling?.heatings.find((own) => own.term === term)?.vertices;
      return coupling && vertices && { vertices, factor: heating, nodal: coupling.temperatureIn(load) };
    });
  }

  /** After the potential's entries, load += ∂(inflow − conduction)/∂p. */
  addHeatFlow(perturbation: Perturbation, time: number, load: Float64Array): void {
    const { coupling } = this.run;
    if (!coupling) return;
    this.addRate(perturbation, "thermalConductivity", -1, coupling.temperatureIn(load));
    perturbation.addInflow?.(time, coupling.temperatureIn(this.state), coupling.temperatureIn(load));
  }

  /** stored += ∂Q/∂p, and after it the same of the stored heat. */
  addStored(perturbation: Perturbation, stored: Float64Array): void {
    const { coupling } = this.run;
    this.addRate(perturbation, "permittivity", 1, stored);
    if (coupling) this.addRate(perturbation, "heatCapacity", 1, coupling.temperatureIn(stored));
  }

  private addRate(
    { velocity, changes }: Perturbation,
    side: Side | HeatSide,
    sign: number,
    nodal: Float64Array,
    sinkOf?: (term: Term) => LossSink | undefined,
  ): void {
    for (const change of changes)
      if (change.side === side) change.term.addParameterRate(change, sign, nodal, sinkOf?.(change.term));
    for (const { term, side: own } of this.terms)
      if (velocity && own === side) term.addShapeRate(velocity, sign, nodal, sinkOf?.(term));
  }
}
