import { Arena } from "../kernels/arena.js";
import type { Graph } from "../kernels/routines.js";
import { interleave, NONE, separate } from "../kernels/routines.js";

/** Symmetric matrices with zero row sums on one graph, each held as a weight per edge. */
export class Network {
  /** One array per matrix. The entry past the last edge is a sink for contributions that have no edge. */
  readonly weights: Float64Array[];
  private readonly arena: Arena;
  private readonly structure: [size: number, edgeStart: number, ends: number];
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  constructor(
    readonly graph: Graph,
    matrices: number,
  ) {
    const { size, start, items } = graph;
    const arena = new Arena(matrices * (items.length + 1) + 4 * size, start.length + items.length);
    this.arena = arena;
    this.weights = Array.from({ length: matrices }, () => arena.doubles(items.length + 1));
    this.structure = [size, arena.store(start), arena.store(items)];
    this.input = arena.doubles(2 * size);
    this.output = arena.doubles(2 * size);
  }

  /** products[k] = matrix · vectors[k], for one of `weights`. The vertices before `first` are left out. */
  multiply(matrix: Float64Array, vectors: Float64Array[], products: Float64Array[], first: number = 0): void {
    const [input, output] = [this.input.subarray(2 * first), this.output.subarray(2 * first)];
    const addresses = [matrix.byteOffset, this.input.byteOffset, this.output.byteOffset];
    const part = (vector: Float64Array): Float64Array => vector.subarray(first, this.graph.size);
    for (let k = 0; k < vectors.length; k += 2) {
      interleave(input, part(vectors[k]), part(vectors[k + 1] ?? vectors[k]));
      output.fill(0);
      this.arena.kernels.multiplyPair(...this.structure, ...addresses, first);
      separate(output, part(products[k]), k + 1 < vectors.length ? part(products[k + 1]) : NONE);
    }
  }

  /** products = [a · vector, b · vector] in one pass. */
  multiplyBoth(a: Float64Array, b: Float64Array, vector: Float64Array, products: Float64Array[]): void {
    const { input, output } = this;
    input.set(vector);
    output.fill(0);
    this.arena.kernels.multiplyBoth(...this.structure, a.byteOffset, b.byteOffset, input.byteOffset, output.byteOffset);
    separate(output, products[0], products[1]);
  }
}
