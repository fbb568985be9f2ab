import { Arena, interleave, separate } from "./arena.js";
import type { Graph } from "./graph.js";
import { analyse, PANEL_WIDTH, type Panels, slotOf } from "./panels.js";

const BLOCK = 4;
/** A pivot this far below its diagonal entry has no correct digit left. */
const PIVOT_FLOOR = 2e-15;

/**
 * The Cholesky factor of a network's matrix: minus the weight for each edge, and zero row sums.
 * The vertices are eliminated in their given order. Those from `size` on are held at zero.
 */
export class Cholesky {
  /** The matrix's diagonal at the last factorization. */
  readonly diagonal: Float64Array;
  /** The work of one factorization, counted in solves. */
  readonly cost: number;
  private readonly arena: Arena;
  private readonly panels: Panels;
  private readonly eliminatedPanels: number;
  private readonly values: Float64Array;
  private readonly floors: Float64Array;
  private readonly block: Float64Array;
  private readonly structure: [columnStart: number, rowStart: number, rows: number];
  private readonly panelOf: number;
  private readonly work: number;
  private readonly edgeSlots: Int32Array;
  private readonly diagonalSlots: Int32Array;

  /** With `eliminated` below `size`, the factorization stops there and leaves the Schur complement. */
  constructor(
    private readonly graph: Graph,
    private readonly size: number,
    private readonly eliminated: number = size,
  ) {
    const panels = analyse(graph, size, eliminated);
    const { count, rows } = panels;
    const entries = PANEL_WIDTH * (PANEL_WIDTH * count + rows.items.length);
    const blockLength = BLOCK * (size + PANEL_WIDTH);
    const workLength = 32 + 3 * count + size;
    const arena = new Arena(entries + size + blockLength, 2 * count + 2 + rows.items.length + size + workLength);
    this.arena = arena;
    this.panels = panels;
    this.eliminatedPanels = eliminated < size ? panels.panelOf[eliminated] : count;
    this.values = arena.doubles(entries);
    this.floors = arena.doubles(size);
    this.block = arena.doubles(blockLength);
    this.structure = [arena.store(panels.columnStart), arena.store(rows.start), arena.store(rows.items)];
    this.panelOf = arena.store(panels.panelOf);
    this.work = arena.reserve(4 * workLength);
    this.diagonal = new Float64Array(graph.size);

    this.diagonalSlots = new Int32Array(size).map((_, column) => slotOf(panels, column, column, 0));
    this.edgeSlots = new Int32Array(graph.start[size]).fill(-1);
    for (let column = 0; column < size; column++) {
      const panel = panels.panelOf[column];
      // Both lists rise, so one walk down the panel finds all rows.
      let position = rows.start[panel];
      for (let k = graph.start[column]; k < graph.start[column + 1] && graph.items[k] < size; k++) {
        const row = graph.items[k];
        while (position < rows.start[panel + 1] && row > rows.items[position]) position++;
        this.edgeSlots[k] = slotOf(panels, row, column, position);
      }
    }
    let rowUpdates = 0;
    for (let panel = 0; panel < count; panel++) rowUpdates += (rows.start[panel + 1] - rows.start[panel]) ** 2 / 8;
    this.cost = 4 + (8 * rowUpdates) / Math.max(entries, 1);
  }

  /** The bytes that one triangular sweep reads. */
  get bytes(): number {
    return this.values.byteLength + this.panels.rows.items.byteLength;
  }

  /** False if the matrix is not positive definite to working precision. */
  factor(weights: Float64Array): boolean {
    const { values, diagonal, edgeSlots, size } = this;
    const { start, items } = this.graph;
    values.fill(0);
    diagonal.fill(0);
    for (let column = 0; column < size; column++) {
      let sum = diagonal[column];
      for (let k = start[column]; k < start[column + 1]; k++) {
        sum += weights[k];
        diagonal[items[k]] += weights[k];
        if (edgeSlots[k] >= 0) values[edgeSlots[k]] = -weights[k];
      }
      diagonal[column] = sum;
      values[this.diagonalSlots[column]] = sum;
      this.floors[column] = PIVOT_FLOOR * Math.abs(sum);
    }
    const addresses = [...this.structure, this.panelOf, values.byteOffset, this.floors.byteOffset, this.work];
    return this.arena.kernels.factor(this.panels.count, this.eliminatedPanels, ...addresses) === 1;
  }

  /**
   * A bound on the relative error of a solve with the last factor. It is large where a pivot is a small difference of
   * large numbers, as for a good conductor that touches insulators alone.
   */
  inaccuracy(): number {
    const { values, diagonal, diagonalSlots } = this;
    let worst = 1;
    // The factor stores the inverse root of each pivot.
    for (let column = 0; column < this.size; column++)
      worst = Math.max(worst, diagonal[column] * values[diagonalSlots[column]] ** 2);
    return 10 * Number.EPSILON * worst;
  }

  /** Replaces each right-hand side by its solution, four to a pass over the factor. */
  solve(vectors: Float64Array[]): void {
    const { block, size } = this;
    const { kernels } = this.arena;
    const operands = [this.panels.count, ...this.structure, this.values.byteOffset, block.byteOffset];
    for (let first = 0; first < vectors.length; first += BLOCK) {
      const group = vectors.slice(first, first + BLOCK);
      const width = group.length > 2 ? BLOCK : group.length;
      block.fill(0, width * size, width * (size + PANEL_WIDTH));
      if (width === 1) {
        block.set(group[0].subarray(0, size));
        kernels.forward1(...operands);
        kernels.backward1(...operands);
        group[0].set(block.subarray(0, size));
      } else {
        interleave(group, size, width, block);
        kernels.solvePairs(...operands, width / 2);
        separate(block, size, width, group);
      }
    }
    for (const vector of vectors) vector.fill(0, size);
  }

  /** After a partial factorization: the edges between the remaining vertices, numbered from the first of them. */
  remainingEdges(): { graph: Graph; slots: Int32Array } {
    const { columnStart, panelOf, rows } = this.panels;
    const size = this.size - this.eliminated;
    const start = new Int32Array(size + 1);
    const items = new Int32Array(this.values.length - (this.diagonalSlots[this.eliminated] ?? this.values.length));
    const slots = new Int32Array(items.length);
    let count = 0;
    for (let column = this.eliminated; column < this.size; column++) {
      const panel = panelOf[column];
      const first = columnStart[panel];
      const top = rows.start[panel] - PANEL_WIDTH;
      for (let line = column - first + 1; top + line < rows.start[panel + 1]; line++) {
        const slot = PANEL_WIDTH * (PANEL_WIDTH * (panel + 1) + top + line) + column - first;
        if (this.values[slot] === 0) continue;
        items[count] = (line < PANEL_WIDTH ? first + line : rows.items[top + line]) - this.eliminated;
        slots[count++] = slot;
      }
      start[column - this.eliminated + 1] = count;
    }
    return { graph: { size, start, items: items.slice(0, count) }, slots: slots.slice(0, count) };
  }

  /** After a partial factorization: the weights of the edges that `remainingEdges` found in these slots. */
  weightsIn(slots: Int32Array): Float64Array {
    const weights = new Float64Array(slots.length);
    for (let k = 0; k < slots.length; k++) weights[k] = -this.values[slots[k]];
    return weights;
  }

  /** After a partial factorization: the values of all vertices, given the remaining ones and no sources. */
  extend(remaining: Float64Array): Float64Array {
    const { block } = this;
    block.fill(0, 0, this.size + PANEL_WIDTH);
    block.set(remaining, this.eliminated);
    this.arena.kernels.backward1(this.eliminatedPanels, ...this.structure, this.values.byteOffset, block.byteOffset);
    return block.slice(0, this.size);
  }
}
