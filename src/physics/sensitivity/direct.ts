import { SolveError } from "../../base/errors.js";
import { mapValues, times } from "../../base/vectors.js";
import { axpy, innerProduct, maxNorm } from "../../numerics/kernels/routines.js";
import type { Branch } from "../coupling/branch.js";
import { isHeatedAt } from "../coupling/coupling.js";
import { heatRateOf } from "../heat/system.js";
import type { Gradients, Solution } from "../model/model.js";
import { type Perturbation, perturbationOf } from "../model/parameters.js";
import { HISTORY_DEPTH, shareOfRun } from "../time/schemes.js";
import { ElementSums } from "./element-sums.js";
import { EquationRates } from "./equation-rates.js";
import { applyStorage, QuantityPartials, specOf } from "./quantity-partials.js";
import { closePeriod, isPeriodic, stageSolver, type Unclosed } from "./stage-solver.js";

/**
 * Marches du/dp forwards for every parameter, and gives each quantity's row of derivatives. A periodic run begins at
 * `starts`, keeps their temperatures, and leaves minus its mean current and its mean heat.
 */
function march(
  run: Solution,
  names: string[],
  perturbations: Perturbation[],
  starts?: Float64Array[],
): Unclosed & { result: Gradients } {
  const { system, stages, coupling, integrator } = run;
  const { size } = system.discretization;
  let sums: ElementSums | undefined;
  const sources = new QuantityPartials(run, names, () => {
    sums ??= new ElementSums(run, names.length);
    return sums;
  });
  const solve = stageSolver(run, false);
  const vectors = (): Float64Array[] => perturbations.map(() => integrator.vector());
  const [loads, responses, left] = [
    vectors(),
    starts?.map((start) => start.slice()) ?? vectors(),
    starts ? vectors() : [],
  ];
  const storedRates = times(HISTORY_DEPTH, vectors);
  const ownStores = perturbations.map(({ velocity, changes }) =>
    velocity || changes.some(({ side }) => side === "permittivity" || side === "heatCapacity")
      ? integrator.vector()
      : undefined,
  );
  const sizes = perturbations.map(() => 0);
  const rows = names.map(() => perturbations.map(() => 0));

  for (const stage of stages) {
    const state = sources.moveTo(stage);
    const depends = sources.differentiate(stage, state);
    const powered = sources.partials.some(({ power }) => power !== 0);
    const rates = new EquationRates(run, state);
    const share = starts ? shareOfRun(stage, stages) : 0;
    perturbations.forEach((perturbation, j) => {
      const [load, ownStore] = [loads[j].fill(0), ownStores[j]];
      rates.addCurrentAndLosses(perturbation, Number(isHeatedAt(stage)), load);
      const ownPower = powered ? -innerProduct(load.subarray(0, size), state) : 0;
      for (let k = 0; k < names.length; k++) rows[k][j] += sources.partials[k].power * ownPower;
      if (starts) {
        coupling?.addCurrentRate(coupling.temperatureIn(starts[j]), -1, load);
        axpy(left[j], share, load);
      }
      if (!starts || stage.index === 0) rates.addHeatFlow(perturbation, stage.time, left[j] ?? load);
      if (ownStore) {
        rates.addStored(perturbation, ownStore.fill(0));
        axpy(load.subarray(0, size), -stage.rate, ownStore);
        axpy(load.subarray(size), -heatRateOf(stage), ownStore.subarray(size));
      }
      for (let back = 0; back < stage.history.length; back++) axpy(load, stage.history[back], storedRates[back][j]);
    });
    if (!starts || stage.index > 0) solve(stage, loads, responses);
    if (starts) system.applyTangent("conductivity", responses, loads);
    left.forEach((own, j) => {
      sizes[j] = Math.max(sizes[j], maxNorm(responses[j].subarray(0, size)));
      axpy(own.subarray(0, size), -share, loads[j]);
      coupling?.addLossRate(responses[j], share, coupling.temperatureIn(own));
    });

    const stores = storedRates.pop() as Float64Array[];
    applyStorage(run, responses, stores);
    storedRates.unshift(stores);
    responses.forEach((response, j) => {
      const ownStore = ownStores[j];
      if (ownStore) axpy(stores[j], 1, ownStore);
      for (let k = 0; k < names.length; k++)
        if (depends[k]) rows[k][j] += innerProduct(sources.partials[k].potential, response);
    });
  }
  const result = sources.partials.map(({ nodes }, k) => {
    const own =
      sums?.gradient(k, nodes) ??
      perturbations.map(({ velocity }) => (nodes && velocity ? innerProduct(nodes, velocity) : 0));
    return rows[k].map((sum, j) => sum + own[j]);
  });
  return { left, sizes, result: sources.gradients(result) };
}

/** The derivatives of the factor at which the steady states end. */
function marginRates(run: Solution, perturbations: Perturbation[]): number[] {
  const {
    limit,
    steady: { coupling, solver, stage },
  } = run.branch as Branch;
  coupling.moveTo(limit.state);
  const rates = new EquationRates(run, limit.state);
  const loads = perturbations.map((perturbation) => {
    const load = coupling.vector();
    rates.addCurrentAndLosses(perturbation, 1, load);
    rates.addHeatFlow(perturbation, stage.time, load);
    return load;
  });
  solver.prepare(stage);
  const responses = loads.map(() => coupling.vector());
  const growths = solver.solveHeld(limit.state, limit.vertex, 0, loads, responses);
  if (!growths.every(Number.isFinite))
    throw new SolveError("The gradient of the margin against runaway is not finite.");
  return growths.map((growth) => limit.factor * growth);
}

/** The direct sensitivity method. All parameters share each stage's factor and are solved in blocks. */
export function direct(run: Solution, names: string[] = Object.keys(run.quantities)): Gradients {
  const { parameters } = run.model;
  const perturbations = parameters.map((parameter) => perturbationOf(run, parameter));
  const marched = (starts?: Float64Array[]): ReturnType<typeof march> => march(run, names, perturbations, starts);
  const gradients = isPeriodic(run) ? closePeriod(run, parameters.length, false, marched) : marched().result;
  return mapValues(gradients, (row, name) => (specOf(run, name).kind.isMargin ? marginRates(run, perturbations) : row));
}
