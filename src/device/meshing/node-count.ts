/** Foresees how many nodes a fixed mesh will have, so that one far over the limit is refused before it is made. */

import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { formatNumber } from "../../base/units.js";
import { centrePoint, describePoint, distance, MOST_NODES, signedArea } from "../geometry/mesh.js";

/** The mesher puts so many nodes in a square whose side is the wanted size, or a few more. */
const PER_SQUARE = 1.2;
/** A forecast refuses only a mesh that is so many times over the limit. Nearer to it, the mesher counts. */
const DOUBT = 1.15;
/** The refinement that is advised aims at this share of the limit, since a forecast may be a quarter too low. */
const ADVISED = 0.65;

export class TooManyNodes extends SolveError {
  constructor(count: string, mend: string) {
    super(`the mesh would have ${count} nodes, and the limit is ${inMillions(MOST_NODES)}. ${mend}`);
  }
}

export const inMillions = (nodes: number): string => `${formatNumber(nodes / 1e6, 2)} million`;

/** The nodes that lie on curves grow with the refinement, and those between them with its square. */
export interface Forecast {
  along: number;
  within: number;
}

/** The nodes for some sizes, summed over a coarser tiling of the same outline. It errs on the low side. */
export function forecastOn(
  { points, corners, seams }: { points: number[]; corners: number[]; seams: { nodes: number[] }[] },
  sizeAt: (x: number, y: number) => number,
): Forecast {
  const [xy, triangles] = [Float64Array.from(points), Int32Array.from(corners)];
  const sizes = Array.from({ length: xy.length / 2 }, (_, node) => sizeAt(xy[2 * node], xy[2 * node + 1]));
  let [along, within] = [0, 0];
  for (let t = 0; 3 * t < triangles.length; t++) {
    const mean = (sizes[triangles[3 * t]] + sizes[triangles[3 * t + 1]] + sizes[triangles[3 * t + 2]]) / 3;
    const size = Math.max(mean, sizeAt(...centrePoint(xy, triangles, t)));
    within += (PER_SQUARE * signedArea(xy, triangles, t)) / size ** 2;
  }
  for (const { nodes } of seams)
    for (let i = 1; i < nodes.length; i++)
      along += distance(xy, nodes[i - 1], nodes[i]) / Math.max(sizes[nodes[i - 1]], sizes[nodes[i]]);
  return { along, within };
}

/** The area's count holds the nodes on the curves already, unless a layer is thinner than its elements. */
export const nodesOf = ({ along, within }: Forecast): number => Math.max(along, within);

export function checkForecast(forecast: Forecast, refinement: number): void {
  if (nodesOf(forecast) <= DOUBT * MOST_NODES) return;
  const room = ADVISED * MOST_NODES;
  const { along, within } = forecast;
  const share = (2 * room) / (along + Math.sqrt(along ** 2 + 4 * within * room));
  throw new TooManyNodes(
    `about ${inMillions(nodesOf(forecast))}`,
    `Lower geometry.refinement to ${formatNumber(share * refinement, 2)} or less`,
  );
}

/** `along` is the least number of nodes on the curves, and `densest` is on the curve that has the most. */
export function checkCurves(along: number, densest: Point): void {
  if (along <= DOUBT * MOST_NODES) return;
  throw new TooManyNodes(
    `over ${inMillions(along)}`,
    `Lower geometry.refinement, or widen the thin layers, as at ${describePoint(densest)}`,
  );
}
