import { addScaled, clamp, dot, maxAbs, sumOf } from "../../base/vectors.js";
import { type Box, type Iterate, type Minimizer, projectedGradient } from "./objective.js";
import { MARGIN, type Outcome, type Progress, type Sample, violationOf } from "./sample.js";

export interface ConstrainedOptions<S> {
  minimizer: Minimizer;
  tolerance: number;
  /** The smooth maxima are tightened through these, in turn. */
  sharpnesses: number[];
  /** From a similar problem. */
  multipliers?: number[];
  /** Ends the search at a sample that the caller wants to go on from by itself. */
  pausesAt?(sample: S): boolean;
  onIteration(progress: Progress<S>): void;
  onFailure(reason: string, x: Float64Array): void;
}

const MOST_ROUNDS = 40;
const STIFF = 300;
/** A penalty grows by this factor unless its constraint's gap has shrunk to the share below. */
const PENALTY_GROWTH = 5;
const GOOD_PROGRESS = 0.25;
/** The tolerance is this many times looser before the last sharpness. */
const EARLY_SLACK = 5;

/** Leaves the inner minimizer, which has no other way out. */
class Pause<S> extends Error {
  constructor(readonly outcome: Outcome<S>) {
    super("paused");
  }
}

/** The augmented Lagrangian of one round. */
class Merit {
  /** Added to each smooth constraint so that it agrees with the exact one where the round starts. */
  private readonly shifts: number[];

  constructor(
    anchor: Sample,
    private readonly multipliers: number[],
    private readonly penalties: number[],
  ) {
    this.shifts = anchor.constraints.map(({ exact, value }) => exact - value + MARGIN);
  }

  /** The multipliers that this sample suggests. */
  pulls({ constraints }: Sample): number[] {
    return constraints.map(({ value }, i) =>
      Math.max(0, this.multipliers[i] + this.penalties[i] * (value + this.shifts[i])),
    );
  }

  at<S extends Sample>(sample: S): Iterate & { sample: S } {
    let { value } = sample.objective;
    const gradient = sample.objective.gradient.slice();
    this.pulls(sample).forEach((pull, i) => {
      value += (pull * pull - this.multipliers[i] ** 2) / (2 * this.penalties[i]);
      if (pull !== 0) addScaled(gradient, pull, sample.constraints[i].gradient);
    });
    return { x: sample.x, value, gradient, sample };
  }
}

/** Whether no move in the box brings the violated constraints nearer. */
function isClosest({ x, constraints }: Sample, pulls: number[], box: Box): boolean {
  const total = sumOf(pulls);
  const gradient = new Float64Array(x.length);
  constraints.forEach((constraint, i) => {
    addScaled(gradient, pulls[i] / total, constraint.gradient);
  });
  const excess = constraints.reduce((sum, { exact }, i) => sum + (exact * pulls[i]) / total, 0);
  return excess > 0 && projectedGradient(x, gradient, box) <= 0.01 * Math.min(1, excess);
}

type Evaluate<S> = (x: Float64Array, sharpness: number) => Promise<S>;

/**
 * Minimizes under inequality constraints. Soft penalties are quickest, but they can let the objective pull the design
 * into a hollow from which no limit can be reached. So before that is reported, stiff ones are tried too.
 */
export async function minimizeConstrained<S extends Sample>(
  evaluate: Evaluate<S>,
  start: Float64Array,
  box: Box,
  options: ConstrainedOptions<S>,
): Promise<Outcome<S>> {
  let feasible: S | undefined;
  const watched: Evaluate<S> = async (x, sharpness) => {
    const sample = await evaluate(x, sharpness);
    if (violationOf(sample) === 0 && !(feasible && feasible.objective.value < sample.objective.value))
      feasible = sample;
    return sample;
  };
  try {
    const soft = await augmentedLagrangian(watched, start, box, options, 1);
    if (soft.status !== "infeasible") return soft;
    const afresh = { ...options, multipliers: undefined };
    const stiff = await augmentedLagrangian(watched, feasible?.x ?? start, box, afresh, STIFF);
    return stiff.status === "infeasible" && feasible ? { ...stiff, status: "stalled" } : stiff;
  } catch (error) {
    if (error instanceof Pause) return error.outcome;
    throw error;
  }
}

/** Every sample carries all gradients, so each round starts with the curvature of earlier iterates under its own multipliers. */
async function augmentedLagrangian<S extends Sample>(
  evaluate: Evaluate<S>,
  start: Float64Array,
  box: Box,
  options: ConstrainedOptions<S>,
  stiffness: number,
): Promise<Outcome<S>> {
  const { sharpnesses, tolerance } = options;
  const lastLevel = sharpnesses.length - 1;
  let level = 0;
  let sample = await evaluate(start, sharpnesses[0]);
  let multipliers = options.multipliers ?? sample.constraints.map(() => 0);
  const pull = stiffness * Math.max(1, maxAbs(sample.objective.gradient));
  let penalties = sample.constraints.map(({ gradient }) => pull * clamp(10 / dot(gradient, gradient), 0.01, 10));
  let lastGaps = multipliers.map(() => Infinity);
  let earlier: Sample[] = [];
  let path = [sample];
  let [done, stalls] = [0, 0];
  const ended = (status: "infeasible" | "stalled"): Outcome<S> => {
    const total = sumOf(multipliers) || 1;
    return { status, sample, weights: Float64Array.of(0, ...multipliers.map((multiplier) => multiplier / total)) };
  };

  for (let round = 0; round < MOST_ROUNDS; round++) {
    const merit = new Merit(sample, multipliers, penalties);
    const slack = Math.max(1, ...multipliers);
    const aim = slack * tolerance * (level < lastLevel ? EARLY_SLACK : 1);
    const first = merit.at(sample);
    const initial = projectedGradient(first.x, first.gradient, box);
    if (round === 0) options.onIteration({ sample, projectedGradient: initial, step: 0, done });
    const { converged, iterate } = await options.minimizer(
      async (x) => merit.at(await evaluate(x, sharpnesses[level])),
      first,
      box,
      {
        tolerance: aim,
        history: (path.length > 1 ? path : earlier).map((past) => merit.at(past)),
        firstMove: 0.1,
        noise: 1e-9,
        onFailure: options.onFailure,
        onIteration: (next, step) => {
          const left = projectedGradient(next.x, next.gradient, box);
          const within = clamp(Math.log(initial / left) / Math.log(initial / aim), 0, 1) || 0;
          // Each round takes about as long as all those after it.
          done = Math.max(done, 1 - 0.5 ** (round + within));
          path.push(next.sample);
          options.onIteration({ sample: next.sample, projectedGradient: left, step, done });
          if (options.pausesAt?.(next.sample))
            throw new Pause({ status: "paused", sample: next.sample, weights: Float64Array.of(1, ...multipliers) });
        },
      },
    );
    const moved = iterate.sample !== sample;
    sample = iterate.sample;
    multipliers = merit.pulls(sample);

    // A constraint's gap is its violation or, if its multiplier holds it back, its distance from its limit.
    const gaps = sample.constraints.map(({ exact }, i) =>
      multipliers[i] > 0 ? Math.abs(exact + MARGIN) : Math.max(0, exact),
    );
    const settled = sample.constraints.every(
      ({ exact }, i) => exact <= 0 && gaps[i] * Math.min(1, 100 * multipliers[i]) <= MARGIN,
    );
    if (converged && settled && level === lastLevel)
      return { status: "converged", sample, weights: Float64Array.of(1, ...multipliers) };
    if (violationOf(sample) > 0 && round > lastLevel && isClosest(sample, multipliers, box)) return ended("infeasible");
    stalls = converged || moved ? 0 : stalls + 1;
    if (stalls > 1 || maxAbs(multipliers) > 1e9) break;
    penalties = penalties.map((penalty, i) =>
      gaps[i] > MARGIN && gaps[i] > GOOD_PROGRESS * lastGaps[i] ? PENALTY_GROWTH * penalty : penalty,
    );
    lastGaps = gaps;
    if (level < lastLevel) {
      sample = await evaluate(sample.x, sharpnesses[++level]);
      earlier = path.length > 1 ? path : earlier;
      path = [sample];
    }
  }
  return ended(violationOf(sample) > 0 && maxAbs(multipliers) > 1e3 ? "infeasible" : "stalled");
}
