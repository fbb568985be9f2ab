import type { Point } from "../../base/settings.js";
import { decimated, sumOf } from "../../base/vectors.js";
import { minus, wayToSegment } from "../../device/geometry/curve.js";
import { boundsOf, distance, pointOf, signedArea } from "../../device/geometry/mesh.js";
import { arcLengths, outlineOf, pathsOf } from "../../device/geometry/paths.js";
import type { Panel, Picture } from "../document.js";
import type { DrawingSheet } from "./sheet.js";

/** A layer is thin below this share of its length. */
const THIN = 0.05;
/** With less of its outline, a face misses much of the layer. With more, it runs round both sides. */
const FACE_SHARES = [0.4, 0.6];
const MOST_SEGMENTS = 600;

/** Some of a sheet's triangles, in coordinates in which they can be stretched to fill a frame. */
export interface LayerView {
  xy: Float64Array;
  axes: Pick<Picture, "x" | "y">;
  lines: Panel["lines"];
  has(triangle: number): boolean;
  place(point: Point): Point;
  /** Of the triangles that it has, and for which `chosen` holds. */
  bounds(chosen?: (triangle: number) => boolean): Panel["view"];
}

/** A side that a layer can be unrolled along, and what lies beyond it. */
interface Face {
  path: number[];
  neighbour: string;
}

/** A thin part of a device, such as a grading layer. */
export class Layer {
  /** It is thin, and slanted or bent, so stretching one axis would leave it a line. */
  readonly needsUnrolling: boolean;
  private readonly outline: number[];
  private readonly perimeter: number;

  constructor(
    private readonly sheet: DrawingSheet,
    private readonly isOwn: (triangle: number) => boolean,
  ) {
    const { xy, triangles } = sheet;
    const own = triangles.filter((_, k) => isOwn((k / 3) | 0));
    const outline = outlineOf(xy.length / 2, own);
    const perimeter = sumOf(outline.map((node, k) => distance(xy, node, outline[k ^ 1]))) / 2;
    const area = sumOf(Array.from({ length: own.length / 3 }, (_, t) => Math.abs(signedArea(xy, own, t))));
    const thickness = (2 * area) / perimeter;
    const narrowest = Math.min(...boundsOf(sheet.cornersWhere(isOwn)).map(([low, high]) => high - low));
    this.needsUnrolling = thickness < (THIN * perimeter) / 2 && narrowest > 4 * thickness;
    [this.outline, this.perimeter] = [outline, perimeter];
  }

  findFace(): Face | undefined {
    return faceOf(this.sheet, this.isOwn, this.outline, this.perimeter);
  }

  /** As it lies in the device or, given one of its faces, by the distance along and from that. */
  view(face?: Face): LayerView {
    const { sheet, isOwn } = this;
    const { triangles } = sheet;
    const viewOf = (rest: Omit<LayerView, "bounds">): LayerView => ({
      ...rest,
      bounds: (chosen = () => true) => boundsOf(sheet.cornersWhere((t) => rest.has(t) && chosen(t), rest.xy)),
    });
    if (!face)
      return viewOf({ xy: sheet.xy, axes: sheet.axes, lines: sheet.lines, has: isOwn, place: (point) => point });
    const place = alongPath(sheet.xy, face.path);
    const xy = new Float64Array(sheet.xy.length);
    for (const node of new Set(triangles.filter((_, k) => isOwn((k / 3) | 0))))
      xy.set(place(pointOf(sheet.xy, node)), 2 * node);
    // Where a closed layer is cut open, a triangle would reach from end to end.
    const isWhole = (t: number): boolean =>
      [0, 1, 2].every((k) => {
        const [a, b] = [triangles[3 * t + k], triangles[3 * t + ((k + 1) % 3)]];
        return distance(xy, a, b) < 10 * distance(sheet.xy, a, b);
      });
    const axes = { x: { label: "distance along the layer (mm)" }, y: { label: `mm from ${face.neighbour}` } };
    return viewOf({ xy, axes, lines: [], has: (t) => isOwn(t) && isWhole(t), place });
  }
}

/** A stretch of a layer's outline that has one neighbour, and is about half of it. */
function faceOf(
  { xy, triangles, regionOf, drawing }: DrawingSheet,
  isOwn: (triangle: number) => boolean,
  outline: number[],
  perimeter: number,
): Face | undefined {
  const keyOf = (a: number, b: number): number => Math.min(a, b) * xy.length + Math.max(a, b);
  const [beyond, isOnOutline] = [new Map<number, number>(), new Set(outline)];
  triangles.forEach((node, k) => {
    if (isOnOutline.has(node) && !isOwn((k / 3) | 0))
      beyond.set(keyOf(node, triangles[k - (k % 3) + ((k + 1) % 3)]), regionOf[(k / 3) | 0]);
  });
  const paths = pathsOf(outline, (node, [a, b]) => beyond.get(keyOf(node, a)) !== beyond.get(keyOf(node, b)));
  // Of several separate layers, one face would show only one. A closed layer has two outlines.
  if (pathsOf(outline).length > 1 && paths.length > 2) return undefined;
  const faces = paths.flatMap((path) => {
    const share = arcLengths(xy, path)[path.length - 1] / perimeter;
    const neighbour = drawing.regions[beyond.get(keyOf(path[0], path[1])) ?? -1] ?? "the boundary";
    return share >= FACE_SHARES[0] && share <= FACE_SHARES[1] ? [{ path, neighbour, hasEnds: share > 0.5 }] : [];
  });
  // By name, so that all designs of a study take the same.
  return faces.sort((a, b) => Number(a.hasEnds) - Number(b.hasEnds) || a.neighbour.localeCompare(b.neighbour))[0];
}

/** Gives a point's distance along a path, from its end of lower x, and its distance from it. */
function alongPath(xy: Float64Array, path: number[]): (point: Point) => Point {
  const ordered = xy[2 * path[0]] > xy[2 * path[path.length - 1]] ? path.toReversed() : path;
  const nodes = decimated(ordered, MOST_SEGMENTS);
  const [points, arc] = [nodes.map((node) => pointOf(xy, node)), arcLengths(xy, nodes)];
  return (point) => {
    let [least, nearest] = [Infinity, 1];
    for (let i = 1; i < points.length; i++) {
      const [gap] = wayToSegment(points[i - 1], points[i], point);
      if (gap < least) [least, nearest] = [gap, i];
    }
    const length = arc[nearest] - arc[nearest - 1];
    const [[dx, dy], [x, y]] = [points[nearest], point].map((to) => minus(to, points[nearest - 1]));
    return [arc[nearest - 1] + (x * dx + y * dy) / length, Math.abs(y * dx - x * dy) / length];
  };
}

/** The same layer of several designs, all unrolled if one needs it and all allow it. */
export function viewsOf(layers: Layer[]): LayerView[] {
  const faces = layers.some(({ needsUnrolling }) => needsUnrolling) ? layers.map((layer) => layer.findFace()) : [];
  const agree = faces.every((face) => face && face.neighbour === faces[0]?.neighbour);
  return layers.map((layer, d) => layer.view(agree ? faces[d] : undefined));
}
