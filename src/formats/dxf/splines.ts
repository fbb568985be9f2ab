import type { Point } from "../../base/settings.js";
import { clamp, intervalOf, times } from "../../base/vectors.js";
import { polygonLength } from "../../device/drawing/forms.js";
import {
  type Curve,
  closedSpline,
  gapBetween,
  minus,
  sharesAlong,
  spline,
  subcurve,
  turnBetween,
} from "../../device/geometry/curve.js";
import type { DxfRecord } from "./records.js";

/** A curve without a corner, and the number of polynomials that it is made of. */
export interface Stretch {
  curve: Curve;
  spans: number;
}

const [HIGHEST_DEGREE, MOST_CONTROL_POINTS] = [25, 5000];
/** A sharper turn between two spans, in radians, is a corner. */
const CORNER = 2e-3;

/** One span of a rational B-spline, by de Boor's algorithm on weighted points. */
function spanOf(weighted: number[][], knots: number[], degree: number, span: number): Curve {
  return (t) => {
    const u = knots[span] + t * (knots[span + 1] - knots[span]);
    const own = weighted.slice(span - degree, span + 1);
    for (let level = 1; level <= degree; level++) {
      for (let j = degree; j >= level; j--) {
        const low = knots[span - degree + j];
        const share = (u - low) / (knots[span + 1 + j - level] - low);
        own[j] = own[j].map((value, axis) => share * value + (1 - share) * own[j - 1][axis]);
      }
    }
    const [x, y, weight] = own[degree];
    return [x / weight, y / weight];
  };
}

function fromControlPoints(record: DxfRecord, points: Point[]): Stretch[] {
  const [degree, knots, given] = [record.number(71), record.numbers(40), record.numbers(41)];
  if (!Number.isInteger(degree) || degree < 1 || degree > HIGHEST_DEGREE || degree >= points.length)
    record.refuse(`has the degree ${degree} with ${points.length} control points`);
  const areInOrder = knots.every((knot, i) => i === 0 || knot >= knots[i - 1]);
  if (knots.length !== points.length + degree + 1 || !areInOrder || knots[degree] === knots[points.length])
    record.refuse("has knots that do not suit its control points");
  if (given.length > 0 && (given.length !== points.length || given.some((weight) => weight <= 0)))
    record.refuse("needs a positive weight for each control point");
  const weighted = points.map(([x, y], i) => [x, y, 1].map((value) => value * (given[i] ?? 1)));
  const isRational = given.some((weight) => weight !== given[0]);
  const least = 1e-10 * polygonLength(points);
  const runs: Curve[][] = [];
  for (let span = degree; span < points.length; span++) {
    if (knots[span] === knots[span + 1]) continue;
    const curve = spanOf(weighted, knots, degree, span);
    if (polygonLength([0, 0.3, 0.7, 1].map(curve)) <= least) continue;
    const before = runs.at(-1)?.at(-1);
    const turn = before && turnBetween(minus(before(1), before(1 - 1e-4)), minus(curve(1e-4), curve(0)));
    // CAD programs write arcs as rational spans between full knots, and those should be known for arcs.
    const mayBeArc = isRational && knots[span] === knots[span - degree + 1];
    if (!before || mayBeArc || Math.abs(turn as number) > CORNER || gapBetween(before(1), curve(0)) > 1e3 * least)
      runs.push([]);
    runs[runs.length - 1].push(curve);
  }
  return runs.map((run) => ({
    spans: run.length,
    curve: (t) => {
      const span = clamp(Math.floor(t * run.length), 0, run.length - 1);
      return run[span](t * run.length - span);
    },
  }));
}

/** The cubic through points by their chords. An end has the direction that is given for it, or else no curvature. */
function throughFitPoints(points: Point[], directions: (Point | undefined)[]): Curve {
  const [knots, last, length] = [sharesAlong(points), points.length - 1, polygonLength(points)];
  const widths = times(last, (i) => knots[i + 1] - knots[i]);
  const slopes = [0, 1].map((axis) => {
    const chord = (i: number): number => (points[i + 1][axis] - points[i][axis]) / widths[i];
    const rows = points.map((_, i): [below: number, diagonal: number, above: number, load: number] => {
      if (i > 0 && i < last) {
        const [before, after] = [widths[i - 1], widths[i]];
        return [after, 2 * (before + after), before, 3 * (after * chord(i - 1) + before * chord(i))];
      }
      const direction = directions[i === 0 ? 0 : 1];
      if (direction) return [0, 1, 0, (length * direction[axis]) / Math.hypot(...direction)];
      return i === 0 ? [0, 2, 1, 3 * chord(0)] : [1, 2, 0, 3 * chord(last - 1)];
    });
    for (let i = 1; i <= last; i++) {
      const factor = rows[i][0] / rows[i - 1][1];
      rows[i][1] -= factor * rows[i - 1][2];
      rows[i][3] -= factor * rows[i - 1][3];
    }
    const own = rows.map(() => 0);
    for (let i = last; i >= 0; i--) own[i] = (rows[i][3] - rows[i][2] * (own[i + 1] ?? 0)) / rows[i][1];
    return own;
  });
  return (t) => {
    const i = intervalOf(knots, t);
    const s = (t - knots[i]) / widths[i];
    const along = (axis: number): number =>
      points[i][axis] +
      s * s * (3 - 2 * s) * (points[i + 1][axis] - points[i][axis]) +
      widths[i] * s * (1 - s) * ((1 - s) * slopes[axis][i] - s * slopes[axis][i + 1]);
    return [along(0), along(1)];
  };
}

/** A SPLINE, cut at its corners. Its control points define it, and its fit points count only without them. */
export function splineStretches(record: DxfRecord): Stretch[] {
  const [controls, fits] = [record.points(10), record.points(11)];
  if (Math.max(controls.length, fits.length) > MOST_CONTROL_POINTS)
    record.refuse(`has more than ${MOST_CONTROL_POINTS} points`, "Simplify it in your CAD program");
  if (controls.length > 0) return fromControlPoints(record, controls);
  const isClosed = (record.number(70, 0) & 1) === 1;
  const least = 1e-10 * polygonLength(fits);
  const points = [...fits, ...(isClosed ? fits.slice(0, 1) : [])].filter(
    (point, i, all) => i === 0 || gapBetween(point, all[i - 1]) > least,
  );
  if (points.length < 2) record.refuse("has neither control points nor two fit points");
  const directions = [12, 13].map((code) => record.points(code).find((own) => Math.hypot(...own) > 0));
  const curve = isClosed && points.length > 3 ? closedSpline(points) : throughFitPoints(points, directions);
  return [{ curve, spans: points.length - 1 }];
}

/** The `spline` through points as a cubic B-spline, which is the very same curve. */
export function bSplineThrough(points: Point[]): { knots: number[]; controls: Point[] } {
  const [shares, curve, last] = [sharesAlong(points), spline(points), points.length - 1];
  // A control point is the blossom of the cubic at three knots in a row. Four values give a span's slope and bend.
  const inner = shares.map((share, i): Point => {
    const [before, after] = [share - (shares[i - 1] ?? 0), (shares[i + 1] ?? 1) - share];
    const width = after >= before ? after : -before;
    const samples = [0, 1 / 3, 2 / 3, 1].map(subcurve(curve, share, share + width));
    return [0, 1].map((axis) => {
      const [a, b, c, d] = samples.map((point) => point[axis] - samples[0][axis]);
      const slope = (-11 * a + 18 * b - 9 * c + 2 * d) / (2 * width);
      const bend = (9 * (2 * a - 5 * b + 4 * c - d)) / width ** 2;
      return points[i][axis] + ((after - before) / 3) * slope - ((before * after) / 6) * bend;
    }) as Point;
  });
  return { knots: [0, 0, 0, ...shares, 1, 1, 1], controls: [points[0], ...inner, points[last]] };
}
