/**
 * A conductivity that is far above its neighbour's hardly matters until it comes near it. A slope of almost zero then
 * says nothing of the rest of its range, so a verdict on such a plateau is put to the test far away.
 */

import { difference, maxAbs } from "../../base/vectors.js";
import type { Box } from "./objective.js";
import { counterpartOf, lagrangianGradient, type Sample, sampleRows } from "./sample.js";
import { FLAT } from "./step-model.js";

/** Of more variables than this, some usually matter little. They are tried only if none matters. */
const FEW = 3;
/** A variable may lie on a plateau below this slope. Below the second, even the sign of the slope may be rounding. */
const [LEVEL, SIGNLESS] = [0.02, 1e-7];
/** Curvature counts if it was seen this near, and a variable has room if its bound is further. */
const NEAR = 0.05;
/** How far towards the bound the trials lie. */
const SHARES = [1, 0.5, 0.25];

/** Points to try before a verdict is believed. `weights` are those of the sample's rows. */
export function pointsBeyondPlateau(
  sample: Sample,
  weights: Float64Array,
  pairs: [Sample, Sample][],
  box: Box,
): Float64Array[] {
  const { x } = sample;
  const active = sampleRows(sample).filter((_, j) => weights[j] > 0);
  const slopes = lagrangianGradient(sample, weights);
  // Curvature from the steep ground before a plateau can also make a slope seem not worth a step.
  const isLevel = Array.from(
    x,
    (_, i) => Math.abs(slopes[i]) > LEVEL || active.every(({ gradient }) => Math.abs(gradient[i]) < LEVEL),
  );
  for (const other of pairs.flat()) {
    const move = difference(other.x, x);
    if (maxAbs(move) === 0 || maxAbs(move) > NEAR) continue;
    for (const row of active) {
      const turn = difference(counterpartOf(row, sampleRows(other), move).gradient, row.gradient);
      for (let i = 0; i < x.length; i++) if (Math.abs(turn[i]) > FLAT * maxAbs(move)) isLevel[i] = false;
    }
  }
  if (x.length > FEW && active.some(({ gradient }) => maxAbs(gradient) >= LEVEL)) return [];
  const ways = [false, true].map((isUphill) =>
    slopes.map((slope, i) => {
      const room = (slope > 0 !== isUphill ? box.lower[i] : box.upper[i]) - x[i];
      return isLevel[i] && Math.abs(room) > NEAR && (!isUphill || Math.abs(slope) < SIGNLESS) ? room : 0;
    }),
  );
  return ways
    .filter((way) => maxAbs(way) > 0)
    .flatMap((way) => SHARES.map((share) => x.map((own, i) => own + share * way[i])));
}
