import { type Graph, graphOf, inverse, type Lists, renumberedEnds, transpose } from "./graph.js";
import { minimumFillOrder } from "./minimum-fill.js";

/** Each column's parent in the elimination tree, or -1. `below` lists each vertex's lower neighbours. */
export function eliminationTree(below: Lists, size: number): Int32Array {
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);
  for (let column = 0; column < size; column++) {
    for (let k = below.start[column]; k < below.start[column + 1]; k++) {
      for (let at = below.items[k]; at !== -1 && at !== column; ) {
        const above = ancestor[at];
        ancestor[at] = column;
        if (above === -1) parent[at] = column;
        at = above;
      }
    }
  }
  return parent;
}

export interface Ordering {
  /** Each vertex's place in the elimination. */
  position: Int32Array;
  /** How many come first, and can be eliminated without any vertex of rank 1 or 2, and without any of rank 2. */
  detachable: [number, number];
}

/**
 * A fill-reducing order in which each subtree of the elimination tree is contiguous. `ranks` are 0, 1 or 2.
 */
export function orderForElimination(graph: Graph, ranks: Uint8Array = new Uint8Array(graph.size)): Ordering {
  const { size } = graph;
  const order = minimumFillOrder(graph, ranks);
  const parent = eliminationTree(transpose(graphOf(size, renumberedEnds(graph, inverse(order)))), size);

  // A column's part is the highest rank in its subtree. The parts are laid out apart, each child before its parent.
  const part = new Uint8Array(size);
  const subtreeSize = new Int32Array(size).fill(1);
  const counts = [0, 0, 0];
  for (let column = 0; column < size; column++) {
    part[column] = Math.max(part[column], ranks[order[column]]);
    counts[part[column]]++;
    if (parent[column] >= 0) part[parent[column]] = Math.max(part[parent[column]], part[column]);
  }
  for (let column = 0; column < size; column++) {
    if (parent[column] >= 0 && part[parent[column]] === part[column])
      subtreeSize[parent[column]] += subtreeSize[column];
    else parent[column] = -1;
  }
  const position = new Int32Array(size);
  const freeEnd = new Int32Array(size);
  const partEnd = [counts[0], counts[0] + counts[1], size];
  for (let column = size - 1; column >= 0; column--) {
    const above = parent[column];
    const end = above < 0 ? partEnd[part[column]] : freeEnd[above];
    if (above < 0) partEnd[part[column]] -= subtreeSize[column];
    else freeEnd[above] -= subtreeSize[column];
    freeEnd[column] = end - 1;
    position[order[column]] = end - 1;
  }
  return { position, detachable: [counts[0], counts[0] + counts[1]] };
}
