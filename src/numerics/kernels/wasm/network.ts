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
function addTo(address: usize, lanes: v128): void {
  v128.store(address, f64x2.add(v128.load(address), lanes));
}

/**
 * sums += A·x for a matrix in bundles, with each entry spread over two lanes. `heads` has each bundle's four vertices
 * and its number of rows, and each row has four weights.
 */
function multiplyBundles(bundles: i32, heads: usize, rows: usize, weights: usize, x: usize, sums: usize): void {
  let row = rows;
  let at = weights;
  for (let head = heads; head < heads + 20 * bundles; head += 20) {
    const low = firsts(v128.load(x + int(head, 0)), v128.load(x + int(head, 1)));
    const high = firsts(v128.load(x + int(head, 2)), v128.load(x + int(head, 3)));
    let lowSums = f64x2.splat(0);
    let highSums = lowSums;
    for (const stop = row + (int(head, 4) << 2); row < stop; row += 8, at += 64) {
      const upper = load<i32>(row);
      const lower = load<i32>(row, 4);
      const upperLow = f64x2.mul(v128.load(at), f64x2.sub(v128.load(x + upper), low));
      const upperHigh = f64x2.mul(v128.load(at, 16), f64x2.sub(v128.load(x + upper), high));
      const lowerLow = f64x2.mul(v128.load(at, 32), f64x2.sub(v128.load(x + lower), low));
      const lowerHigh = f64x2.mul(v128.load(at, 48), f64x2.sub(v128.load(x + lower), high));
      lowSums = f64x2.sub(lowSums, f64x2.add(upperLow, lowerLow));
      highSums = f64x2.sub(highSums, f64x2.add(upperHigh, lowerHigh));
      addTo(sums + upper, f64x2.add(upperLow, upperHigh));
      addTo(sums + lower, f64x2.add(lowerLow, lowerHigh));
    }
    const none = f64x2.splat(0);
    addTo(sums + int(head, 0), firsts(lowSums, none));
    addTo(sums + int(head, 1), seconds(lowSums, none));
    addTo(sums + int(head, 2), firsts(highSums, none));
    addTo(sums + int(head, 3), seconds(highSums, none));
  }
}

/**
 * y += (a · A·x, b · A·x), interleaved, for bundles on some `members` of the vertices. The entries of x are `stride`
 * bytes apart. `work` has room for four numbers per member.
 */
export function multiplyCliques(
  bundles: i32,
  heads: usize,
  rows: usize,
  weights: usize,
  count: i32,
  members: usize,
  work: usize,
  x: usize,
  stride: i32,
  y: usize,
  a: f64,
  b: f64,
): void {
  const sums = work + (count << 4);
  for (let k = 0; k < count; k++) v128.store(work + (k << 4), v128.load64_splat(x + stride * int(members, k)));
  memory.fill(sums, 0, count << 4);
  multiplyBundles(bundles, heads, rows, weights, work, sums);
  for (let k = 0; k < count; k++) {
    const lanes = v128.load(sums + (k << 4));
    addTo(y + (int(members, k) << 4), f64x2.mul(f64x2.add(lanes, v128.shuffle<f64>(lanes, lanes, 1, 0)), f64x2(a, b)));
  }
}
