import { leadOf, type NumberBlock } from "./block.js";
import type { Row } from "./cells.js";
import { splitCell } from "./numbers.js";
import { statesUnits } from "./preamble.js";

export interface RowWarning {
  line: number;
  message: string;
}

/** Numbers that did not come apart, and what programs write in place of a number. A date is neither. */
const DAMAGED = /^(?!\d+[-.]\d\d?[-.]\d)[<>~]? ?[-+]?[.,]?\d[\d\s.,;|e+-]*$|^[-+]?(nan|inf|n\/a|#[A-Z/0#]+[!?]?)$/i;
const SUMMARY = /^(mean|average|median|total|sum|std\w*)\b/i;

/** Rows that may not be read as they were meant. `used` are the rows of the table, and `indices` its columns. */
export function suspectRows(
  all: Row[],
  used: Row[],
  { header, isLabelled }: NumberBlock,
  indices: number[],
  delimiter: string,
): RowWarning[] {
  if (used.length === 0) return [];
  const own = ({ cells }: Row): string[] => indices.map((index) => cells[index] ?? "");
  const isRead = new Set(used);
  const left = all.filter((row) => !isRead.has(row));
  const isHeading = (row: Row): boolean => header.some(({ cells }) => cells.join() === row.cells.join());
  const hasSettings = all.some(statesUnits);
  const isNamed = (row: Row): boolean => !isLabelled && ![leadOf(used[0]), ""].includes(leadOf(row));
  const mayBePoint = (row: Row): boolean => {
    const isAbove = row.line < (header[0] ?? used[0]).line;
    if (header.includes(row) || (isNamed(row) && (isAbove || (hasSettings && row.line < used[0].line)))) return false;
    if (isAbove && header.length > 0 && indices.length === 1) return false;
    if (own(row).every(splitCell)) return true;
    const inTitle = header.length > 0 && row.line < header[0].line;
    const isRemark = /^#(\s|$)/.test(row.cells[0]) || (row.cells[0].startsWith("#") && !DAMAGED.test(row.cells[0]));
    return !inTitle && !isRemark && own(row).some((cell) => splitCell(cell) || DAMAGED.test(cell));
  };
  const points = left.filter(mayBePoint);
  const isAside = (row: Row): boolean => isNamed(row) && !row.cells[0].startsWith("#");
  const kinds: [Row[], string][] = [
    [points.filter((row) => !isAside(row)), "looks like a point, but is left out. Mend or remove it"],
    [points.filter(isAside), "begins with a name, so it is taken for a setting or a summary, and left out"],
    [
      left.filter((row) => isHeading(row) && row.line > used[0].line && row.line < used[used.length - 1].line),
      "repeats the header, and the rows above and below are read as one table. Keep one table in a file",
    ],
    [
      used.filter(
        ({ cells }) => cells.some((cell) => SUMMARY.test(cell)) && !used[0].cells.some((cell) => SUMMARY.test(cell)),
      ),
      "looks like a summary, but is read as a point. Remove it",
    ],
    [
      delimiter === " "
        ? used.filter(({ cells }) => cells.length < Math.max(used[0].cells.length, used[used.length - 1].cells.length))
        : [],
      "lacks a cell, and spaces do not show which. It is taken to be the last; save the file with commas or tabs",
    ],
  ];
  return kinds
    .filter(([rows]) => rows.length > 0)
    .map(([rows, message]) => ({
      line: rows[0].line,
      message: `this row${rows.length > 1 ? ` (the first of ${rows.length})` : ""} ${message}`,
    }));
}
