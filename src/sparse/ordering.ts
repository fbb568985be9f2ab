import { sumOf } from "../base/vectors.js";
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
  /** This many come first and can be eliminated without any vertex that was marked to keep. */
  detachable: number;
}

/** A fill-reducing order in which each subtree of the elimination tree is contiguous. */
export function orderForElimination(graph: Graph, keep: Uint8Array): Ordering {
  const { size } = graph;
  const order = minimumFillOrder(graph, keep);
  const parent = eliminationTree(transpose(graphOf(size, renumberedEnds(graph, inverse(order)))), size);

  const kept = new Uint8Array(size).map((_, column) => keep[order[column]]);
  for (let column = 0; column < size; column++) if (kept[column] && parent[column] >= 0) kept[parent[column]] = 1;
  const detachable = size - sumOf(kept);

  // The detachable subtrees and the kept tree are laid out apart, each child before its parent.
  const parentInPart = (column: number): number =>
    parent[column] >= 0 && kept[parent[column]] === kept[column] ? parent[column] : -1;
  const subtreeSize = new Int32Array(size).fill(1);
  for (let column = 0; column < size; column++) {
    if (parentInPart(column) >= 0) subtreeSize[parent[column]] += subtreeSize[column];
  }
  const position = new Int32Array(size);
  const freeEnd = new Int32Array(size);
  const partEnd = [detachable, size];
  for (let column = size - 1; column >= 0; column--) {
    const above = parentInPart(column);
    const end = above < 0 ? partEnd[kept[column]] : freeEnd[above];
    if (above < 0) partEnd[kept[column]] -= subtreeSize[column];
    else freeEnd[above] -= subtreeSize[column];
    freeEnd[column] = end - 1;
    position[order[column]] = end - 1;
  }
  return { position, detachable };
}
