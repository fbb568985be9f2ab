import { exp, pow } from "../../numerics/kernels/elementary.js";
import type { Stage } from "../time/schemes.js";
import { type Crest, Crests, groupsOfCrests } from "./crests.js";
import type { Partials, PeakPart, Quantity, Reading } from "./quantity.js";
import { neighboursOf, type Samples } from "./samples.js";

/** A sample whose term in the p-norm is below exp(-this) of the largest one is left out. */
const NEGLIGIBLE = 16;
/** The same for a peak that could overtake the highest. In a search, that is down to three quarters of it, or to a third. */
const LEADING = { dear: 290, cheap: 1100 };

/** The largest sample over all steps, and its p-norm. A margin is the reciprocal of that. */
export class Peak implements Quantity {
  /** Of the samples that are taken, which make up the p-norm. */
  private largest = 0;
  /** Of all samples, with the summits between those. */
  private highest = 0;
  /** Σ (value / largest)^p */
  private sum = 0;
  protected where = { stage: 0, time: 0, sample: 0 };
  private readonly largestOfStage: number[] = [];
  private readonly share: number;
  /** Samples are taken down to this share of the largest. */
  private reach: number;
  private crests: Crests | undefined;
  /** For the crests: by the sample that they were climbed from, the summits at each stage. */
  private readonly summits = new Map<number, { stage: number; value: number }[]>();
  /** All parts are differentiated at one stage before the next. */
  private latest: { stage: number; values: Float64Array } | undefined;

  constructor(
    private readonly samples: Samples,
    private readonly sharpness: number,
    private readonly isReciprocal: boolean = false,
  ) {
    this.share = exp(-NEGLIGIBLE / sharpness);
    this.reach = this.share;
  }

  /** Before the run: keeps track of the peaks that could overtake the highest. */
  watchPeaks(): void {
    this.reach = exp(-LEADING[this.samples.isDear ? "dear" : "cheap"] / this.sharpness);
    this.crests = new Crests(this.samples.count, this.sharpness, this.share);
  }

  observe(stage: Stage, potential: Float64Array): void {
    if (!stage.isStep) return;
    const values = this.samples.valuesAt(potential, this.largest, this.reach);
    let top = 0;
    for (let k = 1; k < values.length; k++) if (values[k] > values[top]) top = k;
    if (values[top] > this.largest) {
      this.sum *= pow(this.largest / values[top], this.sharpness);
      this.largest = values[top];
    }
    let best = { sample: top, value: values[top] };
    const floor = Math.max(this.reach * this.largest, this.crests ? 0 : best.value);
    for (const summit of this.samples.summitsAbove?.(floor) ?? []) {
      const { from, value } = summit;
      if (value > best.value) best = summit;
      if (!this.crests) continue;
      if (!this.summits.has(from)) this.summits.set(from, []);
      this.summits.get(from)?.push({ stage: stage.index, value });
    }
    this.largestOfStage[stage.index] = best.value;
    if (best.value > this.highest) {
      this.highest = best.value;
      this.where = { stage: stage.index, time: stage.time, sample: best.sample };
    }
    for (let k = 0; k < values.length; k++) {
      if (values[k] > this.share * this.largest) this.sum += pow(values[k] / this.largest, this.sharpness);
    }
    this.crests?.observe(stage.index, values, this.reach * this.largest);
  }

  read(): Reading {
    const { time, sample } = this.where;
    return {
      value: this.shown(this.highest),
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
      return value > floor ? slope * pow(value / smooth, this.sharpness - 1) : 0;
    });
    this.samples.addDerivatives(potential, weights, partials);
    return true;
  }

  /** After the run: at most so many of the peaks that were watched. The whole p-norm is the p-norm of theirs. */
  peaks(most: number): PeakPart[] {
    const crests = this.crests?.above(this.reach * this.largest) ?? [];
    if (crests.length === 0) return [];
    const { samples } = this;
    const layout = { ...neighboursOf(samples), placeOf: (sample: number) => samples.placeOf(sample) };
    return groupsOfCrests(crests, layout, this.sharpness, most)
      .map((group) => ({ ...group, height: this.heightOf(group.crests) }))
      .sort((a, b) => b.height - a.height)
      .map(({ crests: own, isFlank, height }) => ({ ...this.partOf(own, height), isFlank }));
  }

  /** That of its leader, or of a summit that was climbed from one of its crests. */
  private heightOf(group: Crest[]): number {
    let height = group[0].value;
    for (const { sample, first, last } of group)
      for (const { stage, value } of this.summits.get(sample) ?? [])
        if (stage >= first && stage <= last) height = Math.max(height, value);
    return height;
  }

  private partOf(group: Crest[], height: number): PeakPart {
    const { sharpness, samples } = this;
    const [{ value }] = group;
    const floor = this.share * value;
    const counted = group.filter((crest) => crest.value > floor);
    const sum = counted.reduce((total, crest) => total + crest.sum * pow(crest.value / value, sharpness), 0);
    const smooth = value * pow(sum, 1 / sharpness);
    const differentiate: Quantity["differentiate"] = (stage, potential, partials) => {
      if (!(this.largestOfStage[stage.index] > floor)) return false;
      let weights: Float64Array | undefined;
      for (const { sample, first, last } of counted) {
        const own = stage.index < first || stage.index > last ? 0 : this.valuesAt(stage, potential)[sample];
        if (own <= floor) continue;
        weights ??= new Float64Array(samples.count);
        weights[sample] = this.slopeOfShown(smooth) * pow(own / smooth, sharpness - 1);
      }
      if (weights) samples.addDerivatives(potential, weights, partials);
      return weights !== undefined;
    };
    const weight =
      (pow(smooth / this.smooth, sharpness - 1) * this.slopeOfShown(this.smooth)) / this.slopeOfShown(smooth);
    return { value: this.shown(height), smooth: this.shown(smooth), weight, differentiate };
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
    return this.sharpness === Infinity ? this.highest : this.largest * pow(this.sum, 1 / this.sharpness);
  }
}
