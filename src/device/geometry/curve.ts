import type { Point } from "../../base/settings.js";
import { clamp, intervalOf } from "../../base/vectors.js";
import { atan2, cos, sin } from "../../numerics/kernels/elementary.js";

/** A smooth curve for t from 0 to 1, at a roughly even speed. It goes on a little beyond both ends. */
export type Curve = (t: number) => Point;

export const gapBetween = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1]];
export const cross = (a: Point, b: Point): number => a[0] * b[1] - a[1] * b[0];
/** The angle from one direction to another, counter-clockwise, from −π to π. */
export const turnBetween = (a: Point, b: Point): number => atan2(cross(a, b), a[0] * b[0] + a[1] * b[1]);

export function line([x, y]: Point, [toX, toY]: Point): Curve {
  return (t) => [x + t * (toX - x), y + t * (toY - y)];
}

/** Turns counter-clockwise by `sweep` about the centre. The radius changes evenly to `endRadius`. */
export function arc(from: Point, centre: Point, sweep: number, endRadius: number = gapBetween(from, centre)): Curve {
  const [radius, start] = [gapBetween(from, centre), atan2(from[1] - centre[1], from[0] - centre[0])];
  return (t) => {
    const own = radius + t * (endRadius - radius);
    return [centre[0] + own * cos(start + t * sweep), centre[1] + own * sin(start + t * sweep)];
  };
}

export function subcurve(curve: Curve, from: number, to: number): Curve {
  return (t) => curve(from + t * (to - from));
}

/** Second derivatives of the cubic spline whose first two and last two spans are each one cubic. */
function bendsOf(knots: number[], values: number[]): number[] {
  const last = knots.length - 1;
  const widths = knots.slice(1).map((knot, i) => knot - knots[i]);
  const turns = knots.map(
    (_, i) => 6 * ((values[i + 1] - values[i]) / widths[i] - (values[i] - values[i - 1]) / widths[i - 1]),
  );
  if (last < 3) return knots.map(() => (last === 2 ? turns[1] / (3 * (widths[0] + widths[1])) : 0));
  const [below, above] = [knots.map((_, i) => widths[i - 1]), [...widths]];
  const diagonal = knots.map((_, i) => 2 * (widths[i - 1] + widths[i]));
  const [head, tail] = [widths[0] / widths[1], widths[last - 1] / widths[last - 2]];
  diagonal[1] += widths[0] * (1 + head);
  above[1] -= widths[0] * head;
  diagonal[last - 1] += widths[last - 1] * (1 + tail);
  below[last - 1] -= widths[last - 1] * tail;
  for (let i = 2; i < last; i++) {
    diagonal[i] -= (below[i] * above[i - 1]) / diagonal[i - 1];
    turns[i] -= (below[i] * turns[i - 1]) / diagonal[i - 1];
  }
  const bends = knots.map(() => 0);
  for (let i = last - 1; i > 0; i--) bends[i] = (turns[i] - (i < last - 1 ? above[i] * bends[i + 1] : 0)) / diagonal[i];
  bends[0] = bends[1] + head * (bends[1] - bends[2]);
  bends[last] = bends[last - 1] + tail * (bends[last - 1] - bends[last - 2]);
  return bends;
}

/** How far along a polygon each of its points is, from 0 to 1. */
export function sharesAlong(points: Point[]): number[] {
  const lengths = [0];
  for (let i = 1; i < points.length; i++) lengths.push(lengths[i - 1] + gapBetween(points[i - 1], points[i]));
  return lengths.map((length) => length / lengths[lengths.length - 1]);
}

/** The cubic spline through points, by the length of their polygon. */
export function spline(points: Point[]): Curve {
  const knots = sharesAlong(points);
  const along = (axis: number): number[] => points.map((point) => point[axis]);
  const bends = [0, 1].map((axis) => bendsOf(knots, along(axis)));
  return (t) => {
    const i = intervalOf(knots, t);
    const width = knots[i + 1] - knots[i];
    const [a, b] = [(knots[i + 1] - t) / width, (t - knots[i]) / width];
    const along = (axis: number): number =>
      a * points[i][axis] +
      b * points[i + 1][axis] +
      (((a ** 3 - a) * bends[axis][i] + (b ** 3 - b) * bends[axis][i + 1]) * width * width) / 6;
    return [along(0), along(1)];
  };
}

/** A spline whose last point is its first, without a corner there. */
export function closedSpline(points: Point[]): Curve {
  const count = points.length - 1;
  // What an end does to a spline dies away fourfold with each point.
  const lead = 16;
  const wrapped = Array.from({ length: count + 1 + 2 * lead }, (_, i) => points[(i + lead * (count - 1)) % count]);
  const shares = sharesAlong(wrapped);
  return subcurve(spline(wrapped), shares[lead], shares[lead + count]);
}

export function tangentOf(curve: Curve, t: number): Point {
  const [x, y] = minus(curve(t + 1e-5), curve(t - 1e-5));
  return [x / 2e-5, y / 2e-5];
}

/** The unit normal to the left. */
export function normalOf(curve: Curve, t: number): Point {
  const [x, y] = tangentOf(curve, t);
  return [-y / Math.hypot(x, y), x / Math.hypot(x, y)];
}

/** The t at which a curve is nearest to a point, from a guess. */
export function footOn(curve: Curve, point: Point, guess: number): number {
  let t = guess;
  for (let round = 0; round < 30; round++) {
    const [[x, y], [dx, dy]] = [tangentOf(curve, t), minus(point, curve(t))];
    const step = clamp((x * dx + y * dy) / (x * x + y * y), -0.2, 0.2) || 0;
    t += step;
    if (Math.abs(step) < 1e-13) break;
  }
  return t;
}

/** Where two curves cross, from a guess of the t of each. Undefined if they do not near there. */
export function crossingOf(a: Curve, b: Curve, guess: Point): Point | undefined {
  let [s, t] = guess;
  for (let round = 0; round < 40; round++) {
    const [along, other, gap] = [tangentOf(a, s), tangentOf(b, t), minus(b(t), a(s))];
    const [bySelf, byOther] = [cross(gap, other), cross(gap, along)].map((area) => area / cross(along, other));
    const step = Math.max(Math.abs(bySelf), Math.abs(byOther));
    s += bySelf * Math.min(1, 0.5 / step);
    t += byOther * Math.min(1, 0.5 / step);
    if (step < 1e-9) return [s, t];
  }
  return undefined;
}

/** Values of t, from 0 to 1, between which a curve turns by at most `turn`. A line has just the two. */
export function stationsOf(curve: Curve, turn: number): number[] {
  const stations = [0];
  const divide = (from: number, to: number, depth: number): void => {
    // Uneven shares, so that a symmetric wave is not taken for a line.
    const points = [0, 0.19, 0.43, 0.77, 1].map((share) => curve(from + share * (to - from)));
    const sides = points.slice(1).map((point, i) => minus(point, points[i]));
    const turned = sides.slice(1).reduce((sum, side, i) => sum + Math.abs(turnBetween(sides[i], side)), 0);
    if (depth > 14 || turned < (depth < 4 ? 1e-7 : 0.79 * turn)) stations.push(to);
    else {
      divide(from, (from + to) / 2, depth + 1);
      divide((from + to) / 2, to, depth + 1);
    }
  };
  divide(0, 1, 0);
  return stations;
}

/** How far along a segment its nearest point to (x, y) is, from 0 to 1. */
export function shareNearest([ax, ay]: Point, [bx, by]: Point, x: number, y: number): number {
  return clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2), 0, 1) || 0;
}

/** The way from a point to the nearest one of a segment, and its length. */
export function wayToSegment(from: Point, to: Point, [x, y]: Point): [gap: number, dx: number, dy: number] {
  const share = shareNearest(from, to, x, y);
  const [dx, dy] = [from[0] + share * (to[0] - from[0]) - x, from[1] + share * (to[1] - from[1]) - y];
  return [Math.sqrt(dx * dx + dy * dy), dx, dy];
}
