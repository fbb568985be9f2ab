import { times } from "../../base/vectors.js";
import type { Row } from "./cells.js";

const [WIDEST_CELL, WIDEST_LINE, MOST_COLUMNS] = [20, 100, 60];

/** Rows under the numbers of their columns. A wide table goes on in further bands. */
export function previewOf(rows: Row[]): string {
  const count = Math.max(...rows.map(({ cells }) => cells.findLastIndex(Boolean) + 1));
  const cut = (cell: string = ""): string => (cell.length > WIDEST_CELL ? `${cell.slice(0, WIDEST_CELL - 1)}…` : cell);
  const padded = (column: string[]): string[] => {
    const width = Math.max(...column.map((cell) => cell.length));
    return column.map((cell) => `  ${cell.padEnd(width)}`);
  };
  const margin = padded(["column", ...rows.map(({ line }) => `line ${line}`)]);
  const bands = [margin];
  for (const index of times(Math.min(count, MOST_COLUMNS), Number)) {
    const column = padded([String(index + 1), ...rows.map(({ cells }) => cut(cells[index]))]);
    const band =
      bands[bands.length - 1][0].length + column[0].length > WIDEST_LINE ? margin : (bands.pop() as string[]);
    bands.push(band.map((line, i) => line + column[i]));
  }
  const more = count > MOST_COLUMNS ? [`  and ${count - MOST_COLUMNS} more columns`] : [];
  return [...bands.flat().map((line) => line.trimEnd()), ...more].join("\n");
}
