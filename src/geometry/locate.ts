import type { Point } from "../base/settings.js";
import { signedArea } from "./mesh.js";

/** How far outside a triangle, as a share of its height, a point still counts as on its edge. */
const SLACK = 1e-6;

export interface Location {
  triangle: number;
  nodes: number[];
  /** The shape functions at the point. */
  weights: number[];
  /** Their gradients. */
  slopes: Point[];
}

/** The least shape function of a triangle at a point: positive inside it. */
function depthIn(xy: Float64Array, triangles: Int32Array, triangle: number, x: number, y: number): number {
  const a = 2 * triangles[3 * triangle];
  const b = 2 * triangles[3 * triangle + 1];
  const c = 2 * triangles[3 * triangle + 2];
  const facingA = (xy[b] - x) * (xy[c + 1] - y) - (xy[c] - x) * (xy[b + 1] - y);
  const facingB = (xy[c] - x) * (xy[a + 1] - y) - (xy[a] - x) * (xy[c + 1] - y);
  const facingC = (xy[a] - x) * (xy[b + 1] - y) - (xy[b] - x) * (xy[a + 1] - y);
  return Math.min(facingA, facingB, facingC) / (facingA + facingB + facingC);
}

export function touches(xy: Float64Array, triangles: Int32Array, triangle: number, node: number): boolean {
  return depthIn(xy, triangles, triangle, xy[2 * node], xy[2 * node + 1]) > -SLACK;
}

/** The triangle that holds the point, or undefined if it is outside the mesh. */
export function locate(xy: Float64Array, triangles: Int32Array, [x, y]: Point): Location | undefined {
  let best = -1;
  let deepest = -SLACK;
  for (let triangle = 0; 3 * triangle < triangles.length; triangle++) {
    const depth = depthIn(xy, triangles, triangle, x, y);
    if (depth > deepest) {
      deepest = depth;
      best = triangle;
    }
  }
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
