/** A limit as an optimizer sees it: its relative excess, by logarithms where the quantity is positive. */

import { maxAbs } from "../../base/vectors.js";
import type { Evaluation } from "../../numerics/optimize/objective.js";
import type { Constraint } from "../../numerics/optimize/sample.js";
import type { Contender } from "../../physics/sensitivity/leading-peaks.js";
import { contendersOf } from "../formulas/arithmetic.js";
import type { Readings } from "../session/readings.js";
import type { Limit, Study } from "../study/study.js";

/** A limit of 0 is measured against this share of its quantity's size, or of how much that can change. */
const OF_RANGE = 0.02;
/** And so is one that is below this share of that. */
const AS_ZERO = 1e-4;
/** A quantity that is 0 by symmetry is left with rounding of this share of the size at which it counts as near 0. */
const ROUNDING = 1e-5;

export const signOfLimit = ({ bound }: Limit): number => (bound === "max" ? 1 : -1);

export const isLogarithmicLimit = (study: Study, { quantity, value }: Limit): boolean =>
  study.quantities[quantity].positive && value > 0;

/** What the excess over a limit is a share of, if not by logarithms. `readings` are those at the start. */
export function limitScaleOf({ value }: Limit, readings: Readings[string][]): number {
  const sizes = readings.flatMap(({ value: own, gradient = [], nearZero = 0 }) => [
    OF_RANGE * maxAbs([own, ...gradient]),
    nearZero,
  ]);
  const size = Math.max(...sizes);
  return (Math.abs(value) > AS_ZERO * size ? Math.abs(value) : size) || 1;
}

export function constraintOf(
  study: Study,
  limit: Limit,
  reading: Readings[string],
  scale: number,
  correction: number = 0,
): Constraint {
  const sign = signOfLimit(limit);
  const floor = 1e-30 * limit.value;
  const rowOf = ({ value, gradient }: Contender): Evaluation => {
    const slopes = (factor: number): Float64Array =>
      new Float64Array(study.variables.length).map((_, j) => factor * (gradient?.[j] ?? 0));
    if (isLogarithmicLimit(study, limit))
      return {
        value: correction + sign * Math.log(Math.max(value, floor) / limit.value),
        gradient: slopes(value > floor ? sign / value : 0),
      };
    const rounding = Math.abs(limit.value) < (reading.nearZero ?? 0) ? ROUNDING * (reading.nearZero as number) : 0;
    return { value: correction + (sign * (value - limit.value) - rounding) / scale, gradient: slopes(sign / scale) };
  };
  const smooth = rowOf({ value: reading.smooth, gradient: reading.gradient });
  return {
    ...smooth,
    exact: rowOf(reading).value,
    parts: contendersOf(reading, sign).map((part) => ({ ...rowOf(part), isFlank: part.isFlank })),
  };
}
