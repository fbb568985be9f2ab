const DATE = String.raw`(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)([-/.])(\d\d?)\5(\d{4}|\d\d)`;
const TIME = String.raw`(-)?(\d{1,9}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?(?: ?([AP])M)?(?: ?(?:Z|UTC)| ?([-+]\d\d):?(\d\d))?`;
const CLOCK = new RegExp(`^(?=.)(?:(?:${DATE})(?:[ T]|$))?(?:${TIME})?$`, "i");
const DAY = 86_400;

/** Whether a cell is a date, a time such as 8:00 or 0:30:00, or both. */
export const isClock = (cell: string): boolean => CLOCK.test(cell);
export const isDate = (cell: string): boolean => isClock(cell) && !cell.includes(":");

/** A column of dates and times in seconds, or the cell that leaves it in doubt. `origin` says where 0 is, if that is not plain. */
export type ClockReading =
  { seconds: number[]; origin?: string; passesMidnight?: boolean } | { index: number; fault: string };

/** NaN for a day that no calendar has. */
function dayOf(parts: string[], isDayFirst: boolean): number {
  const [day, month] = (
    parts[1] ? [parts[3], parts[2]] : isDayFirst || parts[5] === "." ? [parts[4], parts[6]] : [parts[6], parts[4]]
  ).map(Number);
  const year = parts[1] ?? parts[7].padStart(4, "20");
  const date = new Date(Date.UTC(Number(year), month - 1, day));
  return date.getUTCMonth() === month - 1 ? date.getTime() / 1000 / DAY : Number.NaN;
}

/** The whole seconds and their fraction, which would lose its digits beside a date. */
function timeOf(parts: string[], isMinutesFirst: boolean): [number, number] {
  const [minus, first = 0, second = 0, third, fraction, half, zoneHours = "0", zoneMinutes = 0] = parts.slice(8);
  const hours = half ? (Number(first) % 12) + (/p/i.test(half) ? 12 : 0) : Number(first);
  const zone = 3600 * Number(zoneHours) + (zoneHours[0] === "-" ? -60 : 60) * Number(zoneMinutes);
  const whole =
    third === undefined && (fraction || isMinutesFirst)
      ? 60 * Number(first) + Number(second)
      : 3600 * hours + 60 * Number(second) + Number(third ?? 0);
  const sign = minus ? -1 : 1;
  return [sign * whole - zone, sign * Number(fraction?.replace(",", ".") ?? 0)];
}

/** Dates count from the earliest, and times alone from 0:00. `unit` is that of the 8 in 8:00, if it is known. */
export function readClock(cells: string[], unit?: string): ClockReading {
  const parts = cells.map((cell) => CLOCK.exec(cell) as string[]);
  const hasDate = (own: string[]): boolean => (own[1] ?? own[4]) !== undefined;
  const odd = parts.findIndex((own) => !own || hasDate(own) !== hasDate(parts[0]));
  if (odd >= 0) return { index: odd, fault: "is not a date or time like the others. Mend the cell or remove the row" };
  if (!hasDate(parts[0])) {
    const short = parts.findIndex((own) => !own[11] && !own[12] && !own[13]);
    if (short >= 0 && unit !== "h" && unit !== "min")
      return { index: short, fault: "may be hours and minutes, or minutes and seconds. Set timeUnit to h or min" };
    return timesOfDay(parts.map((own) => timeOf(own, unit === "min" && !own[13])).map(([a, b]) => a + b));
  }
  const orders = [true, false].map((isDayFirst) => parts.map((own) => dayOf(own, isDayFirst)));
  const [days, other = days] = orders.filter((own) => !own.some(Number.isNaN));
  if (!days)
    return { index: orders[0].findIndex(Number.isNaN), fault: "is not a date. Mend the cell or remove the row" };
  const doubt = days.findIndex((day, i) => day - days[0] !== other[i] - other[0]);
  if (doubt >= 0)
    return {
      index: doubt,
      fault: "may begin with its day or its month. Save the dates with the year first, or set interval",
    };
  const instants = parts.map((own) => timeOf(own, false));
  const sinceFirst = instants.map(
    ([whole, fraction], i) => DAY * (days[i] - days[0]) + whole - instants[0][0] + (fraction - instants[0][1]),
  );
  const earliest = sinceFirst.reduce((least, time) => Math.min(least, time));
  return {
    seconds: sinceFirst.map((time) => time - earliest),
    origin: `its dates and times are counted from the earliest, ${cells[sinceFirst.indexOf(earliest)]}`,
  };
}

function timesOfDay(written: number[]): ClockReading {
  let days = 0;
  const seconds = written.map((time, i) => {
    if (written[i - 1] < DAY && written[i - 1] - time > DAY / 2) days++;
    return time + days * DAY;
  });
  const origin = "its clock times count from 0:00. To count from the first row, set firstTime: 0 s";
  return { seconds, origin: seconds[0] > 0 ? origin : undefined, passesMidnight: days > 0 };
}
