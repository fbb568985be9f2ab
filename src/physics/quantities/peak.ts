import type { Point } from "../../base/settings.js";
import type { Stage } from "../time/schemes.js";
import type { Partials, Quantity, Reading } from "./quantity.js";

/** A sample whose term in the p-norm is below exp(-this) of the largest one is left out. */
const NEGLIGIBLE = 16;

/** Non-negative values at a fixed list of places. */
export interface Samples {
  /** May give 0 for a sample below `share` times the larger of `known` and the largest sample. */
  valuesAt(potential: Float64Array, known: number, share: number): Float64Array;
  /** Adds the derivatives of Σ weights · values, for the potential of the last `valuesAt`. */
  addDerivatives(potential: Float64Array, weights: Float64Array, partials: Partials): void;
  placeOf(sample: number): Point;
}

/** The largest sample over all steps, and its p-norm. */
export class Peak implements Quantity {
  private largest = 0;
  /** Σ (value / largest)^p */
  private sum = 0;
  private where = { stage: 0, time: 0, sample: 0 };
  private readonly largestOfStage: number[] = [];
  private readonly share: number;

  constructor(
    private readonly samples: Samples,
    private readonly sharpness: number,
  ) {
    this.share = Math.exp(-NEGLIGIBLE / sharpness);
  }

  observe(stage: Stage, potential: Float64Array): void {
    if (!stage.isStep) return;
    const values = this.samples.valuesAt(potential, this.largest, this.share);
    let top = 0;
    for (let k = 1; k < values.length; k++) if (values[k] > values[top]) top = k;
    this.largestOfStage[stage.index] = values[top];
    if (values[top] > this.largest) {
      this.sum *= (this.largest / values[top]) ** this.sharpness;
      this.largest = values[top];
      this.where = { stage: stage.index, time: stage.time, sample: top };
    }
    for (let k = 0; k < values.length; k++) {
      if (values[k] > this.share * this.largest) this.sum += (values[k] / this.largest) ** this.sharpness;
    }
  }

  read(): Reading {
    const { time, sample } = this.where;
    return { value: this.largest, smooth: this.smooth, time, point: this.samples.placeOf(sample) };
  }

  /** Far below the largest so far, samples are not taken. */
  level(): number {
    return Math.max(this.largestOfStage[this.largestOfStage.length - 1], this.share * this.largest);
  }

  differentiate(stage: Stage, potential: Float64Array, partials: Partials): boolean {
    const exact = this.sharpness === Infinity;
    const floor = this.share * this.largest;
    if (exact ? stage.index !== this.where.stage : !(this.largestOfStage[stage.index] > floor)) return false;
    const { smooth } = this;
    const weights = this.samples.valuesAt(potential, this.largest, this.share).map((value, k) => {
      if (exact) return k === this.where.sample ? 1 : 0;
      return value > floor ? (value / smooth) ** (this.sharpness - 1) : 0;
    });
    this.samples.addDerivatives(potential, weights, partials);
    return true;
  }

  private get smooth(): number {
    return this.largest * this.sum ** (1 / this.sharpness);
  }
}
