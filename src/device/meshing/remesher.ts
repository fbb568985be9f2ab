/**
 * Adapts a tiling to a metric. The metric is first made to suit the curves and to vary gently. Long sides are then
 * split and short ones collapsed, with swaps and smoothing between, until all are of about length 1.
 */

import { clamp, sumOf } from "../../base/vectors.js";
import { exp, log, pow } from "../../numerics/kernels/elementary.js";
import { graphOf } from "../../numerics/kernels/routines.js";
import { gapBetween, line, minus } from "../geometry/curve.js";
import { distance, pointOf, signedArea } from "../geometry/mesh.js";
import type { Outline } from "../geometry/outline.js";
import { EditableMesh } from "./editable-mesh.js";
import { MOST_TURN } from "./first-sizes.js";
import type { Tiling } from "./mesher.js";
import { intersection, isotropic, meanSizeOf, scaled, squareOf, type Tensor } from "./metric.js";

const [SHORTEST, LONGEST] = [Math.SQRT1_2, Math.SQRT2];
const MOST_PASSES = 24;
/** Passes end once they change less than this share of the nodes. */
const SETTLED = 0.02;
/** By how much of itself a size may grow over one element. */
const GRADATION = 0.5;
/** A curve may bulge from a side by this share of the height of the triangles on it. */
const MOST_BULGE = 0.08;

/** A vertex is taken for singular if the sizes around it are to be larger than its own by `contrast`. */
const SINGULAR = { contrast: 1.15, power: 1.5, most: 16 };

/**
 * At a singular vertex the error falls far more slowly than the square of the size, so each round asks for too little.
 * It is refined by a higher power of what it asks for, which costs only a few rings of triangles.
 */
function sharpenVertices({ points, corners, seams }: Tiling, metrics: Tensor[]): void {
  const { start, items } = graphOf(metrics.length, Int32Array.from(corners), 3);
  const sizes = metrics.map(meanSizeOf);
  const vertices = seams.flatMap(({ nodes }) => [nodes[0], nodes[nodes.length - 1]]);
  const neighbours = new Map(vertices.map((vertex): [number, number[]] => [vertex, []]));
  // The graph lists each side under its lower node alone.
  for (let node = 0; node < metrics.length; node++)
    for (let k = start[node]; k < start[node + 1]; k++) {
      neighbours.get(node)?.push(items[k]);
      neighbours.get(items[k])?.push(node);
    }
  for (const [vertex, around] of neighbours) {
    const meanOf = (valueAt: (node: number) => number): number =>
      exp(sumOf(around.map((node) => log(valueAt(node)))) / around.length);
    if (meanOf((node) => sizes[node]) < SINGULAR.contrast * sizes[vertex]) continue;
    const [x, y] = [points[2 * vertex], points[2 * vertex + 1]];
    const excess = Math.sqrt(
      meanOf((node) => squareOf(metrics[vertex], points[2 * node] - x, points[2 * node + 1] - y)),
    );
    metrics[vertex] = scaled(metrics[vertex], clamp(excess ** SINGULAR.power, 1, SINGULAR.most) ** 2);
  }
}

/** Shortens the sides along bent curves, so that they follow them and so that each can be split on its curve. */
function followCurves({ edges }: Outline, { points, corners, seams }: Tiling, metrics: Tensor[]): void {
  const [xy, triangles] = [Float64Array.from(points), Int32Array.from(corners)];
  const areaLeftOf = new Map<number, number>();
  const keyOf = (from: number, to: number): number => from * metrics.length + to;
  triangles.forEach((node, k) => {
    areaLeftOf.set(keyOf(node, triangles[k % 3 === 2 ? k - 2 : k + 1]), signedArea(xy, triangles, Math.floor(k / 3)));
  });
  for (const { edge, nodes, stations } of seams) {
    const { curve } = edges[edge];
    const whole = nodes.reduce((sum, node, i) => sum + distance(xy, node, nodes[Math.max(0, i - 1)]), 0);
    for (let i = 1; i < nodes.length; i++) {
      const [a, b] = [nodes[i - 1], nodes[i]];
      const [from, to, length] = [pointOf(xy, a), pointOf(xy, b), distance(xy, a, b)];
      const [x, y] = minus(to, from);
      const [dx, dy] = minus(curve((stations[i - 1] + stations[i]) / 2), line(from, to)(0.5));
      const bulge = Math.abs(dx * y - dy * x) / gapBetween(from, to);
      if (bulge < 1e-9 * length) continue;
      const radius = length ** 2 / (8 * bulge);
      const area = Math.min(areaLeftOf.get(keyOf(a, b)) ?? Infinity, areaLeftOf.get(keyOf(b, a)) ?? Infinity);
      for (const node of [a, b]) {
        const height = Math.min((3 * area) / length, length / Math.sqrt(squareOf(metrics[node], -y, x)));
        const size = Math.min(MOST_TURN * radius, Math.sqrt(8 * MOST_BULGE * height * radius), whole / 2);
        metrics[node] = intersection(metrics[node], isotropic(size));
      }
    }
  }
}

/** Keeps sizes from growing faster than `GRADATION` from one node to the next. */
function grade({ points, corners }: Tiling, metrics: Tensor[]): void {
  const { start, items } = graphOf(metrics.length, Int32Array.from(corners), 3);
  const spread = (from: number, to: number): void => {
    const [x, y] = [points[2 * to] - points[2 * from], points[2 * to + 1] - points[2 * from + 1]];
    const growth = 1 + GRADATION * Math.sqrt(squareOf(metrics[from], x, y));
    metrics[to] = intersection(metrics[to], scaled(metrics[from], pow(growth, -2)));
  };
  for (let sweep = 0; sweep < 3; sweep++)
    for (let node = 0; node < metrics.length; node++)
      for (let k = start[node]; k < start[node + 1]; k++) {
        spread(node, items[k]);
        spread(items[k], node);
      }
}

function forEachSide(mesh: EditableMesh, visit: (a: number, b: number) => void): void {
  for (let a = 0; a < mesh.nodeCount; a++) for (const b of mesh.neighboursOf(a)) if (a < b) visit(a, b);
}

/** Changes the sides with a positive urgency, the most urgent first, and counts the changes. */
function mend(
  mesh: EditableMesh,
  priority: (length: number) => number,
  change: (a: number, b: number) => boolean,
): number {
  const sides: { a: number; b: number; priority: number }[] = [];
  forEachSide(mesh, (a, b) => {
    const own = priority(mesh.lengthOf(a, b));
    if (own > 0) sides.push({ a, b, priority: own });
  });
  return sides.sort((one, other) => other.priority - one.priority).filter(({ a, b }) => change(a, b)).length;
}

/** `wanted` has a metric for each node of the tiling. Its own restore a tiling whose nodes have moved. */
export function remeshed(outline: Outline, tiling: Tiling, wanted: Tensor[]): Tiling {
  const metrics = [...wanted];
  if (wanted !== tiling.metrics) sharpenVertices(tiling, metrics);
  followCurves(outline, tiling, metrics);
  grade(tiling, metrics);
  const mesh = new EditableMesh(outline, tiling, metrics);
  const swapAll = (): void => forEachSide(mesh, (a, b) => mesh.swap(a, b));
  const polish = (): void => {
    swapAll();
    for (let node = 0; node < mesh.nodeCount; node++) mesh.relax(node);
  };
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const split = mend(
      mesh,
      (length) => length - LONGEST,
      (a, b) => mesh.split(a, b),
    );
    swapAll();
    const collapsed = mend(
      mesh,
      (length) => SHORTEST - length,
      (a, b) => mesh.collapse(a, b, LONGEST) || mesh.collapse(b, a, LONGEST),
    );
    polish();
    if (split + collapsed < SETTLED * mesh.nodeCount) break;
  }
  polish();
  polish();
  return mesh.tiling;
}
