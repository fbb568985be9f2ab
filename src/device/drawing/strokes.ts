import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { formatValue } from "../../base/units.js";
import { tan } from "../../numerics/kernels/elementary.js";
import {
  arc,
  type Curve,
  closedSpline,
  crossingOf,
  gapBetween,
  line,
  minus,
  normalOf,
  spline,
  subcurve,
  tangentOf,
  turnBetween,
} from "../geometry/curve.js";
import { type Axis, type Dimensions, describePoint } from "../geometry/mesh.js";

/** A length or a point in metres, as a function of the dimensions. */
export type Size = (dimensions: Dimensions) => number;
export type Spot = (dimensions: Dimensions) => Point;
export type Key = (string | number)[];

export type Step = { key: Key } & ({ to: Spot; centre?: Spot; fillet?: Size } | { spline: Spot[] });
/** A copy of a repeated curve has a name of its own, and is also part of the curve `copyOf`. */
export type Stroke = { name: string; copyOf?: string; key: Key } & (
  | { start: Spot; steps: Step[] }
  | { centre: Spot; radius: Size }
);

export interface StrokeDrawing {
  strokes: Stroke[];
  regions: { name: string; key: Key; point: Spot }[];
  radial: Axis | undefined;
}

/** Something that keeps a drawing from being a device. `key` is where in the drawing, and `label` marks the point. */
export class DrawingFault extends SolveError {
  constructor(
    message: string,
    readonly key: Key,
    readonly point?: Point,
    readonly label: string = "fault",
  ) {
    super(message);
  }
}

/** One smooth part of a stroke. It may have no length. */
export interface Piece extends Pick<Stroke, "name" | "copyOf"> {
  curve: Curve;
}

/** An arc's ends may differ by this share in their distance from its centre, as rounded numbers do. */
const ROUNDED = 2e-3;

function arcTo(from: Point, to: Point, centre: Point, key: Key, radial: Axis | undefined): Curve {
  const [first, last] = [gapBetween(from, centre), gapBetween(to, centre)];
  if (!(Math.abs(first - last) <= ROUNDED * first)) {
    const radii = [first, last].map((radius) => formatValue(radius, "length", 5)).join(" and ");
    throw new DrawingFault(
      `the arc to ${describePoint(to)} has its ends ${radii} from its centre. Make them equal`,
      key,
      to,
      "uneven arc",
    );
  }
  const sweep = turnBetween(minus(from, centre), minus(to, centre));
  if (Math.PI - Math.abs(sweep) > 1e-6) return arc(from, centre, sweep, last);
  // Of two half circles on the axis, only one has a positive radius.
  const halves = [Math.PI, -Math.PI].map((half) => arc(from, centre, half, last));
  const real = halves.filter((half) => radial === undefined || half(0.5)[radial] > 0);
  if (real.length === 1) return real[0];
  throw new DrawingFault(
    `the arc to ${describePoint(to)} is a half circle, which could go either way. Draw it as two quarters`,
    key,
    to,
    "half circle",
  );
}

/** The t at which a fillet leaves one curve and joins the next, and its arc. */
function filletBetween(before: Curve, after: Curve, radius: number, key: Key): [number, number, Curve] {
  const corner = before(1);
  const [incoming, outgoing] = [tangentOf(before, 1), tangentOf(after, 0)];
  const turn = turnBetween(incoming, outgoing);
  if (radius < 0)
    throw new DrawingFault(
      `the fillet at ${describePoint(corner)} is negative. Give it a positive radius`,
      key,
      corner,
    );
  if (radius === 0 || Math.abs(turn) < 1e-9) return [1, 0, () => corner];
  const centres = [before, after].map(
    (curve): Curve =>
      (t) => {
        const [[x, y], [nx, ny]] = [curve(t), normalOf(curve, t)];
        return [x + Math.sign(turn) * radius * nx, y + Math.sign(turn) * radius * ny];
      },
  );
  const reach = radius * tan(Math.abs(turn) / 2);
  const guess: Point = [1 - reach / Math.hypot(...incoming), reach / Math.hypot(...outgoing)];
  const [leave, join] = crossingOf(centres[0], centres[1], guess) ?? [-1, 2];
  const centre = centres[0](leave);
  const sweep = turnBetween(minus(before(leave), centre), minus(after(join), centre));
  return [leave, join, arc(before(leave), centre, Math.abs(sweep) > 2 ? Math.sign(turn) * Math.abs(sweep) : sweep)];
}

function curvesOfPath(start: Point, steps: Step[], dimensions: Dimensions, radial: Axis | undefined): Curve[] {
  let at = start;
  const curves = steps.map((step) => {
    const from = at;
    const points = [from, ...("spline" in step ? step.spline : [step.to]).map((spot) => spot(dimensions))];
    at = points[points.length - 1];
    if (!("spline" in step))
      return step.centre ? arcTo(from, at, step.centre(dimensions), step.key, radial) : line(from, at);
    const repeated = points.find((point, i) => i > 0 && gapBetween(point, points[i - 1]) < 1e-12);
    if (repeated)
      throw new DrawingFault(
        `the spline has the point ${describePoint(repeated)} twice in a row. It begins where the path is, so leave that point out`,
        step.key,
        repeated,
      );
    return points.length > 3 && gapBetween(from, at) < 1e-12 ? closedSpline(points) : spline(points);
  });
  const isClosed = gapBetween(at, start) < 1e-12;
  const ranges = curves.map((): Point => [0, 1]);
  const fillets = steps.map((step, i) => {
    if (!("fillet" in step && step.fillet)) return [];
    if (i === steps.length - 1 && !isClosed)
      throw new DrawingFault(
        `the path ends at ${describePoint(at)}, so there is no corner to round. Go on with another step`,
        step.key,
        at,
      );
    const next = (i + 1) % steps.length;
    const [leave, join, fillet] = filletBetween(curves[i], curves[next], step.fillet(dimensions), step.key);
    [ranges[i][1], ranges[next][0]] = [leave, join];
    return [fillet];
  });
  return curves.flatMap((curve, i) => {
    if (ranges[i][1] - ranges[i][0] > -1e-7) return [subcurve(curve, ...ranges[i]), ...fillets[i]];
    const own = fillets[i].length > 0 ? i : (i + steps.length - 1) % steps.length;
    const corner = curves[own](1);
    throw new DrawingFault(
      `the fillet at ${describePoint(corner)} does not fit between the corners beside it. Make it smaller`,
      steps[own].key,
      corner,
      "fillet too large",
    );
  });
}

/** The same number of pieces at all dimensions. */
export function strokePieces(stroke: Stroke, dimensions: Dimensions, radial: Axis | undefined): Piece[] {
  const { name, copyOf, key } = stroke;
  if ("start" in stroke)
    return curvesOfPath(stroke.start(dimensions), stroke.steps, dimensions, radial).map((curve) => ({
      name,
      copyOf,
      curve,
    }));
  const [centre, radius] = [stroke.centre(dimensions), stroke.radius(dimensions)];
  if (!(radius > 0))
    throw new DrawingFault(`the circle at ${describePoint(centre)} has no positive radius. Give it one`, key, centre);
  const circle = arc([centre[0], centre[1] - radius], centre, 2 * Math.PI);
  return [subcurve(circle, 0, 0.5), subcurve(circle, 0.5, 1)].map((curve) => ({ name, copyOf, curve }));
}
