import { mapValues } from "../base/vectors.js";
import type { Guide } from "../eqs/integrator.js";
import { addWork, noWork, type Work } from "../eqs/jacobian.js";
import type { Reading } from "../quantities/quantity.js";
import { adjoint } from "../sensitivity/adjoint.js";
import { Model, type Problem } from "../sensitivity/model.js";
import type { Parameter } from "../sensitivity/parameters.js";
import { keyOf, type Study } from "../study/study.js";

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
  readonly models: Record<string, Model>;
  readonly work: Work = noWork();
  private readonly guides = new Map<string, Guide | undefined>();

  constructor(cases: Record<string, Problem>, parameters: Parameter[], timesOf?: (loadCase: string) => number[]) {
    this.models = mapValues(cases, (problem, name) => new Model(problem, parameters, timesOf?.(name)));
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

export function evaluatorOf(study: Study, inputs: { parameter: Parameter }[] = study.variables): Evaluator {
  return new Evaluator(
    study.cases,
    inputs.map(({ parameter }) => parameter),
  );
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
