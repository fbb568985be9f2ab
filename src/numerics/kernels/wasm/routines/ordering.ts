// AssemblyScript: the order of the unknowns, and its elimination tree.

import { type Bytes, type Ints, ints, roomForInts } from "./arrays";
import { type Graph, transpose } from "./graph";
import { inverse } from "./indices";
import { minimumFillOrder } from "./minimum-fill";

/** Grows column by column. `parent` is −1 at a root. */
export class EliminationTree {
  readonly parent: Ints;
  private readonly ancestor: Ints;

  constructor(size: i32) {
    this.parent = ints(size, -1);
    this.ancestor = ints(size, -1);
  }

  /** Takes in an entry of the newest column. */
  join(earlier: i32, column: i32): void {
    const ancestor = this.ancestor;
    for (let at = earlier; at !== -1 && at < column; ) {
      const above = ancestor[at];
      ancestor[at] = column;
      if (above === -1) this.parent[at] = column;
      at = above;
    }
  }
}

export class Ordering {
  constructor(
    /** Each vertex's place in the elimination. */
    public position: Ints,
    /** How many come first, and can be eliminated without any vertex of rank 1 or 2, and without any of rank 2. */
    public detachable: Ints,
  ) {}
}

function parentsIn(order: Ints, graph: Graph, below: Graph): Ints {
  const columnOf = inverse(order);
  const tree = new EliminationTree(graph.size);
  for (let column = 0; column < graph.size; column++) {
    const vertex = order[column];
    for (let k = below.start[vertex]; k < below.start[vertex + 1]; k++) tree.join(columnOf[below.items[k]], column);
    for (let k = graph.start[vertex]; k < graph.start[vertex + 1]; k++) tree.join(columnOf[graph.items[k]], column);
  }
  return tree.parent;
}

/** A fill-reducing order in which each subtree of the elimination tree is contiguous. `ranks` are 0, 1 or 2. */
export function orderForElimination(graph: Graph, ranks: Bytes): Ordering {
  const size = graph.size;
  const below = transpose(graph);
  const order = minimumFillOrder(graph, below, ranks);
  const parent = parentsIn(order, graph, below);

  // A column's part is the highest rank in its subtree. The parts are laid out apart, each child before its parent.
  const part = ints(size);
  const partEnd = ints(3);
  for (let column = 0; column < size; column++) {
    part[column] = max(part[column], ranks[order[column]]);
    for (let later = part[column]; later < 3; later++) partEnd[later] += 1;
    if (parent[column] >= 0) part[parent[column]] = max(part[parent[column]], part[column]);
  }
  const subtreeSize = ints(size);
  for (let column = 0; column < size; column++) {
    subtreeSize[column] += 1;
    if (parent[column] >= 0 && part[parent[column]] === part[column])
      subtreeSize[parent[column]] += subtreeSize[column];
    else parent[column] = -1;
  }
  const ordering = new Ordering(roomForInts(size), [partEnd[0], partEnd[1]]);
  const freeEnd = roomForInts(size);
  for (let column = size - 1; column >= 0; column--) {
    const above = parent[column];
    const end = above < 0 ? partEnd[part[column]] : freeEnd[above];
    if (above < 0) partEnd[part[column]] -= subtreeSize[column];
    else freeEnd[above] -= subtreeSize[column];
    freeEnd[column] = end - 1;
    ordering.position[order[column]] = end - 1;
  }
  return ordering;
}
