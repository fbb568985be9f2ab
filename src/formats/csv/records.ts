import { unknownUnit } from "../../base/amount.js";
import { InputError } from "../../base/errors.js";
import type { Table } from "../../base/settings.js";
import { findUnit, formatValue } from "../../base/units.js";
import { extent } from "../../base/vectors.js";
import type { Warn } from "../text.js";
import { cellsAt } from "./bulk.js";
import { isDate, readClock } from "./clock.js";
import { readColumns, warnOfBareColumns } from "./columns.js";
import { recordAdvice, timeText } from "./record-advice.js";
import { RecordColumns, type RecordKeys } from "./record-columns.js";
import { asOneColumn, splitRows, tableText } from "./rows.js";
import { Sheet } from "./sheet.js";
import { abbreviated } from "./spellings.js";

const MOST_LINES = 15_000_000;
/** Dates and clock times take far more time and memory than numbers. */
const MOST_CLOCK_TIMES = 2 ** 20;

/** The key that is wrong whatever the file holds, and why. */
export function faultOfRecordKeys(keys: RecordKeys): [key: string, fault: string] | undefined {
  for (const [key, dimension] of [["unit", "voltage"] as const, ["timeUnit", "time"] as const]) {
    const symbol = keys[key];
    if (symbol !== undefined && (symbol === "" || !findUnit(abbreviated(symbol), dimension)))
      return [key, unknownUnit(symbol, dimension)];
  }
  if (keys.interval !== undefined && keys.timeColumn !== undefined)
    return ["interval", "is for a file without times, so it does not go with timeColumn. Remove one of them"];
  return undefined;
}

function clockTimes(sheet: Sheet, index: number, lines: number[], { timeUnit, firstTime }: RecordKeys): number[] {
  if (lines.length > MOST_CLOCK_TIMES)
    throw sheet.error(
      lines[0],
      `it has over ${MOST_CLOCK_TIMES} dates or clock times. Set interval, or save the times as numbers`,
    );
  // The date may stand in a column of its own.
  const from = sheet.clocks.includes(index - 1) && isDate(sheet.data[0].cells[index - 1] ?? "") ? index - 1 : index;
  const cells = cellsAt(sheet.source, lines, from, index + 1);
  const written = /\b(hh?:mm)|\bmm?:ss/i.exec(sheet.headings[index].join(" "));
  const reading = readClock(
    cells,
    (timeUnit && abbreviated(timeUnit)) ??
      (written ? (written[1] ? "h" : "min") : sheet.symbolsOf(index).find((own) => own === "h")),
  );
  if ("fault" in reading) throw sheet.error(lines[reading.index], `"${cells[reading.index]}" ${reading.fault}`);
  if (reading.origin && firstTime === undefined) sheet.warn(reading.origin);
  if (reading.passesMidnight) sheet.warn("where the clock jumps back, a new day is taken to begin");
  return reading.seconds;
}

/** Where samples are timed by their place, one that is missing moves all after it. */
function warnOfGaps(sheet: Sheet, lines: number[]): void {
  const gap = lines.findIndex((line, i) => i > 1 && line - lines[i - 1] !== lines[1] - lines[0]);
  if (gap >= 0)
    sheet.warn(
      "lines without a sample take no time, so the samples after them follow at once. Fill them in if samples are missing",
      lines[gap],
    );
}

function readSamples(path: string, bytes: Uint8Array, warn: Warn, keys: RecordKeys): Table & { lines: number[] } {
  const split = splitRows(path, tableText(path, bytes, warn), MOST_LINES);
  const lone = asOneColumn(split, keys.interval !== undefined && keys.column !== "2");
  const sheet = new Sheet(path, lone ?? split, warn, () => recordAdvice(record));
  if (lone) sheet.warn("its commas are taken as decimal marks, in a single column");
  const record: RecordColumns = new RecordColumns(sheet, keys);
  const voltage = record.voltage();
  const source = record.time(voltage.index);
  const time = "numbers" in source ? source.numbers : "counter" in source ? source.counter : undefined;
  const found = time ? [time, voltage] : [voltage];
  const {
    columns,
    lines,
    emptyBefore = 0,
  } = readColumns(sheet, found, { isSure: record.isSure, samples: voltage.index });
  warnOfBareColumns(sheet, "numbers" in source ? found : [voltage], "Set unit or timeUnit to say otherwise");
  if (lines.length < 2) throw new InputError(`${path}: at least two different points are needed.`);
  if (keys.interval !== undefined && keys.timeUnit !== undefined)
    sheet.warn("timeUnit has no effect beside interval. Remove it");
  let x = columns[0].values;
  if ("clock" in source) x = clockTimes(sheet, source.clock, lines, keys);
  else if ("step" in source) {
    if (!time) warnOfGaps(sheet, lines);
    // A counter keeps its place in a part that is cut out of a record.
    x = x.map((count, i) => source.start + (time ? count : emptyBefore + i) * source.step);
  }
  const { firstTime } = keys;
  if (firstTime !== undefined) {
    const [earliest] = extent(x);
    x = x.map((own) => firstTime + (own - earliest));
  }
  const beyond = x.findIndex((own) => !Number.isFinite(own));
  if (beyond >= 0) throw sheet.error(lines[beyond], "the time of this row is too large. Check the interval");
  return { x, y: columns[columns.length - 1].values, lines };
}

/** A voltage over time. */
export function readVoltageTable(path: string, bytes: Uint8Array, warn: Warn, keys: RecordKeys = {}): Table {
  const { x, y, lines } = readSamples(path, bytes, warn, keys);
  if (x.every((time, i) => i === 0 || time > x[i - 1])) return { x, y };
  const back = x.findIndex((time, i) => time < x[i - 1]);
  const rises = x.some((time, i) => time > x[i - 1]);
  if (back >= 0)
    warn(
      `${path}:${lines[back]}: the time runs backwards, and the rows are sorted by it. ${rises ? "If a second record starts here, remove one" : "So the last row is played first. To play them as they stand, set interval"}.`,
    );
  const order = [...x.keys()].sort((a, b) => x[a] - x[b] || y[a] - y[b]);
  const [first, last] = [x[order[0]], x[order[order.length - 1]]];
  if (first === last && y.every((voltage) => voltage === y[0]))
    throw new InputError(`${path}: at least two different points are needed.`);
  const clash = order.find((i, k) => k > 0 && x[i] === x[order[k - 1]] && y[i] !== y[order[k - 1]]);
  if (clash !== undefined) {
    const instead = keys.timeColumn ? " in place of timeColumn" : "";
    const mend =
      back >= 0
        ? "Keep one record in a file, or save the times with more digits"
        : first === last
          ? `So have all the others. Time the rows with this key${instead}:\n  interval: 1 µs\nPut in your own interval`
          : `Give the jump a duration or, if the samples are evenly spaced and their times only rounded, set these keys${instead}:\n  interval: ${timeText((last - first) / (x.length - 1))}, firstTime: ${timeText(first)}\nThey spread the samples between the first time and the last`;
    throw new InputError(
      `${path}:${lines[clash]}: two voltages have the time ${formatValue(x[clash], "time")}. ${mend}.`,
    );
  }
  const kept = order.filter((i, k) => k === 0 || x[i] !== x[order[k - 1]]);
  return { x: kept.map((i) => x[i]), y: kept.map((i) => y[i]) };
}
