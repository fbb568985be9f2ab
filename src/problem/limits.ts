import type { Governing, LimitResult, Optimum } from "../run-format/results.js";
import { designOf, type Goal, ONLY_CASE, type Study } from "../study/study.js";
import type { DesignSample, Formulation, Member } from "./formulation.js";

/** A limit is active if the design is this close to it. */
const NEAR = 0.01;
const RELAXATION = 0.1;

/** How a design stands against its objective's terms and its limits. */
export function limitsOf(
  study: Study,
  goal: Goal,
  formulation: Formulation,
  sample: DesignSample,
  multipliers: number[],
): Pick<Optimum, "terms" | "limits"> {
  const governing = ({ loadCase, scenario }: Member): Governing => ({
    case: loadCase === ONLY_CASE ? undefined : loadCase,
    corner: scenario > 0 ? designOf(study.tolerances, formulation.corners[scenario - 1].shares) : undefined,
  });
  const terms = goal.terms.map((term) => {
    const worst = formulation.worstOf(term, term.weight, sample.readings);
    return { name: term.name, weight: term.weight, value: worst.value, ...governing(worst) };
  });
  const limits = formulation.limits.map((limit): LimitResult => {
    const sign = limit.bound === "max" ? 1 : -1;
    const worst = formulation.worstOf(limit, sign, sample.readings);
    const own = formulation.constrained.flatMap((entry, i) => (entry.limit === limit ? [i] : []));
    const excess = Math.max(...own.map((i) => sample.constraints[i].exact));
    const multiplier = own.reduce((sum, i) => sum + (multipliers[i] ?? 0), 0);
    const active = multiplier > 0 && excess > -NEAR;
    const relaxed = study.quantities[limit.quantity].positive ? sign * Math.log(1 + sign * RELAXATION) : RELAXATION;
    const gain = formulation.isLogarithmic
      ? -Math.expm1(-multiplier * relaxed)
      : (multiplier * relaxed) / Math.abs(sample.score);
    const { name, bound, value } = limit;
    return {
      name,
      bound,
      limit: value,
      value: worst.value,
      holds: excess <= 0,
      active,
      gainIfRelaxed: active ? gain : undefined,
      ...governing(worst),
    };
  });
  return { terms, limits };
}
