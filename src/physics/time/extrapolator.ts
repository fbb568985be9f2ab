import { setSumOnto } from "../../numerics/kernels/routines.js";
import { type Allocate, allocatePlain } from "../../numerics/kernels/workspace.js";

const MOST_POINTS = 7;
const SAMPLES = 64;

/** Guesses the next vector of a sequence by a polynomial through the last ones, of the degree that they support. */
export class Extrapolator {
  /** Newest first. */
  private readonly times: number[] = [];
  private readonly vectors: Float64Array[] = [];

  constructor(private readonly allocate: Allocate = allocatePlain) {}

  /** Keeps a copy. */
  push(time: number, vector: Float64Array): void {
    const reused = this.vectors.length === MOST_POINTS ? this.vectors.pop() : undefined;
    const copy = reused ?? this.allocate(vector.length);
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
    for (let k = 0; k < weights.length; k += 2) {
      const { vectors } = this;
      setSumOnto(guess, guess, weights[k], vectors[k], weights[k + 1] ?? 0, vectors[k + 1] ?? vectors[k]);
    }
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
