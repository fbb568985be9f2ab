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
  for (let i = 0; i < count; i++) start[i + 1] += start[i];
  items = new Int32Array(start[count]);
  cursor = start.slice(0, count);
  emit(add);
  return { start, items };
}

/** The graph of the vertex pairs in `ends`. Repeated pairs and loops are dropped. */
export function graphOf(size: number, ends: Int32Array): Graph {
  const below = collect(size, (add) => {
    for (let k = 0; k < ends.length; k += 2) {
      if (ends[k] !== ends[k + 1]) add(Math.max(ends[k], ends[k + 1]), Math.min(ends[k], ends[k + 1]));
    }
  });
  return { size, ...transpose(below) };
}

/** For each vertex, the lists that hold it, each once and in rising order. */
export function transpose({ start, items }: Lists): Lists {
  const size = start.length - 1;
  const lastSeen = new Int32Array(size);
  return collect(size, (add) => {
    lastSeen.fill(-1);
    for (let list = 0; list < size; list++) {
      for (let k = start[list]; k < start[list + 1]; k++) {
        if (lastSeen[items[k]] !== list) add(items[k], list);
        lastSeen[items[k]] = list;
      }
    }
  });
}

/** The position of `item` in a sorted list, or -1. */
export function positionIn({ start, items }: Lists, list: number, item: number): number {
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
