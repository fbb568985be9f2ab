import type { Point } from "../../base/settings.js";
import { triangleAt } from "../../numerics/kernels/routines.js";
import { minus, turnBetween } from "./curve.js";
import { pointOf, signedArea } from "./mesh.js";

/** A boundary that turns by more than this at a node has a corner there. */
const SHARPEST_BEND = 0.35;

export interface Location {
  triangle: number;
  nodes: number[];
  /** The shape functions at the point. */
  weights: number[];
  /** Their gradients. */
  slopes: Point[];
}

/** The triangle whose side is the chord of a bent boundary, if the point lies between the two. Otherwise −1. */
function triangleUnderBulge(xy: Float64Array, triangles: Int32Array, point: Point): number {
  const endOf = (k: number): number => triangles[k % 3 === 2 ? k - 2 : k + 1];
  const sides = new Set(Array.from(triangles, (node, k) => node * xy.length + endOf(k)));
  const outer = [...triangles.keys()].filter((k) => !sides.has(endOf(k) * xy.length + triangles[k]));
  const along = (k: number): Point => minus(pointOf(xy, endOf(k)), pointOf(xy, triangles[k]));
  const side = outer.find((k) => {
    const [[x, y], [dx, dy]] = [along(k), minus(point, pointOf(xy, triangles[k]))];
    const [share, height] = [dx * x + dy * y, dx * y - dy * x].map((own) => own / (x * x + y * y));
    if (!(share > 0 && share < 1 && height > 0 && height < SHARPEST_BEND)) return false;
    const turns = [
      ...outer.filter((before) => endOf(before) === triangles[k]).map((before) => turnBetween(along(before), [x, y])),
      ...outer.filter((after) => triangles[after] === endOf(k)).map((after) => turnBetween([x, y], along(after))),
    ].filter((turn) => Math.abs(turn) < SHARPEST_BEND);
    // An arc rises to half of this; the rest allows for sides of unequal length.
    return height <= Math.max(0, ...turns) * share * (1 - share);
  });
  return side === undefined ? -1 : Math.floor(side / 3);
}

/** The triangle that holds the point, or undefined if it is outside the mesh. */
export function locate(xy: Float64Array, triangles: Int32Array, [x, y]: Point): Location | undefined {
  const holder = triangleAt(xy, triangles, x, y);
  const best = holder < 0 ? triangleUnderBulge(xy, triangles, [x, y]) : holder;
  if (best < 0) return undefined;
  const nodes = [...triangles.subarray(3 * best, 3 * best + 3)];
  const twiceArea = 2 * signedArea(xy, triangles, best);
  const slopes = nodes.map((_, k): Point => {
    const b = 2 * nodes[(k + 1) % 3];
    const c = 2 * nodes[(k + 2) % 3];
    return [(xy[b + 1] - xy[c + 1]) / twiceArea, (xy[c] - xy[b]) / twiceArea];
  });
  const weights = nodes.map((node, k) => 1 + slopes[k][0] * (x - xy[2 * node]) + slopes[k][1] * (y - xy[2 * node + 1]));
  return { triangle: best, nodes, weights, slopes };
}
