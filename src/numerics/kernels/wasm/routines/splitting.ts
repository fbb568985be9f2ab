// AssemblyScript: a mesh with every triangle split in four. The node in the middle of edge k follows the old nodes as k.

import { type Ints, pairAt, type Reals, reals, roomForInts, setPair, truncated } from "./arrays";
import type { Graph } from "./graph";
import { Sides } from "./triangles";

/** Two values for each old node, followed by their means along each edge. */
export function withMeansOfEdges(nodal: Reals, graph: Graph): Reals {
  const result = reals(nodal.length + 2 * graph.items.length);
  for (let from = 0, edge = 0; from < graph.size; from++) {
    const own = pairAt(nodal, 2 * from);
    setPair(result, 2 * from, own);
    for (const end = graph.start[from + 1]; edge < end; edge++) {
      const sum = f64x2.add(own, pairAt(nodal, 2 * graph.items[edge]));
      setPair(result, nodal.length + 2 * edge, f64x2.mul(sum, f64x2.splat(0.5)));
    }
  }
  return result;
}

/** `middles` has the new node of each side. The quarter at each corner comes first, and then the inner one. */
export function quartered(corners: Ints, middles: Ints): Ints {
  const split = roomForInts(4 * corners.length);
  for (let at = 0, n = corners.length; at < n; at += 3) {
    for (let k = 0; k < 3; k++) {
      const quarter = 4 * at + 3 * k;
      split[quarter + k] = corners[at + k];
      split[quarter + ((k + 1) % 3)] = middles[at + k];
      split[quarter + ((k + 2) % 3)] = middles[at + ((k + 2) % 3)];
      split[4 * at + 9 + k] = middles[at + k];
    }
  }
  return split;
}

export function quartersOf(triangles: Ints): Ints {
  const quarters = roomForInts(4 * triangles.length);
  for (let k = 0, n = quarters.length; k < n; k++) quarters[k] = 4 * triangles[k >> 2] + (k & 3);
  return quarters;
}

/** The quarters that have less than a share of their whole triangle's area. */
export function squeezedQuarters(xy: Reals, corners: Ints, splitXy: Reals, split: Ints, share: f64): Ints {
  const found = roomForInts(split.length / 3);
  const whole = new Sides(xy, corners);
  const quarter = new Sides(splitXy, split);
  let count = 0;
  for (let t = 0, n = found.length; t < n; t++)
    if (quarter.take(t).twiceArea < share * whole.take(t >> 2).twiceArea) found[count++] = t;
  return truncated(found, count);
}
