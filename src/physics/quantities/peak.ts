import type { Stage } from "../time/schemes.js";
import { type Crest, Crests, groupsOfCrests } from "./crests.js";
import type { Partials, PeakPart, Quantity, Reading } from "./quantity.js";
import type { Samples } from "./samples.js";

/** A sample whose term in the p-norm is below exp(-this) of the largest one is left out. */
const NEGLIGIBLE = 16;
/** The same for a peak that could overtake the highest. In a search, that is down to three quarters of it, or to a third. */
const LEADING = { dear: 290, cheap: 1100 };

/** The largest sample over all steps, and its p-norm. A margin is the reciprocal of that. */
export class Peak implements Quantity {
  private largest = 0;
  /** Σ (value / largest)^p */
  private sum = 0;
  protected where = { stage: 0, time: 0, sample: 0 };
  private readonly largestOfStage: number[] = [];
  private readonly share: number;
  /** Samples are taken down to this share of the largest. */
  private reach: number;
  private crests: Crests | undefined;
  /** All parts are differentiated at one stage before the next. */
  private latest: { stage: number; values: Float64Array } | undefined;

  constructor(
    private readonly samples: Samples,
    private readonly sharpness: number,
    private readonly isReciprocal: boolean = false,
  ) {
    this.share = Math.exp(-NEGLIGIBLE / sharpness);
    this.reach = this.share;
  }

  /** Before the run: keeps track of the peaks that could overtake the highest. */
  watchPeaks(): void {
    this.reach = Math.exp(-LEADING[this.samples.isDear ? "dear" : "cheap"] / this.sharpness);
    this.crests = new Crests(this.samples.count, this.sharpness, this.share);
  }

  observe(stage: Stage, potential: Float64Array): void {
    if (!stage.isStep) return;
    const values = this.samples.valuesAt(potential, this.largest, this.reach);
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
    this.crests?.observe(stage.index, values, this.reach * this.largest);
  }

  read(): Reading {
    const { time, sample } = this.where;
    return {
      value: this.shown(this.largest),
      smooth: this.shown(this.smooth),
      time,
      point: this.samples.placeOf(sample),
    };
  }

  /** Of the samples themselves, even for a margin. Far below the largest so far, they are not taken. */
  level(): number {
    return Math.max(this.largestOfStage[this.largestOfStage.length - 1], this.share * this.largest);
  }

  differentiate(stage: Stage, potential: Float64Array, partials: Partials): boolean {
    const exact = this.sharpness === Infinity;
    const floor = this.share * this.largest;
    if (exact ? stage.index !== this.where.stage : !(this.largestOfStage[stage.index] > floor)) return false;
    const { smooth } = this;
    const slope = this.slopeOfShown(smooth);
    const weights = this.valuesAt(stage, potential).map((value, k) => {
      if (exact) return k === this.where.sample ? slope : 0;
      return value > floor ? slope * (value / smooth) ** (this.sharpness - 1) : 0;
    });
    this.samples.addDerivatives(potential, weights, partials);
    return true;
  }

  /** After the run: at most so many of the peaks that were watched. The whole p-norm is the p-norm of theirs. */
  peaks(most: number): PeakPart[] {
    const crests = this.crests?.above(this.reach * this.largest) ?? [];
    if (crests.length === 0) return [];
    const { samples } = this;
    const layout = { ...samples.links(), placeOf: (sample: number) => samples.placeOf(sample) };
    return groupsOfCrests(crests, layout, this.sharpness, most).map(({ crests: own, isFlank }) => ({
      ...this.partOf(own),
      isFlank,
    }));
  }

  private partOf(group: Crest[]): PeakPart {
    const { sharpness, samples } = this;
    const [{ value }] = group;
    const floor = this.share * value;
    const counted = group.filter((crest) => crest.value > floor);
    const sum = counted.reduce((total, crest) => total + crest.sum * (crest.value / value) ** sharpness, 0);
    const smooth = value * sum ** (1 / sharpness);
    const differentiate: Quantity["differentiate"] = (stage, potential, partials) => {
      if (!(this.largestOfStage[stage.index] > floor)) return false;
      let weights: Float64Array | undefined;
      for (const { sample, first, last } of counted) {
        const own = stage.index < first || stage.index > last ? 0 : this.valuesAt(stage, potential)[sample];
        if (own <= floor) continue;
        weights ??= new Float64Array(samples.count);
        weights[sample] = this.slopeOfShown(smooth) * (own / smooth) ** (sharpness - 1);
      }
      if (weights) samples.addDerivatives(potential, weights, partials);
      return weights !== undefined;
    };
    const weight =
      ((smooth / this.smooth) ** (sharpness - 1) * this.slopeOfShown(this.smooth)) / this.slopeOfShown(smooth);
    return { value: this.shown(value), smooth: this.shown(smooth), weight, differentiate };
  }

  private shown(height: number): number {
    return this.isReciprocal ? 1 / height : height;
  }

  private slopeOfShown(height: number): number {
    return this.isReciprocal ? -1 / (height * height) : 1;
  }

  private valuesAt({ index: stage }: Stage, potential: Float64Array): Float64Array {
    if (this.latest?.stage !== stage)
      this.latest = { stage, values: this.samples.valuesAt(potential, this.largest, this.reach) };
    return this.latest.values;
  }

  private get smooth(): number {
    return this.largest * this.sum ** (1 / this.sharpness);
  }
}
