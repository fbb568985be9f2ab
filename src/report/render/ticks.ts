import { ticks } from "d3-array";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** Plain digits between 0.001 and 100000, and a power of ten beyond. */
export function tickLabel(value: number): string {
  const size = Math.abs(value);
  if (size === 0 || (size >= 0.999e-3 && size < 1e5)) return String(Number(value.toPrecision(8))).replace("-", "−");
  const [mantissa, exponent] = Number(value.toPrecision(8)).toExponential().split("e");
  const power = `10${String(Number(exponent))
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)])}`;
  return mantissa === "1" ? power : `${mantissa.replace("-", "−")}·${power}`;
}

/** About `count` round values between `low` and `high`. */
export function ticksBetween(low: number, high: number, count: number, log: boolean = false): number[] {
  if (!log || !(low > 0 && high / low > 4)) return ticks(low, high, count);
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high / low);
  const stride = Math.ceil(decades / count);
  const multiples = 3 * decades <= count + 2 ? [1, 2, 5] : decades < 2.5 ? [1, 3] : [1];
  const powers = Array.from({ length: last - first + 1 }, (_, k) => first + k).filter((power) => power % stride === 0);
  return powers
    .flatMap((power) => multiples.map((multiple) => Number(`${multiple}e${power}`)))
    .filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
}
