import { Arena } from "../kernels/arena.js";
import type { Graph } from "./graph.js";

const WIDTH = 4;
/** Two matrices are proportional on a bundle if they are so to this share of its weights, which is rounding. */
const PROPORTIONAL = 1e-13;

/** Up to four vertices, their later neighbours, and how much of which weights each matrix has. */
interface Bundle {
  vertices: number[];
  rows: Int32Array;
  weights: Float64Array;
  factors: [number, number];
}

/** a over b on a range of edges, or NaN if that is not one number. */
function ratioOf(a: Float64Array, b: Float64Array, first: number, end: number): number {
  let largest = first;
  for (let k = first; k < end; k++) if (Math.abs(b[k]) > Math.abs(b[largest])) largest = k;
  const [ratio, slack] = [a[largest] / b[largest], PROPORTIONAL * Math.abs(a[largest])];
  for (let k = first; k < end; k++) if (!(Math.abs(a[k] - ratio * b[k]) <= slack)) return Number.NaN;
  return ratio;
}

function bundlesOf({ size, start, items }: Graph, a: Float64Array, b: Float64Array): Bundle[] {
  const bundles: Bundle[] = [];
  const [seenBy, found] = [new Int32Array(size).fill(-1), new Int32Array(size)];
  const joined = Array.from({ length: size }, (_, vertex) => vertex).filter(
    (vertex) => start[vertex + 1] > start[vertex],
  );
  for (let next = 0; next < joined.length; next += WIDTH) {
    const vertices = joined.slice(next, next + WIDTH);
    const [first, end] = [start[vertices[0]], start[vertices[vertices.length - 1] + 1]];
    let count = 0;
    for (let k = first; k < end; k++) {
      if (seenBy[items[k]] !== next) found[count++] = items[k];
      seenBy[items[k]] = next;
    }
    const [rows, ratio] = [found.slice(0, count), ratioOf(a, b, first, end)];
    if (Number.isNaN(ratio)) bundles.push({ vertices, rows, weights: a, factors: [1, 0] });
    bundles.push({ vertices, rows, weights: b, factors: [ratio || 0, 1] });
  }
  return bundles;
}

/**
 * Two fixed matrices with zero row sums on a graph of dense cliques, as eliminating uniform regions leaves them.
 * Vertices that follow each other have nearly the same neighbours, and within a region one matrix is a multiple of
 * the other. So they are stored four vertices at a time, and mostly once, which is a third of the memory to read.
 */
export class Cliques {
  private readonly arena: Arena;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  private readonly operands: number[];

  constructor(graph: Graph, a: Float64Array, b: Float64Array) {
    const { size, start, items } = graph;
    const bundles = bundlesOf(graph, a, b);
    const rowCount = bundles.reduce((sum, { rows }) => sum + rows.length, 0);
    const numberCount = WIDTH * rowCount + 2 * bundles.length;
    const arena = new Arena(numberCount + 3 * size, 5 * bundles.length + rowCount);
    const [heads, allRows, numbers] = [
      arena.integers(5 * bundles.length),
      arena.integers(rowCount),
      arena.doubles(numberCount),
    ];
    [this.arena, this.input, this.output] = [arena, arena.doubles(size), arena.doubles(2 * size)];
    this.operands = [
      bundles.length,
      ...[heads, allRows, numbers, this.input, this.output].map(({ byteOffset }) => byteOffset),
    ];

    const lineOf = new Int32Array(size);
    for (let n = 0, row = 0; n < bundles.length; row += bundles[n++].rows.length) {
      const { vertices, rows, weights, factors } = bundles[n];
      const top = WIDTH * row + 2 * n;
      heads.set(vertices, 5 * n);
      heads[5 * n + WIDTH] = rows.length;
      allRows.set(rows, row);
      numbers.set(factors, top);
      for (let line = 0; line < rows.length; line++) lineOf[rows[line]] = line;
      for (let place = 0; place < vertices.length; place++)
        for (let k = start[vertices[place]]; k < start[vertices[place] + 1]; k++)
          numbers[top + 2 + WIDTH * lineOf[items[k]] + place] = weights[k];
    }
  }

  /** The entries of both products with a vector in turn. The array is reused by the next call. */
  multiply(vector: Float64Array): Float64Array {
    this.input.set(vector.subarray(0, this.input.length));
    this.output.fill(0);
    this.arena.kernels.multiplyCliques(...this.operands);
    return this.output;
  }
}
