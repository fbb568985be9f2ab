/** Any smooth curve as one of the three things that drawings and CAD files have in common: a line, an arc or a spline. */

import type { Point } from "../../base/settings.js";
import { intervalOf, linearSpace, maxAbs, sumOf } from "../../base/vectors.js";
import {
  arc,
  type Curve,
  cross,
  footOn,
  gapBetween,
  line,
  minus,
  shareNearest,
  sharesAlong,
  spline,
  stationsOf,
  turnBetween,
  wayToSegment,
} from "../geometry/curve.js";

export type Form = { kind: "line" | "spline" } | { kind: "arc"; centre: Point; radius: number; sweep: number };

/** A curve is looked at in this many even steps, unless it is known to have more detail. */
const PROBES = 128;
const [SPREADING_ROUNDS, MOST_FITTING_ROUNDS, MOST_FITTED_POINTS] = [5, 25, 4000];

export const polygonLength = (points: Point[]): number =>
  sumOf(points.slice(1).map((point, i) => gapBetween(points[i], point)));

/** Not finite for points in a row. */
function centreThrough(first: Point, second: Point, third: Point): Point {
  const [a, b] = [minus(second, first), minus(third, first)];
  const [toA, toB, area] = [a[0] ** 2 + a[1] ** 2, b[0] ** 2 + b[1] ** 2, 2 * cross(a, b)];
  return [first[0] + (b[1] * toA - a[1] * toB) / area, first[1] + (a[0] * toB - b[0] * toA) / area];
}

/** The arc that turns counter-clockwise by `sweep` between two points. One too flat to have a centre is a line. */
export function arcBetween(from: Point, to: Point, sweep: number): Curve {
  if (Math.abs(sweep) < 1e-7) return line(from, to);
  const [[x, y], lean] = [minus(to, from), 0.5 / Math.tan(sweep / 2)];
  return arc(from, [from[0] + x / 2 - lean * y, from[1] + y / 2 + lean * x], sweep);
}

export const arcThrough = (from: Point, middle: Point, to: Point): Curve =>
  arcBetween(from, to, 2 * turnBetween(minus(middle, from), minus(to, middle)));

/** The form of a polygon's corners, if they are all within `tolerance` of one line or arc and follow each other on it. */
export function formThrough(points: Point[], tolerance: number): Form {
  const [first, last] = [points[0], points[points.length - 1]];
  if (points.every((point) => wayToSegment(first, last, point)[0] <= tolerance)) return { kind: "line" };
  // The ends of a circle coincide, so they are only one of its three points.
  const isNearlyClosed = gapBetween(first, last) < 0.1 * polygonLength(points);
  const [second, third] = (isNearlyClosed ? [1 / 3, 2 / 3] : [1 / 2, 1]).map(
    (share) => points[Math.round(share * (points.length - 1))],
  );
  const centre = centreThrough(first, second, third);
  const radius = gapBetween(first, centre);
  const turns = points.slice(1).map((point, i) => turnBetween(minus(points[i], centre), minus(point, centre)));
  const sweep = sumOf(turns);
  // Rounding alone would put any point on a circle that is large enough.
  const isArc =
    1e-14 * radius < tolerance &&
    Math.abs(sweep) < 2 * Math.PI + 1e-6 &&
    turns.every((turn) => turn * Math.sign(sweep) * radius >= -tolerance) &&
    points.every((point) => Math.abs(gapBetween(point, centre) - radius) <= tolerance);
  return isArc ? { kind: "arc", centre, radius, sweep } : { kind: "spline" };
}

export function formOf(curve: Curve, tolerance: number, probes: number = PROBES): Form {
  const stations = [...new Set([...linearSpace(0, 1, probes + 1), ...stationsOf(curve, 0.3)])];
  return formThrough(stations.sort((a, b) => a - b).map(curve), tolerance);
}

/** How far the spline through some stations of a curve strays from it, between each two of them. */
function strayingOf(curve: Curve, stations: number[], probes: number): number[] {
  const points = stations.map(curve);
  const [fitted, knots] = [spline(points), sharesAlong(points)];
  const errors = stations.slice(1).map(() => 0);
  const between = errors.flatMap((_, i) =>
    [0.2, 0.5, 0.8].map((share) => stations[i] + share * (stations[i + 1] - stations[i])),
  );
  for (const t of [...between, ...linearSpace(0, 1, probes + 1)]) {
    const [i, point] = [intervalOf(stations, t), curve(t)];
    const guess = knots[i] + shareNearest(points[i], points[i + 1], ...point) * (knots[i + 1] - knots[i]);
    const gaps = [guess, footOn(fitted, point, guess)].map((own) => gapBetween(point, fitted(own)));
    errors[i] = Math.max(errors[i], Math.min(...gaps));
  }
  return errors;
}

/** Stations with equal errors between them. A cubic's error falls with the fourth power of its span. */
function spread(stations: number[], excesses: number[]): number[] {
  const needs = [0];
  for (const excess of excesses)
    needs.push(needs[needs.length - 1] + Math.min(4, Math.max(0.6, 1.15 * excess ** 0.25)));
  const total = needs[needs.length - 1];
  return linearSpace(0, total, Math.max(4, Math.ceil(total)) + 1).map((need) => {
    const i = intervalOf(needs, need);
    return stations[i] + ((need - needs[i]) / (needs[i + 1] - needs[i])) * (stations[i + 1] - stations[i]);
  });
}

/** Points whose `spline` is within `tolerance` of a curve, and how far it strays. That is more only at a cusp. */
export function splineFit(
  curve: Curve,
  tolerance: number,
  probes: number = PROBES,
): { points: Point[]; straying: number } {
  let stations = linearSpace(0, 1, 7);
  for (let round = 0; ; round++) {
    const own = stations;
    const errors = strayingOf(curve, own, probes);
    const straying = errors.some(Number.isNaN) ? Infinity : maxAbs(errors);
    if (
      straying <= tolerance ||
      straying === Infinity ||
      round > MOST_FITTING_ROUNDS ||
      own.length > MOST_FITTED_POINTS
    )
      return { points: own.map(curve), straying };
    const excesses = errors.map((error) => error / tolerance);
    const isDivided = (i: number): boolean =>
      excesses[i] > 1 && gapBetween(curve(own[i]), curve(own[i + 1])) > tolerance;
    stations =
      round < SPREADING_ROUNDS
        ? spread(own, excesses)
        : own.flatMap((t, i) => (isDivided(i) ? [t, (t + own[i + 1]) / 2] : [t]));
  }
}
