import type { Point } from "../base/settings.js";
import { linearSpace } from "../base/vectors.js";
import { type Curve, cross, gapBetween, minus, stationsOf } from "../device/geometry/curve.js";

/** A curve is a line or an arc if it stays within this share of its chord from one. */
const [AS_LINE, AS_ARC] = [1e-7, 2e-5];
/** The angle between the sides of a polyline, in radians. */
const TURN = 0.01;

type Codes = [code: number, value: string | number][];

const millimetres = (metres: number): number => Number((1e3 * metres).toFixed(7));
const at = ([x, y]: Point, code: number = 10): Codes => [
  [code, millimetres(x)],
  [code + 10, millimetres(y)],
  [code + 20, 0],
];

/** Release 12 allows few letters in a layer's name. */
const layerOf = (name: string = "outline"): string =>
  name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w-]/g, "_")
    .slice(0, 31);

function entityOf(curve: Curve, layer: string): Codes {
  const points = linearSpace(0, 1, 17).map(curve);
  const [first, last] = [points[0], points[16]];
  const [chord, length] = [minus(last, first), gapBetween(first, last)];
  const begin = (kind: string): Codes => [
    [0, kind],
    [8, layer],
  ];
  if (length > 0 && points.every((point) => Math.abs(cross(minus(point, first), chord)) <= AS_LINE * length ** 2))
    return [...begin("LINE"), ...at(first), ...at(last, 11)];

  const [a, b] = [minus(points[length > 0 ? 8 : 5], first), minus(points[length > 0 ? 16 : 11], first)];
  const [toA, toB, area] = [a[0] ** 2 + a[1] ** 2, b[0] ** 2 + b[1] ** 2, 2 * cross(a, b)];
  const centre: Point = [first[0] + (b[1] * toA - a[1] * toB) / area, first[1] + (a[0] * toB - b[0] * toA) / area];
  const radius = gapBetween(first, centre);
  if (points.every((point) => Math.abs(gapBetween(point, centre) - radius) <= AS_ARC * Math.sqrt(toB))) {
    const round: Codes = [...at(centre), [40, millimetres(radius)]];
    const [from, to] = (area > 0 ? [first, last] : [last, first]).map(
      ([x, y]) => ((Math.atan2(y - centre[1], x - centre[0]) * 180) / Math.PI + 360) % 360,
    );
    return length > 0
      ? [...begin("ARC"), ...round, [50, from.toFixed(8)], [51, to.toFixed(8)]]
      : [...begin("CIRCLE"), ...round];
  }
  const vertices = stationsOf(curve, TURN).flatMap((t) => [...begin("VERTEX"), ...at(curve(t))]);
  return [...begin("POLYLINE"), [66, 1], ...at([0, 0]), ...vertices, ...begin("SEQEND")];
}

/** Curves as DXF release 12 in millimetres, each on the layer of its name. */
export function dxfOf(edges: { curve: Curve; names: string[] }[]): string {
  const sectionOf = (name: string, body: Codes): Codes => [[0, "SECTION"], [2, name], ...body, [0, "ENDSEC"]];
  const codes: Codes = [
    ...sectionOf("HEADER", [
      [9, "$ACADVER"],
      [1, "AC1009"],
      [9, "$INSUNITS"],
      [70, 4],
    ]),
    ...sectionOf(
      "ENTITIES",
      edges.flatMap(({ curve, names }) => entityOf(curve, layerOf(names[0]))),
    ),
    [0, "EOF"],
  ];
  return codes.map(([code, value]) => `${String(code).padStart(3)}\r\n${value}\r\n`).join("");
}
