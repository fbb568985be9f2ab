import { intervalOf } from "../base/vectors.js";

/** Lists of integers packed end to end: list i is items[start[i] … start[i + 1]). */
export interface Lists {
  start: Int32Array;
  items: Int32Array;
}

/** Undirected edges. Each is listed once, under its lower vertex, in rising order; its position is its index. */
export interface Graph extends Lists {
  size: number;
}

/** Packs what `emit` hands over into `count` lists. It is called twice and must hand over the same both times. */
export function collect(count: number, emit: (add: (list: number, item: number) => void) => void): Lists {
  const start = new Int32Array(count + 1);
  let items: Int32Array | undefined;
  let cursor = start.subarray(1);
  const add = (list: number, item: number): void => {
    const at = cursor[list]++;
    if (items) items[at] = item;
  };
  emit(add);
  items = roomFor(start);
  cursor = start.slice(0, count);
  emit(add);
  return { start, items };
}

/** Turns counts, each stored one place late, into the starts of lists, and returns room for their items. */
function roomFor(start: Int32Array): Int32Array {
  for (let i = 1; i < start.length; i++) start[i] += start[i - 1];
  return new Int32Array(start[start.length - 1]);
}

/**
 * The graph of the sides of some pairs or triangles of vertices, listed end to end. Repeated sides and loops are
 * dropped, and so are those with an end from `size` on.
 */
export function graphOf(size: number, corners: Int32Array, cornersEach: 2 | 3 = 2): Graph {
  const start = new Int32Array(size + 1);
  fileSides(corners, cornersEach, start.subarray(1), new Int32Array());
  const items = roomFor(start);
  fileSides(corners, cornersEach, start.slice(0, size), items);
  return { size, start, items: items.subarray(0, tidy(start, items)) };
}

/** Puts each side under its lower end. With no room in `items`, this only counts. */
function fileSides(corners: Int32Array, cornersEach: number, cursor: Int32Array, items: Int32Array): void {
  for (let first = 0; first < corners.length; first += cornersEach) {
    for (
      let k = cornersEach === 2 ? 1 : 0, before = corners[first + (cornersEach === 2 ? 0 : 2)];
      k < cornersEach;
      k++
    ) {
      const low = Math.min(before, corners[first + k]);
      const high = Math.max(before, corners[first + k]);
      before = corners[first + k];
      if (low === high || high >= cursor.length) continue;
      const at = cursor[low]++;
      if (at < items.length) items[at] = high;
    }
  }
}

/** Sorts each list, drops its repeats and closes the gaps. Gives the number of items left. */
function tidy(start: Int32Array, items: Int32Array): number {
  let count = 0;
  for (let list = 0, k = 0; list + 1 < start.length; list++) {
    const first = count;
    const end = start[list + 1];
    if (end - k > 64) items.subarray(k, end).sort();
    for (; k < end; k++) {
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

/** For each vertex, the other lists that hold it, each once and in rising order. */
export function transpose(lists: Lists): Lists {
  const start = new Int32Array(lists.start.length);
  spread(lists, start.subarray(1), new Int32Array());
  const items = roomFor(start);
  spread(lists, start.slice(), items);
  return { start, items };
}

/** With no room in `target`, this only counts. It is `collect` written out, since large meshes spend their set-up here. */
function spread({ start, items }: Lists, cursor: Int32Array, target: Int32Array): void {
  const lastSeen = new Int32Array(start.length).fill(-1);
  for (let list = 0; list + 1 < start.length; list++) {
    lastSeen[list] = list;
    for (let k = start[list]; k < start[list + 1]; k++) {
      const item = items[k];
      if (lastSeen[item] === list) continue;
      lastSeen[item] = list;
      const at = cursor[item]++;
      if (at < target.length) target[at] = list;
    }
  }
}

/** The position of `item` in a sorted list, or -1. */
function positionIn({ start, items }: Lists, list: number, item: number): number {
  let low = start[list];
  let high = start[list + 1] - 1;
  while (low <= high) {
    const middle = (low + high) >> 1;
    if (items[middle] === item) return middle;
    if (items[middle] < item) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

export function edgeBetween(graph: Graph, a: number, b: number): number {
  return a < b ? positionIn(graph, a, b) : positionIn(graph, b, a);
}

export function endsOfEdge(graph: Graph, edge: number): [number, number] {
  return [intervalOf(graph.start, edge), graph.items[edge]];
}

/** The edges as vertex pairs under new numbers. Edges with an end numbered -1 are left out. */
export function renumberedEnds({ size, start, items }: Graph, numberOf: Int32Array): Int32Array {
  const ends = new Int32Array(2 * items.length);
  let count = 0;
  for (let from = 0; from < size; from++) {
    if (numberOf[from] < 0) continue;
    for (let k = start[from]; k < start[from + 1]; k++) {
      if (numberOf[items[k]] < 0) continue;
      ends[count++] = numberOf[from];
      ends[count++] = numberOf[items[k]];
    }
  }
  return ends.subarray(0, count);
}

export function inverse(permutation: Int32Array): Int32Array {
  const result = new Int32Array(permutation.length);
  for (let i = 0; i < permutation.length; i++) result[permutation[i]] = i;
  return result;
}

/** table[index] for each index. */
export function lookUp(table: Int32Array, indices: Int32Array): Int32Array {
  const result = new Int32Array(indices.length);
  for (let k = 0; k < indices.length; k++) result[k] = table[indices[k]];
  return result;
}

export function concatenate(arrays: Int32Array[]): Int32Array {
  const joined = new Int32Array(arrays.reduce((sum, array) => sum + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

/** The index in `graph` of each edge of a subgraph on the same vertices. */
export function positionsIn(graph: Graph, subgraph: Graph): Int32Array {
  const positions = new Int32Array(subgraph.items.length);
  for (let vertex = 0; vertex < subgraph.size; vertex++) {
    for (let k = subgraph.start[vertex], edge = graph.start[vertex]; k < subgraph.start[vertex + 1]; k++) {
      while (graph.items[edge] < subgraph.items[k]) edge++;
      positions[k] = edge;
    }
  }
  return positions;
}

/** The edges of two graphs on the same vertices together. */
export function union(a: Graph, b: Graph): Graph {
  const { size } = a;
  const start = new Int32Array(size + 1);
  const items = new Int32Array(a.items.length + b.items.length);
  let count = 0;
  for (let vertex = 0; vertex < size; vertex++) {
    for (let i = a.start[vertex], j = b.start[vertex]; i < a.start[vertex + 1] || j < b.start[vertex + 1]; ) {
      const fromA = i < a.start[vertex + 1] ? a.items[i] : size;
      const fromB = j < b.start[vertex + 1] ? b.items[j] : size;
      items[count++] = Math.min(fromA, fromB);
      if (fromA <= fromB) i++;
      if (fromB <= fromA) j++;
    }
    start[vertex + 1] = count;
  }
  return { size, start, items: items.subarray(0, count) };
}

/** The edge of each side of each triangle. Sides within one conductor get the index past the last edge. */
export function edgesOfSides(graph: Graph, dofs: Int32Array): Int32Array {
  const edges = new Int32Array(dofs.length);
  for (let k = 0; k < dofs.length; k++) {
    const other = dofs[k % 3 === 2 ? k - 2 : k + 1];
    edges[k] = dofs[k] === other ? graph.items.length : edgeBetween(graph, dofs[k], other);
  }
  return edges;
}

/** The sum of the sizes of the weights on the edges at each vertex. */
export function weightsAtVertices({ size, start, items }: Graph, weights: Float64Array): Float64Array {
  const sums = new Float64Array(size);
  for (let vertex = 0; vertex < size; vertex++) {
    for (let k = start[vertex]; k < start[vertex + 1]; k++) {
      const weight = Math.abs(weights[k]);
      sums[vertex] += weight;
      sums[items[k]] += weight;
    }
  }
  return sums;
}
