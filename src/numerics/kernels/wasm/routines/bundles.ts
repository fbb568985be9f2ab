// AssemblyScript: packs a network for `multiplyCliques` in ../network.ts.

import { type Ints, ints, type Reals, reals, roomForInts, truncated } from "./arrays";
import type { Graph } from "./graph";

const WIDTH = 4;

/** `heads` and `rows` name a member by 16 times its place, which is its address in the product's work space. */
export class Bundles {
  constructor(
    /** The vertices that have edges. */
    public members: Ints,
    public heads: Ints,
    public rows: Ints,
    public weights: Reals,
  ) {}
}

/** Each bundle is four members, and their later neighbours. Its rows are filled up to an even number. */
export function bundlesOf(graph: Graph, weights: Reals): Bundles {
  const start = graph.start;
  const items = graph.items;
  const placeOf = ints(graph.size);
  for (let k = 0, n = items.length; k < n; k++) placeOf[items[k]] = 1;
  const members = roomForInts(graph.size);
  let count = 0;
  for (let vertex = 0; vertex < graph.size; vertex++) {
    if (placeOf[vertex] === 0 && start[vertex + 1] === start[vertex]) continue;
    placeOf[vertex] = count;
    members[count++] = vertex;
  }

  const bundles = (count + WIDTH - 1) / WIDTH;
  const heads = ints((WIDTH + 1) * bundles);
  const rows = roomForInts(items.length + bundles);
  const rowOf = ints(graph.size, -1);
  // From here on, each edge has its place among the packed weights instead of its later end.
  let rowCount = 0;
  for (let bundle = 0; bundle < bundles; bundle++) {
    const firstRow = rowCount;
    for (let lane = 0; lane < min(WIDTH, count - WIDTH * bundle); lane++) {
      const vertex = members[WIDTH * bundle + lane];
      heads[(WIDTH + 1) * bundle + lane] = 16 * placeOf[vertex];
      for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
        const other = items[k];
        if (rowOf[other] < firstRow) {
          rowOf[other] = rowCount;
          rows[rowCount++] = 16 * placeOf[other];
        }
        items[k] = WIDTH * rowOf[other] + lane;
      }
    }
    if (rowCount & 1) rows[rowCount++] = 0;
    heads[(WIDTH + 1) * bundle + WIDTH] = rowCount - firstRow;
  }

  const packed = reals(WIDTH * rowCount);
  for (let k = 0, n = items.length; k < n; k++) packed[items[k]] = weights[k];
  return new Bundles(truncated(members, count), heads, truncated(rows, rowCount), packed);
}
