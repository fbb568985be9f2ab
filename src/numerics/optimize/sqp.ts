/**
 * Sequential quadratic programming, for a smooth problem in a box whose objective may be the highest of several pieces.
 *
 * Each step minimizes a quadratic model, with all pieces and limits linearized, inside a trust region. A trial is taken
 * if it lowers a merit of objective and excess, and the region shrinks if it does not. Where no step can reach the
 * limits, the search lowers the worst excess alone, and the multipliers of that name the conflict. A step that gains
 * little ends the search only if the trust region is not what held it back.
 */

import { SolveError } from "../../base/errors.js";
import { addScaled, clamp, dot, maxAbs, sumOf } from "../../base/vectors.js";
import { Hessian } from "./hessian.js";
import { type Box, type Evaluation, isFiniteEvaluation, project, projectedGradient } from "./objective.js";
import { quadraticStep } from "./quadratic-step.js";
import { lagrangianGradient, type Outcome, type Progress, piecesOf, type Sample, violationOf } from "./sample.js";

const MEMORY = 50;
/** Limits whose multipliers would pass this many times the objective's slope count as out of reach. */
const PRICE = 1e3;
/** And so do those whose excess no step would lower by this share of itself. */
const LEAST_PROGRESS = 0.005;
/** The excess at which the penalty is half as steep as in the end, and the most slack that earns merit. */
const [SOFTNESS, MOST_SLACK] = [0.02, 0.1];
const MOST_REJECTIONS = 10;
/** Where steps this short fail, the design stands at the edge of what can be solved, and creeping on would only teach noise. */
const AT_WALL = 2e-3;
/** The curvature assumed where none has been seen. It is low, since the trust region catches a step that is too long. */
const FLAT = 0.15;
/** With far more variables than this, most directions stay unseen, and are taken to be as stiff as the latest steps. */
const FEW_VARIABLES = 25;
/** The most that a limit is aimed inside for its bend. */
const MOST_BEND = 0.05;

export interface SqpOptions<S> {
  /** A step that promises to lower the objective by less than this is not worth taking. */
  leastGain: number;
  /** Limits are aimed this far inside, so that they truly hold at the end. */
  margin: number;
  /** The longest first move along any coordinate. */
  firstMove: number;
  /** A shorter one, near an optimum. */
  radius?: number;
  /** From a similar problem: pairs of samples to take curvature from, oldest first, and the multipliers of its limits. */
  pairs?: [S, S][];
  multipliers?: number[];
  /** Ends the search at a sample that the caller wants to go on from by itself. */
  pausesAt?(sample: S): boolean;
  /** False for samples whose gradients differ for other reasons than the step between them. */
  areAlike?(a: S, b: S): boolean;
  onIteration(progress: Progress<S>): void;
  onFailure(reason: string, x: Float64Array): void;
}

/** A step towards the optimum or, if the limits are out of reach, towards them alone. */
interface Plan {
  restoring: boolean;
  move: Float64Array;
  weights: Float64Array;
  /** What the step is foreseen to take off the objective and off the worst excess. */
  gain: number;
  excessGain: number;
}

const highest = (rows: Evaluation[], move?: Float64Array): number =>
  Math.max(...rows.map(({ value, gradient }) => value + (move ? dot(gradient, move) : 0)));
const objectiveOf = (sample: Sample): number => highest(piecesOf(sample));

/** Sequential quadratic programming in a trust region. Every sample carries all gradients, so a rejected one teaches too. */
class Sqp<S extends Sample> {
  private readonly pairs: [S, S][];
  private radius: number;
  /** The last multipliers of each kind of plan. */
  private weights: Record<"optimizing" | "restoring", Float64Array>;
  /** How many very short steps could not be solved. */
  private blocks = 0;
  private penalty = 0;
  private leastPenalty = 0;
  /** The best iterate that met the limits. */
  private feasible: S | undefined;

  constructor(
    private readonly evaluate: (x: Float64Array, from: S) => Promise<S>,
    private sample: S,
    private readonly box: Box,
    private readonly options: SqpOptions<S>,
  ) {
    this.pairs = [...(options.pairs ?? [])];
    this.radius = options.radius ?? options.firstMove;
    const pieces = piecesOf(sample);
    const leading = pieces.findIndex(({ value }) => value === highest(pieces));
    const worst = sample.constraints.findIndex(({ exact }) => exact === violationOf(sample));
    this.weights = {
      optimizing: Float64Array.from([
        ...pieces.map((_, k) => Number(k === leading)),
        ...sample.constraints.map((_, i) => options.multipliers?.[i] ?? 0),
      ]),
      restoring: Float64Array.from([...pieces.map(() => 0), ...sample.constraints.map((_, i) => Number(i === worst))]),
    };
  }

  async run(): Promise<Outcome<S>> {
    const { options, box } = this;
    let [step, rejections, firstForeseen] = [0, 0, 0];
    let hasRetreated = false;
    for (;;) {
      const { sample, feasible } = this;
      if (violationOf(sample) === 0 && !(feasible && objectiveOf(feasible) < objectiveOf(sample)))
        this.feasible = sample;
      const plan = this.plan(this.radius);
      const foreseen = Math.abs(plan.gain) + plan.excessGain;
      firstForeseen ||= foreseen;
      if (rejections === 0) {
        const left = projectedGradient(sample.x, lagrangianGradient(sample, plan.weights), box);
        const done = clamp(Math.log(firstForeseen / foreseen) / Math.log(firstForeseen / options.leastGain), 0, 1) || 0;
        options.onIteration({ sample, step, projectedGradient: left, done });
      }
      let status = this.verdictOn(plan, rejections);
      if (status === "infeasible" && feasible) {
        // The objective has pulled the design into a hollow, so it goes back and keeps closer to the limits.
        if (hasRetreated) status = "stalled";
        else {
          [this.sample, rejections, hasRetreated] = [feasible, 1, true];
          [this.radius, this.leastPenalty] = [options.firstMove / 10, 100 * Math.max(1, this.penalty)];
          continue;
        }
      }
      if (!status && step > 0 && rejections === 0 && options.pausesAt?.(sample)) status = "paused";
      if (status)
        return { status, sample, weights: plan.weights, pairs: this.pairs.slice(-MEMORY), radius: this.radius };
      step = await this.take(this.backedOff(plan));
      rejections = step > 0 ? 0 : rejections + 1;
    }
  }

  /** Tries a plan, and adapts the trust region. Gives the length of the step, or 0 if it is rejected. */
  private async take(plan: Plan): Promise<number> {
    const { sample } = this;
    const length = maxAbs(plan.move);
    const trial = await this.attempt(
      project(
        sample.x.map((x, i) => x + plan.move[i]),
        this.box,
      ),
    );
    if (!trial) {
      this.radius = 0.3 * length;
      if (length < AT_WALL) this.blocks++;
      return 0;
    }
    const total = sumOf(plan.weights.subarray(piecesOf(sample).length));
    if (!plan.restoring) this.penalty = Math.max(total, (this.penalty + total) / 2, this.leastPenalty);
    const rows = [...piecesOf(sample), ...this.limits()];
    const own = [...piecesOf(sample), ...sample.constraints];
    const before = this.meritOf(
      plan,
      rows.map(({ value }) => value),
    );
    const foreseen =
      before -
      this.meritOf(
        plan,
        rows.map(({ value, gradient }) => value + dot(gradient, plan.move)),
      );
    const achieved =
      before -
      this.meritOf(
        plan,
        [...piecesOf(trial), ...trial.constraints].map(({ value }, j) => rows[j].value + value - own[j].value),
      );
    const ratio = achieved / Math.abs(foreseen) || 0;
    // A trial far beyond where the model holds would teach a curvature that is nowhere near.
    if (ratio > -10 && this.options.areAlike?.(sample, trial) !== false) this.pairs.push([sample, trial]);
    // Close to the end, the merit cannot see the last step into the limits.
    const hasArrived = violationOf(trial) === 0 && violationOf(sample) > 0 && achieved > -this.options.leastGain;
    if (ratio < 1e-4 && !hasArrived) {
      this.radius = length * clamp(0.5 / (1 - ratio), 0.25, 0.5);
      return 0;
    }
    this.sample = trial;
    if (ratio > 0.3) this.radius = Math.max(this.radius, 2 * length);
    return length;
  }

  /**
   * The Lagrangian of the pieces' and limits' values, plus a penalty that sets in softly. A penalty with a kink would
   * reject good steps along a curved limit.
   */
  private meritOf({ restoring, weights }: Plan, values: number[]): number {
    const count = piecesOf(this.sample).length;
    const softly = (excess: number): number => (excess > 0 ? (excess * excess) / (excess + SOFTNESS) : 0);
    const limits = values.slice(count).map((value) => Math.max(value, -MOST_SLACK));
    const [excess, weighted] = [Math.max(0, ...limits), dot(weights.subarray(count), limits)];
    if (restoring) return weighted + softly(excess - weighted);
    const objective = dot(values.slice(0, count), weights) / sumOf(weights.subarray(0, count));
    return (
      objective + softly(Math.max(...values.slice(0, count)) - objective) + weighted + this.penalty * softly(excess)
    );
  }

  private verdictOn(plan: Plan, rejections: number): Outcome<S>["status"] | undefined {
    if (this.blocks >= 2) return "stalled";
    const { margin } = this.options;
    // A gain far below what the margin costs is not worth a step either.
    const leastGain =
      this.options.leastGain + (margin * sumOf(plan.weights.subarray(piecesOf(this.sample).length))) / 4;
    const violation = violationOf(this.sample);
    const isSpent = ({ restoring, gain, excessGain }: Plan, slack: number): boolean =>
      restoring
        ? excessGain <= Math.max(slack * leastGain, LEAST_PROGRESS * Math.min(violation, 0.4))
        : violation === 0 && gain <= slack * leastGain;
    const isStuck = rejections >= MOST_REJECTIONS || maxAbs(plan.move) < 1e-12;
    if (!isSpent(plan, 1) && !isStuck) return undefined;
    // A small trust region promises little anywhere, so the end must hold without it.
    const free =
      maxAbs(plan.move) < 0.99 * this.radius ? plan : this.plan(Math.max(this.radius, this.options.firstMove));
    if (isSpent(free, 10)) return free.restoring ? "infeasible" : "converged";
    return isStuck ? "stalled" : undefined;
  }

  /** The limits as the present sample has them: at their exact values, and moved by the margin. */
  private limits(): Evaluation[] {
    const { margin } = this.options;
    return this.sample.constraints.map(({ exact, gradient }) => ({
      value: exact > 0 ? exact + margin : Math.min(exact + margin, 0),
      gradient,
    }));
  }

  /** The plan aimed further inside by as much as each limit's bend over the last step foretells, so that iterates hold. */
  private backedOff(plan: Plan): Plan {
    const [from, to] = this.pairs.at(-1) ?? [];
    if (!from || !to) return plan;
    const last = to.x.map((x, i) => x - from.x[i]);
    const bends = to.constraints.map(({ gradient }, i) => {
      const turn = gradient.map((slope, j) => slope - from.constraints[i].gradient[j]);
      const bend = dot(turn, plan.move) ** 2 / (2 * dot(turn, last));
      return bend > 0 ? Math.min(MOST_BEND, bend) : 0;
    });
    if (maxAbs(bends) === 0) return plan;
    const other = this.plan(this.radius, bends);
    return other.restoring !== plan.restoring ? plan : { ...plan, move: other.move };
  }

  private plan(radius: number, bends: number[] = []): Plan {
    const { sample, box } = this;
    const region = {
      lower: box.lower.map((low, i) => Math.max(low - sample.x[i], -radius)),
      upper: box.upper.map((high, i) => Math.min(high - sample.x[i], radius)),
    };
    const [pieces, limits] = [
      piecesOf(sample),
      this.limits().map((limit, i) => ({ ...limit, value: limit.value + (bends[i] ?? 0) })),
    ];
    const level = { value: 0, gradient: new Float64Array(sample.x.length) };
    const planOf = (restoring: boolean, move: Float64Array, weights: Float64Array): Plan => {
      this.weights[restoring ? "restoring" : "optimizing"] = weights;
      const excessGain = highest([level, ...limits]) - highest([level, ...limits], move);
      return { restoring, move, weights, gain: highest(pieces) - highest(pieces, move), excessGain };
    };
    const slopes = (rows: Evaluation[]): number => maxAbs(rows.map(({ gradient }) => maxAbs(gradient)));
    const price = PRICE * Math.max(1, slopes(pieces));
    const hessian = this.hessianFor(this.weights.optimizing);
    const best = quadraticStep({ hessian, pieces, limits, price, box: region });
    if (sumOf(best.weights.subarray(pieces.length)) < 0.99 * price) return planOf(false, best.move, best.weights);
    const restoring = this.hessianFor(this.weights.restoring);
    const nearest = quadraticStep({ hessian: restoring, pieces: [level, ...limits], limits: [], price, box: region });
    return planOf(true, nearest.move, Float64Array.from([...pieces.map(() => 0), ...nearest.weights.subarray(1)]));
  }

  /** The curvature of earlier steps is worked out anew under today's multipliers. */
  private hessianFor(weights: Float64Array): Hessian {
    const secants = this.pairs.slice(-MEMORY).map(([from, to]) => {
      const turn = lagrangianGradient(to, weights);
      addScaled(turn, -1, lagrangianGradient(from, weights));
      return { move: to.x.map((x, i) => x - from.x[i]), turn };
    });
    const stiffnesses = secants
      .filter(({ move, turn }) => dot(move, turn) > 0.01 * Math.sqrt(dot(move, move) * dot(turn, turn)))
      .slice(-5)
      .map(({ move, turn }) => dot(turn, turn) / dot(move, turn));
    const share = 1 / (1 + (FEW_VARIABLES / this.sample.x.length) ** 2);
    const scale = stiffnesses.reduce((product, own) => product * (own / FLAT) ** (share / stiffnesses.length), FLAT);
    return new Hessian(scale, secants);
  }

  private async attempt(x: Float64Array): Promise<S | undefined> {
    try {
      const trial = await this.evaluate(x, this.sample);
      if ([...piecesOf(trial), ...trial.constraints].every(isFiniteEvaluation)) return trial;
      throw new SolveError("The objective, a limit or a gradient is not a finite number.");
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      this.options.onFailure(error.message, x);
      return undefined;
    }
  }
}

/** Minimizes the highest piece of the objective, within the box and the limits. */
export function sqp<S extends Sample>(
  evaluate: (x: Float64Array, from: S) => Promise<S>,
  start: S,
  box: Box,
  options: SqpOptions<S>,
): Promise<Outcome<S>> {
  if (![...piecesOf(start), ...start.constraints].every(isFiniteEvaluation))
    throw new SolveError("The objective, a limit or a gradient is not finite at the starting design.");
  return new Sqp(evaluate, start, box, options).run();
}
