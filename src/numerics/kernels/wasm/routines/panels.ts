// AssemblyScript: the pattern of the factor that ../factor.ts computes.

import { type Borrowed, copyOf, type Ints, ints, type Reals, reals, roomForInts, truncated } from "./arrays";
import { Graph, roomForLists, transpose } from "./graph";
import { EliminationTree } from "./ordering";

const WIDTH = 4;

/** Supernodes cut or amalgamated into panels of up to four columns with common rows. */
export class Panels {
  constructor(
    public columnStart: Ints,
    public panelOf: Ints,
    public rowStart: Ints,
    public rows: Ints,
  ) {}
}

export class Analysis {
  constructor(
    public panels: Panels,
    /** Where the factor stores each column's diagonal entry, and each edge. Those to held vertices go past its end. */
    public diagonalSlots: Ints,
    public edgeSlots: Ints,
  ) {}
}

/** A column's descendants have no rows that it lacks, so they join its panel without adding any. */
function firstColumns(parent: Ints, split: i32): Ints {
  const starts = roomForInts(parent.length + 1);
  let count = 0;
  for (let end = parent.length; end > 0; count++) {
    let first = end - 1;
    while (first > 0 && first !== split && end - first < WIDTH && parent[first - 1] >= 0 && parent[first - 1] < end)
      first--;
    starts[count] = end;
    end = first;
  }
  starts[count] = 0;
  return truncated(starts, count + 1).reverse();
}

/** Adds a row to each panel that has it. Without `rows`, this only counts, one place late. */
function fileRow(
  row: i32,
  below: Graph,
  panelOf: Ints,
  parent: Ints,
  seen: Ints,
  cursor: Ints,
  rows: Ints | null,
): void {
  seen[panelOf[row]] = row;
  for (let k = below.start[row], end = below.start[row + 1]; k < end; k++) {
    for (let panel = panelOf[below.items[k]]; seen[panel] !== row; panel = parent[panel]) {
      seen[panel] = row;
      if (rows) rows[cursor[panel]++] = row;
      else cursor[panel + 1] += 1;
    }
  }
}

function panelsOf(graph: Graph, size: i32, split: i32): Panels {
  const below = transpose(graph);
  const tree = new EliminationTree(size);
  for (let column = 0; column < size; column++)
    for (let k = below.start[column]; k < below.start[column + 1]; k++) tree.join(below.items[k], column);
  const columnStart = firstColumns(tree.parent, split);
  const count = columnStart.length - 1;
  const panelOf = roomForInts(size);
  const parent = roomForInts(count);
  for (let panel = count - 1; panel >= 0; panel--) {
    for (let column = columnStart[panel]; column < columnStart[panel + 1]; column++) panelOf[column] = panel;
    const above = tree.parent[columnStart[panel + 1] - 1];
    parent[panel] = above < 0 ? -1 : panelOf[above];
  }

  const rowStart = ints(count + 1);
  for (let row = 0, seen = ints(count, -1); row < size; row++)
    fileRow(row, below, panelOf, parent, seen, rowStart, null);
  const rows = roomForLists(rowStart);
  const cursor = copyOf(rowStart);
  for (let row = 0, seen = ints(count, -1); row < size; row++) fileRow(row, below, panelOf, parent, seen, cursor, rows);
  return new Panels(columnStart, panelOf, rowStart, rows);
}

/** `lineOf` is work space. */
function findSlots(analysis: Analysis, graph: Graph, panel: i32, lineOf: Ints): void {
  const panels = analysis.panels;
  const rows = panels.rows;
  const items = graph.items;
  const edgeSlots = analysis.edgeSlots;
  const first = panels.columnStart[panel];
  const last = panels.columnStart[panel + 1];
  const top = WIDTH * panel + panels.rowStart[panel];
  for (let column = first; column < last; column++) lineOf[column] = top + column - first;
  for (let k = panels.rowStart[panel], end = panels.rowStart[panel + 1]; k < end; k++)
    lineOf[rows[k]] = WIDTH * (panel + 1) + k;
  for (let column = first; column < last; column++) {
    analysis.diagonalSlots[column] = WIDTH * lineOf[column] + column - first;
    for (let k = graph.start[column], end = graph.start[column + 1]; k < end; k++)
      edgeSlots[k] = WIDTH * lineOf[items[k]] + column - first;
  }
}

/** Analyses the first `size` vertices of the graph. No panel straddles the column `split`. */
export function analyse(graph: Graph, size: i32, split: i32): Borrowed<Analysis> {
  const panels = panelsOf(graph, size, split);
  const count = panels.columnStart.length - 1;
  const analysis = new Analysis(panels, roomForInts(size), roomForInts(graph.start[size]));
  const lineOf = roomForInts(graph.size).fill(WIDTH * count + panels.rows.length, size);
  for (let panel = 0; panel < count; panel++) findSlots(analysis, graph, panel, lineOf);
  return analysis;
}

export class WeightedGraph {
  constructor(
    public graph: Graph,
    public weights: Reals,
  ) {}
}

/**
 * The network whose matrix is in the panels from the column `split` on, with the `values` of these alone.
 * `numbers` are rising: those of its columns in a graph of `size` vertices.
 */
export function networkIn(panels: Panels, split: i32, values: Reals, numbers: Ints, size: i32): WeightedGraph {
  const start = ints(size + 1);
  const items = roomForInts(values.length);
  const weights = reals(values.length);
  const rows = panels.rows;
  let count = 0;
  for (let column = split, block = 0; column < panels.panelOf.length; column++) {
    const panel = panels.panelOf[column];
    const first = panels.columnStart[panel];
    const top = panels.rowStart[panel] - WIDTH;
    const lines = panels.rowStart[panel + 1] - top;
    const before = count;
    for (let line = column - first + 1; line < lines; line++) {
      const value = values[block + WIDTH * line + column - first];
      if (value === 0) continue;
      items[count] = numbers[(line < WIDTH ? first + line : rows[top + line]) - split];
      weights[count++] = -value;
    }
    start[numbers[column - split] + 1] = count - before;
    if (column + 1 === panels.columnStart[panel + 1]) block += WIDTH * lines;
  }
  for (let vertex = 0; vertex < size; vertex++) start[vertex + 1] += start[vertex];
  return new WeightedGraph(new Graph(size, start, truncated(items, count)), truncated(weights, count));
}
