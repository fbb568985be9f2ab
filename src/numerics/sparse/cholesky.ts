import { mapValues, times } from "../../base/vectors.js";
import { Arena, type ArenaGroup } from "../kernels/arena.js";
import {
  analyse,
  type Graph,
  interleave,
  NONE,
  networkIn,
  type Panels,
  separate,
  type WeightedGraph,
} from "../kernels/routines.js";

const PANEL_WIDTH = 4;

function areIdentical(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/**
 * The Cholesky factor of a network's matrix: minus the weight for each edge, and zero row sums.
 * The vertices are eliminated in their given order. Those from `size` on are held at zero.
 */
export class Cholesky {
  /** The matrix's diagonal at the last factorization. */
  readonly diagonal: Float64Array;
  /** The work of factoring again what follows the split, counted in solves. */
  readonly cost: number;
  private readonly arena: Arena;
  private readonly panels: Panels;
  private readonly splitPanel: number;
  private readonly values: Float64Array;
  private readonly weights: Float64Array;
  /** Room for two pairs of interleaved right-hand sides. */
  private readonly blocks: Float64Array[];
  private readonly panelCount: number;
  private readonly structure: [columnStart: number, rowStart: number, rows: number];
  private readonly edges: [edgeStart: number, ends: number, edgeSlots: number, diagonalSlots: number];
  private readonly work: number;
  /** What eliminating the vertices before the split has left of the rest. */
  private kept: { values: Float64Array; diagonal: Float64Array } | undefined;
  /** Of the columns before the split; undefined while `kept` is out of date. */
  private leadingInaccuracy: number | undefined;

  /** The vertices before `split` are eliminated again only when the weight of one of their edges has changed. */
  constructor(
    private readonly graph: Graph,
    private readonly size: number,
    readonly split: number = 0,
    memory?: ArenaGroup,
  ) {
    const { panels, diagonalSlots, edgeSlots } = analyse(graph, size, split);
    const count = panels.columnStart.length - 1;
    const [entries, edgeCount] = [PANEL_WIDTH * (PANEL_WIDTH * count + panels.rows.length), graph.start[size]];
    const blockLength = 2 * (size + PANEL_WIDTH);
    const workLength = 640 + 4 * count + size;
    const arena = new Arena(
      entries + PANEL_WIDTH + edgeCount + graph.size + 2 * blockLength,
      2 * count + 3 + panels.rows.length + 3 * size + 2 * edgeCount + workLength,
      memory,
    );
    [this.arena, this.panelCount] = [arena, count];
    this.panels = mapValues({ ...panels }, (array) => arena.copyOf(array)) as Record<keyof Panels, Int32Array>;
    const { columnStart, rowStart, rows, panelOf } = this.panels;
    this.splitPanel = split < size ? panelOf[split] : count;
    // The line after the last takes the edges to held vertices.
    this.values = arena.doubles(entries + PANEL_WIDTH).subarray(0, entries);
    this.weights = arena.doubles(edgeCount);
    this.diagonal = arena.doubles(graph.size);
    this.blocks = times(2, () => arena.doubles(blockLength));
    this.structure = [columnStart.byteOffset, rowStart.byteOffset, rows.byteOffset];
    this.work = arena.reserve(4 * workLength);
    this.edges = [
      arena.store(graph.start.subarray(0, size + 1)),
      arena.store(graph.items.subarray(0, edgeCount)),
      arena.store(edgeSlots),
      arena.store(diagonalSlots),
    ];
    let rowUpdates = 0;
    for (let panel = this.splitPanel; panel < count; panel++)
      rowUpdates += (rowStart[panel + 1] - rowStart[panel]) ** 2;
    this.cost = 1 + (3 * (entries - this.splitEntry) + rowUpdates) / Math.max(entries, 1);
  }

  /** The share of a solve's work that follows the split. */
  get restShare(): number {
    return 1 - this.splitEntry / Math.max(this.values.length, 1);
  }

  /** The bytes that one triangular sweep reads. */
  get bytes(): number {
    return this.values.byteLength + this.panels.rows.byteLength;
  }

  /** False if the matrix is not positive definite to working precision. */
  factor(weights: Float64Array): boolean {
    const { graph, split, size } = this;
    const first = graph.start[split];
    const isKnown =
      this.leadingInaccuracy !== undefined && areIdentical(weights.subarray(0, first), this.weights.subarray(0, first));
    if (!isKnown || split === 0) {
      if (!this.eliminate(weights, split)) return false;
      this.leadingInaccuracy = this.inaccuracyOf(0, split);
      if (split > 0) this.keepRest();
    } else if (this.kept) {
      this.values.set(this.kept.values, this.splitEntry);
      this.diagonal.set(this.kept.diagonal, split);
    }
    this.assemble(weights, split, size);
    return this.factorPanels(this.splitPanel, this.panelCount);
  }

  /** Factors up to the split, and leaves the Schur complement of the columns up to `last`. */
  eliminate(weights: Float64Array, last: number = this.size): boolean {
    this.leadingInaccuracy = undefined;
    this.values.fill(0);
    this.diagonal.fill(0);
    this.assemble(weights, 0, last);
    return this.factorPanels(0, this.splitPanel);
  }

  /**
   * A bound on the relative error of a solve with the last factor. It is large where a pivot is a small difference of
   * large numbers, as for a good conductor that touches insulators alone.
   */
  inaccuracy(): number {
    return Math.max(this.leadingInaccuracy ?? 0, this.inaccuracyOf(this.split, this.size));
  }

  /** Replaces each right-hand side by its solution, four to a pass over the factor. */
  solve(vectors: Float64Array[]): void {
    const { size, panelCount } = this;
    const operands = [
      panelCount,
      ...this.structure,
      this.values.byteOffset,
      ...this.blocks.map((own) => own.byteOffset),
    ];
    for (let first = 0; first < vectors.length; first += 4) {
      if (first + 1 === vectors.length) {
        this.sweep(vectors[first], 0, ["forward1", "backward1"], 0, panelCount);
        break;
      }
      const pairs = [first, first + 2].map((k) => vectors.slice(k, k + 2)).filter((pair) => pair.length > 0);
      const blocks = pairs.map((_, k) => this.blocks[k].fill(0, 2 * size).subarray(0, 2 * size));
      for (const [k, [one, other = one]] of pairs.entries()) interleave(blocks[k], one, other);
      this.arena.kernels.solvePairs(...operands, pairs.length);
      for (const [k, [one, other = NONE]] of pairs.entries()) separate(blocks[k], one, other);
    }
    for (const vector of vectors) vector.fill(0, size);
  }

  /** The first part of a solve, in place: it moves the loads before the split onto the vertices after it. */
  reduce(vector: Float64Array): void {
    this.sweep(vector, 0, ["forward1"], 0, this.splitPanel);
  }

  /** The second part, which reads and writes the entries from the split on alone. */
  solveRest(vector: Float64Array): void {
    this.sweep(vector, this.split, ["forward1", "backward1"], this.splitPanel, this.panelCount);
    vector.fill(0, this.size);
  }

  /** The third part: from the solution after the split, and what `reduce` has left before it, the solution there. */
  extend(vector: Float64Array): void {
    this.sweep(vector, 0, ["backward1"], 0, this.splitPanel);
  }

  /** After `eliminate`: the network of the remaining vertices, under their rising `numbers` in a graph of this size. */
  remainder(numbers: Int32Array, size: number): WeightedGraph {
    return networkIn(this.panels, this.split, this.values.subarray(this.splitEntry), numbers, size);
  }

  private keepRest(): void {
    const [values, diagonal] = [this.values.subarray(this.splitEntry), this.diagonal.subarray(this.split)];
    this.kept ??= { values: new Float64Array(values.length), diagonal: new Float64Array(diagonal.length) };
    this.kept.values.set(values);
    this.kept.diagonal.set(diagonal);
  }

  private sweep(vector: Float64Array, from: number, passes: ("forward1" | "backward1")[], ...panels: number[]): void {
    const [{ size }, [block]] = [this, this.blocks];
    block.set(vector.subarray(from, size), from);
    block.fill(0, size, size + PANEL_WIDTH);
    for (const pass of passes)
      this.arena.kernels[pass](...panels, ...this.structure, this.values.byteOffset, block.byteOffset);
    vector.set(block.subarray(from, size), from);
  }

  private get splitEntry(): number {
    return PANEL_WIDTH * (PANEL_WIDTH * this.splitPanel + this.panels.rowStart[this.splitPanel]);
  }

  private assemble(weights: Float64Array, first: number, last: number): void {
    const { start } = this.graph;
    this.weights.set(weights.subarray(start[first], start[last]), start[first]);
    const arrays = [this.weights, this.diagonal, this.values].map(({ byteOffset }) => byteOffset);
    this.arena.kernels.assemble(first, last, ...this.edges, ...arrays);
  }

  private factorPanels(first: number, last: number): boolean {
    const arrays = [this.panels.panelOf, this.values, this.diagonal].map(({ byteOffset }) => byteOffset);
    const addresses = [...this.structure, ...arrays, this.work];
    return first === last || this.arena.kernels.factor(first, last, this.panelCount, ...addresses) === 1;
  }

  private inaccuracyOf(first: number, last: number): number {
    const { arena, edges, diagonal, values } = this;
    return (
      10 * Number.EPSILON * arena.kernels.inaccuracy(first, last, edges[3], diagonal.byteOffset, values.byteOffset)
    );
  }
}
