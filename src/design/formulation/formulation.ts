/**
 * Turns the readings of a design into what an optimizer needs: an objective and constraints, with gradients by the unit
 * cube. Each load case, tolerance corner, leading peak and part of a formula's max that could be the worst is a piece
 * of its own, so all of them stay smooth.
 */

import { InputError } from "../../base/errors.js";
import { addScaled } from "../../base/vectors.js";
import type { Evaluation } from "../../numerics/optimize/objective.js";
import type { Constraint, ObjectivePiece, Sample } from "../../numerics/optimize/sample.js";
import { contendersOf } from "../formulas/arithmetic.js";
import { measuredKeys, needsNoSolve } from "../formulas/formula.js";
import type { Readings } from "../session/readings.js";
import {
  type Goal,
  keyOf,
  type Limit,
  type ObjectiveTerm,
  type Reference,
  type Study,
  worstSign,
} from "../study/study.js";
import { constraintOf, limitScaleOf, signOfLimit } from "./constraints.js";

/** A corner of the tolerances: each used by −1 or 1. It counts for the quantities that it is worst for. */
export interface ToleranceCorner {
  shares: number[];
  quantities: string[];
}

/** One value that a reference takes the worst of. Scenario 0 is the design as drawn, and the others are corners. */
export interface Member {
  scenario: number;
  key: string;
  loadCase: string;
}

export interface DesignSample extends Sample {
  /** Per scenario, with gradients by the shares of the variables. */
  readings: Readings[];
  /** The objective as the study defines it, from true values. */
  score: number;
}

/** The sharpness with which the worst of several cases is taken, where the study has no other maximum. */
const WORST_OF_SHARPNESS = 1000;

/** Of the combinations of several terms' cases and peaks, so many of the highest are kept. */
const MOST_PIECES = 256;
/** A maximum that is below this share of its limit has one gradient for all its peaks. */
const FAR_FROM_LIMIT = 0.8;
/** A starting value below this share of the size at which it counts as near 0 is rounding. */
const ROUNDING = 1e-5;

function membersOf({ quantity, cases }: Reference, corners: ToleranceCorner[]): Member[] {
  const scenarios = [0, ...corners.flatMap(({ quantities }, c) => (quantities.includes(quantity) ? [c + 1] : []))];
  return scenarios.flatMap((scenario) =>
    cases.map((loadCase) => ({ scenario, loadCase, key: keyOf(quantity, loadCase) })),
  );
}

/** An earlier design may lack a corner that was added since. The design as drawn then stands in for it. */
function readingOf(readings: Readings[], { scenario, key }: Member): Readings[string] {
  const own = readings[scenario]?.[key];
  return own && (own.gradient || !readings[0][key].gradient) ? own : readings[0][key];
}

/** A study's goal as the optimizer sees it: logarithms, since losses span many decades, and asinh where a sign forbids those. */
export class Formulation {
  readonly limits: Limit[];
  /** For each constraint of a sample, its limit and its member. */
  readonly constrained: { limit: Limit; member: Member; isRule: boolean }[];
  readonly isLogarithmic: boolean;
  private readonly norms: Map<string, number>;
  private readonly scales: Map<Limit, number>;

  /** Each quantity is scaled by its `reference`. `corrections` are added to the constraints. */
  constructor(
    private readonly study: Study,
    readonly goal: Goal,
    readonly corners: ToleranceCorner[],
    readonly reference: Readings,
    readonly corrections: number[] = [],
  ) {
    this.limits = goal.limits;
    this.constrained = this.limits.flatMap((limit) =>
      this.membersOf(limit).map((member) => ({
        limit,
        member,
        isRule: member.scenario === 0 && needsNoSolve(study, limit.quantity),
      })),
    );
    this.isLogarithmic = goal.terms.every(({ quantity, weight }) => weight > 0 && study.quantities[quantity].positive);
    this.norms = new Map(
      goal.terms.map((term) => {
        const { value, key } = this.worstOf(term, term.weight, [reference]);
        if (Math.abs(value) > ROUNDING * (reference[key].nearZero ?? 0)) return [term.name, Math.abs(value)];
        throw new InputError(
          `${study.source.path}: minimize.${term.name}: is 0 at the start, so it cannot be divided by. Start elsewhere.`,
        );
      }),
    );
    const atStart = (limit: Limit): Readings[string][] =>
      limit.cases.map((loadCase) => reference[keyOf(limit.quantity, loadCase)]);
    this.scales = new Map(this.limits.map((limit) => [limit, limitScaleOf(limit, atStart(limit))]));
  }

  /** The maxima whose leading peaks need a gradient each, with the value from which they do. */
  static peaksOf(study: Study, { terms, limits }: Goal, watched: Reference[] = []): Record<string, number> {
    const floors: Record<string, number> = {};
    const add = ({ quantity, cases }: Reference, sign: number, limit?: number): void => {
      const own = study.quantities[quantity];
      const keys = cases.map((loadCase) => keyOf(quantity, loadCase));
      const floor = own.formula || !limit ? 0 : FAR_FROM_LIMIT * limit ** sign;
      for (const key of sign === worstSign(own) || own.formula ? measuredKeys(study, keys) : [])
        floors[key] = Math.min(floors[key] ?? Infinity, floor);
    };
    for (const term of terms) add(term, Math.sign(term.weight));
    for (const limit of limits) add(limit, signOfLimit(limit), limit.value);
    for (const reference of watched) add(reference, worstSign(study.quantities[reference.quantity]));
    return floors;
  }

  /** The keys that each scenario must differentiate. */
  static keysOf(goal: Goal, corners: ToleranceCorner[], watched: Reference[] = []): (scenario: number) => string[] {
    const members = [...goal.terms, ...goal.limits, ...watched].flatMap((own) => membersOf(own, corners));
    return (scenario) => members.filter((member) => member.scenario === scenario).map(({ key }) => key);
  }

  /** How far each constraint is passed, without its correction. */
  excesses(readings: Readings[]): number[] {
    return this.constrained.map(({ limit, member }) => this.constraintOf(limit, readingOf(readings, member)).exact);
  }

  /** With each constraint tightened by as much as a design fares worse on the finer mesh. */
  correctedBy(readings: Readings[], finer: Readings[]): Formulation {
    const own = this.excesses(readings);
    const corrections = this.excesses(finer).map((excess, i) => Math.max(0, excess - own[i]));
    return new Formulation(this.study, this.goal, this.corners, this.reference, corrections);
  }

  /** The derivative of what the optimizer lowers by the study's objective. */
  slopeAt(score: number): number {
    return 1 / (this.isLogarithmic ? score : Math.hypot(1, score));
  }

  /** By how much a limit's constraints fall if it is moved to another value. */
  reliefOf(limit: Limit, value: number): number {
    return this.constraintOf(limit, { value, smooth: value }).exact;
  }

  worstOf(reference: Reference, sign: number, readings: Readings[]): Member & { value: number } {
    const valued = this.membersOf(reference).flatMap((member) => {
      const reading = readings[member.scenario]?.[member.key];
      return reading ? [{ ...member, value: reading.value }] : [];
    });
    return valued.reduce((worst, member) => (sign * member.value > sign * worst.value ? member : worst));
  }

  /** Without gradients in the readings, those of the sample are zero. */
  sampleOf(x: Float64Array, readings: Readings[], sharpness: number): DesignSample {
    const { terms } = this.goal;
    const roughness = this.roughness(x);
    const factors = terms.map(({ name, weight }) => weight / (this.norms.get(name) as number));
    const objectiveOf = (parts: Evaluation[]): Evaluation => {
      const gradient = roughness.gradient.slice();
      for (let t = 0; t < parts.length; t++) addScaled(gradient, factors[t], parts[t].gradient);
      const value = parts.reduce((sum, part, t) => sum + factors[t] * part.value, roughness.value);
      const perUnit = this.slopeAt(value);
      return {
        value: this.isLogarithmic ? Math.log(value) : Math.asinh(value),
        gradient: gradient.map((slope) => perUnit * slope),
      };
    };
    const members = terms.map((term) =>
      this.membersOf(term).map((member) => {
        const { smooth, gradient } = readingOf(readings, member);
        return { value: smooth, gradient: this.slopes(gradient) };
      }),
    );
    const worstOfEach = terms.map((term, t) =>
      this.smoothWorst(term, members[t], Math.min(sharpness, WORST_OF_SHARPNESS)),
    );
    const contenders = terms.map((term) =>
      this.membersOf(term).flatMap((member, m) =>
        contendersOf(readingOf(readings, member), term.weight).map(({ value, gradient, isFlank = false }) => ({
          value,
          isFlank,
          gradient: this.slopes(gradient),
          family: m,
        })),
      ),
    );
    const heightOf = (parts: Evaluation[]): number => parts.reduce((sum, { value }, t) => sum + factors[t] * value, 0);
    const combinations = contenders.reduce<Required<ObjectivePiece>[][]>(
      (heads, own) => {
        const all = heads.flatMap((head) => own.map((part) => [...head, part]));
        return all.length > MOST_PIECES ? all.sort((a, b) => heightOf(b) - heightOf(a)).slice(0, MOST_PIECES) : all;
      },
      [[]],
    );
    const familyOf = (parts: Required<ObjectivePiece>[]): number =>
      parts.reduce((sum, { family }, t) => sum * members[t].length + family, 0);
    return {
      x,
      readings,
      objective: objectiveOf(worstOfEach),
      pieces: combinations.map((parts) => ({
        ...objectiveOf(parts),
        family: familyOf(parts),
        isFlank: parts.some(({ isFlank }) => isFlank),
      })),
      constraints: this.constrained.map(({ limit, member, isRule }, i) => ({
        ...this.constraintOf(limit, readingOf(readings, member), this.corrections[i]),
        isRule,
      })),
      score: terms.reduce(
        (sum, term, t) => sum + factors[t] * this.worstOf(term, term.weight, readings).value,
        roughness.value,
      ),
    };
  }

  private membersOf(reference: Reference): Member[] {
    return membersOf(reference, this.corners);
  }

  private slopes(gradient: number[] | undefined): Float64Array {
    return new Float64Array(this.study.variables.length).map((_, j) => gradient?.[j] ?? 0);
  }

  /** The Kreisselmeier–Steinhauser function of the members, which is the member itself if there is one. */
  private smoothWorst({ name, quantity, weight }: ObjectiveTerm, members: Evaluation[], sharpness: number): Evaluation {
    const { positive } = this.study.quantities[quantity];
    const [sign, scale] = [Math.sign(weight), this.norms.get(name) as number];
    const heights = members.map(({ value }) => sign * sharpness * (positive ? Math.log(value) : value / scale));
    const top = Math.max(...heights);
    const sum = heights.reduce((total, height) => total + Math.exp(height - top), 0);
    const level = (sign * (top + Math.log(sum))) / sharpness;
    const value = positive ? Math.exp(level) : level * scale;
    const gradient = this.slopes(undefined);
    members.forEach((member, m) => {
      const share = Math.exp(heights[m] - top) / sum;
      if (share > 0) addScaled(gradient, positive ? (share * value) / member.value : share, member.gradient);
    });
    return { value, gradient };
  }

  private constraintOf(limit: Limit, reading: Readings[string], correction?: number): Constraint {
    return constraintOf(this.study, limit, reading, this.scales.get(limit) as number, correction);
  }

  /** Weight times the mean squared slope of each profile, with all its axes scaled to run from 0 to 1. */
  private roughness(x: Float64Array): Evaluation {
    const { variables } = this.study;
    const penalty: Evaluation = { value: 0, gradient: new Float64Array(x.length) };
    const add = (from: number, to: number, weight: number): void => {
      const rise = x[to] - x[from];
      penalty.value += weight * rise * rise;
      penalty.gradient[to] += 2 * weight * rise;
      penalty.gradient[from] -= 2 * weight * rise;
    };
    variables.forEach(({ group, smoothness, grid }, j) => {
      if (smoothness === 0) return;
      const [first, end] = [
        variables.findIndex((own) => own.group === group),
        variables.findLastIndex((own) => own.group === group) + 1,
      ];
      const rowLength = grid?.rowLength ?? 1;
      const rows = (end - first) / rowLength;
      if (j + rowLength < end) add(j, j + rowLength, (smoothness * (rows - 1)) / rowLength);
      if ((j - first + 1) % rowLength !== 0) add(j, j + 1, (smoothness * (rowLength - 1)) / rows);
    });
    return penalty;
  }
}
