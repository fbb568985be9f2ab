import { sumOf } from "../base/vectors.js";
import { Arena } from "../kernels/arena.js";
import type { WeightedGraph } from "../kernels/routines.js";
import { bundlesOf } from "../kernels/routines.js";

/**
 * Two fixed matrices with zero row sums on graphs of dense cliques, as eliminating uniform regions leaves them.
 * Vertices that follow each other have nearly the same neighbours, and within a region both matrices are multiples of
 * one. So they are stored four vertices at a time, and once, which is a third of the memory to read.
 */
export class Cliques {
  private readonly arena: Arena;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  private readonly operands: number[][];

  /** The graphs have `size` vertices. Each part adds its `factors` times its weights to the two matrices. */
  constructor(size: number, parts: (WeightedGraph & { factors: [number, number] })[]) {
    const packed = parts.map(({ graph, weights, factors }) => bundlesOf(graph, weights, ...factors));
    const arena = new Arena(
      3 * size + sumOf(packed.map(({ numbers }) => numbers.length + 24)),
      sumOf(packed.map(({ heads, rows }) => heads.length + rows.length)),
    );
    [this.arena, this.input, this.output] = [arena, arena.doubles(size), arena.doubles(2 * size)];
    this.operands = packed.map(({ heads, rows, numbers }) => {
      const stored = arena.doubles(numbers.length);
      stored.set(numbers);
      return [heads.length / 5, arena.store(heads), arena.store(rows), stored.byteOffset];
    });
  }

  /** The entries of both products with a vector in turn. The array is reused by the next call. */
  multiply(vector: Float64Array): Float64Array {
    const { input, output } = this;
    input.set(vector.subarray(0, input.length));
    output.fill(0);
    for (const own of this.operands) this.arena.kernels.multiplyCliques(...own, input.byteOffset, output.byteOffset);
    return output;
  }
}
