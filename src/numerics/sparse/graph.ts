import type { Graph, Lists } from "../kernels/routines.js";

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
  for (let i = 1; i <= count; i++) start[i] += start[i - 1];
  items = new Int32Array(start[count]);
  cursor = start.slice(0, count);
  emit(add);
  return { start, items };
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

export function concatenate(arrays: Int32Array[]): Int32Array {
  const joined = new Int32Array(arrays.reduce((sum, array) => sum + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}
