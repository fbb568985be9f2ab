import { times } from "../../base/vectors.js";
import { axpy, maxNorm, rescale, setSum } from "../../numerics/kernels/routines.js";
import { type Allocate, withLentVectors } from "../../numerics/kernels/workspace.js";
import type { Branch } from "../coupling/branch.js";
import { isHeatedAt } from "../coupling/coupling.js";
import { heatRateOf } from "../heat/system.js";
import type { Gradients, Solution } from "../model/model.js";
import type { Partials } from "../quantities/quantity.js";
import type { FluxTerm } from "../terms/term.js";
import { HISTORY_DEPTH, type Stage, shareOfRun } from "../time/schemes.js";
import { ElementSums, type StageSums } from "./element-sums.js";
import { applyStorage, QuantityPartials, specOf } from "./quantity-partials.js";
import { closePeriod, isPeriodic, stageSolver, type Unclosed } from "./stage-solver.js";

export interface AdjointResult {
  gradients: Gradients;
  /** Per quantity and nonlinear conductivity, the derivative by ln of it on each element. */
  byLogConductivity: Record<string, Map<FluxTerm, Float64Array>>;
}

type Columns = (Float64Array | undefined)[];

/**
 * One sweep from the last stage back to the start:
 *   (dI/du + rate · dQ/du) λ = ∂G/∂u + dQ/du · carried,  where carried = Σ history weight · later λ,
 *   dG/dp += (∂G/∂P · u − λ) · ∂I/∂p + (carried − rate · λ) · ∂Q/∂p.
 * With heat, u holds the temperatures too, and the transposed Jacobian is that of both fields.
 */
class Sweep<S extends StageSums> {
  readonly quantities: QuantityPartials;
  private readonly scratch: Float64Array[];

  constructor(
    private readonly run: Solution,
    private readonly names: string[],
    readonly sums: S,
    private readonly allocate: Allocate,
  ) {
    this.quantities = new QuantityPartials(run, names, () => this.sums, allocate);
    this.scratch = this.vectors();
  }

  /**
   * A periodic run has multipliers on its mean current and its mean heat, the `closure`, in place of an equation for
   * its start. What is then left over of the derivative by the start is returned.
   */
  back(closure?: Float64Array[]): Unclosed {
    const { run, names, quantities, scratch } = this;
    const { coupling, stages } = run;
    const solve = stageSolver(run, true, this.allocate);
    const [multipliers, left] = [this.vectors(), closure ? this.vectors() : []];
    const sizes = names.map(() => 0);
    /** What later stages have passed to this stage and to those before it. */
    const pending = times(HISTORY_DEPTH, () => this.vectors());
    // Sweeping back, a quantity costs nothing until the last stage that it depends on.
    const started = names.map(() => false);
    const ofStarted = (all: Float64Array[]): Columns => all.map((vector, k) => (started[k] ? vector : undefined));

    for (const stage of stages.toReversed()) {
      const state = quantities.moveTo(stage);
      quantities
        .differentiate(stage, state, closure && ((k) => this.closingSums(stage, closure[k])))
        .forEach((depends, k) => {
          started[k] ||= depends;
        });
      const active = times(names.length, (k) => k).filter((k) => started[k]);
      const carried = pending.shift() as Float64Array[];
      applyStorage(
        run,
        active.map((k) => carried[k]),
        active.map((k) => scratch[k]),
      );
      for (const k of active) axpy(scratch[k], 1, quantities.partials[k].potential);
      if (closure && stage.index === 0) for (const multiplier of multipliers) multiplier.fill(0);
      else solve(stage, ofStarted(scratch), multipliers);
      left.forEach((own, k) => {
        sizes[k] += maxNorm(multipliers[k]);
        const from = stage.index === 0 ? 0 : run.system.discretization.size;
        axpy(own.subarray(from), 1, scratch[k].subarray(from));
        coupling?.addByTemperature(multipliers[k], -1, undefined, coupling.temperatureIn(own));
      });

      const powers = quantities.partials.map(({ power }) => power);
      this.addStage(stage, state, ofStarted(multipliers), ofStarted(carried), powers);
      pending.push(carried.map((vector) => vector.fill(0)));
      stage.history.forEach((weight, back) => {
        for (const k of active) axpy(pending[back][k], weight, multipliers[k]);
      });
    }
    if (closure && coupling)
      this.sums.addHeat(
        stages[0].time,
        coupling.temperatureIn(run.trajectory.at(0)),
        closure.map((own) => coupling.temperatureIn(own)),
      );
    return { left, sizes };
  }

  /** A margin changes by its factor times w · ∂R/∂p, at the state where the steady states end. */
  addMargins(isMargin: boolean[]): void {
    const { limit, steady } = this.run.branch as Branch;
    steady.coupling.moveTo(limit.state);
    steady.solver.prepare(steady.stage);
    const multiplier = steady.solver.multiplierHeld(limit.state, limit.vertex);
    rescale(multiplier, -limit.factor);
    const multipliers = isMargin.map((own) => (own ? multiplier : undefined));
    this.addStage(steady.stage, limit.state, multipliers, [], new Array(isMargin.length).fill(0));
  }

  private vectors(): Float64Array[] {
    const { length } = this.quantities.partials[0].potential;
    return this.names.map(() => this.allocate(length));
  }

  private closingSums(stage: Stage, closure: Float64Array): Partials["sums"] {
    const { coupling, stages, system } = this.run;
    const share = shareOfRun(stage, stages);
    const weights = closure.slice(0, system.discretization.size);
    rescale(weights, -share);
    return [
      { side: "conductivity", weights },
      ...(coupling ? [coupling.lossWeights(coupling.temperatureIn(closure), share)] : []),
    ];
  }

  /** Uses up `carried`. */
  private addStage(stage: Stage, state: Float64Array, multipliers: Columns, carried: Columns, powers: number[]): void {
    const { run, sums, scratch } = this;
    const coupling = isPeriodic(run) ? undefined : run.coupling;
    const { size } = run.system.discretization;
    const ofHeat = (columns: Columns): Columns => columns.map((column) => column?.subarray(size));
    const paired = multipliers.map((multiplier, k) => {
      if (multiplier) setSum(scratch[k], powers[k], state, -1, multiplier);
      return multiplier && scratch[k];
    });
    const weights =
      coupling && isHeatedAt(stage) && sums.needs("conductivity")
        ? ofHeat(multipliers).map((own) => own && coupling.lossWeights(own, 1))
        : [];
    sums.add("conductivity", paired, weights);
    carried.forEach((own, k) => {
      if (own && sums.needs("permittivity")) axpy(own.subarray(0, size), -stage.rate, multipliers[k] as Float64Array);
      if (own && coupling)
        axpy(own.subarray(size), -heatRateOf(stage), (multipliers[k] as Float64Array).subarray(size));
    });
    sums.add("permittivity", carried);
    if (coupling) sums.addHeat(stage.time, coupling.temperatureIn(state), ofHeat(multipliers), ofHeat(carried));
  }
}

function sweepBack<S extends StageSums>(run: Solution, names: string[], blank: () => S, allocate: Allocate): Sweep<S> {
  const swept = (closure?: Float64Array[]): Unclosed & { result: Sweep<S> } => {
    const result = new Sweep(run, names, blank(), allocate);
    return { ...result.back(closure), result };
  };
  const sweep = isPeriodic(run) ? closePeriod(run, names.length, true, swept) : swept().result;
  const isMargin = names.map((name) => specOf(run, name).kind.isMargin === true);
  if (isMargin.includes(true)) sweep.addMargins(isMargin);
  return sweep;
}

/** Sums of one's own choice over the adjoints of some quantities. `blank` makes empty ones. */
export function adjointSums<S extends StageSums>(run: Solution, names: string[], blank: () => S): S {
  return withLentVectors((allocate) => sweepBack(run, names, blank, allocate).sums);
}

/** The exact derivatives of the discrete quantities. */
export function adjoint(run: Solution, names: string[] = Object.keys(run.quantities)): AdjointResult {
  if (names.length === 0) return { gradients: {}, byLogConductivity: {} };
  return withLentVectors((allocate) => {
    const { sums, quantities } = sweepBack(run, names, () => new ElementSums(run, names.length, allocate), allocate);
    const byLog = (k: number): Map<FluxTerm, Float64Array> =>
      new Map(run.system.nonlinear.conductivity.map((term) => [term, sums.byLogProperty(k, term).slice()]));
    return {
      gradients: quantities.gradients(names.map((_, k) => sums.gradient(k, quantities.partials[k].nodes))),
      byLogConductivity: Object.fromEntries(names.map((name, k) => [name, byLog(k)])),
    };
  });
}
