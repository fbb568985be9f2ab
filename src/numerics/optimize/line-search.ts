import { SolveError } from "../../base/errors.js";
import { clamp, dot, maxAbs } from "../../base/vectors.js";
import {
  type Box,
  type Iterate,
  isFiniteEvaluation,
  type MinimizerOptions,
  type Objective,
  project,
} from "./objective.js";

const DECREASE = 1e-3;
const CURVATURE = 0.9;
const MOST_TRIALS = 20;

interface Trial {
  step: number;
  value: number;
  slope: number;
}

/** Evaluates, and turns a failed solve or a value that is not finite into a logged failure. */
export async function tryPoint<P extends Iterate>(
  objective: Objective<P>,
  x: Float64Array,
  options: MinimizerOptions<P>,
): Promise<P | undefined> {
  try {
    const iterate = await objective(x);
    if (!isFiniteEvaluation(iterate)) throw new SolveError("The objective or its gradient is not a finite number.");
    return iterate;
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    options.onFailure?.(error.message, x);
    return undefined;
  }
}

/** The minimum of the cubic through two trials; NaN if it has none. */
function cubicMinimum(a: Trial, b: Trial): number {
  const bend = a.slope + b.slope - (3 * (a.value - b.value)) / (a.step - b.step);
  const root = Math.sign(b.step - a.step) * Math.sqrt(bend * bend - a.slope * b.slope);
  return b.step - ((b.step - a.step) * (b.slope + root - bend)) / (b.slope - a.slope + 2 * root);
}

/** The next step inside a bracket. `far` has no value if it failed. */
function stepBetween(best: Trial, far: Trial): number {
  const width = far.step - best.step;
  if (!Number.isFinite(far.value)) return best.step + 0.3 * width;
  let share = (cubicMinimum(best, far) - best.step) / width;
  // After a steep rise the cubic stays too close to it, so a parabola through the values pulls it back.
  const parabola = (-best.slope * width) / (2 * (far.value - best.value - best.slope * width));
  if (far.value > best.value && parabola < share) share = (share + parabola) / 2;
  return best.step + width * (Number.isFinite(share) ? clamp(share, 0.01, 0.9) : 0.5);
}

/**
 * Looks along a descent direction for a step of at most `longest` that meets the strong Wolfe conditions.
 * Falls back on the lowest point found, and gives undefined if there is none below the start.
 */
export async function searchLine<P extends Iterate>(
  objective: Objective<P>,
  start: P,
  direction: Float64Array,
  [first, longest]: [number, number],
  box: Box,
  options: MinimizerOptions<P>,
): Promise<{ iterate: P; step: number } | undefined> {
  const origin: Trial = { step: 0, value: start.value, slope: dot(start.gradient, direction) };
  const noise = options.noise ?? 0;
  let best = origin;
  let far: Trial | undefined;
  let found: { iterate: P; step: number } | undefined;
  for (let count = 0, step = first; count < MOST_TRIALS; count++) {
    const moved = start.x.map((x, i) => x + step * direction[i]);
    const iterate = await tryPoint(objective, project(moved, box), options);
    const trial = {
      step,
      value: iterate?.value ?? Infinity,
      slope: iterate ? dot(iterate.gradient, direction) : Number.NaN,
    };
    const lowEnough = trial.value <= origin.value + DECREASE * step * origin.slope;
    const flat = Math.abs(trial.slope) <= -CURVATURE * origin.slope;
    if (iterate && flat && (lowEnough || trial.value <= origin.value + noise)) return { iterate, step };

    const previous = best;
    if (!iterate || !lowEnough || trial.value >= best.value) far = trial;
    else {
      if (trial.slope * (step - best.step) > 0) far = best;
      best = trial;
      found = { iterate, step };
      // Against a bound, or short of a design that cannot be solved, a decrease is all there is to get.
      if (far ? !Number.isFinite(far.value) : step >= longest) return found;
    }
    if (far) {
      if (Math.abs(far.step - best.step) <= 1e-3 * best.step) break;
      step = stepBetween(best, far);
      if (step * maxAbs(direction) <= 1e-15 * maxAbs(start.x)) break;
    } else {
      const gain = best.step - previous.step;
      const guess = cubicMinimum(previous, best);
      step = Math.min(
        longest,
        guess > best.step ? clamp(guess, best.step + 1.1 * gain, best.step + 4 * gain) : best.step + 4 * gain,
      );
    }
  }
  return found;
}
