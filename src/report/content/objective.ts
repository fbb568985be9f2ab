/** The objective's error, and the gains that it leaves standing. */

import type { Estimated } from "../../base/digits.js";
import { sumOf } from "../../base/vectors.js";
import type { OptimizeResult } from "../../formats/run/results.js";
import { worstCase } from "./limits.js";
import type { Stated } from "./wording.js";

/** The objective of one of a search's designs. Each term's error is weighted and scaled as the term is. */
export function objectiveOf({ terms, start }: OptimizeResult, design: Stated & { objective: number }): Estimated {
  const errors = terms.map(({ name, weight }) => {
    const [before, after] = [start, design].map((own) => worstCase(own, name, Math.sign(weight)));
    return Math.abs((weight * (after.error ?? 0)) / before.value);
  });
  return { value: design.objective, error: design.errors && sumOf(errors) };
}

/** Whether a gain, as a share of the objective, is smaller than the objective's error. */
export function isBelowError(result: OptimizeResult, gain: number): boolean {
  const { value, error = 0 } = objectiveOf(result, result);
  return gain * Math.abs(value) < error;
}
