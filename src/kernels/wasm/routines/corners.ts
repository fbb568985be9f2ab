// AssemblyScript: between values on triangles and values on their vertices, of which each has three.

import type { BytesInOut, Ints, IntsInOut, Reals, RealsInOut, RealsOut } from "./arrays";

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

/**
 * Gives the nodes whose number is −1 the next ones from `count` on, and returns the new count. Their ranks rise to
 * `rank`, and to 1 if they had a number before.
 */
export function numberNodes(numberOf: IntsInOut, ranks: BytesInOut, nodes: Ints, count: i32, rank: i32): i32 {
  let next = count;
  for (let k = 0, n = nodes.length; k < n; k++) {
    const node = nodes[k];
    if (numberOf[node] < 0) numberOf[node] = next++;
    const number = numberOf[node];
    ranks[number] = <u8>max(<i32>ranks[number], max(rank, <i32>(number < count)));
  }
  return next;
}
