// AssemblyScript: numbering the nodes that a mesh uses.

import type { BytesInOut, Ints, IntsInOut, Reals, RealsOut } from "./arrays";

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
    ranks[number] = <u8>max(<i32>ranks[number], max(rank, number < count ? 1 : 0));
  }
  return next;
}

/** Fills in x and y of the numbered nodes, from rows of x, y and z times a factor. Gives the range of their z. */
export function placeNodes(xy: RealsOut, positions: Reals, numberOfRow: Ints, factor: f64): f64 {
  let low: f64 = Infinity;
  let high: f64 = -Infinity;
  for (let row = 0, n = numberOfRow.length; row < n; row++) {
    const node = numberOfRow[row];
    if (node < 0) continue;
    xy[2 * node] = factor * positions[3 * row];
    xy[2 * node + 1] = factor * positions[3 * row + 1];
    low = min(low, positions[3 * row + 2]);
    high = max(high, positions[3 * row + 2]);
  }
  return factor * (high - low);
}
