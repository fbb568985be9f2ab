// AssemblyScript: exp and log of two numbers at once, to the last two bits.

const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
/** 1.5 · 2⁵². Adding it rounds to an integer, which then stands in the lowest bits. */
const ROUNDER: f64 = 6755399441055744;

/** a + b · x */
// @inline
function line(a: f64, b: f64, x: v128): v128 {
  return f64x2.add(f64x2.splat(a), f64x2.mul(f64x2.splat(b), x));
}

/** a + b · x */
// @inline
function plusTimes(a: v128, b: v128, x: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, x));
}

/** It is 0 below −708.7 and infinite above 709.4. */
// @inline
export function exp(argument: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(argument, f64x2.splat(-709)), f64x2.splat(710));
  const rounded = line(ROUNDER + 1023, Math.LOG2E, x);
  const twos = f64x2.sub(rounded, f64x2.splat(ROUNDER + 1023));
  const r = plusTimes(plusTimes(x, f64x2.splat(-LN2_HIGH), twos), f64x2.splat(-LN2_LOW), twos);
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = plusTimes(line(1.0 / 2, 1.0 / 6, r), line(1.0 / 24, 1.0 / 120, r), r2);
  const middle = plusTimes(line(1.0 / 720, 1.0 / 5040, r), line(1.0 / 40320, 1.0 / 362880, r), r2);
  const high = plusTimes(line(1.0 / 3628800, 1.0 / 39916800, r), f64x2.splat(1.0 / 479001600), r2);
  const series = plusTimes(r, plusTimes(low, plusTimes(middle, high, r4), r4), r2);
  return f64x2.mul(f64x2.add(f64x2.splat(1), series), i64x2.shl(rounded, 52));
}

/** For a finite x that is not negative. */
// @inline
export function log(x: v128): v128 {
  // Splits x into a power of two and a factor between √½ and √2.
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.splat(0x00095f619980c433)), 52);
  const factor = i64x2.sub(x, i64x2.shl(i64x2.sub(biased, i64x2.splat(1023)), 52));
  const twos = f64x2.sub(v128.or(biased, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER + 1023));
  const s = f64x2.div(f64x2.sub(factor, f64x2.splat(1)), f64x2.add(factor, f64x2.splat(1)));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const low = plusTimes(line(2, 2.0 / 3, s2), line(2.0 / 5, 2.0 / 7, s2), s4);
  const middle = plusTimes(line(2.0 / 9, 2.0 / 11, s2), line(2.0 / 13, 2.0 / 15, s2), s4);
  const series = plusTimes(low, plusTimes(middle, line(2.0 / 17, 2.0 / 19, s2), s8), s8);
  const result = plusTimes(plusTimes(f64x2.mul(s, series), f64x2.splat(LN2_LOW), twos), f64x2.splat(LN2_HIGH), twos);
  return v128.bitselect(f64x2.splat(-Infinity), result, f64x2.eq(x, f64x2.splat(0)));
}
