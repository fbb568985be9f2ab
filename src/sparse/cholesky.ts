import { Arena, interleave, separate } from "../kernels/arena.js";
import type { Graph } from "./graph.js";
import { analyse, findSlots, PANEL_WIDTH, type Panels } from "./panels.js";

const BLOCK = 4;

const bytesOf = ({ buffer, byteOffset, byteLength }: Float64Array): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);
const areIdentical = (a: Float64Array, b: Float64Array): boolean => bytesOf(a).equals(bytesOf(b));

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
  private readonly block: Float64Array;
  private readonly structure: [columnStart: number, rowStart: number, rows: number];
  private readonly edges: [edgeStart: number, ends: number, edgeSlots: number, diagonalSlots: number];
  private readonly panelOf: number;
  private readonly work: number;
  /** What eliminating the vertices before the split has left of the rest. */
  private readonly kept: { values: Float64Array; diagonal: Float64Array } | undefined;
  /** Of the columns before the split; undefined while `kept` is out of date. */
  private leadingInaccuracy: number | undefined;

  /** The vertices before `split` are eliminated again only when the weight of one of their edges has changed. */
  constructor(
    private readonly graph: Graph,
    private readonly size: number,
    readonly split: number = 0,
  ) {
    const panels = analyse(graph, size, split);
    const { count, rows } = panels;
    const [entries, edgeCount] = [PANEL_WIDTH * (PANEL_WIDTH * count + rows.items.length), graph.start[size]];
    const blockLength = BLOCK * (size + PANEL_WIDTH);
    const workLength = 40 + 3 * count + size;
    const arena = new Arena(
      entries + 1 + edgeCount + graph.size + blockLength,
      2 * count + 3 + rows.items.length + 3 * size + 2 * edgeCount + workLength,
    );
    this.arena = arena;
    this.panels = panels;
    this.splitPanel = split < size ? panels.panelOf[split] : count;
    // The entry after the last takes the edges to held vertices.
    this.values = arena.doubles(entries + 1).subarray(0, entries);
    this.weights = arena.doubles(edgeCount);
    this.diagonal = arena.doubles(graph.size);
    this.block = arena.doubles(blockLength);
    this.structure = [arena.store(panels.columnStart), arena.store(rows.start), arena.store(rows.items)];
    this.panelOf = arena.store(panels.panelOf);
    this.work = arena.reserve(4 * workLength);

    const [diagonalSlots, edgeSlots] = [arena.integers(size), arena.integers(edgeCount).fill(entries)];
    findSlots(panels, graph, diagonalSlots, edgeSlots);
    this.edges = [
      arena.store(graph.start.subarray(0, size + 1)),
      arena.store(graph.items.subarray(0, edgeCount)),
      edgeSlots.byteOffset,
      diagonalSlots.byteOffset,
    ];
    if (split > 0)
      this.kept = {
        values: new Float64Array(entries - this.splitEntry),
        diagonal: new Float64Array(graph.size - split),
      };
    let rowUpdates = 0;
    for (let panel = this.splitPanel; panel < count; panel++)
      rowUpdates += (rows.start[panel + 1] - rows.start[panel]) ** 2;
    this.cost = 1 + (3 * (entries - this.splitEntry) + rowUpdates) / Math.max(entries, 1);
  }

  /** The share of a solve's work that follows the split. */
  get restShare(): number {
    return 1 - this.splitEntry / Math.max(this.values.length, 1);
  }

  /** The bytes that one triangular sweep reads. */
  get bytes(): number {
    return this.values.byteLength + this.panels.rows.items.byteLength;
  }

  /** False if the matrix is not positive definite to working precision. */
  factor(weights: Float64Array): boolean {
    const { graph, split, size } = this;
    const first = graph.start[split];
    const isKnown =
      this.leadingInaccuracy !== undefined && areIdentical(weights.subarray(0, first), this.weights.subarray(0, first));
    if (!isKnown || !this.kept) {
      if (!this.eliminate(weights, split)) return false;
      this.leadingInaccuracy = this.inaccuracyOf(0, split);
      this.kept?.values.set(this.values.subarray(this.splitEntry));
      this.kept?.diagonal.set(this.diagonal.subarray(split));
    } else {
      this.values.set(this.kept.values, this.splitEntry);
      this.diagonal.set(this.kept.diagonal, split);
    }
    this.assemble(weights, split, size);
    return this.factorPanels(this.splitPanel, this.panels.count);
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
    const { block, size } = this;
    const { kernels } = this.arena;
    const operands = [this.panels.count, ...this.structure, this.values.byteOffset, block.byteOffset];
    for (let first = 0; first < vectors.length; first += BLOCK) {
      const group = vectors.slice(first, first + BLOCK);
      const width = group.length > 2 ? BLOCK : group.length;
      if (width === 1) this.sweep(group[0], 0, ["forward1", "backward1"], 0, this.panels.count);
      else {
        block.fill(0, width * size, width * (size + PANEL_WIDTH));
        interleave(group, size, width, block);
        kernels.solvePairs(...operands, width / 2);
        separate(block, size, width, group);
      }
    }
    for (const vector of vectors) vector.fill(0, size);
  }

  /** The first part of a solve, in place: it moves the loads before the split onto the vertices after it. */
  reduce(vector: Float64Array): void {
    this.sweep(vector, 0, ["forward1"], 0, this.splitPanel);
  }

  /** The second part, which reads and writes the entries from the split on alone. */
  solveRest(vector: Float64Array): void {
    this.sweep(vector, this.split, ["forward1", "backward1"], this.splitPanel, this.panels.count);
    vector.fill(0, this.size);
  }

  /** The third part: from the solution after the split, and what `reduce` has left before it, the solution there. */
  extend(vector: Float64Array): void {
    this.sweep(vector, 0, ["backward1"], 0, this.splitPanel);
  }

  /** After `eliminate`: the edges between the remaining vertices, numbered from the first of them. */
  remainingEdges(): { graph: Graph; slots: Int32Array } {
    const { columnStart, panelOf, rows } = this.panels;
    const size = this.size - this.split;
    const start = new Int32Array(size + 1);
    const items = new Int32Array(this.values.length - this.splitEntry);
    const slots = new Int32Array(items.length);
    let count = 0;
    for (let column = this.split; column < this.size; column++) {
      const panel = panelOf[column];
      const first = columnStart[panel];
      const top = rows.start[panel] - PANEL_WIDTH;
      for (let line = column - first + 1; top + line < rows.start[panel + 1]; line++) {
        const slot = PANEL_WIDTH * (PANEL_WIDTH * (panel + 1) + top + line) + column - first;
        if (this.values[slot] === 0) continue;
        items[count] = (line < PANEL_WIDTH ? first + line : rows.items[top + line]) - this.split;
        slots[count++] = slot;
      }
      start[column - this.split + 1] = count;
    }
    return { graph: { size, start, items: items.slice(0, count) }, slots: slots.slice(0, count) };
  }

  /** After `eliminate`: the weights of the edges that `remainingEdges` found in these slots. */
  weightsIn(slots: Int32Array): Float64Array {
    const weights = new Float64Array(slots.length);
    for (let k = 0; k < slots.length; k++) weights[k] = -this.values[slots[k]];
    return weights;
  }

  private sweep(vector: Float64Array, from: number, passes: ("forward1" | "backward1")[], ...panels: number[]): void {
    const { block, size } = this;
    block.set(vector.subarray(from, size), from);
    block.fill(0, size, size + PANEL_WIDTH);
    for (const pass of passes)
      this.arena.kernels[pass](...panels, ...this.structure, this.values.byteOffset, block.byteOffset);
    vector.set(block.subarray(from, size), from);
  }

  private get splitEntry(): number {
    return PANEL_WIDTH * (PANEL_WIDTH * this.splitPanel + this.panels.rows.start[this.splitPanel]);
  }

  private assemble(weights: Float64Array, first: number, last: number): void {
    const { start } = this.graph;
    this.weights.set(weights.subarray(start[first], start[last]), start[first]);
    const arrays = [this.weights, this.diagonal, this.values].map(({ byteOffset }) => byteOffset);
    this.arena.kernels.assemble(first, last, ...this.edges, ...arrays);
  }

  private factorPanels(first: number, last: number): boolean {
    const addresses = [...this.structure, this.panelOf, this.values.byteOffset, this.diagonal.byteOffset, this.work];
    return first === last || this.arena.kernels.factor(first, last, this.panels.count, ...addresses) === 1;
  }

  private inaccuracyOf(first: number, last: number): number {
    const { arena, edges, diagonal, values } = this;
    return (
      10 * Number.EPSILON * arena.kernels.inaccuracy(first, last, edges[3], diagonal.byteOffset, values.byteOffset)
    );
  }
}
