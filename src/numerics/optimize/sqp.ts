/**
 * Sequential quadratic programming in a box, for an objective and limits that may each be the highest of many pieces.
 *
 * Each step minimizes a quadratic model, with all pieces and limits linearized, inside a trust region. A trial is taken
 * if it lowers a merit of objective and excess, and the region shrinks if it does not. Where no step can reach the
 * limits, the search lowers the worst excess alone while it keeps those that it has met, and the multipliers of that
 * name the conflict. A step that gains little ends the search only if the trust region is not what held it back.
 */

import { SolveError } from "../../base/errors.js";
import { clamp, difference, dot, maxAbs, sumOf } from "../../base/vectors.js";
import { cutsFrom } from "./cuts.js";
import { type Box, type Evaluation, isFiniteEvaluation, project, projectedGradient } from "./objective.js";
import { pointsBeyondPlateau } from "./plateau.js";
import {
  highestOf,
  type Lessons,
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
import { type Aim, type Experience, type Plan, StepModel } from "./step-model.js";
import { GONE_WELL, TrustRegion } from "./trust-region.js";

const MEMORY = 50;
/** Limits count as out of reach if no step would lower their excess by this share of itself. */
const LEAST_PROGRESS = 0.005;
const MOST_REJECTIONS = 10;
/** The share of the foreseen gain for which a step is taken. Among peaks, a long step that gains little may have left the valley. */
const LEAST_RATIO = { smooth: 1e-4, peaks: 0.05 };
/** After so many trials without a better design the steps get shorter, then a gain within the noise counts as none, and then the search gives up. */
const IDLE = { shortens: 3, settles: 4, stalls: 25 };
/** Over a step of this length, gradients change by more than they do from one mesh to the next. */
const BEYOND_NOISE = 0.01;
const MOST_PLATEAUS = 4;
/** Where a limit and a bound meet, a multiplier can be of any size. */
const MOST_FOR_MARGIN = 1e-3;

type Likeness = "alike" | "unlike";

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
  /** What that search had learnt besides. */
  lessons?: Lessons;
  /** The start is unlike the sample that it follows. */
  beginsUnlike?: boolean;
  /** Functions that are linear in x and must not become positive. More may be added during the search. */
  fences?: Evaluation[];
  /** Ends the search at a sample that the caller wants to go on from by itself. */
  pausesAt?(sample: S): boolean;
  /** False for samples whose gradients differ for other reasons than the step between them. */
  areAlike?(a: S, b: S): boolean;
  /** How much values scatter: between samples that are alike, and between others. */
  noise?: Record<Likeness, number>;
  /** The gain that is not worth a step where pieces tie, after a step between such samples. */
  leastTieGain?: Record<Likeness, number>;
  onIteration(progress: Progress<S>): void;
  onFailure(reason: string, x: Float64Array): void;
}

const objectiveOf = (sample: Sample): number => highestOf(piecesOf(sample));

/** Every sample carries all gradients, so a rejected one teaches too. */
class Sqp<S extends Sample> {
  private readonly experience: Experience & { pairs: [S, S][] };
  private readonly region: TrustRegion;
  private penalty = { optimizing: 0, restoring: 0, regaining: 0 };
  private leastPenalty = 0;
  /** The best iterate that met the limits. */
  private feasible: S | undefined;
  /** The iterate that was last found to be better than all before, and the trials since. */
  private record: { sample: S; idle: number };
  private plateaus = 0;
  /** Of the last step that was taken. */
  private likeness: Likeness;
  /** How often the limits have gone out of reach again, and whether they are now. */
  private relapses = 0;
  private isRestoring = true;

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
    const atWorst: Experience["active"][Aim] = { x, rows: worst < 0 ? [] : [[topOf(worst), 1]] };
    this.experience = {
      pairs: (options.pairs ?? []).slice(-MEMORY),
      kept: constraints.map(({ exact }, i) => options.lessons?.kept[i] ?? exact <= 0),
      usesFlanks: options.lessons?.usesFlanks ?? false,
      active: {
        optimizing: { x, rows: [[topOf(), 1], ...pulls] },
        restoring: atWorst,
        regaining: atWorst,
      },
      cuts: [],
      fences: options.fences ?? [],
      margin: options.margin,
    };
    this.region = new TrustRegion(options.radius ?? options.firstMove);
    this.record = { sample, idle: 0 };
    this.likeness = options.beginsUnlike ? "unlike" : "alike";
  }

  async run(): Promise<Outcome<S>> {
    const { options, box, experience, region } = this;
    let [step, firstForeseen, hasRetreated] = [0, 0, false];
    for (;;) {
      const { sample, feasible } = this;
      this.noteLimitsMet();
      const model = new StepModel(sample, box, experience);
      const plan = model.plan(region.radius);
      this.noteRelapse(plan);
      const foreseen = Math.abs(plan.gain) + plan.excessGain;
      firstForeseen ||= foreseen;
      if (region.rejections === 0) {
        const left = projectedGradient(sample.x, lagrangianGradient(sample, plan.weights), box);
        const done = clamp(Math.log(firstForeseen / foreseen) / Math.log(firstForeseen / options.leastGain), 0, 1) || 0;
        options.onIteration({ sample, step, projectedGradient: left, done });
      }
      let status = this.verdictOn(model, plan);
      if (status === "infeasible" && feasible && hasRetreated) status = "stalled";
      else if (status === "infeasible" && feasible) {
        // The objective has pulled the design into a hollow, so it goes back and keeps closer to the limits.
        this.startAgainAt(feasible, options.firstMove / 10);
        [region.rejections, hasRetreated, this.leastPenalty] = [1, true, 100 * Math.max(1, this.penalty.optimizing)];
        continue;
      }
      const beyond = status === "converged" || status === "infeasible" ? await this.beyondPlateau(plan) : undefined;
      if (beyond) {
        this.startAgainAt(beyond, options.firstMove);
        [step, region.rejections, experience.pairs] = [maxAbs(difference(beyond.x, sample.x)), 0, []];
        continue;
      }
      if (!status && step > 0 && region.rejections === 0 && options.pausesAt?.(sample)) status = "paused";
      const total = status === "infeasible" ? sumOf(plan.weights) || 1 : 1;
      const weights = plan.weights.map((weight) => weight / total);
      const [{ fenceWeights }, { pairs, kept, usesFlanks }] = [plan, experience];
      if (status)
        return { status, sample, weights, fenceWeights, pairs, radius: region.radius, lessons: { kept, usesFlanks } };
      step = await this.take(model, region.rejections < 2 ? model.backedOff(plan, region.radius) : plan);
    }
  }

  private startAgainAt(sample: S, radius: number): void {
    [this.sample, this.region.radius, this.record, this.experience.cuts] = [sample, radius, { sample, idle: 0 }, []];
  }

  private noteLimitsMet(): void {
    const { sample, feasible, experience } = this;
    const holds = sample.constraints.map(({ exact }) => exact <= 0);
    if (experience.kept.every((isKept, i) => holds[i] || !isKept)) experience.kept = holds;
    if (violationOf(sample) === 0 && !(feasible && objectiveOf(feasible) < objectiveOf(sample))) this.feasible = sample;
  }

  /** If the objective keeps luring the design far beyond the limits, their price rises until that no longer pays. */
  private noteRelapse({ aim }: Plan): void {
    const restoring = aim !== "optimizing";
    const { sample, feasible } = this;
    if (restoring && !this.isRestoring && feasible && ++this.relapses > 1) {
      const lure = (objectiveOf(feasible) - objectiveOf(sample)) / violationOf(sample);
      this.leastPenalty = Math.max(10 * this.leastPenalty, 4 * lure);
      this.record = { sample: feasible, idle: 0 };
    }
    this.isRestoring = restoring;
  }

  /** Tries a plan, and adapts the trust region. Gives the length of the step, or 0 if it is rejected. */
  private async take(model: StepModel, plan: Plan): Promise<number> {
    const { sample, options, experience, penalty, region } = this;
    const length = maxAbs(plan.move);
    const trial = await this.attempt(
      project(
        sample.x.map((x, i) => x + plan.move[i]),
        this.box,
      ),
      options.onFailure,
    );
    if (!trial) {
      region.unsolved(length);
      return 0;
    }
    const [{ aim }, total] = [plan, model.totalOf(plan, "limit")];
    // While restoring, a limit that has been met must not be given up lightly, even if it has no weight yet.
    penalty[aim] = Math.max(total, (penalty[aim] + total) / 2, aim === "optimizing" ? this.leastPenalty : 1);
    const likeness = this.likenessOf(trial);
    const noise = options.noise?.[likeness] ?? 0;
    const { foreseen, achieved } = model.gainsOf(plan, trial, penalty[aim], noise);
    const ratio = achieved / Math.abs(foreseen) || 0;
    // A trial far beyond where the model holds would teach something that is nowhere near.
    const teaches = ratio > -10;
    if (teaches && (likeness === "alike" || length > BEYOND_NOISE))
      experience.pairs = [...experience.pairs, [sample, trial] as [S, S]].slice(-MEMORY);
    experience.usesFlanks ||= ratio < GONE_WELL;
    // Close to the end, the merit cannot see the last step into the limits.
    const hasArrived = violationOf(trial) === 0 && violationOf(sample) > 0 && achieved > -options.leastGain - noise;
    const isTaken = ratio >= LEAST_RATIO[model.hasPeaks ? "peaks" : "smooth"] || hasArrived;
    if (isTaken && this.isBetter(trial, this.record.sample, plan, Math.min(options.leastGain, foreseen / 4)))
      this.record = { sample: trial, idle: 0 };
    // A step that went as foreseen may be no record because of the noise, or because it goes back to the limits.
    else this.record.idle += ratio > GONE_WELL && (likeness === "unlike" || aim !== "optimizing") ? 1 / 4 : 1;
    if (isTaken) {
      region.taken(length, ratio, this.record.idle >= IDLE.shortens && !hasArrived && aim === "optimizing");
      [this.sample, this.likeness, experience.cuts] = [trial, likeness, []];
      return length;
    }
    // Without peaks, curvature says all that a cut would.
    const cuts = teaches && model.hasPeaks ? cutsFrom(trial, sample, model.rows) : [];
    experience.cuts.push(...cuts);
    region.rejected(length, ratio, cuts.length > 0);
    return 0;
  }

  private likenessOf(trial: S): Likeness {
    return this.options.areAlike?.(this.sample, trial) === false ? "unlike" : "alike";
  }

  /** By the objective plus the price of the excess or, while restoring, by the excess alone. */
  private isBetter(one: S, other: S, { aim }: Plan, by: number): boolean {
    const excess = violationOf(other) - violationOf(one);
    return aim !== "optimizing"
      ? excess > by
      : objectiveOf(other) - objectiveOf(one) + this.penalty.optimizing * excess > by;
  }

  private verdictOn(model: StepModel, plan: Plan): Outcome<S>["status"] | undefined {
    const {
      sample,
      region,
      options,
      record: { idle },
    } = this;
    if (region.isAtWall) return "stalled";
    // A gain far below what the margin costs is not worth a step either.
    const ofMargin = dot(model.margins, multipliersOf({ sample, weights: plan.weights })) / 4;
    const leastGain = options.leastGain + Math.min(ofMargin, MOST_FOR_MARGIN);
    const hasSettled = idle >= IDLE.settles;
    const ofNoise = (options.leastTieGain?.[this.likeness] ?? 0) * (hasSettled ? 1 : model.sharpnessOfTie(plan));
    const violation = violationOf(sample);
    const isStuck = region.rejections >= MOST_REJECTIONS || idle >= IDLE.stalls || maxAbs(plan.move) < 1e-12;
    const mayRegain =
      this.experience.kept.some((isKept, i) => isKept && sample.constraints[i].exact > 0) &&
      !isStuck &&
      idle <= 2 * IDLE.settles;
    const isSpent = ({ aim, gain, excessGain }: Plan, slack: number): boolean =>
      aim !== "optimizing"
        ? !mayRegain && excessGain <= Math.max(slack * leastGain, LEAST_PROGRESS * Math.min(violation, 0.4))
        : violation === 0 && gain <= slack * leastGain + (hasSettled ? slack : Math.min(slack, 3)) * ofNoise;
    if (!isSpent(plan, 1) && !isStuck) return undefined;
    // A small trust region promises little anywhere, so the end must hold without it.
    const free =
      maxAbs(plan.move) < 0.99 * region.radius ? plan : model.plan(Math.max(region.radius, options.firstMove));
    if (isSpent(free, 10)) return free.aim === "optimizing" ? "converged" : "infeasible";
    return isStuck ? "stalled" : undefined;
  }

  /** A clearly better design than the one that the search has settled on, if a plateau has hidden one. */
  private async beyondPlateau(plan: Plan): Promise<S | undefined> {
    const { sample, experience, options } = this;
    if (this.plateaus++ >= MOST_PLATEAUS) return undefined;
    const points = pointsBeyondPlateau(sample, plan.weights, experience.pairs, this.box);
    for (const x of points) {
      const trial = await this.attempt(x, () => {});
      const breaks = experience.kept.some((isKept, i) => trial && isKept && trial.constraints[i].exact > 0);
      // Where the far end gains but breaks a limit, the ground may begin to fall shortly before it.
      if (trial && breaks && x === points[0] && objectiveOf(trial) < objectiveOf(sample) - 10 * options.leastGain)
        points.push(x.map((end, i) => (3 * end + sample.x[i]) / 4));
      if (!trial || breaks) continue;
      const noise = options.noise?.[this.likenessOf(trial)] ?? 0;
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
