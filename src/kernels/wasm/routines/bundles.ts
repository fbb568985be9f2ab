// AssemblyScript: packs a network for `multiplyCliques` in ../network.ts.

import { type Ints, ints, type Reals, reals, roomForInts, shortened } from "./arrays";
import type { Graph } from "./graph";

const WIDTH = 4;

export class Bundles {
  constructor(
    public heads: Ints,
    public rows: Ints,
    public numbers: Reals,
  ) {}
}

/** Each bundle is four vertices that have edges, and their later neighbours. `a` and `b` are its two factors. */
export function bundlesOf(graph: Graph, weights: Reals, a: f64, b: f64): Bundles {
  const start = graph.start;
  const items = graph.items;
  const joined = roomForInts(graph.size);
  let count = 0;
  for (let vertex = 0; vertex < graph.size; vertex++) if (start[vertex + 1] > start[vertex]) joined[count++] = vertex;

  const bundles = (count + WIDTH - 1) / WIDTH;
  const heads = ints((WIDTH + 1) * bundles);
  const rows = roomForInts(items.length);
  const rowOf = ints(graph.size, -1);
  // From here on, each edge has its place among the numbers instead of its later end.
  let rowCount = 0;
  for (let bundle = 0; bundle < bundles; bundle++) {
    const firstRow = rowCount;
    for (let place = 0; place < min(WIDTH, count - WIDTH * bundle); place++) {
      const vertex = joined[WIDTH * bundle + place];
      heads[(WIDTH + 1) * bundle + place] = vertex;
      for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
        const other = items[k];
        if (rowOf[other] < firstRow) {
          rowOf[other] = rowCount;
          rows[rowCount++] = other;
        }
        items[k] = 2 * (bundle + 1) + WIDTH * rowOf[other] + place;
      }
    }
    heads[(WIDTH + 1) * bundle + WIDTH] = rowCount - firstRow;
  }

  const numbers = reals(2 * bundles + WIDTH * rowCount);
  for (let k = 0, n = items.length; k < n; k++) numbers[items[k]] = weights[k];
  for (let bundle = 0, at = 0; bundle < bundles; at += 2 + WIDTH * heads[(WIDTH + 1) * bundle++ + WIDTH]) {
    numbers[at] = a;
    numbers[at + 1] = b;
  }
  return new Bundles(heads, shortened(rows, rowCount), numbers);
}
