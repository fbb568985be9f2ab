import { DIMENSION_NAMES } from "../../base/amount.js";
import type { Unit } from "../../base/compound-units.js";
import type { Dimension } from "../../base/settings.js";
import { findUnit, siUnit, toSi } from "../../base/units.js";
import { UNSAVED } from "../workbook/workbook.js";
import { leadOf } from "./block.js";
import { readBulk } from "./bulk.js";
import { isLabel, isValue, OVERLOAD, opensRemark, type Row } from "./cells.js";
import { isDate } from "./clock.js";
import { unitIn } from "./headings.js";
import { decimalMarkOf, isOverrange, numberUnder, overrange, splitCell } from "./numbers.js";
import { suspectRows } from "./outliers.js";
import { rowAt } from "./rows.js";
import type { FoundColumn, Sheet } from "./sheet.js";
import { meaningsOf } from "./spellings.js";

/** Rows with separators or changing units in their cells take a hundred times as long as plain ones. */
const MOST_ODD_ROWS = 100_000;

export interface Column {
  dimension: Dimension;
  values: number[];
  /** The file named no unit, so the numbers were taken as SI. */
  assumedSi: boolean;
}

export interface TableColumns {
  columns: Column[];
  lines: number[];
  /** How many rows without a sample came before the first. */
  emptyBefore?: number;
}

export interface ReadOptions {
  /** Cells beyond the headings are no sign that the columns have been mistaken. */
  isSure?: boolean;
  /** The column of a record's samples, which may be empty at both ends. */
  samples?: number;
}

/** True for a row that heads every column with a unit, but not with the one that it has. */
function hasOtherUnits({ cells }: Row, columns: FoundColumn[]): boolean {
  const dimensions = (Object.keys(DIMENSION_NAMES) as Dimension[]).filter((dimension) => dimension !== "number");
  const size = (unit: Unit | undefined): number | undefined => unit && toSi(1, unit);
  return (
    columns.every(
      ({ index }) => !isValue(cells[index]) && dimensions.some((dimension) => unitIn(cells[index] ?? "", dimension)),
    ) &&
    columns.some(
      ({ index, dimension, symbol }) =>
        size(unitIn(cells[index], dimension)) !== size(findUnit(meaningsOf(symbol, dimension)[0] ?? "", dimension)),
    )
  );
}

/** The rows that are points: without remarks, and without the settings and summaries at either end. */
function pointsAmong(
  sheet: Sheet,
  more: Row[],
  columns: FoundColumn[],
  samples: number | undefined,
): { rows: Row[]; emptyBefore: number } {
  const { header, isLabelled } = sheet.block;
  const data = [...sheet.data, ...more];
  const indices = columns.map(({ index }) => index);
  const isHeader = (row: Row): boolean => header.some(({ cells }) => cells.join() === row.cells.join());
  const usual = leadOf(sheet.data[sheet.data.length >> 1]);
  // A lone column has no times by which a setting or a summary would show itself.
  const isNamed = (row: Row): boolean =>
    indices.length > 1 ? isLabel(row.cells[Math.min(...indices)]) : !isLabelled && ![usual, ""].includes(leadOf(row));
  // Nor would a damaged sample, but for the numbers beside it.
  const isBesideNumbers = (row: Row): boolean =>
    indices.length === 1 && sheet.block.columns.some((index) => isValue(row.cells[index])) && !isNamed(row);
  const isPoint = (row: Row): boolean =>
    isBesideNumbers(row) ||
    (indices.some((index) => isValue(row.cells[index]) && !isDate(row.cells[index])) && !isNamed(row));
  const inner = data.filter((row) => !opensRemark(row.cells[0]) && !isHeader(row));
  const isSettings = (row: Row): boolean =>
    isNamed(row) || (indices.every((index) => isLabel(row.cells[index])) && !isBesideNumbers(row));
  const all = inner.slice(
    Math.max(
      0,
      inner.findIndex((row) => !isSettings(row)),
    ),
    inner.findLastIndex(isPoint) + 1,
  );
  const isFilled = ({ cells }: Row): boolean => samples === undefined || Boolean(cells[samples]);
  const rows = all.slice(Math.max(0, all.findIndex(isFilled)), all.findLastIndex(isFilled) + 1);
  if (rows.length < all.length)
    sheet.warn("rows without a sample at its ends are left out", all.find((row) => !isFilled(row))?.line);
  const second = data.find(
    (row) =>
      row.line < (rows.at(-1)?.line ?? 0) && row.line > rows[0].line && hasOtherUnits(row, columns) && !isHeader(row),
  );
  if (second) throw sheet.error(second.line, "a second table with other units starts here. Keep one table in a file");
  const empty = new Set(all.filter((row) => !isFilled(row)));
  const others = [...sheet.source.rows, ...more].filter((row) => !empty.has(row));
  for (const { line, message } of suspectRows(others, rows, sheet.block, indices, sheet.source.delimiter))
    sheet.warn(message, line);
  return { rows, emptyBefore: Math.max(0, all.findIndex(isFilled)) };
}

function cellAt(sheet: Sheet, { line, cells }: Row, index: number): { digits: string; symbol: string; line: number } {
  const text = cells[index] ?? "";
  const cell = splitCell(text);
  if (cell) return { ...cell, line };
  if (text === UNSAVED)
    throw sheet.error(
      line,
      `column ${index + 1} holds a formula whose value was not saved. Open the workbook in a spreadsheet program, and save it`,
    );
  if (OVERLOAD.test(text)) throw sheet.error(line, overrange(text));
  throw sheet.error(
    line,
    `${text ? `"${text}" is not a number` : `column ${index + 1} is empty`}. Mend the cell or remove the row`,
  );
}

function valuesOf(sheet: Sheet, rows: Row[], columns: FoundColumn[]): Column[] {
  const cells = rows.flatMap((row) => columns.map(({ index }) => cellAt(sheet, row, index)));
  const mark = decimalMarkOf(
    cells.map(({ digits }) => digits),
    sheet.source.delimiter,
  );
  if (typeof mark !== "string")
    throw sheet.error(cells[mark.index].line, `"${cells[mark.index].digits}" ${mark.fault}`);
  return columns.map((column, k): Column => {
    const { dimension, symbol } = column;
    const unit = sheet.unitOf(column);
    const values = rows.map((_, i) => {
      const cell = cells[i * columns.length + k];
      const number = numberUnder(mark, cell.digits);
      if (isOverrange(number)) throw sheet.error(cell.line, overrange(cell.digits));
      const value = toSi(number, cell.symbol ? sheet.unitOf({ symbol: cell.symbol, dimension }, cell.line) : unit);
      if (!Number.isFinite(value))
        throw sheet.error(cell.line, `"${cell.digits}" is too large. Mend the cell or remove the row`);
      return value;
    });
    return { dimension, values, assumedSi: symbol === "" };
  });
}

/** How many cells a row may have. One more is likely to be half of a number with a decimal comma. */
function widthOf(sheet: Sheet, isSure: boolean): number {
  const headed = Math.max(0, ...sheet.block.header.map(({ cells }) => cells.length));
  if (headed === 0) return Infinity;
  const wide = sheet.data.slice(0, 3).find(({ cells }) => cells.slice(headed).some(Boolean));
  if (wide && !isSure)
    throw sheet.refusal(
      "there are more cells than headings. If the numbers have decimal commas, save the file with semicolons",
      wide.line,
    );
  return wide ? sheet.headings.length : headed;
}

/** Reads columns of numbers in SI from a table as spreadsheets and instruments save it. */
export function readColumns(
  sheet: Sheet,
  found: FoundColumn[],
  { isSure = false, samples }: ReadOptions,
): TableColumns {
  const { text, rest, delimiter } = sheet.source;
  const width = widthOf(sheet, isSure);
  const bulk = readBulk(text, rest, delimiter, found, width);
  if (bulk.others.length > MOST_ODD_ROWS)
    throw sheet.error(
      bulk.others[1][0],
      `over ${MOST_ODD_ROWS} rows hold more than plain numbers, as this one does. Save it without separators or units in its cells`,
    );
  const more = bulk.others.flatMap(([line, row]): Row[] => rowAt(line, row, delimiter));
  const { rows, emptyBefore } = pointsAmong(sheet, more, found, samples);
  const wide = rows.find(({ cells }) => cells.slice(width).some(Boolean));
  if (wide)
    throw sheet.error(
      wide.line,
      "there are more cells than headings. If the numbers have decimal commas, save the file with semicolons",
    );
  const table = { columns: valuesOf(sheet, rows, found), lines: rows.map(({ line }) => line), emptyBefore };
  if (bulk.lines.length === 0) return table;

  bulk.numbers.forEach((numbers, k) => {
    const { power, factor, offset } = sheet.unitOf(found[k]);
    const [up, down] = [10 ** Math.max(0, power), 10 ** Math.max(0, -power)];
    const marker = numbers.findIndex((number) => !(Math.abs(number) <= 9e36));
    if (marker >= 0) throw sheet.error(bulk.lines[marker], overrange(String(numbers[marker])));
    for (let i = 0; i < numbers.length; i++) numbers[i] = ((numbers[i] * up) / down) * factor + offset;
  });
  const merged = (few: number[], many: number[]): number[] => {
    const all = new Array<number>(few.length + many.length).fill(0.5);
    for (let [i, j] = [0, 0]; i + j < all.length; )
      all[i + j] = j === many.length || table.lines[i] < bulk.lines[j] ? few[i++] : many[j++];
    return all;
  };
  return {
    emptyBefore,
    lines: merged(table.lines, bulk.lines),
    columns: table.columns.map((column, k) => ({ ...column, values: merged(column.values, bulk.numbers[k]) })),
  };
}

/** One warning for all the columns that have no unit. `mend` says how to give one. */
export function warnOfBareColumns(sheet: Sheet, found: FoundColumn[], mend: string): void {
  const bare = found.filter(({ symbol }) => symbol === "");
  if (bare.length === 0) return;
  // Spaces do not show which cells of a header are empty, so a unit may have slipped to another column.
  const { header, first } = sheet.block;
  const bracketed = sheet.source.rows[first - 1]?.cells.filter((cell) => /[)\]]$/.test(cell)) ?? [];
  const headings = header.flatMap(({ cells }) => (cells.some((cell) => isValue(cell)) ? [] : cells));
  const loose = sheet.source.delimiter === " " ? [...headings, ...bracketed] : [];
  for (const { index, dimension } of bare) {
    const stray = loose.find((cell) => toSi(1, unitIn(cell, dimension) ?? { power: 0, factor: 1, offset: 0 }) !== 1);
    if (stray && !sheet.isProbe(stray))
      throw sheet.refusal(`spaces do not show whether "${stray}" stands over column ${index + 1}`);
  }
  const readings = bare.map(({ index, dimension }) => `column ${index + 1} in ${siUnit(dimension)}`);
  sheet.warn(`a column has no unit in its heading and is taken as SI: ${readings.join(", ")}. ${mend}`);
}
