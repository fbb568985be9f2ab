import Papa from "papaparse";
import { InputError } from "../../base/errors.js";
import { readText } from "../text.js";
import { splitCell } from "./numbers.js";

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
    const row = {
      line,
      cells: cells.map((cell) =>
        cell
          .trim()
          .replace(/^"(.*)"$/, "$1")
          .replace(/\s+/g, " "),
      ),
    };
    line += cells.join("").split("\n").length;
    return row;
  });
  return {
    rows: rows.filter(({ cells }) => cells.some((cell) => cell !== "")),
    openQuote: errors.some(({ code }) => code === "MissingQuotes"),
  };
}

/** The rows of a file that are not blank. A comma is the delimiter only if no other gives about as many rows of numbers. */
export function readRows(path: string): { rows: Row[]; delimiter: string } {
  const text = readText(path);
  const readings = [";", "\t", "|", ",", " "].map((delimiter) => ({ delimiter, ...rowsOf(text, delimiter) }));
  const counts = readings.map(({ rows }) => rows.filter(isData).length);
  const best = readings[counts.findIndex((count) => count > Math.max(...counts) / 2)];
  if (!best)
    throw new InputError(
      `${path}: there are no rows of two numbers. Save a table with a header and one row per point.`,
    );
  if (best.openQuote)
    throw new InputError(`${path}:${best.rows.at(-1)?.line}: a quote is not closed. Close or remove it.`);
  return best;
}
