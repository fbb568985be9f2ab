// AssemblyScript: arithmetic on long vectors. The first array decides the length, and the others may be longer.

import { firsts, seconds, twoProducts } from "../layout";
import { pairAt, type Reals, type RealsInOut, type RealsOut, setPair, sumOfPair } from "./arrays";

/** target += factor · source */
export function axpy(target: RealsInOut, factor: f64, source: Reals): void {
  setSum(target, 1, target, factor, source);
}

export function rescale(vector: RealsInOut, factor: f64): void {
  for (let i = 0, n = vector.length; i < n; i += 2)
    setPair(vector, i, f64x2.mul(f64x2.splat(factor), pairAt(vector, i)));
}

/** target = a · x + b · y */
export function setSum(target: RealsOut, a: f64, x: Reals, b: f64, y: Reals): void {
  for (let i = 0, n = target.length; i < n; i += 2)
    setPair(target, i, twoProducts(f64x2.splat(a), pairAt(x, i), f64x2.splat(b), pairAt(y, i)));
}

/** target = base + (a · x + b · y) */
export function setSumOnto(target: RealsOut, base: Reals, a: f64, x: Reals, b: f64, y: Reals): void {
  for (let i = 0, n = target.length; i < n; i += 2)
    setPair(
      target,
      i,
      f64x2.add(pairAt(base, i), twoProducts(f64x2.splat(a), pairAt(x, i), f64x2.splat(b), pairAt(y, i))),
    );
}

/** Entry by entry, sums += a · b. */
export function addProducts(sums: RealsInOut, a: Reals, b: Reals): void {
  for (let i = 0, n = sums.length; i < n; i += 2)
    setPair(sums, i, f64x2.add(pairAt(sums, i), f64x2.mul(pairAt(a, i), pairAt(b, i))));
}

export function setProducts(products: RealsOut, a: Reals, b: Reals): void {
  for (let i = 0, n = products.length; i < n; i += 2) setPair(products, i, f64x2.mul(pairAt(a, i), pairAt(b, i)));
}

export function innerProduct(a: Reals, b: Reals): f64 {
  const whole = a.length & ~3;
  let sums = f64x2.splat(0);
  for (let i = 0; i < whole; i += 4)
    sums = f64x2.add(sums, twoProducts(pairAt(a, i), pairAt(b, i), pairAt(a, i + 2), pairAt(b, i + 2)));
  let sum = sumOfPair(sums);
  for (let i = whole; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** NaN if any entry is NaN, so that a broken vector never passes for a small one. */
export function maxNorm(values: Reals): f64 {
  const whole = values.length & ~3;
  let largest = f64x2.splat(0);
  let sums = largest;
  for (let i = 0; i < whole; i += 4) {
    const first = f64x2.abs(pairAt(values, i));
    const second = f64x2.abs(pairAt(values, i + 2));
    largest = f64x2.pmax(largest, f64x2.pmax(first, second));
    sums = f64x2.add(sums, f64x2.add(first, second));
  }
  let result = max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
  for (let i = whole; i < values.length; i++) result = max(result, abs(values[i]));
  return sumOfPair(sums) >= 0 ? result : NaN;
}

/** The length of the vector of numerators[i] / denominators[i]. */
export function normOfQuotients(numerators: Reals, denominators: Reals): f64 {
  const whole = numerators.length & ~1;
  let sums = f64x2.splat(0);
  for (let i = 0; i < whole; i += 2) {
    const quotients = f64x2.div(pairAt(numerators, i), pairAt(denominators, i));
    sums = f64x2.add(sums, f64x2.mul(quotients, quotients));
  }
  const last = whole < numerators.length ? numerators[whole] / denominators[whole] : 0;
  return sqrt(sumOfPair(sums) + last * last);
}

/** The sum of what each |values[i]| has beyond factor · allowances[i]. NaN if any is. */
export function excessOver(values: Reals, factor: f64, allowances: Reals): f64 {
  let sum: f64 = 0;
  for (let i = 0, n = values.length; i < n; i++) {
    const beyond = abs(values[i]) - factor * allowances[i];
    if (!(beyond <= 0)) sum += beyond;
  }
  return sum;
}

/** 1 if some value is NaN or above factor times its bound, and otherwise 0. */
export function exceedsAnywhere(values: Reals, factor: f64, bounds: Reals): i32 {
  for (let i = 0, n = values.length; i < n; i++) if (!(values[i] <= factor * bounds[i])) return 1;
  return 0;
}

/** The entries of both in turn. */
export function interleave(block: RealsOut, first: Reals, second: Reals): void {
  for (let i = 0, n = block.length >> 1; i < n; i += 2) {
    setPair(block, 2 * i, firsts(pairAt(first, i), pairAt(second, i)));
    if (i + 1 < n) setPair(block, 2 * i + 2, seconds(pairAt(first, i), pairAt(second, i)));
  }
}

/** `second` may be empty. Entries beyond those of the block are left undefined. */
export function separate(block: Reals, first: RealsOut, second: RealsOut): void {
  for (let i = 0, n = block.length >> 1; i < n; i += 2) {
    const upper = pairAt(block, 2 * i);
    const lower = i + 1 < n ? pairAt(block, 2 * i + 2) : upper;
    setPair(first, i, firsts(upper, lower));
    if (second.length > 0) setPair(second, i, seconds(upper, lower));
  }
}
