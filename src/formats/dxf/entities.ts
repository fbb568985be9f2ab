/** The curves of single entities, in the coordinates of the block or the drawing that holds them. */

import type { Point } from "../../base/settings.js";
import { arcBetween } from "../../device/drawing/forms.js";
import { arc, type Curve, line } from "../../device/geometry/curve.js";
import type { DxfRecord } from "./records.js";
import { type Stretch, splineStretches } from "./splines.js";

/** A record with the vertices that follow it, if it is a POLYLINE. */
export interface Entity {
  record: DxfRecord;
  vertices: DxfRecord[];
}

interface Corner {
  point: Point;
  /** The tangent of a quarter of the arc that begins here. */
  bulge: number;
}

/** The flags of a polyline, and that of a vertex which only steers a smoothed one. */
const [CLOSED, IN_SPACE, MESH, FRAME_VERTEX] = [1, 8, 16 | 64, 16];

/** 1 for an entity that is drawn from above, and −1 for one drawn from below, as mirroring leaves it. */
export function facingOf(record: DxfRecord): number {
  const [x, y, z] = [record.number(210, 0), record.number(220, 0), record.number(230, 1)];
  if (Math.hypot(x, y) > 1e-4 * Math.abs(z))
    record.refuse("is tilted out of the x–y plane", "Save the cross-section as a flat drawing in that plane");
  return z < 0 ? -1 : 1;
}

/** The x axis of an entity that is drawn from below points to the left. */
function seenFromAbove(record: DxfRecord, curves: Curve[]): Curve[] {
  const facing = facingOf(record);
  return curves.map((curve) => (t) => {
    const [x, y] = curve(t);
    return [facing * x, y];
  });
}

/** The turn from one angle to another, counter-clockwise. Files round the two ends of a whole turn. */
function sweepBetween(from: number, to: number): number {
  const whole = 2 * Math.PI;
  if (Math.abs(Math.abs(to - from) - whole) < 1e-5) return whole;
  return (((to - from) % whole) + whole) % whole;
}

function circular(record: DxfRecord, from: number, to: number): Curve[] {
  const [centre, radius] = [record.point(10), record.number(40)];
  if (radius < 0) record.refuse("has a negative radius");
  const [start, end] = [from, to].map((degrees) => (degrees * Math.PI) / 180);
  const first: Point = [centre[0] + radius * Math.cos(start), centre[1] + radius * Math.sin(start)];
  return seenFromAbove(record, [arc(first, centre, sweepBetween(start, end))]);
}

function elliptic(record: DxfRecord): Curve[] {
  const [[x, y], [majorX, majorY], ratio] = [record.point(10), record.point(11), facingOf(record) * record.number(40)];
  const start = record.number(41, 0);
  const sweep = sweepBetween(start, record.number(42, 2 * Math.PI)) || 2 * Math.PI;
  return [
    (t) => {
      const [along, across] = [Math.cos(start + t * sweep), ratio * Math.sin(start + t * sweep)];
      return [x + along * majorX - across * majorY, y + along * majorY + across * majorX];
    },
  ];
}

function sidesOf(record: DxfRecord, corners: Corner[]): Curve[] {
  const all = record.number(70, 0) & CLOSED ? [...corners, ...corners.slice(0, 1)] : corners;
  return all.slice(1).flatMap(({ point }, i) => {
    const { point: from, bulge } = all[i];
    // Many programs repeat the first vertex of a closed polyline.
    return from[0] === point[0] && from[1] === point[1] ? [] : [arcBetween(from, point, 4 * Math.atan(bulge))];
  });
}

function lightPolyline(record: DxfRecord): Curve[] {
  const corners = record.points(10).map((point): Corner => ({ point, bulge: 0 }));
  if (record.number(90, corners.length) !== corners.length)
    record.refuse(`announces ${record.number(90)} vertices and has ${corners.length}`);
  let index = -1;
  for (const tag of record.tags) {
    if (tag[0] === 10) index++;
    if (tag[0] === 42 && index >= 0) corners[index].bulge = record.numberIn(tag);
  }
  return seenFromAbove(record, sidesOf(record, corners));
}

function polyline({ record, vertices }: Entity): Curve[] | undefined {
  const flags = record.number(70, 0);
  if (flags & MESH) return undefined;
  const corners = vertices
    .filter((vertex) => !(vertex.number(70, 0) & FRAME_VERTEX))
    .map((vertex) => ({ point: vertex.point(10), bulge: vertex.number(42, 0) }));
  return flags & IN_SPACE ? sidesOf(record, corners) : seenFromAbove(record, sidesOf(record, corners));
}

const READERS = new Map<string, (entity: Entity) => Curve[] | undefined>([
  ["LINE", ({ record }) => [line(record.point(10), record.point(11))]],
  ["ARC", ({ record }) => circular(record, record.number(50), record.number(51))],
  ["CIRCLE", ({ record }) => circular(record, 0, 360)],
  ["ELLIPSE", ({ record }) => elliptic(record)],
  ["LWPOLYLINE", ({ record }) => lightPolyline(record)],
  ["POLYLINE", polyline],
]);

/** Undefined for an entity that is no curve. */
export function stretchesOf(entity: Entity): Stretch[] | undefined {
  const { record } = entity;
  if (record.type === "SPLINE") return splineStretches(record);
  return READERS.get(record.type)?.(entity)?.map((curve) => ({ curve, spans: 1 }));
}

/** What a curve in the plane cannot keep of an entity. */
export function caveatsOf({ record, vertices }: Entity): string[] {
  const all = [record, ...vertices];
  const heights = (record.type === "POLYLINE" ? vertices : all).flatMap((own) =>
    [30, 31].flatMap((code) => own.numbers(code)),
  );
  const hasWidth = all.some((own) => [40, 41, 43].some((code) => own.numbers(code).some((width) => width > 0)));
  const caveats: [boolean, string][] = [
    [
      record.type !== "ELLIPSE" && heights.some((z) => Math.abs(z - heights[0]) > 1e-6 * Math.max(1, Math.abs(z))),
      "Curves that rise out of the x–y plane are taken as seen from above",
    ],
    [record.type.endsWith("POLYLINE") && hasWidth, "Polylines with a width are taken along their middle"],
    [
      record.type === "SPLINE" && record.numbers(10).length === 0,
      "Splines that have only fit points are drawn through them as cubics, which may differ from your CAD program's",
    ],
  ];
  return caveats.flatMap(([holds, words]) => (holds ? [words] : []));
}
