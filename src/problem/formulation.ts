import { InputError } from "../base/errors.js";
import { addScaled } from "../base/vectors.js";
import { DISTORTION_LIMIT } from "../geometry/distortion.js";
import type { Constraint, Sample } from "../optimize/constrained.js";
import type { Evaluation } from "../optimize/objective.js";
import { type Goal, keyOf, type Limit, type Reference, type Study } from "../study/study.js";
import type { Readings } from "./evaluator.js";

/** A corner of the tolerances: each used by −1 or 1. It counts for the quantities that it is worst for. */
export interface Corner {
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

/** A study's goal as the optimizer sees it: logarithms where possible, since losses span many decades. */
export class Formulation {
  readonly limits: Limit[];
  /** For each constraint of a sample, its limit and its member. */
  readonly constrained: { limit: Limit; member: Member }[];
  readonly isLogarithmic: boolean;
  private norms = new Map<string, number>();

  constructor(
    private readonly study: Study,
    private readonly goal: Goal,
    readonly corners: Corner[],
  ) {
    const distortion = study.quantities.meshDistortion;
    const reshapes = distortion && study.variables.some(({ parameter }) => parameter.kind === "dimension");
    const meshLimit: Limit = {
      name: "meshDistortion",
      quantity: "meshDistortion",
      cases: distortion?.cases,
      bound: "max",
      value: DISTORTION_LIMIT,
    };
    this.limits = reshapes ? [...goal.limits, meshLimit] : goal.limits;
    this.constrained = this.limits.flatMap((limit) => this.membersOf(limit).map((member) => ({ limit, member })));
    this.isLogarithmic = goal.terms.every(({ quantity, weight }) => weight > 0 && study.quantities[quantity].positive);
  }

  /** The keys that a scenario must differentiate. */
  keysOf(scenario: number): string[] {
    const members = [...this.goal.terms, ...this.limits].flatMap((reference) => this.membersOf(reference));
    return members.filter((member) => member.scenario === scenario).map(({ key }) => key);
  }

  worstOf(reference: Reference, sign: number, readings: Readings[]): Member & { value: number } {
    const valued = this.membersOf(reference).flatMap((member) => {
      const reading = readings[member.scenario]?.[member.key];
      return reading ? [{ ...member, value: reading.value }] : [];
    });
    return valued.reduce((worst, member) => (sign * member.value > sign * worst.value ? member : worst));
  }

  /** Takes the scale of each quantity from the study's starting design. */
  normalizeBy(start: Readings): void {
    const sizeOf = (reference: Reference, sign: number): [string, number] => [
      reference.name,
      Math.abs(this.worstOf(reference, sign, [start]).value),
    ];
    const sizes = this.goal.terms.map((term) => sizeOf(term, term.weight));
    const zero = sizes.find(([, size]) => !(size > 0));
    if (zero)
      throw new InputError(
        `${this.study.source.path}: minimize.${zero[0]}: is 0 at the start, so it cannot be divided by. Start elsewhere.`,
      );
    this.norms = new Map([...this.limits.map((limit) => sizeOf(limit, 1)), ...sizes]);
  }

  sampleOf(x: Float64Array, readings: Readings[], sharpness: number): DesignSample {
    const objective = this.roughness(x);
    let score = objective.value;
    for (const term of this.goal.terms) {
      const factor = term.weight / (this.norms.get(term.name) as number);
      const worst = this.smoothWorst(term, Math.sign(term.weight), readings, Math.min(sharpness, WORST_OF_SHARPNESS));
      objective.value += factor * worst.value;
      addScaled(objective.gradient, factor, worst.gradient);
      score += factor * this.worstOf(term, term.weight, readings).value;
    }
    if (this.isLogarithmic) {
      objective.gradient = objective.gradient.map((slope) => slope / objective.value);
      objective.value = Math.log(objective.value);
    }
    const constraints = this.constrained.map(({ limit, member }) =>
      this.constraintOf(limit, readings[member.scenario][member.key]),
    );
    return { x, objective, constraints, readings, score };
  }

  private membersOf({ quantity, cases }: Reference): Member[] {
    const scenarios = [
      0,
      ...this.corners.flatMap(({ quantities }, c) => (quantities.includes(quantity) ? [c + 1] : [])),
    ];
    return scenarios.flatMap((scenario) =>
      cases.map((loadCase) => ({ scenario, loadCase, key: keyOf(quantity, loadCase) })),
    );
  }

  /** The Kreisselmeier–Steinhauser function of the members, which is the member itself if there is one. */
  private smoothWorst(reference: Reference, sign: number, readings: Readings[], sharpness: number): Evaluation {
    const members = this.membersOf(reference).map(({ scenario, key }) => readings[scenario][key]);
    const { positive } = this.study.quantities[reference.quantity];
    const scale = this.norms.get(reference.name) as number;
    const heights = members.map(({ smooth }) => sign * sharpness * (positive ? Math.log(smooth) : smooth / scale));
    const top = Math.max(...heights);
    const sum = heights.reduce((total, height) => total + Math.exp(height - top), 0);
    const level = (sign * (top + Math.log(sum))) / sharpness;
    const value = positive ? Math.exp(level) : level * scale;
    const gradient = new Float64Array(this.study.variables.length);
    members.forEach(({ smooth, gradient: slopes }, m) => {
      const share = Math.exp(heights[m] - top) / sum;
      if (share > 0)
        addScaled(gradient, positive ? (share * value) / smooth : share, Float64Array.from(slopes as number[]));
    });
    return { value, gradient };
  }

  private constraintOf(limit: Limit, { value, smooth, gradient }: Readings[string]): Constraint {
    const sign = limit.bound === "max" ? 1 : -1;
    const slopes = Float64Array.from(gradient as number[]);
    if (this.study.quantities[limit.quantity].positive) {
      const floor = 1e-30 * limit.value;
      const excess = (size: number): number => sign * Math.log(Math.max(size, floor) / limit.value);
      return {
        exact: excess(value),
        value: excess(smooth),
        gradient: slopes.map((slope) => (smooth > floor ? (sign * slope) / smooth : 0)),
      };
    }
    const perUnit = sign / (Math.abs(limit.value) || this.norms.get(limit.name) || 1);
    return {
      exact: (value - limit.value) * perUnit,
      value: (smooth - limit.value) * perUnit,
      gradient: slopes.map((slope) => slope * perUnit),
    };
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
