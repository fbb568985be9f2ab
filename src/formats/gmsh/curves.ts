import type { Point } from "../../base/settings.js";
import { Bins } from "../../device/geometry/bins.js";
import { type Mesh, pointOf } from "../../device/geometry/mesh.js";

/** How far outside a triangle, as a share of its height, a segment still lies on it. */
const SLACK = 1e-6;
/** A segment with less than this share of its length on a triangle only meets it in a point. */
const GRAZING = 1e-3;

/** Where a segment that is no side of a triangle runs over one. */
export interface Crossing {
  triangle: number;
  point: Point;
}

/** The three shape functions of a triangle at a point. */
function weightsAt(corners: Point[], [x, y]: Point): number[] {
  const facing = corners.map((_, k) => {
    const [[bx, by], [cx, cy]] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
    return (bx - x) * (cy - y) - (cx - x) * (by - y);
  });
  return facing.map((area) => area / (facing[0] + facing[1] + facing[2]));
}

/**
 * Where loose segments, given as x and y of both ends, run over the mesh. Those outside it are harmless, and so are
 * those that only double a side between two of the nodes `held`.
 */
export function crossingsOf({ coordinates, triangles }: Mesh, loose: number[], held: Set<number>): Crossing[] {
  const xy = Float64Array.from(loose);
  const ends = new Int32Array(xy.length / 2).map((_, k) => k);
  const bins = new Bins(xy, ends, 2, SLACK * Math.hypot(xy[2] - xy[0], xy[3] - xy[1]) || 1e-12);
  const crossings: Crossing[] = [];
  const clip = (segment: number, triangle: number): void => {
    const nodes = [...triangles.subarray(3 * triangle, 3 * triangle + 3)];
    const corners = nodes.map((node) => pointOf(coordinates, node));
    const [from, to] = [pointOf(xy, 2 * segment), pointOf(xy, 2 * segment + 1)];
    const [before, after] = [weightsAt(corners, from), weightsAt(corners, to)];
    let [enter, leave] = [0, 1];
    for (let k = 0; k < 3; k++) {
      const [a, b] = [before[k] + SLACK, after[k] + SLACK];
      if (a < 0 && b < 0) return;
      if (a < 0) enter = Math.max(enter, a / (a - b));
      if (b < 0) leave = Math.min(leave, a / (a - b));
    }
    if (!(leave - enter > GRAZING)) return;
    const point = from.map((start, axis) => start + ((to[axis] - start) * (enter + leave)) / 2) as Point;
    const weights = weightsAt(corners, point);
    const around = nodes.filter((_, k) => weights[k] > 2 * SLACK);
    if (around.length === 3 || !around.every((node) => held.has(node))) crossings.push({ triangle, point });
  };
  for (let t = 0; 3 * t < triangles.length; t++) bins.forEachItemNear(coordinates, triangles, t, clip);
  return crossings;
}
