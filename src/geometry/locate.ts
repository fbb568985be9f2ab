import type { Point } from "../base/settings.js";
import { triangleAt } from "../kernels/routines.js";
import { signedArea } from "./mesh.js";

export interface Location {
  triangle: number;
  nodes: number[];
  /** The shape functions at the point. */
  weights: number[];
  /** Their gradients. */
  slopes: Point[];
}

/** The triangle that holds the point, or undefined if it is outside the mesh. */
export function locate(xy: Float64Array, triangles: Int32Array, [x, y]: Point): Location | undefined {
  const best = triangleAt(xy, triangles, x, y);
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
