// AssemblyScript: products with a matrix stored as weighted edges. Working on differences of potential
// keeps the small currents exact beside large conductances. The caller zeroes y.

import { int } from "./layout";

/** y += A·x for two interleaved vectors. */
export function multiplyPair(size: i32, edgeStart: usize, ends: usize, weights: usize, x: usize, y: usize): void {
  let end = ends;
  let weight = weights;
  for (let from = 0; from < size; from++) {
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
