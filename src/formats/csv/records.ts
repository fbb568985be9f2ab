import { InputError } from "../../base/errors.js";
import type { Table } from "../../base/settings.js";
import { formatValue } from "../../base/units.js";
import type { Warn } from "../text.js";
import { readColumns } from "./columns.js";
import { tidied, withSampleNumbers } from "./oscilloscopes.js";
import { splitRows, tableText } from "./rows.js";
import type { FoundColumn, Sheet } from "./sheet.js";
import { warnOfBareColumns } from "./tables.js";

const MOST_LINES = 15_000_000;

function readSamples(
  path: string,
  bytes: Uint8Array,
  warn: Warn,
  channel: string | undefined,
): Table & { lines: number[] } {
  const source = splitRows(path, withSampleNumbers(tableText(path, bytes, warn)), MOST_LINES);
  const { rows = source.rows, axis, assumptions = [] } = tidied(source.rows) ?? {};
  const choose = (sheet: Sheet): FoundColumn[] => [
    sheet.find({ time: /^(time|t)(?![a-z])/i }, 0),
    sheet.find({ voltage: /^(voltage|U|V|CH ?\d)(?![a-z])/i }, 1, channel),
  ];
  const { columns, lines } = readColumns(path, { ...source, rows }, choose, warn);
  for (const assumption of assumptions) warn(`${path}: ${assumption}.`);
  warnOfBareColumns(path, columns, warn);
  const [x, y] = columns.map(({ values }) => values);
  // Rigol's sequence counts from its start, and so does a part that is cut out of one.
  for (let i = 0; axis && i < x.length; i++) x[i] = axis.start + x[i] * axis.step;
  return { x, y, lines };
}

/** A voltage over time. `channel` is the heading of its column, if there are several. */
export function readVoltageTable(path: string, bytes: Uint8Array, warn: Warn, channel?: string): Table {
  const { x, y, lines } = readSamples(path, bytes, warn, channel);
  if (x.length > 1 && x.every((time, i) => i === 0 || time > x[i - 1])) return { x, y };
  const back = x.findIndex((time, i) => time < x[i - 1]);
  if (back >= 0 && x.some((time, i) => time > x[i - 1]))
    warn(
      `${path}:${lines[back]}: the time runs backwards, and the rows are sorted by it. If a second record starts here, remove one.`,
    );
  const order = [...x.keys()].sort((a, b) => x[a] - x[b] || y[a] - y[b]);
  if (x[order[0]] === x[order[order.length - 1]])
    throw new InputError(`${path}: at least two different points are needed.`);
  const clash = order.find((i, k) => k > 0 && x[i] === x[order[k - 1]] && y[i] !== y[order[k - 1]]);
  if (clash !== undefined)
    throw new InputError(
      `${path}:${lines[clash]}: two voltages have the time ${formatValue(x[clash], "time")}. Save the times with more digits, or give the jump a duration.`,
    );
  const kept = order.filter((i, k) => k === 0 || x[i] !== x[order[k - 1]]);
  return { x: kept.map((i) => x[i]), y: kept.map((i) => y[i]) };
}
