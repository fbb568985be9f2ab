import { collect, type Graph, type Lists, transpose } from "./graph.js";
import { eliminationTree } from "./ordering.js";

export const PANEL_WIDTH = 4;

/** The symbolic factor: supernodes cut or amalgamated into panels of up to four columns with common rows. */
export interface Panels {
  count: number;
  columnStart: Int32Array;
  panelOf: Int32Array;
  rows: Lists;
}

/** Analyses the first `size` vertices of the graph. No panel straddles the column `split`. */
export function analyse(graph: Graph, size: number, split: number): Panels {
  const below = transpose(graph);
  const parent = eliminationTree(below, size);

  // A column's descendants have no rows that it lacks, so they join its panel without adding any.
  const starts = [size];
  for (let top = size - 1; top >= 0; ) {
    let first = top;
    while (first > 0 && first !== split && top - first + 1 < PANEL_WIDTH) {
      if (parent[first - 1] < 0 || parent[first - 1] > top) break;
      first--;
    }
    starts.push(first);
    top = first - 1;
  }
  const columnStart = Int32Array.from(starts.reverse());
  const count = columnStart.length - 1;
  const panelOf = new Int32Array(size);
  for (let panel = 0; panel < count; panel++) panelOf.fill(panel, columnStart[panel], columnStart[panel + 1]);
  const parentPanel = new Int32Array(count).map((_, panel) => panelOf[parent[columnStart[panel + 1] - 1]] ?? -1);

  const reachedBy = new Int32Array(count);
  const rows = collect(count, (add) => {
    reachedBy.fill(-1);
    for (let row = 0; row < size; row++) {
      reachedBy[panelOf[row]] = row;
      for (let k = below.start[row]; k < below.start[row + 1]; k++) {
        for (let panel = panelOf[below.items[k]]; reachedBy[panel] !== row; panel = parentPanel[panel]) {
          reachedBy[panel] = row;
          add(panel, row);
        }
      }
    }
  });
  return { count, columnStart, panelOf, rows };
}

/** Where the factor stores its entry at (row, column). A row below the panel is at `position` in the list of rows. */
function slotOf({ columnStart, panelOf, rows }: Panels, row: number, column: number, position: number): number {
  const panel = panelOf[column];
  const line = row < columnStart[panel + 1] ? rows.start[panel] + row - columnStart[panel] : position + PANEL_WIDTH;
  return PANEL_WIDTH * (PANEL_WIDTH * panel + line) + column - columnStart[panel];
}

/** Where the factor stores each column's diagonal entry, and each edge between two of its columns. */
export function findSlots(panels: Panels, graph: Graph, diagonalSlots: Int32Array, edgeSlots: Int32Array): void {
  const { rows, panelOf } = panels;
  for (let column = 0; column < panelOf.length; column++) {
    const panel = panelOf[column];
    diagonalSlots[column] = slotOf(panels, column, column, 0);
    // Both lists rise, so one walk down the panel finds all rows.
    let position = rows.start[panel];
    for (let k = graph.start[column]; k < graph.start[column + 1] && graph.items[k] < panelOf.length; k++) {
      const row = graph.items[k];
      while (position < rows.start[panel + 1] && row > rows.items[position]) position++;
      edgeSlots[k] = slotOf(panels, row, column, position);
    }
  }
}
