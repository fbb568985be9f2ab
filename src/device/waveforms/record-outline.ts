import type { Table } from "../../base/settings.js";

/** Longer stretches are also cut in the middle, or a train of equal pulses would be searched once for each. */
const LONGEST_SEARCH = 512;
/** On a smooth curve, the change of slope at a vertex times the side beside it is about 8 times the polygon's miss. */
const SHARP = 20;

function missOf({ x, y }: Table, from: number, sample: number, to: number): number {
  return Math.abs(y[sample] - y[from] - ((y[to] - y[from]) * (x[sample] - x[from])) / (x[to] - x[from]));
}

/** The samples of a polygon that stays within about `miss` of the record, and has its highest and lowest sample. */
export function verticesOf(record: Table, miss: number): number[] {
  const { y } = record;
  const extremes = [1, -1].map((sign) => y.reduce((best, value, i) => (sign * value > sign * y[best] ? i : best), 0));
  const fixed = [...new Set([0, ...extremes, y.length - 1])].sort((a, b) => a - b);
  const found = [0];
  const ahead = fixed.slice(1).reverse();
  while (ahead.length > 0) {
    const [from, to] = [found[found.length - 1], ahead[ahead.length - 1]];
    let [worst, sample] = [miss, -1];
    for (let i = from + 1; i < to; i++) {
      const own = missOf(record, from, i, to);
      if (own > worst) [worst, sample] = [own, i];
    }
    if (sample < 0) found.push(ahead.pop() as number);
    else ahead.push(...new Set([sample, to - from > LONGEST_SEARCH ? (from + to) >> 1 : sample].sort((a, b) => b - a)));
  }
  const kept = [0];
  found.forEach((sample, k) => {
    if (k > 0 && (fixed.includes(sample) || missOf(record, kept[kept.length - 1], sample, found[k + 1]) > miss / 4))
      kept.push(sample);
  });
  return kept;
}

/** The vertices at which the slope jumps. The record is level before its first sample and after its last. */
export function cornersAmong({ x, y }: Table, vertices: number[], miss: number): number[] {
  const sides = vertices.slice(1).map((to, k) => {
    const length = x[to] - x[vertices[k]];
    return { length, slope: (y[to] - y[vertices[k]]) / length };
  });
  const level = { length: 0, slope: 0 };
  return vertices.filter((_, k) => {
    const [before, after] = [sides[k - 1] ?? level, sides[k] ?? level];
    return Math.abs(after.slope - before.slope) * Math.max(before.length, after.length) > SHARP * miss;
  });
}
