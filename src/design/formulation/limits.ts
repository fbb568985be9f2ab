import { mapValues } from "../../base/vectors.js";
import type { Governing, LimitResult, Optimum } from "../../formats/run/results.js";
import { lagrangianGradient, type Outcome } from "../../numerics/optimize/sample.js";
import type { Readings } from "../session/readings.js";
import { designOf, ONLY_CASE, type Study } from "../study/study.js";
import type { DesignSample, Formulation, Member } from "./formulation.js";

/** A limit is active if the design is this close to it. */
const NEAR = 0.01;
/** Gains are given for relaxing a limit by this share of itself, and for moving a bound by this share of the range. */
const RELAXATION = 0.1;
/** A limit or a bound with less than this share of the largest one's part in a conflict is not named. */
const NOTABLE = 0.01;
const ON_BOUND = 1e-4;

/**
 * How a design stands against its objective's terms, its limits and its bounds.
 * `outcome` is the optimizer's, if it converged or found the limits in conflict.
 */
export function standingOf(
  study: Study,
  formulation: Formulation,
  sample: DesignSample,
  outcome: Outcome<DesignSample> | undefined,
  finer: Readings[] | undefined,
): Pick<Optimum, "terms" | "limits" | "effects" | "bounds" | "conflict"> {
  const governing = ({ loadCase, scenario }: Member): Governing => ({
    case: loadCase === ONLY_CASE ? undefined : loadCase,
    corner: scenario > 0 ? designOf(study.tolerances, formulation.corners[scenario - 1].shares) : undefined,
  });
  const terms = formulation.goal.terms.map((term) => {
    const worst = formulation.worstOf(term, term.weight, sample.readings);
    return { name: term.name, weight: term.weight, value: worst.value, ...governing(worst) };
  });

  const converged = outcome?.status === "converged";
  const multipliers = outcome?.weights.slice(outcome.weights.length - formulation.constrained.length) ?? [];
  const gainOf = (fall: number): number =>
    formulation.isLogarithmic ? -Math.expm1(-fall) : fall / Math.abs(sample.score);
  const excesses = [sample.readings, ...(finer ? [finer] : [])].map((readings) => formulation.excesses(readings));
  const pulls: number[] = [];
  const limits = formulation.limits.map((limit): LimitResult => {
    const sign = limit.bound === "max" ? 1 : -1;
    const worst = formulation.worstOf(limit, sign, sample.readings);
    const own = formulation.constrained.flatMap((entry, i) => (entry.limit === limit ? [i] : []));
    const multiplier = own.reduce((sum, i) => sum + (multipliers[i] ?? 0), 0);
    pulls.push(multiplier);
    const active = converged && multiplier > 0 && own.some((i) => sample.constraints[i].exact > -NEAR);
    const relaxed = study.quantities[limit.quantity].positive ? sign * Math.log(1 + sign * RELAXATION) : RELAXATION;
    return {
      name: limit.name,
      bound: limit.bound,
      limit: limit.value,
      value: worst.value,
      finerValue: finer && formulation.worstOf(limit, sign, finer).value,
      holds: excesses.every((all) => own.every((i) => all[i] <= 0)),
      active,
      gainIfRelaxed: active ? gainOf(multiplier * relaxed) : undefined,
      ...governing(worst),
    };
  });
  if (!outcome) return { terms, limits };

  const slopes = lagrangianGradient(outcome.sample, outcome.weights);
  const held = study.variables.flatMap(({ name }, j) => {
    const bound = slopes[j] > 0 ? ("min" as const) : ("max" as const);
    const room = bound === "min" ? sample.x[j] : 1 - sample.x[j];
    return room < ON_BOUND ? [{ variable: name, bound, slope: Math.abs(slopes[j]) }] : [];
  });
  if (converged) {
    const perShare = formulation.isLogarithmic ? 1 : 1 / Math.abs(sample.score);
    const bounds = held.map(({ slope, ...bound }) => ({ ...bound, gainIfMoved: gainOf(RELAXATION * slope) }));
    return {
      terms,
      limits,
      bounds,
      effects: mapValues(designOf(study.variables, slopes), (slope) => slope * perShare),
    };
  }
  const steepest = Math.max(NOTABLE, ...held.map(({ slope }) => slope));
  const conflict = {
    limits: [...new Set(limits.filter((_, k) => pulls[k] > NOTABLE * NOTABLE).map(({ name }) => name))],
    bounds: held
      .filter(({ slope }) => slope > NOTABLE * steepest)
      .sort((a, b) => b.slope - a.slope)
      .map(({ variable, bound }) => ({ variable, bound })),
  };
  return { terms, limits, conflict };
}
