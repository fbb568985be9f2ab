import Papa from "papaparse";
import { utf8Bytes } from "../../base/bytes.js";
import { InputError } from "../../base/errors.js";
import { decode, isArchive, plainText, type Warn } from "../text.js";
import { workbookText } from "../workbook/workbook.js";
import { sampleCountOf } from "./block.js";
import { isValue, type Row } from "./cells.js";
import { dimensionIn } from "./headings.js";

/** The lines by which a long file's layout is found. More are split if settings take up most of the first. */
const HEADS = [500, 5000];
const LEAST_SAMPLES_IN_HEAD = 50;
const MOST_HEAD_LETTERS = 2e6;
const MOST_COLUMNS = 4096;
/** A longer cell is a note, and is cut. */
const LONGEST_CELL = 200;

function rowsOf(text: string, delimiter: string): { rows: Row[]; openQuote: boolean } {
  // Two spaces part the columns of a header whose names have single spaces in them.
  const tabbed = (line: string): string =>
    line
      .trim()
      .replace(/^([#%])\s+/, "$1")
      .replace(/^[\s\d.,:/eE+-]+$/.test(line) || !/\s\s/.test(line) ? /(?<!\s)\s+(?![\s([]|[AP]M\b)/g : /\s\s+/g, "\t");
  // Circuit simulators line up such a header with spaces over rows with tabs.
  const isSpaced = (line: string): boolean =>
    delimiter === " " ||
    (delimiter === "\t" && !line.includes("\t") && /^\p{L}\S*( {2,}\p{L}\S*){2,}$/u.test(line.trim()));
  const source = text
    .split("\n")
    .map((line) => (isSpaced(line) ? tabbed(line) : line))
    .join("\n");
  const { data, errors } = Papa.parse<string[]>(source, {
    delimiter: delimiter === " " ? "\t" : delimiter,
    newline: "\n",
  });
  const cut = (cell: string): string => (cell.length > LONGEST_CELL ? `${cell.slice(0, LONGEST_CELL)}…` : cell);
  let line = 1;
  const rows = data.map((cells) => {
    const unquoted = cells.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
    const row = { line, cells: unquoted.map((cell) => cut(cell.replace(/\s+/g, " "))) };
    line += cells.join("").split("\n").length;
    return row;
  });
  return {
    rows: rows.filter(({ cells }) => cells.some((cell) => cell !== "")),
    openQuote: errors.some(({ code }) => code === "MissingQuotes"),
  };
}

/** A table's text, of which only the beginning has been split into rows. */
export interface TableText {
  text: string;
  delimiter: string;
  rows: Row[];
  /** Where the rest begins. */
  rest: { offset: number; line: number };
}

export function rowAt(line: number, text: string, delimiter: string): Row[] {
  return rowsOf(text, delimiter).rows.map(({ cells }) => ({ line, cells }));
}

const tooLong = (path: string): InputError =>
  new InputError(`${path}: its lines are too long for a table. Save one row per point, with a few columns.`);

/** A comma is the delimiter only if no other gives about as many rows of numbers. */
function bestReading(path: string, head: string): { delimiter: string; rows: Row[]; openQuote: boolean } | undefined {
  const readings = [";", "\t", "|", ",", " "].map((delimiter) => {
    const { rows, openQuote } = rowsOf(head, delimiter);
    const counts = rows.map(({ cells }) =>
      cells.length > MOST_COLUMNS ? Infinity : cells.filter((cell) => isValue(cell)).length,
    );
    const alone = rows.filter(({ cells }, i) => counts[i] === 1 && cells.filter(Boolean).length === 1).length;
    return {
      delimiter,
      rows,
      openQuote,
      alone,
      pairs: counts.filter((count) => count > 1).length,
      singles: counts.filter(Boolean).length,
    };
  });
  const most = (key: "pairs" | "singles" | "alone"): number => Math.max(...readings.map((own) => own[key]));
  const cellsIn = ({ rows }: (typeof readings)[number]): number =>
    rows.reduce((sum, { cells }) => sum + cells.length, 0);
  // In a single column, only the settings above it show the delimiter.
  const isLone =
    most("pairs") === 0 ||
    (most("alone") > 2 * most("pairs") && readings.every(({ alone, pairs }) => alone > 2 * pairs));
  // Commas also part the numbers of "0,5 1,25", but spaces do not part those of "1 500,2 250".
  const spaced = readings[4].rows.filter(({ cells }) => {
    const numbers = cells.filter((cell) => /^[-+]?\d+(,\d+)?(e[-+]?\d+)?$/i.test(cell));
    return numbers.slice(1).some((cell) => !/^\d{3}(,|$)/.test(cell));
  });
  const isTorn = ({ delimiter, pairs }: (typeof readings)[number]): boolean =>
    delimiter === "," && spaced.length > pairs / 2 && readings[4].pairs > most("pairs") / 2;
  const best = isLone
    ? [1, 0, 2, 3]
        .map((k) => readings[k])
        .filter(({ singles }) => singles > most("singles") / 2)
        .sort((a, b) => cellsIn(b) - cellsIn(a))[0]
    : readings.find((own) => own.pairs > most("pairs") / 2 && !isTorn(own));
  if (best?.rows.some(({ cells }) => cells.length > MOST_COLUMNS)) throw tooLong(path);
  return best;
}

/** The rows that are not blank. */
export function splitRows(path: string, text: string, mostLines: number): TableText {
  const ends: number[] = [];
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1))
    if (++count === HEADS[ends.length]) ends.push(at + 1);
  if (count > mostLines)
    throw new InputError(
      `${path}: it has ${count} lines, and the limit is ${mostLines}. Keep the part that matters, or every tenth row.`,
    );
  let split: (TableText & { openQuote: boolean }) | undefined;
  for (const [k, lines] of HEADS.entries()) {
    const offset = count < 2 * lines ? text.length : ends[k];
    if (offset > MOST_HEAD_LETTERS && split) break;
    if (offset > MOST_HEAD_LETTERS) throw tooLong(path);
    const best = bestReading(path, text.slice(0, offset));
    split = best && { ...best, text, rest: { offset, line: lines + 1 } };
    if (offset === text.length || sampleCountOf(best?.rows ?? []) >= LEAST_SAMPLES_IN_HEAD) break;
  }
  if (!split)
    throw new InputError(`${path}: there are no rows of numbers. Save a table with a header and one row per point.`);
  if (split.openQuote)
    throw new InputError(`${path}:${split.rows.at(-1)?.line}: a quote is not closed. Close or remove it.`);
  return split;
}

/**
 * A single column with decimal commas looks like two of whole numbers. This is the table as one column, if its heading or its
 * digits show that, or if it could be one and `isLikely`.
 */
export function asOneColumn(table: TableText, isLikely: boolean): TableText | undefined {
  const first = table.rows.findIndex(({ cells }) => isValue(cells[0]));
  if (table.delimiter !== "," || first < 0) return undefined;
  const [above, lines] = [table.rows[first - 1]?.cells ?? [], table.rows.slice(first).map(({ cells }) => cells.join())];
  if (above.length > 1 || !lines.every((line) => /^[-+]?\d+(,\d+(e[-+]?\d+)?)?$/i.test(line))) return undefined;
  const isShown =
    lines.some((line) => /^-0,|,0\d|^[^,]*$/.test(line)) ||
    (dimensionIn(above[0]) === "voltage" && !/^t/i.test(above[0]));
  if (!lines.some((line) => line.includes(",")) || !(isLikely || isShown)) return undefined;
  return { ...table, delimiter: "\t", rows: rowsOf(table.text.slice(0, table.rest.offset), "\t").rows };
}

export function tableText(path: string, bytes: Uint8Array, warn: Warn): string {
  return isArchive(bytes) ? decode(utf8Bytes(workbookText(path, bytes, warn))) : plainText(path, bytes);
}
