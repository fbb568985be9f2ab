/** How values stand against the study's limits. */

import type { Estimated } from "../../base/digits.js";
import { formatValue } from "../../base/units.js";
import type { RunInfo } from "../../formats/run/results.js";
import { dimensionOf, estimatedOf, labelOf, type Stated } from "./wording.js";

type Limit = RunInfo["limits"][number];

const signOf = ({ bound }: Limit): number => (bound === "max" ? 1 : -1);

export const showLimit = (info: RunInfo, { name, bound, limit }: Limit): string =>
  `${labelOf(info, name)} ${bound === "max" ? "≤" : "≥"} ${formatValue(limit, dimensionOf(info, name))}`;

/** How far a value is beyond a limit; negative if the limit holds. */
export const limitExcess = (limit: Limit, value: number): number => signOf(limit) * (value - limit.limit);

/** A quantity in its largest load case or, with `sign` −1, its least. The error allows for another case being that. */
export function worstCase(measured: Stated, name: string, sign: number): Estimated {
  const cases = Object.keys(measured.quantities).filter((key) => key.startsWith(`${name}@`));
  const all = (cases.length > 0 ? cases : [name]).map((key) => estimatedOf(measured, key));
  const value = sign * Math.max(...all.map((own) => sign * own.value));
  const error = Math.max(...all.map((own) => (own.error ?? Number.NaN) - Math.abs(own.value - value)));
  return { value, error: Number.isNaN(error) ? undefined : error };
}

/** The value that a limit is judged by. */
export const limited = (measured: Stated, limit: Limit): Estimated => worstCase(measured, limit.name, signOf(limit));

/** Whether the error could overturn the verdict. `finerValue` counts if it is the worse. */
export function isWithinError(limit: Limit, { value, error }: Estimated, holds: boolean, finerValue?: number): boolean {
  const excess = Math.max(limitExcess(limit, value), limitExcess(limit, finerValue ?? value));
  return error !== undefined && (holds ? -excess : excess) < error;
}

/** Of a design on one mesh: whether it breaks a limit, and whether its error leaves that open. */
export function standing(measured: Stated, limit: Limit): { isBroken: boolean; isClose: boolean } {
  const worst = limited(measured, limit);
  const isBroken = limitExcess(limit, worst.value) > 0;
  return { isBroken, isClose: isWithinError(limit, worst, !isBroken) };
}

export const BY_LESS = "by less than the error";

export const showVerdict = (holds: boolean, isClose: boolean): string =>
  `${holds ? "holds" : "VIOLATED"}${isClose ? ` ${BY_LESS}` : ""}`;
