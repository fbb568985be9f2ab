import type { Table } from "../../base/settings.js";
import { extent } from "../../base/vectors.js";

/** Fewer samples than this cannot tell noise from shape. */
const LEAST_SAMPLES = 100;
const MOST_PROBES = 20_000;
/** As shares of the record's range: less is rounding, and more is the signal itself. */
const [LEAST_NOISE, MOST_NOISE] = [2e-4, 0.1];
/** Means that differ by less than this many of their standard deviations agree. */
const CONFIDENCE = 3;

export interface Noise {
  /** The standard deviation. */
  size: number;
  /** About how many samples in a row share their noise. */
  stride: number;
}

/** The deviation that fourth differences show. Their lowest quarter is blind to edges, and so are uneven samples. */
function scatterAt({ x, y }: Table, stride: number): number {
  const sizes: number[] = [];
  for (let i = 2 * stride; i + 2 * stride < x.length; i += Math.ceil(x.length / MOST_PROBES)) {
    const [a, b, c, d, e] = [-2, -1, 0, 1, 2].map((k) => i + k * stride);
    const [shortest, longest] = extent([x[b] - x[a], x[c] - x[b], x[d] - x[c], x[e] - x[d]]);
    sizes.push(longest > 2.5 * shortest ? 0 : Math.abs(y[a] - 4 * y[b] + 6 * y[c] - 4 * y[d] + y[e]));
  }
  const lowerQuartileOfNormal = 0.3186;
  return Float64Array.from(sizes).sort()[sizes.length >> 2] / (Math.sqrt(70) * lowerQuartileOfNormal);
}

/**
 * Noise is scatter that stops growing as more samples are skipped. The differences of a smooth curve keep growing,
 * and those of a ripple vanish at its period.
 */
export function noiseOf(record: Table): Noise | undefined {
  const [low, high] = extent(record.y);
  let noise: Noise | undefined;
  for (let stride = 1; stride <= 32 && record.x.length >= LEAST_SAMPLES * stride; stride *= 2) {
    const [size, twice, thrice] = [1, 2, 3].map((count) => scatterAt(record, count * stride));
    if (size <= 1e-7 * (high - low) || size > MOST_NOISE * (high - low)) break;
    const isNoise = twice < 2 * size && Math.min(twice, thrice) > 0.7 * size;
    if (isNoise) noise = { size, stride };
    if (noise && !(isNoise && twice > 1.15 * size)) break;
  }
  return noise && noise.size > LEAST_NOISE * (high - low) ? noise : undefined;
}

/**
 * Each sample becomes a mean over its neighbours. The window doubles for as long as its mean agrees with those of all
 * narrower ones, so it stays narrow at an edge. The last two are extrapolated to no width, which keeps crests.
 */
export function evenedOut({ x, y }: Table, { size, stride }: Noise): Table {
  const sums = new Float64Array(y.length + 1);
  for (let i = 0; i < y.length; i++) sums[i + 1] = sums[i] + y[i];
  const means = y.map((own, i) => {
    let low = own - CONFIDENCE * size;
    let high = own + CONFIDENCE * size;
    let widest = own;
    let chosen = own;
    for (let reach = 1; reach < y.length / 4; reach *= 2) {
      const from = Math.max(0, i - reach);
      const to = Math.min(y.length, i + reach + 1);
      const mean = (sums[to] - sums[from]) / (to - from);
      const uncertainty = CONFIDENCE * size * Math.sqrt(Math.min(1, stride / (to - from)));
      low = Math.max(low, mean - uncertainty);
      high = Math.min(high, mean + uncertainty);
      if (low > high) break;
      chosen = widest;
      widest = mean;
    }
    return chosen + (chosen - widest) / 3;
  });
  return { x, y: means };
}
