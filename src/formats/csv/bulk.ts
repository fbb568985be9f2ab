import type { Row } from "./cells.js";
import type { DecimalMark } from "./numbers.js";
import type { TableText } from "./rows.js";

const PLAIN = /^ *[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)? *$/;
/** Its mark cannot be a thousands separator. */
const CLEAR = /(?:^ *[+-]?0?|\d{4})[.,]|[.,](?!\d{3} *$)/;

function cellsOf(row: string, delimiter: string): string[] {
  if (delimiter === " ") return row.trim().split(/\s+/);
  return row.includes('"')
    ? (row.match(new RegExp(`(?<=^|[${delimiter}])("[^"]*"|[^${delimiter}]*)`, "g")) ?? []).map((cell) =>
        cell.replace(/^"(.*)"$/, "$1"),
      )
    : row.split(delimiter);
}

/** The rows of a long table that are nothing but plain numbers, and the lines that need a closer look. */
export interface Bulk {
  lines: number[];
  /** One list for each column that was asked for. */
  numbers: number[][];
  others: [line: number, text: string][];
}

/**
 * Reads the lines from `from` on without making a `Row` of each. The first line with a decimal mark is left for a closer
 * look, as are all with another, and so is the last, which tells a footer from a damaged row.
 */
export function readBulk(
  text: string,
  from: { offset: number; line: Row["line"] },
  delimiter: string,
  columns: { index: number; symbol: string }[],
  width: number,
): Bulk {
  const indices = columns.map(({ index }) => index);
  const endings = columns.map(({ symbol }) => ` ${symbol}`);
  const bulk: Bulk = { lines: [], numbers: indices.map(() => []), others: [] };
  let mark: DecimalMark | undefined;
  let [last, lead] = ["", ""];
  const isReadable = (cell: string | undefined): boolean => {
    if (cell === undefined || !PLAIN.test(cell)) return false;
    const own = cell.includes(".") ? "." : cell.includes(",") ? "," : undefined;
    if (!own || own === mark || /e/i.test(cell)) return true;
    if (!mark && CLEAR.test(cell)) mark = own;
    return false;
  };
  for (let { offset, line } = from; offset < text.length; line++) {
    const end = text.indexOf("\n", offset) + 1 || text.length + 1;
    const row = text.slice(offset, end - 1);
    const cells = cellsOf(row, delimiter);
    offset = end;
    // In a lone column, only its name tells a summary from a sample.
    const isNamed = indices.length === 1 && cells[0] !== lead && /^ *\p{L}/u.test(cells[0]);
    lead = cells[0];
    for (let k = 0; k < indices.length; k++)
      if (cells[indices[k]]?.endsWith(endings[k])) cells[indices[k]] = cells[indices[k]].slice(0, -endings[k].length);
    if (
      row[0] !== "#" &&
      !isNamed &&
      indices.every((index) => isReadable(cells[index])) &&
      (cells.length <= width || cells.slice(width).join("").trim() === "")
    ) {
      for (let k = 0; k < indices.length; k++) bulk.numbers[k].push(Number(cells[indices[k]].replace(",", ".")));
      bulk.lines.push(line);
      last = row;
    } else if (row !== "") bulk.others.push([line, row]);
  }
  for (const numbers of bulk.numbers) numbers.pop();
  if (bulk.lines.length > 0) bulk.others.push([bulk.lines.pop() as number, last]);
  bulk.others.sort(([a], [b]) => a - b);
  return bulk;
}

/** The cells from one column up to another in some lines, which rise, with a space between those of a line. */
export function cellsAt(
  { text, delimiter, rows, rest }: TableText,
  lines: number[],
  from: number,
  to: number,
): string[] {
  const split = new Map(rows.map(({ line, cells }) => [line, cells]));
  let { offset, line } = rest;
  const next = (): number => text.indexOf("\n", offset) + 1 || text.length + 1;
  return lines.map((wanted) => {
    for (; line < wanted && !split.has(wanted); line++) offset = next();
    const cells = split.get(wanted) ?? cellsOf(text.slice(offset, next() - 1), delimiter);
    return cells
      .slice(from, to)
      .map((cell) => cell.trim())
      .join(" ");
  });
}
