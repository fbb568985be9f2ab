/**
 * Sequential quadratic programming in a box, for an objective and limits that may each be the highest of many pieces.
 *
 * Each step minimizes a quadratic model, with all pieces and limits linearized, inside a trust region. A trial is taken
 * if it lowers a merit of objective and excess, and the region shrinks if it does not. Where no step can reach the
 * limits, the search lowers the worst excess alone while it keeps those that it has met, and the multipliers of that
 * name the conflict. A step that gains little ends the search only if the trust region is not what held it back.
 */

import { SolveError } from "../../base/errors.js";
import { clamp, difference, maxAbs, sumOf } from "../../base/vectors.js";
import { type Box, type Evaluation, isFiniteEvaluation, project, projectedGradient } from "./objective.js";
import { pointsBeyondPlateau } from "./plateau.js";
import {
  lagrangianGradient,
  multipliersOf,
  type Outcome,
  type Progress,
  piecesOf,
  type Sample,
  type SampleRow,
  sampleRows,
  violationOf,
} from "./sample.js";
import { type Experience, type Plan, StepModel } from "./step-model.js";

const MEMORY = Number(process.env.ME ?? 50);
/** Limits count as out of reach if no step would lower their excess by this share of itself. */
const LEAST_PROGRESS = 0.005;
const MOST_REJECTIONS = 10;
/** Where steps this short fail, the design stands at the edge of what can be solved, and creeping on would only teach noise. */
const AT_WALL = 2e-3;
/** After so many trials without a better design the steps get shorter, then a gain within the noise counts as none, and then the search gives up. */
const IDLE = { shortens: Number(process.env.I1 ?? 3), settles: Number(process.env.I2 ?? 4), stalls: 25 };
const MOST_PLATEAUS = 4;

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
  /** The limits that it had met. */
  kept?: boolean[];
  /** Functions that are linear in x and must not become positive. More may be added during the search. */
  fences?: Evaluation[];
  /** Ends the search at a sample that the caller wants to go on from by itself. */
  pausesAt?(sample: S): boolean;
  /** False for samples whose gradients differ for other reasons than the step between them. */
  areAlike?(a: S, b: S): boolean;
  /** How much values scatter: between samples that are alike, and between others. */
  noise?: { alike: number; unlike: number };
  onIteration(progress: Progress<S>): void;
  onFailure(reason: string, x: Float64Array): void;
}

const objectiveOf = (sample: Sample): number => Math.max(...piecesOf(sample).map(({ value }) => value));

/** Every sample carries all gradients, so a rejected one teaches too. */
class Sqp<S extends Sample> {
  private readonly experience: Experience & { pairs: [S, S][] };
  private radius: number;
  /** How many very short steps could not be solved. */
  private blocks = 0;
  private penalty = { optimizing: 0, restoring: 0 };
  private leastPenalty = 0;
  /** The best iterate that met the limits. */
  private feasible: S | undefined;
  /** The iterate that was last found to be better than all before, and the trials since. */
  private record: { sample: S; idle: number };
  private plateaus = 0;

  constructor(
    private readonly evaluate: (x: Float64Array, from: S) => Promise<S>,
    private sample: S,
    private readonly box: Box,
    private readonly options: SqpOptions<S>,
  ) {
    const { x, constraints } = sample;
    const rows = sampleRows(sample);
    const topOf = (limit?: number): SampleRow =>
      rows.filter((row) => row.limit === limit).reduce((top, row) => (row.value > top.value ? row : top));
    const worst = constraints.findIndex(({ exact }) => exact === violationOf(sample));
    const pulls = constraints.map((_, i): [SampleRow, number] => [topOf(i), options.multipliers?.[i] ?? 0]);
    this.experience = {
      pairs: (options.pairs ?? []).slice(-MEMORY),
      kept: constraints.map(({ exact }, i) => options.kept?.[i] ?? exact <= 0),
      active: {
        optimizing: { x, rows: [[topOf(), 1], ...pulls] },
        restoring: { x, rows: worst < 0 ? [] : [[topOf(worst), 1]] },
      },
      fences: options.fences ?? [],
      margin: options.margin,
    };
    this.radius = options.radius ?? options.firstMove;
    this.record = { sample, idle: 0 };
  }

  async run(): Promise<Outcome<S>> {
    const { options, box, experience } = this;
    let [step, rejections, firstForeseen] = [0, 0, 0];
    let hasRetreated = false;
    for (;;) {
      const { sample } = this;
      this.noteLimitsMet();
      const model = new StepModel(sample, box, experience);
      const plan = model.plan(this.radius);
      const foreseen = Math.abs(plan.gain) + plan.excessGain;
      firstForeseen ||= foreseen;
      if (rejections === 0) {
        const left = projectedGradient(sample.x, lagrangianGradient(sample, plan.weights), box);
        const done = clamp(Math.log(firstForeseen / foreseen) / Math.log(firstForeseen / options.leastGain), 0, 1) || 0;
        options.onIteration({ sample, step, projectedGradient: left, done });
      }
      let status = this.verdictOn(model, plan, rejections);
      if (status === "infeasible" && this.feasible) {
        // The objective has pulled the design into a hollow, so it goes back and keeps closer to the limits.
        if (hasRetreated) status = "stalled";
        else {
          [this.sample, rejections, hasRetreated] = [this.feasible, 1, true];
          [this.radius, this.leastPenalty] = [options.firstMove / 10, 100 * Math.max(1, this.penalty.optimizing)];
          continue;
        }
      }
      const beyond = status === "converged" || status === "infeasible" ? await this.beyondPlateau(plan) : undefined;
      if (beyond) {
        [step, rejections] = [maxAbs(difference(beyond.x, sample.x)), 0];
        [this.sample, this.radius, this.record, experience.pairs] = [
          beyond,
          options.firstMove,
          { sample: beyond, idle: 0 },
          [],
        ];
        continue;
      }
      if (!status && step > 0 && rejections === 0 && options.pausesAt?.(sample)) status = "paused";
      const { weights, fenceWeights } = plan;
      if (status)
        return {
          status,
          sample,
          weights,
          fenceWeights,
          pairs: experience.pairs,
          radius: this.radius,
          kept: experience.kept,
        };
      step = await this.take(model, model.backedOff(plan, this.radius));
      rejections = step > 0 ? 0 : rejections + 1;
    }
  }

  private noteLimitsMet(): void {
    const { sample, feasible, experience } = this;
    const holds = sample.constraints.map(({ exact }) => exact <= 0);
    if (experience.kept.every((isKept, i) => holds[i] || !isKept)) experience.kept = holds;
    if (violationOf(sample) === 0 && !(feasible && objectiveOf(feasible) < objectiveOf(sample))) this.feasible = sample;
  }

  /** Tries a plan, and adapts the trust region. Gives the length of the step, or 0 if it is rejected. */
  private async take(model: StepModel, plan: Plan): Promise<number> {
    const { sample, options, experience, penalty } = this;
    const length = maxAbs(plan.move);
    const trial = await this.attempt(
      project(
        sample.x.map((x, i) => x + plan.move[i]),
        this.box,
      ),
      options.onFailure,
    );
    if (!trial) {
      this.radius = 0.3 * length;
      if (length < AT_WALL) this.blocks++;
      return 0;
    }
    const [kind, total] = [plan.restoring ? "restoring" : "optimizing", model.totalOf(plan, "limit")] as const;
    // While restoring, a limit that has been met must not be given up lightly, even if it has no weight yet.
    penalty[kind] = Math.max(total, (penalty[kind] + total) / 2, plan.restoring ? 1 : this.leastPenalty);
    const areAlike = options.areAlike?.(sample, trial) !== false;
    const noise = options.noise?.[areAlike ? "alike" : "unlike"] ?? 0;
    const { foreseen, achieved } = model.gainsOf(plan, trial, penalty[kind], noise);
    const ratio = achieved / Math.abs(foreseen) || 0;
    if (process.env.DBG)
      console.error(
        `   ${plan.restoring ? "R" : "O"} len ${length.toExponential(1)} rad ${this.radius.toExponential(1)} gain ${plan.gain.toExponential(1)} fore ${foreseen.toExponential(1)} ratio ${ratio.toFixed(2)} obj ${objectiveOf(trial).toFixed(5)} viol ${violationOf(trial).toExponential(1)} rows ${model.rows.length} act ${plan.weights.filter((w) => w > 0).length} ${areAlike ? "" : "remesh"} idle ${this.record.idle}`,
      );
    // A trial far beyond where the model holds would teach a curvature that is nowhere near.
    if (ratio > -10 && (areAlike || length > Number(process.env.RM ?? 9)))
      experience.pairs = [...experience.pairs, [sample, trial] as [S, S]].slice(-MEMORY);
    // Close to the end, the merit cannot see the last step into the limits.
    const hasArrived = violationOf(trial) === 0 && violationOf(sample) > 0 && achieved > -options.leastGain - noise;
    const isTaken = ratio >= 1e-4 || hasArrived;
    if (isTaken && (!areAlike || this.isBetter(trial, this.record.sample, plan, options.leastGain)))
      this.record = { sample: trial, idle: 0 };
    else this.record.idle++;
    if (!isTaken) {
      this.radius = length * clamp(0.5 / (1 - ratio), 0.25, 0.5);
      return 0;
    }
    this.sample = trial;
    // The merit changes with the weights, so steps that each gain some can go round in a circle.
    if (this.record.idle >= IDLE.shortens && !hasArrived) this.radius = Math.min(this.radius, 0.7 * length);
    else if (ratio > 0.3) this.radius = Math.max(this.radius, 2 * length);
    return length;
  }

  /** By the objective plus the price of the excess or, while restoring, by the excess alone. */
  private isBetter(one: S, other: S, { restoring }: Plan, by: number): boolean {
    const excess = violationOf(other) - violationOf(one);
    return restoring ? excess > by : objectiveOf(other) - objectiveOf(one) + this.penalty.optimizing * excess > by;
  }

  private verdictOn(model: StepModel, plan: Plan, rejections: number): Outcome<S>["status"] | undefined {
    if (this.blocks >= 2) return "stalled";
    const { margin, noise, firstMove } = this.options;
    const { constraints } = this.sample;
    const { idle } = this.record;
    // A gain far below what the margin costs is not worth a step either.
    const ofLimits =
      this.options.leastGain + (margin * sumOf(multipliersOf({ sample: this.sample, weights: plan.weights }))) / 4;
    const leastGain = ofLimits + (noise?.alike ?? 0) * (idle >= IDLE.settles ? 1 : model.sharpnessOfTie(plan));
    const violation = violationOf(this.sample);
    const isStuck = rejections >= MOST_REJECTIONS || idle >= IDLE.stalls || maxAbs(plan.move) < 1e-12;
    const hasSlipped = this.experience.kept.some((isKept, i) => isKept && constraints[i].exact > 0);
    const isSpent = ({ restoring, gain, excessGain }: Plan, slack: number): boolean =>
      restoring
        ? excessGain <= Math.max(slack * leastGain, LEAST_PROGRESS * Math.min(violation, 0.4)) &&
          (!hasSlipped || isStuck || idle > 2 * IDLE.settles)
        : violation === 0 && gain <= slack * leastGain;
    if (!isSpent(plan, 1) && !isStuck) return undefined;
    // A small trust region promises little anywhere, so the end must hold without it.
    const free = maxAbs(plan.move) < 0.99 * this.radius ? plan : model.plan(Math.max(this.radius, firstMove));
    if (process.env.DBG) console.error("   free gain", free.gain, free.excessGain, leastGain);
    if (isSpent(free, 10)) return free.restoring ? "infeasible" : "converged";
    return isStuck ? "stalled" : undefined;
  }

  /** A clearly better design than the one that the search has settled on, if a plateau has hidden one. */
  private async beyondPlateau(plan: Plan): Promise<S | undefined> {
    const { sample, experience, options } = this;
    if (this.plateaus++ >= MOST_PLATEAUS) return undefined;
    for (const x of pointsBeyondPlateau(sample, plan.weights, experience.pairs, this.box)) {
      const trial = await this.attempt(x, () => {});
      if (!trial || experience.kept.some((isKept, i) => isKept && trial.constraints[i].exact > 0)) continue;
      const noise = options.areAlike?.(sample, trial) === false ? (options.noise?.unlike ?? 0) : 0;
      if (violationOf(trial) < violationOf(sample) && violationOf(trial) === 0) return trial;
      if (this.isBetter(trial, sample, plan, 10 * options.leastGain + noise)) return trial;
    }
    return undefined;
  }

  private async attempt(x: Float64Array, onFailure: SqpOptions<S>["onFailure"]): Promise<S | undefined> {
    try {
      const trial = await this.evaluate(x, this.sample);
      if (sampleRows(trial).every(isFiniteEvaluation)) return trial;
      throw new SolveError("The objective, a limit or a gradient is not a finite number.");
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      onFailure(error.message, x);
      return undefined;
    }
  }
}

/** Minimizes the highest piece of the objective, within the box and the limits. `evaluate` may move a point to keep the rules. */
export function sqp<S extends Sample>(
  evaluate: (x: Float64Array, from: S) => Promise<S>,
  start: S,
  box: Box,
  options: SqpOptions<S>,
): Promise<Outcome<S>> {
  if (!sampleRows(start).every(isFiniteEvaluation))
    throw new SolveError("The objective, a limit or a gradient is not finite at the starting design.");
  return new Sqp(evaluate, start, box, options).run();
}
