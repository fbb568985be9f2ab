const MOST_POINTS = 7;
const SAMPLES = 64;

/** Guesses the next vector of a sequence by a polynomial through the last ones, of the degree that they support. */
export class Extrapolator {
  /** Newest first. */
  private readonly times: number[] = [];
  private readonly vectors: Float64Array[] = [];

  /** Keeps a copy. */
  push(time: number, vector: Float64Array): void {
    const reused = this.vectors.length === MOST_POINTS ? this.vectors.pop() : undefined;
    const copy = reused ?? new Float64Array(vector.length);
    copy.set(vector);
    this.vectors.unshift(copy);
    this.times.unshift(time);
    this.times.length = this.vectors.length;
  }

  /** The zero vector if nothing has been pushed. */
  predict(time: number, guess: Float64Array): void {
    let weights = this.vectors.length > 0 ? [1] : [];
    // Each further point adds a term. Once the terms grow, they amplify noise or straddle a corner.
    for (let lastTerm = Infinity; weights.length < this.vectors.length; ) {
      const higher = this.weightsFor(time, weights.length + 1);
      const term = this.sampledSize(higher.map((weight, k) => weight - (weights[k] ?? 0)));
      if (!(term < lastTerm) || higher.some((weight) => Math.abs(weight) > 200)) break;
      weights = higher;
      lastTerm = term;
    }
    guess.fill(0);
    for (let k = 0; k < weights.length; k += 4)
      addUpToFour(guess, weights.slice(k, k + 4), this.vectors.slice(k, k + 4));
  }

  private weightsFor(time: number, points: number): number[] {
    const times = this.times.slice(0, points);
    return times.map((own, k) =>
      times.reduce((product, other, j) => (j === k ? product : (product * (time - other)) / (own - other)), 1),
    );
  }

  private sampledSize(weights: number[]): number {
    const { length } = this.vectors[0];
    let sum = 0;
    for (let i = 0; i < length; i += Math.ceil(length / SAMPLES)) {
      let entry = 0;
      for (let k = 0; k < weights.length; k++) entry += weights[k] * this.vectors[k][i];
      sum += entry * entry;
    }
    return sum;
  }
}

/** Four vectors to a pass, because the loop is bound by its loads and stores of the sum. */
function addUpToFour(sum: Float64Array, weights: number[], vectors: Float64Array[]): void {
  const factors = new Float64Array(4);
  factors.set(weights);
  const p = vectors[0];
  const q = vectors.length > 1 ? vectors[1] : p;
  const r = vectors.length > 2 ? vectors[2] : p;
  const s = vectors.length > 3 ? vectors[3] : p;
  const a = factors[0];
  const b = factors[1];
  const c = factors[2];
  const d = factors[3];
  for (let i = 0; i < sum.length; i++) sum[i] += a * p[i] + b * q[i] + (c * r[i] + d * s[i]);
}
