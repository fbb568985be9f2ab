import Papa from "papaparse";
import { utf8Bytes } from "../../base/bytes.js";
import { InputError } from "../../base/errors.js";
import { decode, isArchive, plainText, type Warn } from "../text.js";
import { workbookText } from "../workbook/workbook.js";
import { splitCell } from "./numbers.js";

/** The lines by which a long file's layout is found. */
const HEAD = 500;
const MOST_HEAD_LETTERS = 2e6;

export interface Row {
  line: number;
  cells: string[];
}

export const isData = ({ cells }: Row): boolean => cells.filter(splitCell).length >= 2;

function rowsOf(text: string, delimiter: string): { rows: Row[]; openQuote: boolean } {
  // Two spaces part the columns of a header whose names have single spaces in them.
  const tabbed = (line: string): string =>
    line.trim().replace(/^[\s\d.,eE+-]+$/.test(line) || !/\s\s/.test(line) ? /\s+(?![\s([])/g : /\s\s+/g, "\t");
  const source = delimiter === " " ? text.split("\n").map(tabbed).join("\n") : text;
  const { data, errors } = Papa.parse<string[]>(source, {
    delimiter: delimiter === " " ? "\t" : delimiter,
    newline: "\n",
  });
  let line = 1;
  const rows = data.map((cells) => {
    const unquoted = cells.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
    const row = { line, cells: unquoted.map((cell) => cell.replace(/\s+/g, " ")) };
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

/** The rows that are not blank. A comma is the delimiter only if no other gives about as many rows of numbers. */
export function splitRows(path: string, text: string, mostLines: number): TableText {
  let [count, offset] = [0, text.length];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) if (++count === HEAD) offset = at + 1;
  if (count > mostLines)
    throw new InputError(
      `${path}: it has ${count} lines, and the limit is ${mostLines}. Keep the part that matters, or every tenth row.`,
    );
  if (count < 2 * HEAD) offset = text.length;
  if (offset > MOST_HEAD_LETTERS)
    throw new InputError(`${path}: its lines are too long for a table. Save one row per point, with a few columns.`);
  const readings = [";", "\t", "|", ",", " "].map((delimiter) => ({
    delimiter,
    ...rowsOf(text.slice(0, offset), delimiter),
  }));
  const counts = readings.map(({ rows }) => rows.filter(isData).length);
  const best = readings[counts.findIndex((own) => own > Math.max(...counts) / 2)];
  if (!best)
    throw new InputError(
      `${path}: there are no rows of two numbers. Save a table with a header and one row per point.`,
    );
  if (best.openQuote)
    throw new InputError(`${path}:${best.rows.at(-1)?.line}: a quote is not closed. Close or remove it.`);
  return { text, delimiter: best.delimiter, rows: best.rows, rest: { offset, line: HEAD + 1 } };
}

export function tableText(path: string, bytes: Uint8Array, warn: Warn): string {
  return isArchive(bytes) ? decode(utf8Bytes(workbookText(path, bytes, warn))) : plainText(path, bytes);
}
