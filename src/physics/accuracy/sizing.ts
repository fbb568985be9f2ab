/**
 * From indicators to a metric: the sizes that bring every quantity's error to its aim with the fewest nodes. Each
 * quantity has a Lagrange multiplier, which is also about the number of nodes that it costs.
 */

import { clamp, sumOf, times } from "../../base/vectors.js";
import { type Mesh, signedArea, spanOf } from "../../device/geometry/mesh.js";
import { LARGEST_SHARE } from "../../device/meshing/first-sizes.js";
import {
  addTensor,
  geometricMean,
  intersection,
  isotropic,
  principalOf,
  scaled,
  squaresOn,
  type Tensor,
  tensorOf,
  withSquares,
} from "../../device/meshing/metric.js";
import { cbrt, pow } from "../../numerics/kernels/elementary.js";
import type { Demand } from "./resolution.js";

const MOST_STRETCH = 3000;
const SMALLEST_SHARE = 1e-7;
/** An indicator may be small by chance, so one round lets sizes grow by this factor at most. */
const MOST_COARSENING = 2.5;
const ROUNDS = 20;

export interface SizingGoal {
  /** An indicator's, for each triangle. */
  tensors: Tensor[];
  /** The present error over the one that is aimed at. */
  excess: number;
  /** The most nodes that it may ask for. */
  budget: number;
}

export interface Sizing {
  /** For each node. */
  metrics: Tensor[];
  /** For each goal, about the nodes that it would take to reach its aim. */
  needs: number[];
}

/** The metric whose elements have the least sum of their number and their error, for a density of error `g`. */
function bestFor(g: Tensor, span: number): Tensor {
  const [largest, smallest] = [LARGEST_SHARE * span, SMALLEST_SHARE * span];
  const [major, own, x, y] = principalOf(g);
  if (!(major > 0)) return isotropic(largest);
  const minor = Math.max(own, major / MOST_STRETCH ** 2);
  const long = clamp(Math.sqrt(Math.sqrt(Math.sqrt(major * minor)) / minor), smallest, largest);
  const short = clamp(1 / cbrt(major * long), Math.max(smallest, long / MOST_STRETCH), long);
  return tensorOf(pow(short, -2), pow(long, -2), x, y);
}

/** tr(M⁻¹ g) / 2, which is eᵀ g e on the sides of a triangle that is equilateral in M. */
const errorUnder = (m: Tensor, g: Tensor): number =>
  (m[2] * g[0] - 2 * m[1] * g[1] + m[0] * g[2]) / (2 * (m[0] * m[2] - m[1] * m[1]));

/** `mostNodes` is for all goals together. */
export function sizesFor(mesh: Mesh, goals: SizingGoal[], demands: Demand[], mostNodes: number): Sizing {
  const { coordinates: xy, triangles } = mesh;
  const [count, span] = [xy.length / 2, spanOf(xy)];
  const stars = times(count, (): number[] => []);
  for (let k = 0; k < triangles.length; k++) stars[triangles[k]].push(Math.floor(k / 3));
  const areas = times(triangles.length / 3, (t) => signedArea(xy, triangles, t));
  /** A third of each triangle's goes to each of its nodes. */
  const atNodes = (tensors: Tensor[], weightOf: (triangle: number) => number): Tensor[] =>
    stars.map((star) => {
      const sum: Tensor = [0, 0, 0];
      for (const t of star) addTensor(sum, weightOf(t) / 3, tensors[t]);
      return sum;
    });
  const nodalAreas = stars.map((star) => sumOf(star.map((t) => areas[t])) / 3);
  const errors = goals.map(({ tensors, excess }) => {
    const total = sumOf(tensors.map((tensor, t) => sumOf(squaresOn(xy, triangles, t, tensor)) / 3));
    return atNodes(tensors, () => (total > 0 ? excess / total : 0));
  });

  const multipliers = goals.map(() => count);
  let [metrics, excesses]: [Tensor[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const costs = excesses.map((excess, q) =>
      Math.min(multipliers[q] * excess * clamp(pow(excess, 1.5), 0.01, 100), goals[q].budget),
    );
    const share = Math.min(1, mostNodes / sumOf(costs));
    for (const [q, cost] of costs.entries()) multipliers[q] = (share * cost) / excesses[q] || 0;
    metrics = nodalAreas.map((area, node) => {
      const density: Tensor = [0, 0, 0];
      for (let q = 0; q < goals.length; q++) addTensor(density, multipliers[q] / area, errors[q][node]);
      return bestFor(density, span);
    });
    excesses = errors.map((own) => own.reduce((sum, error, node) => sum + errorUnder(metrics[node], error), 0));
  }

  const present = times(areas.length, (t) => withSquares(xy, triangles, t, [1, 1, 1]));
  metrics = metrics.map((metric, node) =>
    intersection(metric, scaled(geometricMean(stars[node].map((t) => present[t])), pow(MOST_COARSENING, -2))),
  );
  for (const demand of demands) {
    const [sums, weights] = [new Map<number, Tensor>(), new Float64Array(count)];
    demand.triangles.forEach((t, e) => {
      for (const node of triangles.subarray(3 * t, 3 * t + 3)) {
        if (!sums.has(node)) sums.set(node, [0, 0, 0]);
        addTensor(sums.get(node) as Tensor, areas[t], demand.metrics[e]);
        weights[node] += areas[t];
      }
    });
    for (const [node, sum] of sums) metrics[node] = intersection(metrics[node], scaled(sum, 1 / weights[node]));
  }
  return { metrics, needs: excesses.map((excess, q) => multipliers[q] * excess ** 2) };
}
