/** The gradients that a search needs: one for each leading peak of a maximum, by whichever method takes fewer sweeps. */

import { mapValues } from "../../base/vectors.js";
import type { Solution } from "../model/model.js";
import type { Quantity } from "../quantities/quantity.js";
import { adjoint } from "./adjoint.js";
import { direct } from "./direct.js";

/** A value that may become the largest, or the least, of several. */
export interface Contender {
  value: number;
  gradient?: number[];
  isFlank?: boolean;
}

export interface Differentiated {
  gradient: number[];
  /** Of a maximum: its leading peaks, the highest first. */
  highs?: Contender[];
  /** The same of a margin, the least first. */
  lows?: Contender[];
  method: "adjoint" | "direct";
}

/** As many peaks as variables can tie, and more may be about to. */
const PEAKS = { perVariable: 3, spare: 8, most: 100 };

/** A maximum is divided into its peaks if the run has watched them, and if it is above its entry in `floors`. Of a margin, that goes for its reciprocal. */
export function withLeadingPeaks(
  run: Solution,
  names: string[],
  floors: Record<string, number> = {},
): Record<string, Differentiated> {
  const count = run.model.parameters.length;
  const most = Math.min(PEAKS.most, PEAKS.perVariable * count + PEAKS.spare);
  const isLeast = (name: string): boolean => run.model.problem.quantities[name].kind.leastCounts === true;
  const peaks = Object.fromEntries(
    names.map((name) => [
      name,
      run.readings[name].value ** (isLeast(name) ? -1 : 1) > floors[name]
        ? (run.quantities[name].peaks?.(most) ?? [])
        : [],
    ]),
  );
  const rows = names.flatMap((name): [string, Quantity][] =>
    peaks[name].length > 0
      ? peaks[name].map(({ differentiate }, k) => [`${name}@${k}`, { ...run.quantities[name], differentiate }])
      : [[name, run.quantities[name]]],
  );
  // The adjoint takes a sweep for each row, and the direct method one for each parameter.
  const method = count < rows.length ? "direct" : "adjoint";
  const divided = { ...run, quantities: Object.fromEntries(rows) };
  const gradients = method === "direct" ? direct(divided) : adjoint(divided).gradients;
  return mapValues(peaks, (own, name): Differentiated => {
    if (own.length === 0) return { gradient: gradients[name], method };
    const each = own.map((_, k) => gradients[`${name}@${k}`]);
    return {
      gradient: each[0].map((_, j) => own.reduce((sum, { weight }, k) => sum + weight * each[k][j], 0)),
      [isLeast(name) ? "lows" : "highs"]: own.map(({ value, smooth, isFlank }, k) => ({
        value,
        isFlank: isFlank || undefined,
        gradient: each[k].map((slope) => (slope * value) / smooth),
      })),
      method,
    };
  });
}
