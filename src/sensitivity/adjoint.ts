import { addScaled, times } from "../base/vectors.js";
import type { Gradients, Solution } from "../model/model.js";
import { HISTORY_DEPTH } from "../time/schemes.js";
import { ElementSums } from "./element-sums.js";
import { checkedGradients, Sources } from "./sources.js";
import { TangentSolver } from "./tangent-solver.js";

export interface AdjointResult {
  gradients: Gradients;
  sums: ElementSums;
}

/**
 * The exact derivatives of the discrete quantities, by one sweep from the last stage back to the DC start:
 *   (dI/du + rate · dQ/du) λ = ∂G/∂u + dQ/du · carried,  where carried = Σ history weight · later λ,
 *   dG/dp += (∂G/∂P · u − λ) · ∂I/∂p + (carried − rate · λ) · ∂Q/∂p.
 */
export function adjoint(run: Solution, names: string[] = Object.keys(run.quantities)): AdjointResult {
  const { system, stages } = run;
  const sources = new Sources(run, names);
  const sums = new ElementSums(run, names.length);
  const solver = new TangentSolver(run);
  const vectors = (): Float64Array[] => names.map(() => system.vector());
  const [multipliers, scratch] = [vectors(), vectors()];
  /** What later stages have passed to this stage and to those before it. */
  const pending = times(HISTORY_DEPTH, vectors);
  // Sweeping back, a quantity costs nothing until the last stage that it depends on.
  const started = names.map(() => false);
  const ofStarted = (all: Float64Array[]): (Float64Array | undefined)[] =>
    all.map((vector, k) => (started[k] ? vector : undefined));

  for (const stage of stages.toReversed()) {
    const potential = sources.moveTo(stage);
    sources.differentiate(stage, potential).forEach((depends, k) => {
      started[k] ||= depends;
    });
    const active = times(names.length, (k) => k).filter((k) => started[k]);
    const carried = pending.shift() as Float64Array[];
    system.applyCapacitance(
      active.map((k) => carried[k]),
      active.map((k) => scratch[k]),
    );
    for (const k of active) addScaled(scratch[k], 1, sources.partials[k].potential);
    solver.solve(stage, ofStarted(scratch), multipliers);

    for (const k of active) {
      const [paired, multiplier, { power }] = [scratch[k], multipliers[k], sources.partials[k]];
      for (let i = 0; i < paired.length; i++) paired[i] = power * potential[i] - multiplier[i];
    }
    sums.add("conductivity", ofStarted(scratch));
    if (sums.needs("permittivity")) {
      for (const k of active) addScaled(carried[k], -stage.rate, multipliers[k]);
      sums.add("permittivity", ofStarted(carried));
    }

    pending.push(carried.map((vector) => vector.fill(0)));
    stage.history.forEach((weight, back) => {
      for (const k of active) addScaled(pending[back][k], weight, multipliers[k]);
    });
  }
  const rows = names.map((_, k) => sums.gradient(k, sources.partials[k].nodes));
  return { gradients: checkedGradients(names, rows), sums };
}
