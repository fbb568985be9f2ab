import { sumOf, times } from "../../base/vectors.js";
import { Arena, type ArenaGroup } from "../kernels/arena.js";
import { bundlesOf, type Graph, interleave, NONE, separate, type WeightedGraph } from "../kernels/routines.js";
import { partOf } from "../kernels/workspace.js";

/**
 * Symmetric matrices with zero row sums on one graph, each held as a weight per edge.
 *
 * Each may also have some factor of fixed matrices on dense cliques, as eliminating uniform regions leaves them. There,
 * vertices that follow each other have nearly the same neighbours, so they are stored four at a time.
 */
export class Network {
  /** One array per matrix. The entry past the last edge is a sink for contributions that have no edge. */
  readonly weights: Float64Array[];
  private readonly arena: Arena;
  private readonly structure: [size: number, edgeStart: number, ends: number];
  private readonly cliques: number[][];
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  constructor(
    readonly graph: Graph,
    matrices: number,
    fixed: WeightedGraph[] = [],
    memory?: ArenaGroup,
  ) {
    const { size, start, items } = graph;
    const packed = fixed.map((own) => bundlesOf(own.graph, own.weights));
    const workLength = 4 * Math.max(0, ...packed.map(({ members }) => members.length));
    const arena = new Arena(
      matrices * (items.length + 1) + 4 * size + workLength + sumOf(packed.map(({ weights }) => weights.length + 32)),
      start.length + items.length + sumOf(packed.map((own) => own.members.length + own.heads.length + own.rows.length)),
      memory,
    );
    this.arena = arena;
    this.weights = times(matrices, () => arena.doubles(items.length + 1));
    this.structure = [size, arena.store(start), arena.store(items)];
    [this.input, this.output] = times(2, () => arena.doubles(2 * size));
    const work = arena.reserve(8 * workLength);
    this.cliques = packed.map(({ members, heads, rows, weights }) => {
      const stored = arena.doubles(weights.length);
      stored.set(weights);
      const bundles = [heads.length / 5, arena.store(heads), arena.store(rows), stored.byteOffset];
      return [...bundles, members.length, arena.store(members), work];
    });
  }

  /**
   * products[k] = matrix · vectors[k], for one of `weights` and a factor for each fixed matrix that it has.
   * The vertices before `first` are left out.
   */
  multiply(
    matrix: Float64Array,
    vectors: Float64Array[],
    products: Float64Array[],
    factors: number[] = [],
    first: number = 0,
  ): void {
    const { kernels } = this.arena;
    const [input, output] = [this.input.subarray(2 * first), this.output.subarray(2 * first)];
    const [x, y] = [this.input.byteOffset, this.output.byteOffset];
    const part = (vector: Float64Array): Float64Array => partOf(vector, first, this.graph.size);
    for (let k = 0; k < vectors.length; k += 2) {
      const isPair = k + 1 < vectors.length;
      interleave(input, part(vectors[k]), part(vectors[isPair ? k + 1 : k]));
      output.fill(0);
      kernels.multiplyPair(...this.structure, matrix.byteOffset, x, y, first);
      factors.forEach((factor, c) => {
        kernels.multiplyCliques(...this.cliques[c], x, 16, y, factor, 0);
        if (isPair) kernels.multiplyCliques(...this.cliques[c], x + 8, 16, y, 0, factor);
      });
      separate(output, part(products[k]), isPair ? part(products[k + 1]) : NONE);
    }
  }

  /** products = [a · vector, b · vector] in one pass. Each fixed matrix has a factor for either. */
  multiplyBoth(
    a: Float64Array,
    b: Float64Array,
    factors: number[][],
    vector: Float64Array,
    products: Float64Array[],
  ): void {
    const [{ input, output }, { kernels }] = [this, this.arena];
    const [x, y] = [input.byteOffset, output.byteOffset];
    input.set(vector);
    output.fill(0);
    kernels.multiplyBoth(...this.structure, a.byteOffset, b.byteOffset, x, y);
    for (const [c, both] of factors.entries()) kernels.multiplyCliques(...this.cliques[c], x, 8, y, ...both);
    separate(output, products[0], products[1]);
  }
}
