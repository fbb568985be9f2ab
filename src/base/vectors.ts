// A stored run replays its optimizer's steps to the last bit, so the order of these sums must stay.
// Vectors over a mesh take the faster functions in kernels/routines.ts.

type Numbers = ArrayLike<number>;

export function sumOf(values: Numbers): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function dot(a: Numbers, b: Numbers): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** target += factor · source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

export function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = a.slice();
  addScaled(result, -1, b);
  return result;
}

export function scale(vector: Float64Array, factor: number): void {
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
}

/** The index of the largest entry. */
export function largestAt(values: Numbers): number {
  let top = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[top]) top = i;
  return top;
}

/** NaN if any entry is NaN, so that a broken vector never passes for a small one. */
export function maxAbs(values: Numbers): number {
  let largest = 0;
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size > largest) largest = size;
    sum += size;
  }
  return Number.isNaN(sum) ? sum : largest;
}

export function extent(values: Numbers): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function linearSpace(from: number, to: number, count: number): number[] {
  return times(count, (i) => (i === count - 1 ? to : from + ((to - from) * i) / (count - 1)));
}

export function logSpace(from: number, to: number, count: number): number[] {
  return linearSpace(Math.log(from), Math.log(to), count).map(Math.exp);
}

/** The i with knots[i] ≤ x < knots[i + 1], held to the first or last interval outside the knots. */
export function intervalOf(knots: Numbers, x: number): number {
  let low = 0;
  let high = knots.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The knot that is nearest to x. */
export function nearestTo(x: number, knots: Numbers): number {
  const i = intervalOf(knots, x);
  return knots[i + 1] - x < x - knots[i] ? knots[i + 1] : knots[i];
}

/** The least-squares slope of ln y over ln x: the order of a power law. */
export function logSlope(x: number[], y: number[]): number {
  const centred = (values: number[]): number[] => {
    const logs = values.map(Math.log);
    const mean = sumOf(logs) / logs.length;
    return logs.map((value) => value - mean);
  };
  const across = centred(x);
  return dot(across, centred(y)) / dot(across, across);
}

export function mapValues<A, B>(record: Record<string, A>, map: (value: A, key: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

/** The value below which a share of them lie, interpolated. */
export function quantile(values: number[], share: number): number {
  const [sorted, position] = [values.toSorted((a, b) => a - b), share * (values.length - 1)];
  const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return low + (position % 1) * (high - low);
}

/** Every so many items, and the last. */
export function decimated<T>(items: T[], most: number): T[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, i) => i % stride === 0 || i === items.length - 1);
}
