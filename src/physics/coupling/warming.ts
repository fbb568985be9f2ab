import { clamp, difference } from "../../base/vectors.js";
import { innerProduct, maxNorm, setSum } from "../../numerics/kernels/routines.js";

/** In kelvin: the bounds on how far one period may move a temperature. */
const [LEAST_REACH, MOST_REACH] = [2, 50];
/** Acceleration adds at most so many kelvin, since a leap could pass over a stable state and the unstable one above it. */
const MOST_LEAP = 10;

/**
 * Keeps the accelerated temperatures of a periodic start going the way that heating takes them. Acceleration alone
 * would settle on an unstable state as readily as on a stable one, and would hover where a fold has left none.
 */
export class Warming {
  private last: Record<"heating" | "move", Float64Array> | undefined;
  private reach = MOST_REACH;

  /** The temperatures begin at `offset` in a state. */
  constructor(private readonly offset: number) {}

  /** Corrects the accelerated `state`, given the one `before` it and the one that the `plain` iteration gives. */
  guard(state: Float64Array, before: Float64Array, plain: Float64Array): void {
    const { offset, last } = this;
    const between = (from: Float64Array, to: Float64Array): Float64Array =>
      difference(to.subarray(offset), from.subarray(offset));
    const heating = between(before, plain);
    const growth = last ? innerProduct(heating, last.heating) / innerProduct(last.heating, last.heating) : 0;
    // Heating that turns against the last move has overshot a stable state, which shorter moves then close in on.
    const hasTurned =
      last !== undefined && growth < 0 && innerProduct(difference(heating, last.heating), last.move) < 0;
    this.reach = clamp(hasTurned ? maxNorm(last.move) / 2 : 1.3 * this.reach, LEAST_REACH, MOST_REACH);
    const room = Math.min(MOST_LEAP, this.reach - maxNorm(heating));
    const agrees = hasTurned || innerProduct(between(before, state), heating) > 0;
    // Heating that gathers pace is leaving the state that the secants point back to, so it is sped the other way.
    const sense = agrees ? 1 : growth > 1 ? -1 : 0;
    const leap = maxNorm(between(plain, state));
    const isWithin = agrees && maxNorm(between(before, state)) <= this.reach && leap <= MOST_LEAP;
    if (!isWithin) {
      const share = sense * (clamp(room / leap, 0, 1) || 0);
      setSum(state, share, state, 1 - share, plain);
      if (room < 0) setSum(state.subarray(offset), 1, before.subarray(offset), this.reach / maxNorm(heating), heating);
    }
    this.last = { heating, move: between(before, state) };
  }
}
