import { clamp, difference } from "../../base/vectors.js";
import { maxNorm } from "../../numerics/kernels/routines.js";

/** A periodic start magnifies the error of the stages, so they are never solved more roughly than this. */
export const LOOSEST_PERIODIC = 2e-10;
/** The error of the start at that tolerance. Tighter ones serve differences, and get more than their proportion less. */
const USUAL_ERROR = 2e-6;
/** A correction is not trusted to leave less than this share of the error. */
const LEAST_LEFT = 0.3;
/** So many periods that do not halve the change show that it is rounding. */
const STALLED = 3;

const distance = (from: Float64Array, to: Float64Array): number => maxNorm(difference(to, from));

/** Judges from the corrections of a periodic start whether it has been found. */
export class Settling {
  /** By how many kelvin the losses raise a temperature at most, as of the last correction. */
  rise = 0;
  private readonly aim: number;
  private last = 0;
  private least = Infinity;
  private stalled = 0;

  /** `tolerance` is that of the stages. `unheated` are the temperatures without losses, if there is heat. */
  constructor(
    tolerance: number,
    private readonly startTolerance: number,
    private readonly voltage: number,
    private readonly unheated: Float64Array,
  ) {
    this.aim = USUAL_ERROR * (tolerance / LOOSEST_PERIODIC) ** 1.5;
  }

  /** Near a fold the `plain` correction is far smaller than the error, so the `accelerated` one counts too. */
  isReached(before: Float64Array, plain: Float64Array, accelerated: Float64Array): boolean {
    const split = before.length - this.unheated.length;
    const changeOf = (from: number, to?: number): number =>
      Math.max(...[plain, accelerated].map((own) => distance(before.subarray(from, to), own.subarray(from, to))));
    const shareOf = (change: number, whole: number): number => (change === 0 ? 0 : change / whole);
    const [ofVoltage, kelvin] = [shareOf(changeOf(0, split), this.voltage), changeOf(split)];
    const temperature = plain.subarray(split);
    const change = Math.max(ofVoltage, shareOf(kelvin, maxNorm(temperature)));
    this.rise = distance(this.unheated, temperature);
    const left = Math.max(ofVoltage, shareOf(kelvin, this.rise)) * clamp(change / this.last, LEAST_LEFT, 1);
    this.stalled = change > this.least / 2 ? this.stalled + 1 : 0;
    [this.last, this.least] = [change, Math.min(this.least, change)];
    return change <= (this.stalled >= STALLED ? USUAL_ERROR : this.aim) || left <= this.startTolerance;
  }
}
