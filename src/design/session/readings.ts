import { SolveError } from "../../base/errors.js";
import { spanAt } from "../../base/ranges.js";
import { formatValue } from "../../base/units.js";
import { mapValues } from "../../base/vectors.js";
import type { Method, Solved } from "../../formats/run/results.js";
import type { Model } from "../../physics/model/model.js";
import { nearZero } from "../../physics/model/trace.js";
import type { Reading } from "../../physics/quantities/quantity.js";
import type { Contested } from "../formulas/arithmetic.js";
import { designOf, keyOf, ONLY_CASE, type Study, worstSign } from "../study/study.js";

/** Each quantity in each load case, under the key quantity@case. */
export type Readings = Record<
  string,
  Reading &
    Contested & {
      /** The size below which it cannot be told from 0. */
      nearZero?: number;
      /** How its gradient was found. */
      method?: Method;
    }
>;

/** Two solutions of one design differ by the solver's tolerance alone. Anything more means that one is wrong. */
export function checkRepeatable(study: Study, models: Record<string, Model>, first: Readings, again: Readings): void {
  const allowed = Math.min(0.01, Math.max(1e-4, 1e5 * study.data.solver.tolerance));
  for (const [key, { value }] of Object.entries(again)) {
    const { dimension, formula } = study.quantities[key.split("@")[0]];
    if (formula) continue;
    const model = models[key.split("@")[1] ?? ONLY_CASE];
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

/** Something of each reading under its own key, and of each quantity's largest case under the quantity's name. Of a margin, that is its least. */
export function byQuantity<T>(
  study: Study,
  readings: Readings,
  pick: (reading: Readings[string]) => T,
): Record<string, T> {
  const largest = mapValues(
    study.quantities,
    (quantity, name) => readings[keyOf(name, governingCase(readings, name, quantity.cases, worstSign(quantity)))],
  );
  return mapValues({ ...largest, ...readings }, pick);
}

/** A reading's relative change per whole range of each variable, at a design. */
export const relativeSlopes = (
  { variables }: Study,
  design: number[],
  { value, gradient = [] }: Readings[string],
): number[] => variables.map((variable, j) => (gradient[j] * spanAt(variable, design[j])) / Math.abs(value) || 0);

/** The true values. */
export function quantitiesOf(study: Study, readings: Readings): Record<string, number> {
  return byQuantity(study, readings, ({ value }) => value);
}

/** Errors under the same names. That of a quantity's worst case allows for another case being the worst. */
export function errorsOf(study: Study, readings: Readings, byKey: Record<string, number>): Record<string, number> {
  const quantities = quantitiesOf(study, readings);
  const overall = Object.entries(study.quantities).flatMap(([name, { cases }]) => {
    const keys = cases.map((loadCase) => keyOf(name, loadCase));
    const error = Math.max(...keys.map((key) => byKey[key] - Math.abs(quantities[key] - quantities[name])));
    return Number.isNaN(error) ? [] : [[name, error]];
  });
  return { ...Object.fromEntries(overall), ...byKey };
}

export function allKeys(study: Study): string[] {
  return Object.entries(study.quantities).flatMap(([name, { cases }]) =>
    cases.map((loadCase) => keyOf(name, loadCase)),
  );
}

export function solvedOf(study: Study, byCase: Record<string, Model>, design: number[], readings: Readings): Solved {
  const models = Object.values(byCase);
  const isDc = ({ problem }: Model): boolean => (problem.time.start ?? "dc") === "dc";
  const withoutDc = !models.some(isDc) || undefined;
  const peaks = Object.entries(
    byQuantity(study, readings, (reading) => {
      const model =
        byCase[
          Object.keys(readings)
            .find((key) => readings[key] === reading)
            ?.split("@")[1] ?? ONLY_CASE
        ];
      const { time, point } = reading;
      return { time, point, ...(!withoutDc && model && !isDc(model) && { withoutDc: true }) };
    }),
  );
  return {
    design: designOf(study.variables, design),
    quantities: quantitiesOf(study, readings),
    peaks: Object.fromEntries(peaks.filter(([, { point }]) => point)) as Solved["peaks"],
    nodes: models[0].discretization.dofOf.length,
    steps: models.reduce((sum, { times }) => sum + times.length - 1, 0),
    startsAt: Math.min(...models.map(({ times }) => times[0])) || undefined,
    withoutDc,
  };
}
