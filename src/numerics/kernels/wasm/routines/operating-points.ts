// AssemblyScript: the loops of eqs/operating-points.ts. Tangents are those of current and charge together.

import { laneExp, laneLog } from "../lanes";
import type { IntsInOut, Reals, RealsInOut, RealsOut } from "./arrays";
import type { Tangent } from "./fluxes";

/** A flux within this factor of the one that was aimed at is close enough. */
const CLOSE = 1.35;
/** One move lowers an element's flux to no less than this share. */
const LEAST_SHARE = 0.01;

/** A field on each element, and its strength. */
export class ElementField {
  constructor(
    public fieldX: Reals,
    public fieldY: Reals,
    public field: Reals,
  ) {}
}

/** The flux along the field `at` that the tangent about `point` predicts. */
export function predictFluxes(fluxes: RealsOut, tangent: Tangent, point: ElementField, at: ElementField): void {
  for (let e = 0, n = fluxes.length; e < n; e++) {
    const secant = tangent.secant[e];
    const before = point.field[e];
    const aligned = at.fieldX[e] * point.fieldX[e] + at.fieldY[e] * point.fieldY[e];
    const along = secant * at.field[e] + (tangent.bend[e] * (aligned - before * before) * aligned) / at.field[e];
    fluxes[e] = max(along, LEAST_SHARE * secant * before);
  }
}

/** Minus the flux over the field that the tangent at the strength `field` gives at the strength `full`. */
export function takeTangentFactors(factors: RealsOut, tangent: Tangent, field: Reals, full: Reals): void {
  for (let e = 0, n = factors.length; e < n; e++) {
    const own = field[e];
    factors[e] = -tangent.secant[e] - (own === full[e] ? 0 : tangent.bend[e] * (1 - own / full[e]) * own * own);
  }
}

/** Shrinks a field from the strength `full` to `field`. */
export function shrinkField(x: RealsInOut, y: RealsInOut, field: Reals, full: Reals): void {
  for (let e = 0, n = field.length; e < n; e++) {
    if (field[e] === full[e]) continue;
    x[e] *= field[e] / full[e];
    y[e] *= field[e] / full[e];
  }
}

// @inline
function overshoot(secant: f64, field: f64, aim: f64): f64 {
  const ratio = aim > 0 ? (secant * field) / aim : 1;
  // A law that has overflowed gives NaN.
  return ratio > 0 ? ratio : Infinity;
}

/** The largest factor, from 1 up, by which a flux exceeds its aim. Those that are not close go into `open`, up to a −1. */
export function findOvershoots(open: IntsInOut, secant: Reals, field: Reals, aims: Reals): f64 {
  let largest: f64 = 1;
  let count = 0;
  for (let e = 0, n = aims.length; e < n; e++) {
    const ratio = overshoot(secant[e], field[e], aims[e]);
    if (ratio > largest) largest = ratio;
    if (ratio >= CLOSE) open[count++] = e;
  }
  open[count] = -1;
  return largest;
}

/**
 * For the elements in `open`, a step of Newton's method on ln(flux) over ln(field), within a bracket from `low` to
 * `high`. Those that are close already leave the list.
 */
export function approachAims(
  open: IntsInOut,
  field: RealsInOut,
  low: RealsInOut,
  high: RealsInOut,
  tangent: Tangent,
  aims: Reals,
): void {
  let count = 0;
  for (let k = 0; open[k] >= 0; k++) {
    const e = open[k];
    const own = field[e];
    const ratio = overshoot(tangent.secant[e], own, aims[e]);
    if (ratio < CLOSE && ratio * CLOSE > 1) continue;
    if (ratio < 1) low[e] = own;
    else high[e] = own;
    const power = 1 + (tangent.bend[e] * own * own) / tangent.secant[e];
    const next = own * f64x2.extract_lane(laneExp(f64x2.div(laneLog(f64x2.splat(ratio)), f64x2.splat(-power))), 0);
    field[e] = ratio < Infinity && next > low[e] && next < high[e] ? next : (low[e] + high[e]) / 2;
    open[count++] = e;
  }
  open[count] = -1;
}
