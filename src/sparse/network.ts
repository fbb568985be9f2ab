import { Arena, interleave, separate } from "../kernels/arena.js";
import type { Graph } from "./graph.js";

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

  /** products[k] = matrix · vectors[k], for one of `weights`. */
  multiply(matrix: Float64Array, vectors: Float64Array[], products: Float64Array[]): void {
    const { input, output } = this;
    for (let first = 0; first < vectors.length; first += 2) {
      interleave(vectors.slice(first, first + 2), this.graph.size, 2, input);
      output.fill(0);
      this.arena.kernels.multiplyPair(...this.structure, matrix.byteOffset, input.byteOffset, output.byteOffset);
      separate(output, this.graph.size, 2, products.slice(first, first + 2));
    }
  }

  /** products = [a · vector, b · vector] in one pass. */
  multiplyBoth(a: Float64Array, b: Float64Array, vector: Float64Array, products: Float64Array[]): void {
    const { input, output } = this;
    input.set(vector);
    output.fill(0);
    this.arena.kernels.multiplyBoth(...this.structure, a.byteOffset, b.byteOffset, input.byteOffset, output.byteOffset);
    separate(output, this.graph.size, 2, products);
  }
}
