// AssemblyScript: products with a matrix stored as weighted edges. Working on differences of potential
// keeps the small currents exact beside large conductances. The caller zeroes y.

import { firsts, int, seconds } from "./layout";

/** y += A·x for two interleaved vectors, with the edges from the vertex `first` on. */
export function multiplyPair(
  size: i32,
  edgeStart: usize,
  ends: usize,
  weights: usize,
  x: usize,
  y: usize,
  first: i32,
): void {
  let end = ends + (int(edgeStart, first) << 2);
  let weight = weights + (int(edgeStart, first) << 3);
  for (let from = first; from < size; from++) {
    const own = v128.load(x + (from << 4));
    let sum = v128.load(y + (from << 4));
    const stop = ends + (int(edgeStart, from + 1) << 2);
    for (; end < stop; end += 4, weight += 8) {
      const to = load<i32>(end) << 4;
      const flow = f64x2.mul(v128.load64_splat(weight), f64x2.sub(own, v128.load(x + to)));
      sum = f64x2.add(sum, flow);
      v128.store(y + to, f64x2.sub(v128.load(y + to), flow));
    }
    v128.store(y + (from << 4), sum);
  }
}

/** y += (A·x, B·x), interleaved, for one vector. */
export function multiplyBoth(size: i32, edgeStart: usize, ends: usize, a: usize, b: usize, x: usize, y: usize): void {
  let end = ends;
  let offset: usize = 0;
  for (let from = 0; from < size; from++) {
    const own = v128.load64_splat(x + (from << 3));
    let sum = v128.load(y + (from << 4));
    const stop = ends + (int(edgeStart, from + 1) << 2);
    for (; end < stop; end += 4, offset += 8) {
      const to = load<i32>(end) << 3;
      const weights = v128.load64_lane(b + offset, v128.load64_zero(a + offset), 1);
      const flow = f64x2.mul(weights, f64x2.sub(own, v128.load64_splat(x + to)));
      sum = f64x2.add(sum, flow);
      v128.store(y + (to << 1), f64x2.sub(v128.load(y + (to << 1)), flow));
    }
    v128.store(y + (from << 4), sum);
  }
}

// @inline
function addScaledSum(to: usize, lanes: v128, factors: v128): void {
  const sum = f64x2.add(lanes, v128.shuffle<f64>(lanes, lanes, 1, 0));
  v128.store(to, f64x2.add(v128.load(to), f64x2.mul(sum, factors)));
}

/**
 * y += (A·x, B·x), interleaved, for matrices in bundles. `heads` has each bundle's four vertices and its number of
 * rows. `numbers` has its factors for A and for B, and then four weights for each row.
 */
export function multiplyCliques(bundles: i32, heads: usize, rows: usize, numbers: usize, x: usize, y: usize): void {
  let row = rows;
  let at = numbers;
  for (let head = heads; head < heads + 20 * bundles; head += 20) {
    const factors = v128.load(at);
    const low = v128.load64_lane(x + (int(head, 1) << 3), v128.load64_splat(x + (int(head, 0) << 3)), 1);
    const high = v128.load64_lane(x + (int(head, 3) << 3), v128.load64_splat(x + (int(head, 2) << 3)), 1);
    let lowSums = f64x2.splat(0);
    let highSums = lowSums;
    at += 16;
    for (const stop = row + (int(head, 4) << 2); row < stop; row += 4, at += 32) {
      const to = load<i32>(row) << 3;
      const other = v128.load64_splat(x + to);
      const lowFlows = f64x2.mul(v128.load(at), f64x2.sub(other, low));
      const highFlows = f64x2.mul(v128.load(at, 16), f64x2.sub(other, high));
      lowSums = f64x2.sub(lowSums, lowFlows);
      highSums = f64x2.sub(highSums, highFlows);
      addScaledSum(y + 2 * to, f64x2.add(lowFlows, highFlows), factors);
    }
    const none = f64x2.splat(0);
    addScaledSum(y + (int(head, 0) << 4), firsts(lowSums, none), factors);
    addScaledSum(y + (int(head, 1) << 4), seconds(lowSums, none), factors);
    addScaledSum(y + (int(head, 2) << 4), firsts(highSums, none), factors);
    addScaledSum(y + (int(head, 3) << 4), seconds(highSums, none), factors);
  }
}
