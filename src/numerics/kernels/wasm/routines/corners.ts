// AssemblyScript: between values on triangles and values on their vertices, of which each has three.

import type { Ints, Reals, RealsInOut, RealsOut } from "./arrays";

/** means = factor · the mean of each triangle's nodal values */
export function takeMeans(means: RealsOut, factor: f64, nodal: Reals, vertices: Ints): void {
  const third = factor / 3;
  for (let e = 0, n = means.length; e < n; e++)
    means[e] = third * (nodal[vertices[3 * e]] + nodal[vertices[3 * e + 1]] + nodal[vertices[3 * e + 2]]);
}

/** Shares factor · amounts out among each triangle's vertices. */
export function addToCorners(nodal: RealsInOut, factor: f64, amounts: Reals, vertices: Ints): void {
  const third = factor / 3;
  for (let e = 0, n = amounts.length; e < n; e++) {
    const share = third * amounts[e];
    nodal[vertices[3 * e]] += share;
    nodal[vertices[3 * e + 1]] += share;
    nodal[vertices[3 * e + 2]] += share;
  }
}
