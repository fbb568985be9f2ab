/** The error of each of a design's quantities, from its mesh and its steps together, and the warnings that they earn. */

import { SolveError } from "../../base/errors.js";
import { formatNumber, formatValue } from "../../base/units.js";
import { mapValues } from "../../base/vectors.js";
import { describePoint } from "../../device/geometry/mesh.js";
import type { Numbers } from "../../formats/run/results.js";
import { canSplit, frozen, type MeshErrors, meshErrors, SplitMesh } from "../../physics/accuracy/mesh-error.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import type { Model } from "../../physics/model/model.js";
import { withValues } from "../../physics/model/parameters.js";
import { farThinned, stepErrors, type Thinned, thinned } from "../../physics/model/step-error.js";
import { type Estimate, relativeOf, type Trace, trace } from "../../physics/model/trace.js";
import { formulaErrors } from "../formulas/formula.js";
import { keyOf, type Study } from "../study/study.js";
import { MOST_ADAPTED_NODES, type Shortfall } from "./adaptation.js";
import { inCase, type Note, roughPercent, WorkNotes } from "./notes.js";
import { errorsOf, type Readings } from "./readings.js";

/** A fixed mesh or grid earns a warning beyond this error. */
const TRUSTED_ERROR = 0.02;
/** An estimate scatters, so one that was made for this design earns a warning only beyond so many times its tolerance. */
const SCATTER = 1.5;
/** What the solver leaves in a quantity, over its tolerance for the potentials. A periodic start leaves more. */
const SOLVER_NOISE = { marched: 50, periodic: 5e4 };

/** What has been measured of one design so far, by load case. */
export interface KnownErrors {
  steps?: Record<string, Record<string, Estimate>>;
  mesh?: Record<string, MeshErrors>;
}

export interface Assessment {
  /** By quantity, as results list them. Absent if they were not estimated. */
  errors?: Numbers;
  warnings: string[];
}

/** One design in all its load cases. */
export class Assessor {
  private readonly far = new Map<string, Thinned | undefined>();
  private readonly notes: WorkNotes;

  /** `measured` is added to. */
  constructor(
    private readonly study: Study,
    private readonly models: Record<string, Model>,
    private readonly values: number[],
    private readonly measured: KnownErrors,
    note?: Note,
  ) {
    this.notes = new WorkNotes(note, "Estimating the errors");
  }

  /** Throws a Runaway if the design has no solution on the split mesh. */
  meshErrors(readings?: Readings): Record<string, MeshErrors> {
    const { study, models, values, measured } = this;
    if (measured.mesh) return measured.mesh;
    const share = study.adaptivity?.tolerance ?? TRUSTED_ERROR;
    const options = { share, adapts: study.adaptivity !== undefined, onStep: this.notes.onStep };
    const split = new SplitMesh(mapValues(models, (model) => frozen(model, values)));
    measured.mesh = mapValues(models, (model, loadCase) => {
      const own = readings ? ownOf(readings, model, loadCase) : trace(model, values, share).readings;
      const rough = this.farThinned(loadCase, own) ?? thinned(model, values, own);
      const levels = mapValues(own, ({ value }) => [value]);
      return meshErrors(split, loadCase, rough?.model ?? model, rough?.trace ?? { readings: own, levels }, options);
    });
    split.release();
    return measured.mesh;
  }

  /** `shortfalls` are those of adapting the mesh. Throws a Runaway if the design has no solution on the split mesh. */
  assess(readings: Readings, shortfalls: Record<string, Shortfall> = {}): Assessment {
    const { study, models } = this;
    const isWanted = study.data.solver.estimate !== false;
    const warnings: string[] = [];
    const steps = mapValues(models, (model, loadCase) =>
      isWanted || model.problem.time.tolerance ? this.checkSteps(loadCase, readings, warnings) : undefined,
    );
    const mesh = isWanted || study.adaptivity ? this.checkMesh(readings, shortfalls, warnings) : undefined;
    if (!isWanted || !mesh) return { warnings };
    const byKey = Object.entries(mesh).flatMap(([loadCase, { estimates }]) => {
      const { time, solver } = models[loadCase].problem;
      const noise = solver.tolerance * SOLVER_NOISE[time.start === "periodic" ? "periodic" : "marched"];
      const ofSteps = steps[loadCase];
      return Object.entries(ofSteps ? estimates : {}).map(([name, { error, size }]) => [
        keyOf(name, loadCase),
        error + (ofSteps?.[name]?.error ?? 0) + noise * size,
      ]);
    });
    const measured = Object.fromEntries(byKey);
    const errors = errorsOf(study, readings, { ...measured, ...this.checkFormulas(readings, measured, warnings) });
    return { errors, warnings };
  }

  private checkFormulas(readings: Readings, measured: Numbers, warnings: string[]): Numbers {
    if (!this.study.formulaOrder?.length) return {};
    const [{ problem, parameters }] = Object.values(this.models);
    const errors = formulaErrors(this.study, readings, measured, withValues(problem.device, parameters, this.values));
    const beyond = Object.entries(errors)
      .filter(
        ([key, error]) =>
          error > TRUSTED_ERROR * Math.abs(readings[key].value) && this.study.quantities[key.split("@")[0]].positive,
      )
      .map(([key, error]) => this.mayBeOff(key, { error, size: Math.abs(readings[key].value) }));
    if (beyond.length > 0)
      warnings.push(
        `Formulas pass on the errors of their quantities: ${beyond.join(", and ")}. ${meshMend(this.study)}, or shorten the steps.`,
      );
    return errors;
  }

  private farThinned(loadCase: string, own: Trace["readings"]): Thinned | undefined {
    const model = this.models[loadCase];
    if (!this.far.has(loadCase) && !model.problem.time.tolerance)
      this.far.set(loadCase, farThinned(model, this.values, own));
    return this.far.get(loadCase);
  }

  private checkSteps(loadCase: string, readings: Readings, warnings: string[]): Record<string, Estimate> | undefined {
    const model = this.models[loadCase];
    if (model.times.length < 2) return {};
    const { tolerance } = model.problem.time;
    const chosen = this.measured.steps?.[loadCase];
    const count = model.times.length - 1;
    const steps = `The ${count > 1 ? `${count} time steps` : "one time step"}${inCase(loadCase)}`;
    const areTooLong = `${steps} ${count > 1 ? "are" : "is"} too long`;
    const mend = chosen
      ? "It nearly cancels there, so more steps gain little. Judge it by its error, or measure it at another instant."
      : tolerance
        ? "They were chosen for another design; solve this one by itself."
        : "Give time its end alone, without steps and firstStep, to have them chosen.";
    try {
      const own = ownOf(readings, model, loadCase);
      const estimates = chosen ?? stepErrors(model, this.values, own, this.farThinned(loadCase, own));
      const beyond = Object.entries(estimates ?? {})
        .filter(([, estimate]) => relativeOf(estimate) > (tolerance ?? TRUSTED_ERROR))
        .map(([name, estimate]) => this.mayBeOff(name, estimate));
      if (!estimates) warnings.push(`${areTooLong} to follow the voltage, so the results may be far off. ${mend}`);
      if (beyond.length > 0) warnings.push(`${areTooLong}: ${beyond.join(", and ")}. ${mend}`);
      return estimates;
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      warnings.push(`${steps} could not be checked. ${error.message}`);
      return undefined;
    }
  }

  private checkMesh(
    readings: Readings,
    shortfalls: Record<string, Shortfall>,
    warnings: string[],
  ): Record<string, MeshErrors> | undefined {
    const { study } = this;
    const [{ problem, discretization }] = Object.values(this.models);
    const subject = `The mesh of ${discretization.dofOf.length} nodes`;
    const mend = `${meshMend(study)}.`;
    let mesh: Record<string, MeshErrors>;
    try {
      if (!canSplit(problem)) throw new SolveError("It is too large to be split. Add solver.estimate: false.");
      mesh = this.meshErrors(readings);
    } catch (error) {
      if (error instanceof Runaway)
        throw error.remarked(`${subject} is too coarse to show this, but a finer one does.`);
      if (!(error instanceof SolveError)) throw error;
      warnings.push(`${subject} could not be checked, so no errors are stated. ${error.message}`);
      return undefined;
    }
    const beyond: string[] = [];
    for (const [name, { cases, internal, formula }] of Object.entries(study.quantities)) {
      if (internal || formula) continue;
      const estimateIn = (loadCase: string): Estimate => mesh[loadCase].estimates[name];
      const worst = cases.reduce((a, b) => (relativeOf(estimateIn(b)) > relativeOf(estimateIn(a)) ? b : a));
      const [key, estimate] = [keyOf(name, worst), estimateIn(worst)];
      const tolerance = study.adaptivity?.tolerance;
      if (Object.hasOwn(shortfalls, key) && relativeOf(estimate) > (tolerance as number))
        warnings.push(
          `${this.mayBeOff(key, estimate)}, which is beyond geometry.tolerance. ${explain(shortfalls[key])}`,
        );
      else if (relativeOf(estimate) > (tolerance ? SCATTER * tolerance : TRUSTED_ERROR))
        beyond.push(this.mayBeOff(key, estimate));
    }
    const mendOwn = study.adaptivity ? "It was adapted to another design; solve this one by itself." : mend;
    if (beyond.length > 0) warnings.push(`${subject} is too coarse: ${beyond.join(", and ")}. ${mendOwn}`);
    const unresolved = [...new Set(Object.values(mesh).flatMap((own) => own.unresolved))];
    if (unresolved.length > 0)
      warnings.push(
        `${subject} does not follow ${unresolved.join(", or ")}, so the errors may be larger than stated. ${mend}`,
      );
    return mesh;
  }

  private mayBeOff(key: string, estimate: Estimate & { cancels?: boolean }): string {
    const { dimension } = this.study.quantities[key.split("@")[0]];
    const share = relativeOf(estimate);
    const amount =
      dimension === "temperature"
        ? `${formatNumber(estimate.error, 2)} K`
        : share < 1 && !estimate.cancels
          ? roughPercent(share)
          : formatValue(estimate.error, dimension, 2);
    return `${key} may be off by about ${amount}`;
  }
}

const ownOf = (readings: Readings, model: Model, loadCase: string): Trace["readings"] =>
  mapValues(model.problem.quantities, (_, name) => readings[keyOf(name, loadCase)]);

/** How to get a better mesh for a study. */
export function meshMend({ adaptivity, data: { geometry } }: Study): string {
  if (adaptivity) return "Lower geometry.tolerance";
  if ("template" in geometry) return "Raise geometry.refinement";
  if ("mesh" in geometry) return "Raise geometry.refinement, or make the mesh finer";
  const keys = (["refinement", "meshedAt"] as const).filter((key) => geometry[key] !== undefined);
  return `Remove ${keys.map((key) => `geometry.${key}`).join(" and ")} to have the mesh adapt, or refine it`;
}

function explain(shortfall: Shortfall): string {
  if (shortfall === "cancels") return "It nearly cancels, so more nodes gain little. Judge it by its error.";
  return "singularAt" in shortfall
    ? `The field at ${describePoint(shortfall.singularAt)} grows without bound as the mesh is refined, so this value says little. Round that corner with a fillet, measure a smooth part of the curve, or average with maxField.`
    : `It would take about ${formatNumber(shortfall.nodes, 1)} nodes, and a mesh that adapts has at most ${MOST_ADAPTED_NODES}. Loosen geometry.tolerance.`;
}
