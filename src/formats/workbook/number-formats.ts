import { resemblesUnit } from "../../base/units.js";
import { times } from "../../base/vectors.js";

const DAY = 86_400;
/** Where the two date systems begin. The older one counts a 29 February 1900, so it is a day off before that. */
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
export type DateSystem = keyof typeof EPOCHS;
/** The year 10000. */
const LAST_DAY = 2_957_000;
/** A longer time under a clock's format is a date of which only the hour is shown. */
const YEAR = 366;

const range = (from: number, to: number): number[] => times(to - from + 1, (k) => from + k);

/** The formats of dates and times that a workbook only numbers. Their exact form depends on the reader's country. */
export const BUILT_IN_FORMATS = new Map<number, string>([
  ...[...range(14, 17), ...range(27, 31), 36, ...range(50, 58)].map((id): [number, string] => [id, "yyyy-mm-dd"]),
  ...[...range(18, 21), ...range(32, 35), 45, 47].map((id): [number, string] => [id, "h:mm:ss"]),
  [22, "yyyy-mm-dd h:mm"],
  [46, "[h]:mm:ss"],
]);

function durationText(days: number): string {
  // The last digits of a share of a day are rounding.
  const total = Number((Math.abs(days) * DAY).toPrecision(13));
  const seconds = (total % 60)
    .toFixed(9)
    .padStart(12, "0")
    .replace(/\.?0+$/, "");
  const minutes = String(Math.floor(total / 60) % 60).padStart(2, "0");
  return `${days < 0 ? "-" : ""}${Math.floor(total / 3600)}:${minutes}:${seconds}`;
}

function dateText(days: number, system: DateSystem, showsTime: boolean): string {
  const counted = system === 1900 && days < 60 ? days + 1 : days;
  const [date, time] = new Date(EPOCHS[system] + Math.round(counted * DAY * 1000)).toISOString().split(/T|(?:\.000)?Z/);
  return showsTime || !Number.isInteger(days) ? `${date} ${time}` : date;
}

/**
 * How to write a cell's number so that it means what its format shows: as a date, as a time, or with a unit.
 * Undefined for a format that only rounds.
 */
export function writerFor(format: string, system: DateSystem): ((value: string) => string) | undefined {
  const LITERAL = /"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]/gi;
  const codes = format
    .replace(LITERAL, "")
    .replace(/general/gi, "")
    .split(";")[0];
  const [hasDate, hasTime] = [/[yd]/i.test(codes), /[hs]|\[m+\]/i.test(codes)];
  // Digits with letters after them, as in "0.0 ms", are a number with a unit that lacks its quotes.
  if ((hasDate || hasTime || /m/i.test(codes)) && !/[0#?]/.test(codes.replace(/(s\]?)[.,]0+/gi, "$1")))
    return (value) => {
      const days = Number(value);
      if (!(Math.abs(days) < LAST_DAY)) return "#####";
      const isDuration = codes.includes("[") || (hasTime && !hasDate && days < YEAR) || days < 0;
      return isDuration ? durationText(days) : dateText(days, system, hasTime);
    };
  const unit = /[0#l]((?:"[^"]*"|\\.| )+)$/.exec(format.split(";")[0])?.[1].replace(/["\\]/g, "").trim();
  // A comma after the digits shows thousands, so the unit is not that of the cell's own number.
  const isScaled = /,(?![0#?])|%/.test(codes);
  return unit && /^[\p{L}°]/u.test(unit) && resemblesUnit(unit) && !isScaled
    ? (value) => `${value} ${unit}`
    : undefined;
}
