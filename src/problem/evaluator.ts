import { SolveError } from "../base/errors.js";
import { formatValue } from "../base/units.js";
import { mapValues } from "../base/vectors.js";
import type { Guide } from "../eqs/integrator.js";
import { addWork, noWork, type Work } from "../eqs/jacobian.js";
import { Model } from "../model/model.js";
import { nearZero } from "../model/step-error.js";
import type { Reading } from "../quantities/quantity.js";
import { adjoint } from "../sensitivity/adjoint.js";
import { type Input, keyOf, ONLY_CASE, type Study, startOf } from "../study/study.js";
import { doubtsAboutSteps, type Note, withChosenSteps } from "./time-steps.js";

/** Each quantity in each load case, under the key quantity@case. */
export type Readings = Record<string, Reading & { gradient?: number[] }>;

export interface Request {
  sharpness?: number;
  /** The keys to differentiate. */
  gradientsOf?: string[];
  /** Solves under the same label start from one another. Without one, the result has no history at all. */
  warm?: string;
}

/** All load cases of a study, as a function of some parameters. */
export class Evaluator {
  readonly work: Work = noWork();
  private readonly guides = new Map<string, Guide | undefined>();

  constructor(readonly models: Record<string, Model>) {}

  get grids(): Record<string, number[]> {
    return mapValues(this.models, ({ times }) => times);
  }

  on(grids: Record<string, number[]>): Evaluator {
    return new Evaluator(mapValues(this.models, (model, loadCase) => model.on(grids[loadCase])));
  }

  /** Itself if the steps that are to be chosen suit this design, and otherwise one with better steps. */
  suitedTo(values: ArrayLike<number>, note?: Note): Evaluator {
    const models = mapValues(this.models, (model, loadCase) => withChosenSteps(model, values, loadCase, note));
    return Object.keys(models).every((name) => models[name] === this.models[name]) ? this : new Evaluator(models);
  }

  /** Warnings of the time grids on which these readings were made. `chosenToo` also checks those that were chosen. */
  doubtsAbout(values: ArrayLike<number>, readings: Readings, chosenToo: boolean = false): string[] {
    return Object.entries(this.models).flatMap(([loadCase, model]) => {
      const own = mapValues(model.problem.quantities, (_, name) => readings[keyOf(name, loadCase)]);
      return model.problem.time.tolerance && !chosenToo ? [] : doubtsAboutSteps(model, values, own, loadCase);
    });
  }

  /** Drops the solutions that warm starts would use. */
  forget(): void {
    this.guides.clear();
  }

  evaluate(values: ArrayLike<number>, { sharpness, gradientsOf = [], warm }: Request = {}): Readings {
    const readings: Readings = {};
    for (const [loadCase, model] of Object.entries(this.models)) {
      const label = `${warm}@${loadCase}`;
      this.work.forwardSolves++;
      const run = model.solve(values, { sharpness, guide: warm === undefined ? undefined : this.guides.get(label) });
      if (warm !== undefined) this.guides.set(label, run.trajectory.guide);
      const wanted = Object.keys(run.readings).filter((name) => gradientsOf.includes(keyOf(name, loadCase)));
      const gradients = wanted.length > 0 ? adjoint(run, wanted).gradients : {};
      for (const [name, reading] of Object.entries(run.readings))
        readings[keyOf(name, loadCase)] = { ...reading, gradient: gradients[name] };
      addWork(this.work, { ...run.work, forwardSolves: 0 });
    }
    return readings;
  }
}

/** Steps that are to be chosen suit the study's own design. */
export function evaluatorOf(study: Study, inputs: Input[] = study.variables, note?: Note): Evaluator {
  const parameters = inputs.map(({ parameter }) => parameter);
  const models = mapValues(study.cases, (problem) => new Model(problem, parameters));
  return new Evaluator(models).suitedTo(startOf(inputs), note);
}

/** Two solutions of one design differ by the solver's tolerance alone. Anything more means that one is wrong. */
export function checkRepeatable(study: Study, evaluator: Evaluator, first: Readings, again: Readings): void {
  const allowed = Math.min(0.01, Math.max(1e-4, 1e5 * study.data.solver.tolerance));
  for (const [key, { value }] of Object.entries(again)) {
    const { dimension } = study.quantities[key.split("@")[0]];
    const model = evaluator.models[key.split("@")[1] ?? ONLY_CASE];
    const scale = Math.max(Math.abs(value), nearZero(model, key.split("@")[0]));
    if (Math.abs(value - first[key].value) <= allowed * scale) continue;
    const [one, other] = [first[key].value, value].map((size) => formatValue(size, dimension, 6));
    throw new SolveError(
      `The same design gave ${key} as ${one} and then as ${other}, so there is no result. Lower solver.tolerance, and start a new run instead of resuming this one.`,
    );
  }
}

/** The case in which a quantity is largest or, with `sign` −1, least. */
export function governingCase(readings: Readings, quantity: string, cases: string[], sign: number = 1): string {
  const size = (loadCase: string): number => sign * readings[keyOf(quantity, loadCase)].value;
  return cases.reduce((worst, loadCase) => (size(loadCase) > size(worst) ? loadCase : worst));
}

/** Something of each reading under its own key, and of each quantity's largest case under the quantity's name. */
export function byQuantity<T>(
  study: Study,
  readings: Readings,
  pick: (reading: Readings[string]) => T,
): Record<string, T> {
  const largest = mapValues(
    study.quantities,
    ({ cases }, name) => readings[keyOf(name, governingCase(readings, name, cases))],
  );
  return mapValues({ ...largest, ...readings }, pick);
}

/** The true values. */
export function quantitiesOf(study: Study, readings: Readings): Record<string, number> {
  return byQuantity(study, readings, ({ value }) => value);
}

export function allKeys(study: Study): string[] {
  return Object.entries(study.quantities).flatMap(([name, { cases }]) =>
    cases.map((loadCase) => keyOf(name, loadCase)),
  );
}
