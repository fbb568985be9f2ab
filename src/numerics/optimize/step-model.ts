/** SQP's model of the problem about one sample: the step that it proposes, and how well a trial bears it out. */

import { addScaled, clamp, difference, dot, maxAbs, sumOf } from "../../base/vectors.js";
import type { cutsFrom } from "./cuts.js";
import { Hessian } from "./hessian.js";
import type { Box, Evaluation } from "./objective.js";
import { quadraticStep } from "./quadratic-step.js";
import {
  counterpartOf,
  highestOf,
  type Lessons,
  type Sample,
  type SampleRow,
  sampleRows,
  violationOf,
} from "./sample.js";

/** Limits whose multipliers would pass this many times the objective's slope count as out of reach. */
const PRICE = 1e3;
/** The excess at which the penalty is half as steep as in the end, and the most slack that earns merit. */
const [SOFTNESS, MOST_SLACK] = [0.02, 0.1];
/** The curvature assumed where none has been seen. It is low, since the trust region catches a step that is too long. */
export const FLAT = 0.15;
/** With far more variables than this, most directions stay unseen, and are taken to be as stiff as the latest steps. */
const FEW_VARIABLES = 25;
/** The most that a limit is aimed inside for its bend. */
const MOST_BEND = 0.05;
/** A margin is at most what this share of a variable's range does to its limit. */
const SHARE_FOR_MARGIN = 2e-3;
/** Pieces whose slopes differ by this much meet in a clear kink. */
const KINK = 0.1;

/**
 * What a step lowers. That is the objective if the limits are within reach. Otherwise it is the excess over those that
 * have never held, while the others are kept, or else the excess over those others.
 */
export type Aim = "optimizing" | "restoring" | "regaining";

export interface Plan {
  aim: Aim;
  move: Float64Array;
  /** Of the sample's rows, and of the fences. */
  weights: Float64Array;
  fenceWeights: Float64Array;
  /** What the step is foreseen to take off the objective and off the worst excess. */
  gain: number;
  excessGain: number;
}

/** What a model takes over from the search so far. */
export interface Experience extends Lessons {
  /** To take curvature from, oldest first. */
  pairs: [Sample, Sample][];
  /** The rows that had weight in the last plan of each aim. */
  active: Record<Aim, { x: Float64Array; rows: [SampleRow, weight: number][] }>;
  /** From the trials that were rejected at this sample. */
  cuts: ReturnType<typeof cutsFrom>;
  /** Linear in x, and kept like rules. */
  fences: Evaluation[];
  margin: number;
}

/** What a row is to a plan: lowered, held at a price, held in any case, or of no concern. */
type Role = "piece" | "limit" | "rule" | undefined;

const softly = (excess: number): number => (excess > 0 ? (excess * excess) / (excess + SOFTNESS) : 0);

export class StepModel {
  readonly rows: SampleRow[];
  /** How far inside each limit is aimed at. */
  readonly margins: number[];
  private readonly usesFlanks: boolean;

  constructor(
    readonly sample: Sample,
    private readonly box: Box,
    private readonly experience: Experience,
  ) {
    const { margin, usesFlanks } = experience;
    [this.rows, this.usesFlanks] = [sampleRows(sample), usesFlanks];
    // For a limit that hardly changes, the usual margin would take up much of the box.
    this.margins = sample.constraints.map(({ gradient }) =>
      clamp(SHARE_FOR_MARGIN * maxAbs(gradient), margin / 1000, margin),
    );
  }

  /** Whether any of its rows are peaks of one maximum. */
  get hasPeaks(): boolean {
    return new Set(this.rows.map(({ limit, family }) => `${limit} ${family}`)).size < this.rows.length;
  }

  /** `bends` move some rows further inside. */
  plan(radius: number, bends: number[] = []): Plan {
    const { sample, experience } = this;
    const slope = Math.max(
      1,
      ...this.rows.flatMap(({ limit, gradient }) => (limit === undefined ? [maxAbs(gradient)] : [])),
    );
    const ifInReach = (aim: Aim, price: number): Plan | undefined => {
      const plan = this.planFor(aim, price, radius, bends);
      return this.totalOf(plan, "limit") < 0.99 * price ? plan : undefined;
    };
    // Limits that hold, or have held, are within reach however little the variables do to them.
    const dear = PRICE * PRICE * slope;
    const plan =
      bends.length === 0 && violationOf(sample) === 0
        ? this.planFor("optimizing", dear, radius, bends)
        : (ifInReach("optimizing", PRICE * slope) ??
          (experience.kept.includes(false) ? ifInReach("restoring", dear) : undefined) ??
          this.planFor("regaining", PRICE, radius, bends));
    const rows = this.rows.flatMap((row, j): [SampleRow, number][] =>
      plan.weights[j] > 0 ? [[row, plan.weights[j]]] : [],
    );
    experience.active[plan.aim] = { x: sample.x, rows };
    return plan;
  }

  /** The plan aimed further inside by as much as each limit's bend over the last step foretells, so that iterates hold. */
  backedOff(plan: Plan, radius: number): Plan {
    const [from, to] = this.experience.pairs.at(-1) ?? [];
    if (!from || !to) return plan;
    const last = difference(to.x, from.x);
    const turnOf = turnsOver(from, to, this.sample.x);
    const bends = this.rows.map((row) => {
      if (row.limit === undefined) return 0;
      const turn = turnOf(row);
      const bend = dot(turn, plan.move) ** 2 / (2 * dot(turn, last));
      return bend > 0 ? Math.min(MOST_BEND, bend) : 0;
    });
    if (maxAbs(bends) === 0) return plan;
    const other = this.plan(radius, bends);
    return other.aim !== plan.aim ? plan : { ...plan, move: other.move };
  }

  /** From 0 if the pieces that a plan has level all slope alike, to 1 if they meet in a clear kink. */
  sharpnessOfTie({ weights }: Plan): number {
    const mean = new Float64Array(this.sample.x.length);
    const pieces = this.rows.flatMap((row, j) => (row.limit === undefined ? [{ ...row, weight: weights[j] }] : []));
    for (const { weight, gradient } of pieces) addScaled(mean, weight, gradient);
    return Math.min(1, sumOf(pieces.map(({ weight, gradient }) => weight * maxAbs(difference(gradient, mean)))) / KINK);
  }

  /** The sum of a plan's weights on the rows of one role. */
  totalOf({ weights, aim }: Plan, role: Role): number {
    return sumOf(weights.filter((_, j) => this.roleOf(this.rows[j], aim) === role));
  }

  /**
   * How much merit a step was foreseen to gain, and how much a trial has. Where the values of the objective or of a
   * limit stray from what its gradients say by less than their `noise`, the gradients are believed.
   */
  gainsOf(plan: Plan, trial: Sample, penalty: number, noise: number): { foreseen: number; achieved: number } {
    const { rows, sample } = this;
    const [reached, move] = [sampleRows(trial), difference(trial.x, sample.x)];
    const before = this.meritOf(plan, penalty, rows, rows);
    const ahead = rows.map((row) => ({ ...row, value: row.value + dot(row.gradient, plan.move) }));
    const foreseen =
      before -
      this.meritOf(
        plan,
        penalty,
        ahead.filter((row) => this.counts(row)),
        ahead,
      );

    const followed = rows.map((row) => counterpartOf(row, reached, move));
    const strays = followed.map(
      ({ value, gradient }, j) => value - rows[j].value - (dot(gradient, move) + dot(rows[j].gradient, move)) / 2,
    );
    const offsets = new Map(
      [undefined, ...sample.constraints.keys()].map((limit) => {
        const own = [...rows.keys()].filter((j) => rows[j].limit === limit);
        const total = sumOf(own.map((j) => plan.weights[j]));
        const top = own.reduce((best, j) => (rows[j].value > rows[best].value ? j : best));
        const stray = total > 0 ? sumOf(own.map((j) => plan.weights[j] * strays[j])) / total : strays[top];
        return [limit, Math.abs(stray) < noise ? stray : 0];
      }),
    );
    const steadied = (row: SampleRow): SampleRow => ({ ...row, value: row.value - (offsets.get(row.limit) as number) });
    return { foreseen, achieved: before - this.meritOf(plan, penalty, reached.map(steadied), followed.map(steadied)) };
  }

  private planFor(aim: Aim, price: number, radius: number, bends: number[]): Plan {
    const { sample, box, experience } = this;
    const region = {
      lower: box.lower.map((low, i) => Math.max(low - sample.x[i], -radius)),
      upper: box.upper.map((high, i) => Math.min(high - sample.x[i], radius)),
    };
    // Each row that the step heeds, with the number of the sample's row that gets its weight.
    const own = this.rows.flatMap((row, j): [SampleRow, number][] =>
      this.counts(row) ? [[{ ...row, value: row.value + (bends[j] ?? 0) }, j]] : [],
    );
    const heeded = new Map(
      [...own, ...experience.cuts].map(([row, j]) => [{ ...row, value: row.value + this.shiftOf(row) }, j]),
    );
    const inRole = (role: Role, under: Aim = aim): SampleRow[] =>
      [...heeded.keys()].filter((row) => this.roleOf(row, under) === role);
    const [lowered, limits, rules, objective] = [
      inRole("piece"),
      inRole("limit"),
      inRole("rule"),
      inRole("piece", "optimizing"),
    ];
    const fences = experience.fences.map(({ value, gradient }) => ({
      value: Math.min(0, value + dot(gradient, sample.x)),
      gradient,
    }));
    const level = { value: 0, gradient: new Float64Array(sample.x.length) };
    const pieces = aim === "optimizing" ? lowered : [level, ...lowered];
    const hessian = this.hessianFor(experience.active[aim]);
    const step = quadraticStep({ hessian, pieces, limits, rules: [...rules, ...fences], price, box: region });
    const [weights, given] = [new Float64Array(this.rows.length), [...pieces, ...limits, ...rules]];
    for (const [k, row] of given.entries()) if (row !== level) weights[heeded.get(row) as number] += step.weights[k];
    const fallOf = (rows: Evaluation[]): number => highestOf([level, ...rows]) - highestOf([level, ...rows], step.move);
    return {
      aim,
      move: step.move,
      weights,
      fenceWeights: step.weights.slice(given.length),
      gain: highestOf(objective) - highestOf(objective, step.move),
      excessGain: aim === "optimizing" ? fallOf(limits) : fallOf(lowered) + Math.max(0, fallOf(limits)),
    };
  }

  /**
   * The Lagrangian of the rows that are `followed` from the sample's own, plus penalties on the highest of `all` that
   * set in softly. A penalty with a kink would reject good steps along a curved limit or a curved tie.
   */
  private meritOf({ aim, weights }: Plan, penalty: number, all: SampleRow[], followed: SampleRow[]): number {
    const heightOf = (row: SampleRow): number =>
      row.limit === undefined ? row.value : Math.max(row.value + this.shiftOf(row), -MOST_SLACK);
    const isPiece = (row: SampleRow): boolean => this.roleOf(row, aim) === "piece";
    const isHeld = (row: SampleRow): boolean => ["limit", "rule"].includes(this.roleOf(row, aim) as string);
    const weighted = (counts: (row: SampleRow) => boolean, of: (row: SampleRow) => number = heightOf): number =>
      followed.reduce((sum, row, j) => (counts(row) ? sum + weights[j] * of(row) : sum), 0);
    const lowered = weighted(isPiece) / (aim === "optimizing" ? weighted(isPiece, () => 1) : 1);
    const top = Math.max(aim === "optimizing" ? -Infinity : 0, ...all.filter(isPiece).map(heightOf));
    return (
      lowered +
      softly(top - lowered) +
      weighted(isHeld) +
      penalty * softly(Math.max(0, ...all.filter(isHeld).map(heightOf)))
    );
  }

  private counts({ isFlank }: SampleRow): boolean {
    return this.usesFlanks || !isFlank;
  }

  private roleOf({ limit }: SampleRow, aim: Aim): Role {
    if (limit === undefined) return aim === "optimizing" ? "piece" : undefined;
    const { isRule, exact } = this.sample.constraints[limit];
    if (isRule && exact <= 0) return "rule";
    const isKept = this.experience.kept[limit];
    return (
      { optimizing: "limit", restoring: isKept ? "limit" : "piece", regaining: isKept ? "piece" : undefined } as const
    )[aim];
  }

  /** A limit is moved by its margin, but one that holds is not pushed back. */
  private shiftOf({ limit }: SampleRow): number {
    if (limit === undefined) return 0;
    const { exact } = this.sample.constraints[limit];
    return exact > 0 ? this.margins[limit] : Math.min(this.margins[limit], -exact);
  }

  /** The curvature of earlier steps is worked out anew under today's multipliers. */
  private hessianFor({ x, rows }: Experience["active"][Aim]): Hessian {
    const secants = this.experience.pairs.map(([from, to]) => {
      const [turn, turnOf] = [new Float64Array(x.length), turnsOver(from, to, x)];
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

/** How the gradient of a row of the point `x` has turned over an earlier step. */
function turnsOver(from: Sample, to: Sample, x: Float64Array): (row: SampleRow) => Float64Array {
  const [before, after] = [from, to].map(sampleRows);
  const [there, back] = [difference(to.x, x), difference(from.x, to.x)];
  return (row) => {
    const later = counterpartOf(row, after, there);
    return difference(later.gradient, counterpartOf(later, before, back).gradient);
  };
}
