/** The top of a table's numbers, for choosing its columns by eye. */

import type { Dimension } from "../../base/settings.js";
import { splitRows, tableText } from "../../formats/csv/rows.js";
import { Sheet } from "../../formats/csv/sheet.js";
import { meaningsOf } from "../../formats/csv/spellings.js";

const [ROWS_SHOWN, MOST_COLUMNS, MOST_LINES] = [7, 60, 15_000_000];
const HELD = ["time", "voltage", "field", "conductivity", "currentDensity"] as const satisfies Dimension[];

export interface TableColumn {
  /** From the highest down. */
  headings: string[];
  cells: string[];
  /** It holds numbers, or dates or clock times, which need no unit. */
  holds?: "numbers" | "clock";
  /** What the file says that it holds, and in which unit. */
  unit?: { dimension: (typeof HELD)[number]; symbol: string };
}

export interface TableView {
  columns: TableColumn[];
  warnings: string[];
}

export function tableViewOf(name: string, bytes: Uint8Array): TableView {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const sheet = new Sheet(name, splitRows(name, tableText(name, bytes, warn), MOST_LINES), warn, () => "");
  const units = HELD.flatMap((dimension) =>
    sheet
      .withUnit(dimension)
      .map(({ index, symbol }) => ({ index, dimension, meanings: meaningsOf(symbol, dimension) })),
  );
  const columns = sheet.headings.slice(0, MOST_COLUMNS).map((headings, index): TableColumn => {
    const unit = units.find((own) => own.index === index);
    return {
      headings: headings.filter(Boolean).reverse(),
      cells: sheet.data.slice(0, ROWS_SHOWN).map(({ cells }) => cells[index] ?? ""),
      holds: sheet.clocks.includes(index) ? "clock" : sheet.numeric.includes(index) ? "numbers" : undefined,
      unit: unit && { dimension: unit.dimension, symbol: unit.meanings.length === 1 ? unit.meanings[0] : "" },
    };
  });
  if (sheet.headings.length > MOST_COLUMNS) warn(`Only the first ${MOST_COLUMNS} columns are shown.`);
  return { columns, warnings };
}
