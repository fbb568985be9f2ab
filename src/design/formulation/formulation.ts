/**
 * Turns the readings of a design into what an optimizer needs: an objective and constraints, with gradients by the unit
 * cube. Each load case and tolerance corner that could be the worst is a piece or a constraint of its own, so all of
 * them stay smooth.
 */

import { InputError } from "../../base/errors.js";
import { addScaled } from "../../base/vectors.js";
import type { Evaluation } from "../../numerics/optimize/objective.js";
import type { Constraint, Sample } from "../../numerics/optimize/sample.js";
import type { Readings } from "../session/readings.js";
import { type Goal, keyOf, type Limit, type ObjectiveTerm, type Reference, type Study } from "../study/study.js";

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

/** Beyond this many combinations of their cases, several terms are optimized by their smooth maxima. */
const MOST_PIECES = 256;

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

/** A study's goal as the optimizer sees it: logarithms where possible, since losses span many decades. */
export class Formulation {
  readonly limits: Limit[];
  /** For each constraint of a sample, its limit and its member. */
  readonly constrained: { limit: Limit; member: Member }[];
  readonly isLogarithmic: boolean;
  private readonly norms: Map<string, number>;

  /** Each quantity is scaled by its `reference`. `corrections` are added to the constraints. */
  constructor(
    private readonly study: Study,
    readonly goal: Goal,
    readonly corners: ToleranceCorner[],
    readonly reference: Readings,
    readonly corrections: number[] = [],
  ) {
    this.limits = goal.limits;
    this.constrained = this.limits.flatMap((limit) => this.membersOf(limit).map((member) => ({ limit, member })));
    this.isLogarithmic = goal.terms.every(({ quantity, weight }) => weight > 0 && study.quantities[quantity].positive);
    const sizeOf = (own: Reference, sign: number): [string, number] => [
      own.name,
      Math.abs(this.worstOf(own, sign, [reference]).value),
    ];
    const sizes = goal.terms.map((term) => sizeOf(term, term.weight));
    const zero = sizes.find(([, size]) => !(size > 0));
    if (zero)
      throw new InputError(
        `${study.source.path}: minimize.${zero[0]}: is 0 at the start, so it cannot be divided by. Start elsewhere.`,
      );
    this.norms = new Map([...this.limits.map((limit) => sizeOf(limit, 1)), ...sizes]);
  }

  /** The keys that each scenario must differentiate. */
  static keysOf(goal: Goal, corners: ToleranceCorner[], watched: Reference[] = []): (scenario: number) => string[] {
    const members = [...goal.terms, ...goal.limits, ...watched].flatMap((own) => membersOf(own, corners));
    return (scenario) => members.filter((member) => member.scenario === scenario).map(({ key }) => key);
  }

  /** How far each constraint is passed, without its correction. */
  excesses(readings: Readings[]): number[] {
    return this.constrained.map(({ limit, member }) => this.constraintOf(limit, readingOf(readings, member), 0).exact);
  }

  /** With each constraint tightened by as much as a design fares worse on the finer mesh. */
  correctedBy(readings: Readings[], finer: Readings[]): Formulation {
    const own = this.excesses(readings);
    const corrections = this.excesses(finer).map((excess, i) => Math.max(0, excess - own[i]));
    return new Formulation(this.study, this.goal, this.corners, this.reference, corrections);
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
      return this.isLogarithmic
        ? { value: Math.log(value), gradient: gradient.map((slope) => slope / value) }
        : { value, gradient };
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
    const isFew = members.reduce((count, { length }) => count * length, 1) <= MOST_PIECES;
    const combinations = isFew
      ? members.reduce<Evaluation[][]>(
          (heads, own) => heads.flatMap((head) => own.map((part) => [...head, part])),
          [[]],
        )
      : [worstOfEach];
    return {
      x,
      readings,
      objective: objectiveOf(worstOfEach),
      pieces: combinations.map(objectiveOf),
      constraints: this.constrained.map(({ limit, member }, i) =>
        this.constraintOf(limit, readingOf(readings, member), this.corrections[i] ?? 0),
      ),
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

  private constraintOf(limit: Limit, { value, smooth, gradient }: Readings[string], correction: number): Constraint {
    const sign = limit.bound === "max" ? 1 : -1;
    const { positive } = this.study.quantities[limit.quantity];
    const floor = 1e-30 * limit.value;
    const perUnit = sign / (Math.abs(limit.value) || this.norms.get(limit.name) || 1);
    const excess = (size: number): number =>
      correction + (positive ? sign * Math.log(Math.max(size, floor) / limit.value) : (size - limit.value) * perUnit);
    const rate = (slope: number): number =>
      positive ? (smooth > floor ? (sign * slope) / smooth : 0) : slope * perUnit;
    return { exact: excess(value), value: excess(smooth), gradient: this.slopes(gradient).map(rate) };
  }

  /** Weight times the mean squared slope of each profile, with both axes scaled to run from 0 to 1. */
  private roughness(x: Float64Array): Evaluation {
    const { variables } = this.study;
    const penalty: Evaluation = { value: 0, gradient: new Float64Array(x.length) };
    variables.forEach(({ group, smoothness }, j) => {
      if (smoothness === 0 || variables[j + 1]?.group !== group) return;
      const weight = smoothness * (variables.filter((variable) => variable.group === group).length - 1);
      const rise = x[j + 1] - x[j];
      penalty.value += weight * rise * rise;
      penalty.gradient[j + 1] += 2 * weight * rise;
      penalty.gradient[j] -= 2 * weight * rise;
    });
    return penalty;
  }
}
