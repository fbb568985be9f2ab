import { clamp } from "../../base/vectors.js";

/** A step that gains this share of what was foreseen has gone well. */
export const GONE_WELL = 0.3;
/** The region grows by the first factor, but for two steps after a rejection by the second. */
const [GROWTH, WARY_GROWTH, WARY_STEPS] = [2, 1.4, 2];
/** After a first near miss whose cause has been learnt, this share of the step is tried again. */
const AFTER_CUT = 0.7;
/** Where steps this short fail, the design stands at the edge of what can be solved, and creeping on would only teach noise. */
const AT_WALL = 2e-3;

/** How far a step may go along any coordinate. `ratio` is a step's gain over the one that was foreseen. */
export class TrustRegion {
  /** Since the last step that was taken. */
  rejections = 0;
  private blocks = 0;
  private wary = 0;

  constructor(public radius: number) {}

  get isAtWall(): boolean {
    return this.blocks >= 2;
  }

  unsolved(length: number): void {
    this.rejections++;
    this.radius = 0.3 * length;
    if (length < AT_WALL) this.blocks++;
  }

  rejected(length: number, ratio: number, hasCuts: boolean): void {
    const isNearMiss = hasCuts && this.rejections === 0 && ratio > -3;
    this.rejections++;
    this.wary = WARY_STEPS;
    this.radius = length * (isNearMiss ? AFTER_CUT : clamp(0.5 / (1 - ratio), 0.25, 0.5));
  }

  /** The merit changes with the weights, so steps that each gain some can go round in a circle. They then get shorter. */
  taken(length: number, ratio: number, isCircling: boolean): void {
    if (isCircling) this.radius = Math.min(this.radius, 0.7 * length);
    else if (ratio > GONE_WELL) this.radius = Math.max(this.radius, (this.wary > 0 ? WARY_GROWTH : GROWTH) * length);
    this.rejections = 0;
    this.wary--;
  }
}
