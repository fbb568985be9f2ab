import { axpy } from "../../numerics/kernels/routines.js";
import { ExactSolver } from "../electric/exact-solver.js";
import { addWork } from "../electric/jacobian.js";
import type { Gradients, Solution } from "../model/model.js";
import { isAt, settingsOfType } from "../quantities/quantity.js";
import { type Stage, stagesOf } from "../time/schemes.js";
import { ElementSums } from "./element-sums.js";
import { QuantityPartials } from "./quantity-partials.js";

/** The width of each flank of the hat that stands for an instant, as a share of the step beside it. */
const HAT_WIDTH = 1e-8;

/** Implicit Euler stages with a tiny step on either side of each instant. The flanks are not results. */
function stagesWithHats({ model, readings }: Solution): Stage[] {
  const instants = [
    ...Object.values(model.problem.quantities).flatMap((spec) => settingsOfType<number>(spec, "time")),
    ...Object.values(readings).flatMap(({ time }) => time ?? []),
  ];
  const main = stagesOf("euler", model.times);
  const times = main.flatMap((stage, n) => {
    if (!instants.some((instant) => isAt(stage, instant))) return [stage.time];
    const flank = HAT_WIDTH / (stage.rate || main[1]?.rate || 1);
    return n === 0 ? [stage.time, stage.time + flank] : [stage.time - flank, stage.time, stage.time + flank];
  });
  const steps = new Set(model.times);
  return stagesOf("euler", times).map((stage) => ({ ...stage, isStep: steps.has(stage.time) }));
}

/**
 * The scheme of Ruppert et al.: the continuous adjoint equation K_σ w − K_ε dw/dt = q, integrated backwards from
 * w(T) = 0 by implicit Euler, and the sensitivity integral by the trapezoid rule. It is right to first order in the step.
 */
export function continuousAdjoint(plain: Solution, values: ArrayLike<number>): Gradients {
  const run = plain.model.solve(values, { stages: stagesWithHats(plain) });
  const { system, stages, model } = run;
  const names = Object.keys(run.quantities);
  const sums = new ElementSums(run, names.length);
  const sources = new QuantityPartials(run, names, () => sums);
  const vectors = (): Float64Array[] => names.map(() => system.vector());
  const scaled = (all: Float64Array[], factor: number): Float64Array[] =>
    all.map((vector) => vector.map((entry) => factor * entry));
  const solver = new ExactSolver(system, run.jacobian, run.tolerance);
  const solveAt = (rate: number, loads: Float64Array[]): void => {
    const copies = loads.map((load) => load.slice());
    solver.prepare(rate);
    solver.solve(copies, loads);
    solver.check(copies, loads);
  };

  let later = vectors();
  for (const stage of stages.toReversed()) {
    const potential = sources.moveTo(stage);
    sources.differentiate(stage, potential);
    const next = stages[stage.index + 1];
    const now = vectors();
    if (next) {
      system.applyTangent("permittivity", scaled(later, next.rate), now);
      names.forEach((name, k) => {
        const height = model.problem.quantities[name].kind.integrated ? 1 / stage.weight : next.rate;
        axpy(now[k], height, sources.partials[k].potential);
      });
      solveAt(next.rate, now);
    }
    sums.add(
      "conductivity",
      now.map((w, k) => w.map((entry, i) => sources.partials[k].power * potential[i] - stage.weight * entry)),
    );
    if (next && sums.needs("permittivity")) {
      const halfRise = now.map((w, k) => w.map((entry, i) => (later[k][i] - entry) / 2));
      sums.add("permittivity", halfRise);
      sources.moveTo(next);
      sums.add("permittivity", halfRise);
    }
    later = now;
  }

  // The term w(0) · dQ/dp, in which the DC start's own dependence on the design costs one more solve.
  sources.moveTo(stages[0]);
  sums.add("permittivity", later);
  const start = vectors();
  system.applyTangent("permittivity", later, start);
  solveAt(0, start);
  sums.add("conductivity", scaled(start, -1));
  addWork(plain.work, run.work);
  return sources.gradients(names.map((_, k) => sums.gradient(k, sources.partials[k].nodes)));
}
