import { mapValues, sumOf } from "../../base/vectors.js";
import type { Governing, LimitResult, Optimum } from "../../formats/run/results.js";
import { lagrangianGradient, multipliersOf, type Outcome } from "../../numerics/optimize/sample.js";
import type { Readings } from "../session/readings.js";
import { designOf, ONLY_CASE, type Study } from "../study/study.js";
import type { DesignSample, Formulation, Member } from "./formulation.js";
import { linearFalls } from "./gains.js";

/** A limit is active if the design is this close to it. */
const NEAR = 0.01;
/** Gains are given for relaxing a limit by this share of itself, and for moving a bound by this share of the range. */
const RELAXATION = 0.1;
/** A limit or a bound with less than this share of the largest one's part in a conflict is not named. */
const NOTABLE = 0.01;
const ON_BOUND = 1e-4;
const ROOM = 293.15;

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
  const multipliers = outcome ? multipliersOf(outcome) : [];
  const fallOf = linearFalls(sample);
  const perShare = 1 / Math.abs(formulation.slopeAt(sample.score) * sample.score);
  const gainOf = (fall: number): number => (formulation.isLogarithmic ? -Math.expm1(-fall) : fall * perShare);
  const excesses = [sample.readings, ...(finer ? [finer] : [])].map((readings) => formulation.excesses(readings));
  const pulls: number[] = [];
  const limits = formulation.limits.map((limit): LimitResult => {
    const sign = limit.bound === "max" ? 1 : -1;
    const worst = formulation.worstOf(limit, sign, sample.readings);
    const own = formulation.constrained.flatMap((entry, i) => (entry.limit === limit ? [i] : []));
    const multiplier = own.reduce((sum, i) => sum + (multipliers[i] ?? 0), 0);
    pulls.push(multiplier);
    const active = converged && multiplier > 0 && own.some((i) => sample.constraints[i].exact > -NEAR);
    // A temperature is relaxed by a share of its rise. A limit of 0 has no share to be relaxed by.
    const zero = study.quantities[limit.quantity].dimension === "temperature" ? ROOM : 0;
    const relief = formulation.reliefOf(limit, limit.value + sign * RELAXATION * Math.abs(limit.value - zero));
    const gainIfRelaxed = (): number => {
      const constraints = formulation.constrained.map((entry) => (entry.limit === limit ? relief : 0));
      return gainOf(Math.min(multiplier * relief, fallOf({ constraints })));
    };
    return {
      name: limit.name,
      bound: limit.bound,
      limit: limit.value,
      value: worst.value,
      finerValue: finer && formulation.worstOf(limit, sign, finer).value,
      holds: excesses.every((all) => own.every((i) => all[i] <= 0)),
      active,
      gainIfRelaxed: active && relief > 0 ? gainIfRelaxed() : undefined,
      ...governing(worst),
    };
  });
  if (!outcome) return { terms, limits };

  const slopes = lagrangianGradient(outcome.sample, outcome.weights);
  const held = study.variables.flatMap(({ name, group }, j) => {
    const bound = slopes[j] > 0 ? ("min" as const) : ("max" as const);
    const room = bound === "min" ? sample.x[j] : 1 - sample.x[j];
    return room < ON_BOUND ? [{ variable: name, group, index: j, bound, slope: Math.abs(slopes[j]) }] : [];
  });
  if (converged) {
    // The bounds of a profile or a list move together, and share the gain by their slopes.
    const bounds = [...new Set(held.map(({ group }) => group))].flatMap((group) => {
      const own = held.filter((entry) => entry.group === group);
      const moves: number[] = [];
      for (const { index, bound } of own) moves[index] = bound === "min" ? -RELAXATION : RELAXATION;
      const total = sumOf(own.map(({ slope }) => slope));
      const gain = gainOf(Math.min(RELAXATION * total, fallOf({ bounds: moves })));
      return own.map(({ variable, bound, slope }) => ({ variable, bound, gainIfMoved: (gain * slope) / total || 0 }));
    });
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
