import type { Point } from "../../base/settings.js";
import { formOf, polygonLength, splineFit } from "../../device/drawing/forms.js";
import { type Curve, gapBetween, stationsOf } from "../../device/geometry/curve.js";
import { boundsOf, spanOf } from "../../device/geometry/mesh.js";
import type { Tag } from "./records.js";
import { type DxfEntity, dxfFile, tagsOf } from "./skeleton.js";
import { bSplineThrough } from "./splines.js";

/** An entity may stray from its curve by these shares of the drawing's size and of its own length, whichever is less. */
const [OF_DRAWING, OF_CURVE] = [2e-6, 2e-5];
const PLANAR_SPLINE = 8;
const LONGEST_NAME = 240;

/** Without an exponent, which some readers in workshops do not know. */
const decimal = (value: number, digits: number): string =>
  value
    .toFixed(digits)
    .replace(/\.?0+$/, "")
    .replace(/^-0$/, "0");
const millimetres = (metres: number): string => decimal(1e3 * metres, 10);
const at = ([x, y]: Point, code: number = 10): Tag[] =>
  tagsOf(code, millimetres(x), code + 10, millimetres(y), code + 20, 0);

/** A layer for each name. CAD programs forbid some signs, and take no notice of letter case. */
function layersFor(names: string[]): Map<string, string> {
  const legal = (name: string): string =>
    [...name.replace(/[<>/\\":;?*|=,`^\p{Cc}\p{Zl}\p{Zp}]/gu, "_").trim()].slice(0, LONGEST_NAME).join("") || "_";
  // What lies on Defpoints is never printed.
  const taken = new Set(["DEFPOINTS"]);
  const inOrder = [...new Set(names)].sort((a, b) => Number(legal(a) !== a) - Number(legal(b) !== b));
  return new Map(
    inOrder.map((name) => {
      const stem = name === "" ? "outline" : legal(name);
      let layer = stem;
      for (let count = 2; taken.has(layer.toUpperCase()); count++) layer = `${stem}_${count}`;
      taken.add(layer.toUpperCase());
      return [name, layer];
    }),
  );
}

function entityOf(curve: Curve, tolerance: number): Omit<DxfEntity, "layer"> {
  const [form, first, last] = [formOf(curve, tolerance), curve(0), curve(1)];
  if (form.kind === "line") return { type: "LINE", tags: [[100, "AcDbLine"], ...at(first), ...at(last, 11)] };
  if (form.kind === "arc") {
    const { centre, radius, sweep } = form;
    const round: Tag[] = [[100, "AcDbCircle"], ...at(centre), [40, millimetres(radius)]];
    if (Math.abs(sweep) > Math.PI && gapBetween(first, last) <= tolerance) return { type: "CIRCLE", tags: round };
    const [from, to] = (sweep > 0 ? [first, last] : [last, first]).map(([x, y]) =>
      decimal(((Math.atan2(y - centre[1], x - centre[0]) * 180) / Math.PI + 360) % 360, 12),
    );
    return { type: "ARC", tags: [...round, ...tagsOf(100, "AcDbArc", 50, from, 51, to)] };
  }
  const { knots, controls } = bSplineThrough(splineFit(curve, tolerance / 4).points);
  return {
    type: "SPLINE",
    tags: [
      ...tagsOf(100, "AcDbSpline", 210, 0, 220, 0, 230, 1),
      ...tagsOf(70, PLANAR_SPLINE, 71, 3, 72, knots.length, 73, controls.length, 74, 0),
      ...knots.map((knot): Tag => [40, decimal(knot, 15)]),
      ...controls.flatMap((point) => at(point)),
    ],
  };
}

/** Curves in metres as a DXF file in millimetres. Each lies on the layer of each of its names. */
export function dxfOf(edges: { curve: Curve; names: string[] }[]): string {
  const polygons = edges.map(({ curve }) => stationsOf(curve, 0.1).map(curve));
  const xy = Float64Array.from(edges.length > 0 ? polygons.flat(2) : [0, 0]);
  const size = spanOf(xy);
  // The copies of a repeated curve share its layer.
  const namesOf = (names: string[]): string[] =>
    names.length > 0 ? names.filter((name) => !names.some((all) => name.startsWith(`${all}[`))) : [""];
  const layers = layersFor(edges.flatMap(({ names }) => namesOf(names)));
  const entities = edges.flatMap(({ curve, names }, k) => {
    const entity = entityOf(curve, Math.min(OF_DRAWING * size, OF_CURVE * polygonLength(polygons[k])));
    return namesOf(names).map((name) => ({ ...entity, layer: layers.get(name) as string }));
  });
  const bounds = boundsOf(xy).map((range) => range.map((end) => Number(millimetres(end))));
  return dxfFile(entities, bounds as [Point, Point]);
}
