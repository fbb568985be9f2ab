/** SQP's model of the problem about one sample: the step that it proposes, and how well a trial bears it out. */

import { addScaled, difference, dot, maxAbs, sumOf } from "../../base/vectors.js";
import { Hessian } from "./hessian.js";
import type { Box, Evaluation } from "./objective.js";
import { quadraticStep } from "./quadratic-step.js";
import { counterpartOf, type Sample, type SampleRow, sampleRows } from "./sample.js";

/** Limits whose multipliers would pass this many times the objective's slope count as out of reach. */
const PRICE = 1e3;
/** The excess at which the penalty is half as steep as in the end, and the most slack that earns merit. */
const [SOFTNESS, MOST_SLACK] = [Number(process.env.SO ?? 0.02), 0.1];
/** The curvature assumed where none has been seen. It is low, since the trust region catches a step that is too long. */
export const FLAT = 0.15;
/** With far more variables than this, most directions stay unseen, and are taken to be as stiff as the latest steps. */
const FEW_VARIABLES = Number(process.env.FV ?? 25);
/** The most that a limit is aimed inside for its bend. */
const MOST_BEND = 0.05;
/** Pieces whose slopes differ by this much meet in a clear kink. */
const KINK = 0.1;

/** A step towards the optimum or, if the limits are out of reach, towards those that do not hold yet. */
export interface Plan {
  restoring: boolean;
  move: Float64Array;
  /** Of the sample's rows, and of the fences. */
  weights: Float64Array;
  fenceWeights: Float64Array;
  /** What the step is foreseen to take off the objective and off the worst excess. */
  gain: number;
  excessGain: number;
}

/** What a model takes over from the search so far. */
export interface Experience {
  /** To take curvature from, oldest first. */
  pairs: [Sample, Sample][];
  /** For each constraint, whether it has been met. Restoring gives none of those up. */
  kept: boolean[];
  /** The rows that had weight in the last plan of each kind. */
  active: Record<"optimizing" | "restoring", { x: Float64Array; rows: [SampleRow, weight: number][] }>;
  /** Linear in x, and kept like rules. */
  fences: Evaluation[];
  margin: number;
}

/** What a row is to a plan: lowered, held at a price, held in any case, or of no concern. */
type Role = "piece" | "limit" | "rule" | undefined;

const softly = (excess: number): number => (excess > 0 ? (excess * excess) / (excess + SOFTNESS) : 0);
const highest = (rows: Evaluation[], move?: Float64Array): number =>
  Math.max(...rows.map(({ value, gradient }) => value + (move ? dot(gradient, move) : 0)));

export class StepModel {
  readonly rows: SampleRow[];

  constructor(
    readonly sample: Sample,
    private readonly box: Box,
    private readonly experience: Experience,
  ) {
    this.rows = sampleRows(sample);
  }

  /** `bends` move some rows further inside. */
  plan(radius: number, bends: number[] = []): Plan {
    const { sample, box, experience } = this;
    const region = {
      lower: box.lower.map((low, i) => Math.max(low - sample.x[i], -radius)),
      upper: box.upper.map((high, i) => Math.min(high - sample.x[i], radius)),
    };
    const rows = this.rows.map((row, j) => ({ ...row, value: row.value + this.shiftOf(row) + (bends[j] ?? 0) }));
    const fences = experience.fences.map(({ value, gradient }) => ({
      value: Math.min(0, value + dot(gradient, sample.x)),
      gradient,
    }));
    const level = { value: 0, gradient: new Float64Array(sample.x.length) };
    const inRole = (role: Role, restoring: boolean): SampleRow[] =>
      rows.filter((row) => this.roleOf(row, restoring) === role);
    const objective = inRole("piece", false);
    const price = PRICE * Math.max(1, ...objective.map(({ gradient }) => maxAbs(gradient)));

    const planOf = (restoring: boolean): Plan => {
      const kind = restoring ? "restoring" : "optimizing";
      const [lowered, limits, rules] = (["piece", "limit", "rule"] as const).map((role) => inRole(role, restoring));
      const pieces: SampleRow[] = restoring ? [level, ...lowered] : lowered;
      const hessian = this.hessianFor(experience.active[kind]);
      const step = quadraticStep({ hessian, pieces, limits, rules: [...rules, ...fences], price, box: region });
      const weightOf = new Map([...pieces, ...limits, ...rules].map((row, k) => [row, step.weights[k]]));
      const weights = Float64Array.from(rows, (row) => weightOf.get(row) ?? 0);
      const fallOf = (own: Evaluation[]): number => highest([level, ...own]) - highest([level, ...own], step.move);
      return {
        restoring,
        move: step.move,
        weights,
        fenceWeights: step.weights.slice(weightOf.size),
        gain: highest(objective) - highest(objective, step.move),
        excessGain: restoring ? fallOf(lowered) + Math.max(0, fallOf(limits)) : fallOf(limits),
      };
    };
    const best = planOf(false);
    const plan = this.totalOf(best, "limit") < 0.99 * price ? best : planOf(true);
    const active = this.rows.flatMap((row, j): [SampleRow, number][] =>
      plan.weights[j] > 0 ? [[row, plan.weights[j]]] : [],
    );
    experience.active[plan.restoring ? "restoring" : "optimizing"] = { x: sample.x, rows: active };
    return plan;
  }

  /** The plan aimed further inside by as much as each limit's bend over the last step foretells, so that iterates hold. */
  backedOff(plan: Plan, radius: number): Plan {
    const [from, to] = this.experience.pairs.at(-1) ?? [];
    if (!from || !to) return plan;
    const last = difference(to.x, from.x);
    const turnOf = this.turnsOver(from, to, this.sample.x);
    const bends = this.rows.map((row) => {
      if (row.limit === undefined) return 0;
      const turn = turnOf(row);
      const bend = dot(turn, plan.move) ** 2 / (2 * dot(turn, last));
      return bend > 0 ? Math.min(MOST_BEND, bend) : 0;
    });
    if (maxAbs(bends) === 0) return plan;
    const other = this.plan(radius, bends);
    return other.restoring !== plan.restoring ? plan : { ...plan, move: other.move };
  }

  /** From 0 if the pieces that a plan has level all slope alike, to 1 if they meet in a clear kink. */
  sharpnessOfTie({ weights }: Plan): number {
    const mean = new Float64Array(this.sample.x.length);
    const pieces = this.rows.flatMap((row, j) => (row.limit === undefined ? [{ ...row, weight: weights[j] }] : []));
    for (const { weight, gradient } of pieces) addScaled(mean, weight, gradient);
    return Math.min(1, sumOf(pieces.map(({ weight, gradient }) => weight * maxAbs(difference(gradient, mean)))) / KINK);
  }

  /** The sum of a plan's weights on the rows of one role. */
  totalOf({ weights, restoring }: Plan, role: Role): number {
    return sumOf(weights.filter((_, j) => this.roleOf(this.rows[j], restoring) === role));
  }

  /**
   * How much merit a step was foreseen to gain, and how much a trial has. Where values and gradients tell the same to
   * within the `noise` of the values, the gradients are believed, so that no step is judged by that noise.
   */
  gainsOf(plan: Plan, trial: Sample, penalty: number, noise: number): { foreseen: number; achieved: number } {
    const { rows, sample } = this;
    const [reached, move] = [sampleRows(trial), difference(trial.x, sample.x)];
    const merit = (all: SampleRow[], followed: SampleRow[] = all): number => this.meritOf(plan, penalty, all, followed);
    const before = merit(rows);
    const foreseen = before - merit(rows.map((row) => ({ ...row, value: row.value + dot(row.gradient, plan.move) })));
    const followed = rows.map((row, j) => (plan.weights[j] > 0 ? counterpartOf(row, reached, move) : row));
    const unexplained = followed.reduce(
      (sum, { value, gradient }, j) =>
        sum + plan.weights[j] * (value - rows[j].value - (dot(gradient, move) + dot(rows[j].gradient, move)) / 2),
      0,
    );
    const isNoise = Math.abs(unexplained) < noise * sumOf(plan.weights);
    return { foreseen, achieved: before - merit(reached, followed) + (isNoise ? unexplained : 0) };
  }

  /**
   * The Lagrangian of the rows that are `followed` from the sample's own, plus penalties on the highest of `all` that
   * set in softly. A penalty with a kink would reject good steps along a curved limit or a curved tie.
   */
  private meritOf({ restoring, weights }: Plan, penalty: number, all: SampleRow[], followed: SampleRow[]): number {
    const heightOf = (row: SampleRow): number =>
      row.limit === undefined ? row.value : Math.max(row.value + this.shiftOf(row), -MOST_SLACK);
    const isPiece = (row: SampleRow): boolean => this.roleOf(row, restoring) === "piece";
    const isHeld = (row: SampleRow): boolean => row.limit !== undefined && !isPiece(row);
    const weighted = (counts: (row: SampleRow) => boolean, of: (row: SampleRow) => number = heightOf): number =>
      followed.reduce((sum, row, j) => (counts(row) ? sum + weights[j] * of(row) : sum), 0);
    const lowered = weighted(isPiece) / (restoring ? 1 : weighted(isPiece, () => 1));
    const top = Math.max(restoring ? 0 : -Infinity, ...all.filter(isPiece).map(heightOf));
    return (
      lowered +
      softly(top - lowered) +
      weighted(isHeld) +
      penalty * softly(Math.max(0, ...all.filter(isHeld).map(heightOf)))
    );
  }

  private roleOf({ limit }: SampleRow, restoring: boolean): Role {
    if (limit === undefined) return restoring ? undefined : "piece";
    const { isRule, exact } = this.sample.constraints[limit];
    if (isRule && exact <= 0) return "rule";
    return restoring && !this.experience.kept[limit] ? "piece" : "limit";
  }

  /** A limit is moved by the margin, but one that holds is not pushed back. */
  private shiftOf({ limit }: SampleRow): number {
    if (limit === undefined) return 0;
    const { exact } = this.sample.constraints[limit];
    return exact > 0 ? this.experience.margin : Math.min(this.experience.margin, -exact);
  }

  /** How the gradient of a row of the point `x` has turned over an earlier step. */
  private turnsOver(from: Sample, to: Sample, x: Float64Array): (row: SampleRow) => Float64Array {
    const [before, after] = [from, to].map(sampleRows);
    const [there, back] = [difference(to.x, x), difference(from.x, to.x)];
    return (row) => {
      const later = counterpartOf(row, after, there);
      return difference(later.gradient, counterpartOf(later, before, back).gradient);
    };
  }

  /** The curvature of earlier steps is worked out anew under today's multipliers. */
  private hessianFor({ x, rows }: Experience["active"]["optimizing"]): Hessian {
    const secants = this.experience.pairs.map(([from, to]) => {
      const [turn, turnOf] = [new Float64Array(x.length), this.turnsOver(from, to, x)];
      for (const [row, weight] of rows) addScaled(turn, weight, turnOf(row));
      return { move: difference(to.x, from.x), turn };
    });
    const stiffnesses = secants
      .filter(({ move, turn }) => dot(move, turn) > 0.01 * Math.sqrt(dot(move, move) * dot(turn, turn)))
      .slice(-5)
      .map(({ move, turn }) => dot(turn, turn) / dot(move, turn));
    const share = 1 / (1 + (FEW_VARIABLES / x.length) ** 2);
    const scale = stiffnesses.reduce((product, own) => product * (own / FLAT) ** (share / stiffnesses.length), FLAT);
    return new Hessian(scale, secants);
  }
}
