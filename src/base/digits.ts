/** Values written with no more digits than their errors support. */

import type { Dimension } from "./settings.js";
import { displayUnit, formatValue } from "./units.js";

/** A value and, if it is known, the size of its error. Both are SI. */
export interface Estimated {
  value: number;
  error?: number;
}

/** However small the error is, a value gets no more digits than this. */
const MOST_DIGITS = 4;
/** An error that begins with a lower digit gets a second one, so that rounding it up adds at most a third. */
const ONE_DIGIT_FROM = 3;
/** The zero of °C is arbitrary, so a temperature near it gets the decimals of this one. */
const LEAST_CELSIUS = 10;

const exponentOf = (value: number): number => Number(value.toExponential(12).split("e")[1]);

/** The power of ten of the last digit that is written. */
function lastPlace(size: number, error: number, mostDigits: number, statesError: boolean): number {
  const finest = exponentOf(Math.max(Math.abs(size), error)) + 1 - mostDigits;
  if (error === 0) return finest;
  const first = exponentOf(error);
  return Math.max(finest, statesError && error < Number(`${ONE_DIGIT_FROM}e${first}`) ? first - 1 : first);
}

/** Whole numbers of 10^place as decimals, and the power of ten that they share if they are very large or small. */
function written(counts: number[], place: number): { numbers: string[]; power: string } {
  const leading = exponentOf(Math.max(...counts.map(Math.abs))) + place;
  const power = leading < -3 || leading >= 6 ? leading : 0;
  return {
    numbers: counts.map((count) => Number(`${count}e${place - power}`).toFixed(Math.max(0, power - place))),
    power: power === 0 ? "" : `e${power}`,
  };
}

const isKnown = (value: number, error: number | undefined): error is number =>
  Number.isFinite(value) && Number.isFinite(error);

/** A plain number, down to the first digit of its error. It keeps one digit, so that it does not turn into 0. */
export function formatDigits(value: number, error: number = 0, mostDigits: number = MOST_DIGITS): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const place = lastPlace(value, Math.min(error || 0, Math.abs(value)), mostDigits, false);
  const { numbers, power } = written([Math.round(value / 10 ** place)], place);
  return numbers[0] + power;
}

/** Such as "12.34 ± 0.05 kV/mm" or "85.2 °C ± 0.4 K". The error is rounded up, and is at least one in the last digit. */
export function formatEstimated({ value, error }: Estimated, dimension: Dimension): string {
  if (!isKnown(value, error)) return formatValue(value, dimension);
  const isTemperature = dimension === "temperature";
  const { symbol, from } = displayUnit(dimension, Math.max(Math.abs(value), error));
  const [shown, shownError] = [from(value), isTemperature ? error : from(error)];
  if (shown === 0 && shownError === 0 && !isTemperature) return `0 ± 0 ${symbol}`.trim();
  const place = lastPlace(
    isTemperature ? Math.max(Math.abs(shown), LEAST_CELSIUS) : shown,
    shownError,
    MOST_DIGITS,
    true,
  );
  // The division's own rounding must not turn 0.07 into 0.08.
  const units = Math.max(1, Math.ceil(shownError / 10 ** place - 1e-9));
  const { numbers, power } = written([Math.round(shown / 10 ** place), units], place);
  if (isTemperature) return `${numbers[0]}${power} ${symbol} ± ${numbers[1]}${power} K`;
  return `${power ? `(${numbers.join(" ± ")})${power}` : numbers.join(" ± ")} ${symbol}`.trim();
}

/** The supported digits alone, for where ± would clutter. A value that has none still gets its ±. */
export function formatSupported({ value, error }: Estimated, dimension: Dimension): string {
  if (!isKnown(value, error)) return formatValue(value, dimension);
  const { symbol, from } = displayUnit(dimension, value);
  if (dimension === "temperature") {
    const place = lastPlace(Math.max(Math.abs(from(value)), LEAST_CELSIUS), error, MOST_DIGITS, false);
    const { numbers, power } = written([Math.round(from(value) / 10 ** place)], place);
    return `${numbers[0]}${power} ${symbol}`;
  }
  if (error > Math.abs(value)) return formatEstimated({ value, error }, dimension);
  return `${formatDigits(from(value), from(error))} ${symbol}`.trim();
}
