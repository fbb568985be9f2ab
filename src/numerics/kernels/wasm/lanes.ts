// AssemblyScript: exp and log of two numbers at once, to the last two bits.
// Their constants are in tables, because V8 builds a literal anew in every pass of a loop.

/** Adding this rounds to an integer, which then stands in the lowest bits with a double's bias: 1.5 · 2⁵² + 1023. */
const ROUNDER: f64 = 6755399441056767;
const SHARED = memory.data<f64>([ROUNDER, 0.6931471803691238, 1.9082149292705877e-10, 1, Math.LOG2E, -709, 710]);
const INVERSE_FACTORIALS = memory.data<f64>([
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
]);
const ATANH_SERIES = memory.data<f64>([
  2,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
]);

enum Shared {
  Rounder = 0,
  Ln2High = 1,
  Ln2Low = 2,
  One = 3,
  Log2E = 4,
  Lowest = 5,
  Highest = 6,
}

// @inline
function entry(table: usize, index: i32): v128 {
  return v128.load64_splat(table + 8 * index);
}

/** a + b · x */
// @inline
function plusTimes(a: v128, b: v128, x: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, x));
}

/** Four terms of a series, from one entry of its table on. */
// @inline
function cubic(table: usize, first: i32, x: v128, squared: v128): v128 {
  const low = plusTimes(entry(table, first), entry(table, first + 1), x);
  return plusTimes(low, plusTimes(entry(table, first + 2), entry(table, first + 3), x), squared);
}

/** It is 0 below −708.7 and infinite above 709.4. */
// @inline
export function laneExp(argument: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(argument, entry(SHARED, Shared.Lowest)), entry(SHARED, Shared.Highest));
  const rounded = plusTimes(entry(SHARED, Shared.Rounder), entry(SHARED, Shared.Log2E), x);
  const halves = f64x2.sub(entry(SHARED, Shared.Rounder), rounded);
  const r = plusTimes(plusTimes(x, entry(SHARED, Shared.Ln2High), halves), entry(SHARED, Shared.Ln2Low), halves);
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const last = plusTimes(entry(INVERSE_FACTORIALS, 8), entry(INVERSE_FACTORIALS, 9), r);
  const high = plusTimes(cubic(INVERSE_FACTORIALS, 4, r, r2), plusTimes(last, entry(INVERSE_FACTORIALS, 10), r2), r4);
  const series = plusTimes(r, plusTimes(cubic(INVERSE_FACTORIALS, 0, r, r2), high, r4), r2);
  return f64x2.mul(f64x2.add(entry(SHARED, Shared.One), series), i64x2.shl(rounded, 52));
}

/** For a finite x that is not negative. */
// @inline
export function laneLog(x: v128): v128 {
  // Splits x into a power of two and a factor between √½ and √2.
  const power = i64x2.sub(i64x2.shr_u(i64x2.add(x, i64x2.splat(0x00095f619980c433)), 52), i64x2.splat(1023));
  const factor = i64x2.sub(x, i64x2.shl(power, 52));
  const twos = f64x2.sub(i64x2.add(power, entry(SHARED, Shared.Rounder)), entry(SHARED, Shared.Rounder));
  const s = f64x2.div(f64x2.sub(factor, entry(SHARED, Shared.One)), f64x2.add(factor, entry(SHARED, Shared.One)));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const last = plusTimes(entry(ATANH_SERIES, 8), entry(ATANH_SERIES, 9), s2);
  const series = plusTimes(cubic(ATANH_SERIES, 0, s2, s4), plusTimes(cubic(ATANH_SERIES, 4, s2, s4), last, s8), s8);
  const fraction = plusTimes(f64x2.mul(s, series), entry(SHARED, Shared.Ln2Low), twos);
  const result = plusTimes(fraction, entry(SHARED, Shared.Ln2High), twos);
  return v128.bitselect(f64x2.splat(-Infinity), result, f64x2.eq(x, f64x2.splat(0)));
}
