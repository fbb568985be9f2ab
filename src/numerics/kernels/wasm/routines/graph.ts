// AssemblyScript: building and combining graphs.

import { copyOf, type Ints, ints, type Reals, reals, roomForInts, truncated } from "./arrays";
import { counting } from "./indices";

/**
 * Undirected edges. Each is listed once, under its lower vertex, in rising order; its position is its index.
 * The list of vertex i is items[start[i] … start[i + 1]).
 */
export class Graph {
  constructor(
    public size: i32,
    public start: Ints,
    public items: Ints,
  ) {}
}

/** Turns counts, each stored one place late, into the starts of lists, and returns room for their items. */
export function roomForLists(start: Ints): Ints {
  for (let i = 1, n = start.length; i < n; i++) start[i] += start[i - 1];
  return roomForInts(start[start.length - 1]);
}

/**
 * The graph of the sides of some pairs or triangles of vertices, listed end to end. Repeated sides and loops are
 * dropped, and so are those with an end from `size` on.
 */
export function graphOf(size: i32, corners: Ints, cornersEach: i32): Graph {
  const start = ints(size + 1);
  fileSides(corners, cornersEach, size, start, null);
  const items = roomForLists(start);
  fileSides(corners, cornersEach, size, copyOf(start), items);
  return new Graph(size, start, truncated(items, tidy(start, items)));
}

/** Puts each side under its lower end. Without `items`, this only counts, one place late. */
function fileSides(corners: Ints, cornersEach: i32, size: i32, cursor: Ints, items: Ints | null): void {
  for (let first = 0, n = corners.length; first < n; first += cornersEach) {
    let before = corners[cornersEach === 2 ? first : first + 2];
    for (let k = cornersEach === 2 ? first + 1 : first; k < first + cornersEach; before = corners[k++]) {
      const low = min(before, corners[k]);
      const high = max(before, corners[k]);
      if (low === high || high >= size) continue;
      if (items) items[cursor[low]++] = high;
      else cursor[low + 1] += 1;
    }
  }
}

/** Sorts each list, drops its repeats and closes the gaps. Gives the number of items left. */
function tidy(start: Ints, items: Ints): i32 {
  let count = 0;
  for (let list = 0, k = 0, lists = start.length - 1; list < lists; list++) {
    for (const first = count, end = start[list + 1]; k < end; k++) {
      const item = items[k];
      let at = count;
      while (at > first && items[at - 1] > item) at--;
      if (at > first && items[at - 1] === item) continue;
      for (let later = count++; later > at; later--) items[later] = items[later - 1];
      items[at] = item;
    }
    start[list + 1] = count;
  }
  return count;
}

/** The same edges, each listed under its upper vertex. */
export function transpose(graph: Graph): Graph {
  const ends = graph.items;
  const start = ints(graph.size + 1);
  for (let k = 0, n = ends.length; k < n; k++) start[ends[k] + 1] += 1;
  const items = roomForLists(start);
  const cursor = copyOf(start);
  for (let vertex = 0, k = 0; vertex < graph.size; vertex++)
    for (const end = graph.start[vertex + 1]; k < end; k++) items[cursor[ends[k]]++] = vertex;
  return new Graph(graph.size, start, items);
}

/** The edges as vertex pairs under new numbers. Edges with an end numbered −1 are left out. */
export function renumberedEnds(graph: Graph, numberOf: Ints): Ints {
  const items = graph.items;
  const ends = roomForInts(2 * items.length);
  let count = 0;
  for (let from = 0, k = 0; from < graph.size; from++) {
    for (const end = graph.start[from + 1]; k < end; k++) {
      if (numberOf[from] < 0 || numberOf[items[k]] < 0) continue;
      ends[count++] = numberOf[from];
      ends[count++] = numberOf[items[k]];
    }
  }
  return truncated(ends, count);
}

/** The index in `graph` of each edge of a subgraph on the same vertices. */
export function positionsIn(graph: Graph, subgraph: Graph): Ints {
  const all = graph.items;
  const items = subgraph.items;
  for (let vertex = 0, k = 0; vertex < subgraph.size; vertex++) {
    let edge = graph.start[vertex];
    for (const end = subgraph.start[vertex + 1]; k < end; k++) {
      while (all[edge] < items[k]) edge++;
      items[k] = edge;
    }
  }
  return items;
}

/** The edges of two graphs on the same vertices together. */
export function union(a: Graph, b: Graph): Graph {
  const size = a.size;
  const start = ints(size + 1);
  const items = roomForInts(a.items.length + b.items.length);
  let count = 0;
  for (let vertex = 0, i = 0, j = 0; vertex < size; vertex++) {
    for (const endOfA = a.start[vertex + 1], endOfB = b.start[vertex + 1]; i < endOfA || j < endOfB; ) {
      const fromA = i < endOfA ? a.items[i] : size;
      const fromB = j < endOfB ? b.items[j] : size;
      items[count++] = min(fromA, fromB);
      if (fromA <= fromB) i++;
      if (fromB <= fromA) j++;
    }
    start[vertex + 1] = count;
  }
  return new Graph(size, start, truncated(items, count));
}

/** The edge of each side of each triangle. Sides within one conductor get the index past the last edge. */
export function edgesOfSides(graph: Graph, corners: Ints): Ints {
  for (let k = 0, n = corners.length; k < n; k += 3) {
    const first = corners[k];
    corners[k] = edgeOf(graph, first, corners[k + 1]);
    corners[k + 1] = edgeOf(graph, corners[k + 1], corners[k + 2]);
    corners[k + 2] = edgeOf(graph, corners[k + 2], first);
  }
  return corners;
}

function edgeOf(graph: Graph, a: i32, b: i32): i32 {
  const items = graph.items;
  if (a === b) return items.length;
  let edge = graph.start[min(a, b)];
  while (items[edge] < max(a, b)) edge++;
  return edge;
}

/**
 * The ends of the edges that do not lie between two triangles with the same label. `edges` has those of each triangle's
 * sides, and `labels` may be empty.
 */
export function outerEnds(graph: Graph, edges: Ints, labels: Ints): Ints {
  const firstTriangle = ints(graph.items.length + 1, -1);
  const isInside = ints(graph.items.length + 1);
  for (let side = 0, n = edges.length; side < n; side++) {
    const first = firstTriangle[edges[side]];
    if (first < 0) firstTriangle[edges[side]] = side / 3;
    else if (labels.length === 0 || labels[first] === labels[side / 3]) isInside[edges[side]] = 1;
  }
  const ends = roomForInts(2 * graph.items.length);
  let count = 0;
  for (let from = 0, edge = 0; from < graph.size; from++) {
    for (const end = graph.start[from + 1]; edge < end; edge++) {
      if (isInside[edge]) continue;
      ends[count++] = from;
      ends[count++] = graph.items[edge];
    }
  }
  return truncated(ends, count);
}

/** The sum of the sizes of the weights on the edges at each vertex. */
export function weightsAtVertices(graph: Graph, weights: Reals): Reals {
  const sums = reals(graph.size);
  const items = graph.items;
  for (let vertex = 0, k = 0; vertex < graph.size; vertex++) {
    let sum = sums[vertex];
    for (const end = graph.start[vertex + 1]; k < end; k++) {
      sum += abs(weights[k]);
      sums[items[k]] += abs(weights[k]);
    }
    sums[vertex] = sum;
  }
  return sums;
}

function rootOf(parent: Ints, vertex: i32): i32 {
  let at = vertex;
  for (; parent[at] !== at; at = parent[at]) parent[at] = parent[parent[at]];
  return at;
}

/** For each vertex, the lowest one that it is connected to through some pairs or triangles, listed end to end. */
export function connectedParts(size: i32, corners: Ints, cornersEach: i32): Ints {
  const parent = counting(0, size);
  for (let first = 0, n = corners.length; first < n; first += cornersEach) {
    for (let k = first + 1; k < first + cornersEach; k++) {
      const a = rootOf(parent, corners[first]);
      const b = rootOf(parent, corners[k]);
      parent[max(a, b)] = min(a, b);
    }
  }
  for (let vertex = 0; vertex < size; vertex++) parent[vertex] = parent[parent[vertex]];
  return parent;
}
