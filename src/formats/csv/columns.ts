import { InputError } from "../../base/errors.js";
import { readBulk } from "./bulk.js";
import { overrange } from "./numbers.js";
import { type Row, rowAt, type TableText } from "./rows.js";
import { type Column, type FoundColumn, Sheet } from "./sheet.js";

/** Rows with units or separators in their cells take a hundred times as long as plain ones. */
const MOST_ODD_ROWS = 100_000;

export interface TableColumns {
  columns: Column[];
  lines: number[];
}

/** Reads columns of numbers in SI from a table as spreadsheets and instruments save it. `choose` picks them. */
export function readColumns(
  path: string,
  { text, rows, rest, delimiter }: TableText,
  choose: (sheet: Sheet) => FoundColumn[],
  warn: (message: string) => void,
): TableColumns {
  const sheet = new Sheet(path, rows, delimiter);
  const found = choose(sheet);
  const indices = found.map(({ index }) => index);
  const bulk = readBulk(text, rest, delimiter, indices, sheet.width);
  if (bulk.others.length > MOST_ODD_ROWS)
    throw new InputError(
      `${path}:${bulk.others[1][0]}: over ${MOST_ODD_ROWS} rows hold more than plain numbers, as this one does. Save it without separators or units in its cells.`,
    );
  const table = sheet.read(
    found,
    bulk.others.flatMap(([line, row]): Row[] => rowAt(line, row, delimiter)),
  );
  for (const { line, message } of sheet.warnings) warn(`${path}:${line}: ${message}.`);
  if (bulk.lines.length === 0) return table;

  bulk.numbers.forEach((numbers, k) => {
    const { power, factor, offset } = sheet.unitOf(found[k]);
    const [up, down] = [10 ** Math.max(0, power), 10 ** Math.max(0, -power)];
    const marker = numbers.findIndex((number) => !(Math.abs(number) <= 9e36));
    if (marker >= 0) throw new InputError(`${path}:${bulk.lines[marker]}: ${overrange(String(numbers[marker]))}.`);
    for (let i = 0; i < numbers.length; i++) numbers[i] = ((numbers[i] * up) / down) * factor + offset;
  });
  const merged = (few: number[], many: number[]): number[] => {
    const all = new Array<number>(few.length + many.length).fill(0.5);
    for (let [i, j] = [0, 0]; i + j < all.length; )
      all[i + j] = j === many.length || table.lines[i] < bulk.lines[j] ? few[i++] : many[j++];
    return all;
  };
  return {
    lines: merged(table.lines, bulk.lines),
    columns: table.columns.map((column, k) => ({ ...column, values: merged(column.values, bulk.numbers[k]) })),
  };
}
