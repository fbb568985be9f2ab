import { formatValue } from "../../base/units.js";
import type { RecordColumns } from "./record-columns.js";
import { meaningsOf } from "./spellings.js";

/** A time as a study takes it, with all the digits that matter. */
export const timeText = (seconds: number): string => formatValue(seconds, "time", 12);

/** The columns that are likeliest to hold a record's voltages and times. */
function likelyColumnsOf(record: RecordColumns): { voltage?: number; time?: number } {
  const { sheet, keys } = record;
  const toldAs = (name: string | undefined, among: number[]): number | undefined =>
    name === undefined ? undefined : sheet.called(name).find((index) => among.includes(index));
  const toldTime = toldAs(keys.timeColumn, [...sheet.numeric, ...sheet.clocks]);
  const times = record.times.map(({ index }) => index);
  const channels = record.channels.map(({ index }) => index).filter((index) => index !== toldTime);
  const marked = record.voltages().filter((index) => index !== toldTime);
  const [first, second] = sheet.filled.filter((index) => index !== record.counter);
  const rising = second !== undefined && !marked.includes(first) && record.looksLikeTimes(first) ? first : undefined;
  const voltage =
    toldAs(keys.column, channels) ??
    marked[0] ??
    channels.find((index) => index !== rising && sheet.filled.includes(index)) ??
    sheet.numeric.at(-1);
  const time = [toldTime, times.findLast((index) => index < (voltage ?? 0)), times[0], record.clock(), rising];
  return { voltage, time: time.find((index) => index !== undefined && index !== voltage) };
}

/** The keys that are likeliest to describe a record's file, and which of them it does not bear out. */
export function recordAdvice(record: RecordColumns): string {
  const { sheet, keys, preamble } = record;
  const { voltage, time } = likelyColumnsOf(record);
  if (voltage === undefined) return "It has no column of numbers, so save the voltages in one";
  const [pasted, guessed, notes]: string[][] = [[`column: ${voltage + 1}`], [], []];
  const add = (key: string, known: string | undefined, example: string): void => {
    pasted.push(`${key}: ${known ?? example}`);
    if (known === undefined) guessed.push(key);
  };
  const unitOf = (index: number, dimension: "time" | "voltage", stated: string = ""): string | undefined =>
    [...sheet.symbolsOf(index), stated]
      .filter(Boolean)
      .map((symbol) => meaningsOf(symbol, dimension, !/\p{Ll}/u.test(symbol)))
      .find((own) => own.length === 1)?.[0];
  add(
    "unit",
    keys.unit ?? unitOf(voltage, "voltage", record.channels.find(({ index }) => index === voltage)?.unit),
    "V",
  );
  if (keys.interval === undefined && time !== undefined) {
    pasted.push(`timeColumn: ${time + 1}`);
    if (!sheet.clocks.includes(time))
      add("timeUnit", keys.timeUnit ?? unitOf(time, "time", preamble.list("timeUnit")[0]), "s");
  } else if (keys.interval === undefined) {
    const { start, step } = preamble.likely;
    if (!preamble.axis) add("interval", step && timeText(step.value), "1 µs");
    if (!preamble.axis && start?.value && keys.firstTime === undefined)
      pasted.push(`firstTime: ${timeText(start.value)}`);
    if (!preamble.axis && step) notes.push(`The interval is from line ${step.line}`);
    if (keys.timeColumn !== undefined) notes.push("Remove timeColumn");
  }
  if (guessed.length > 0) notes.push(`The file does not say the ${guessed.join(" or the ")}, so put in your own`);
  const check = ["Check the columns against the rows above", ...notes].join(". ");
  return `Say what it holds with these keys beside file:\n  ${pasted.join(", ")}\n${check}`;
}
