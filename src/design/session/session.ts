import { fromShare, spanAt, toShare } from "../../base/ranges.js";
import { clamp, mapValues } from "../../base/vectors.js";
import type { Corner } from "../formulation/formulation.js";
import type { Study } from "../study/study.js";
import type { CaseScheduler } from "./case-scheduler.js";
import { Scatter } from "./design-space.js";
import type { DiscreteStudy, Request } from "./discrete-study.js";
import type { Readings } from "./readings.js";

export interface ScenarioOptions {
  corners: Corner[];
  sharpness?: number;
  marginsOnly?: boolean;
  rough?: number;
  keysOf?(scenario: number): string[];
  /** Starts from the designs before. */
  warm?: boolean;
}

/** A study's designs as points x in the unit cube, each solved as drawn and in some corners of its tolerances. */
export class Designs {
  readonly scatter: Scatter;

  constructor(
    readonly study: Study,
    readonly scheduler: CaseScheduler,
  ) {
    this.scatter = new Scatter(study);
  }

  sharesOf(design: number[]): Float64Array {
    return Float64Array.from(this.study.variables, (variable, j) => clamp(toShare(variable, design[j]), 0, 1));
  }

  designAt(x: ArrayLike<number>): number[] {
    return this.study.variables.map((variable, j) => fromShare(variable, x[j]));
  }

  /** The values of all inputs, as drawn. */
  valuesAt(x: ArrayLike<number>): number[] {
    return this.scatter.asMade(this.designAt(x), []).values;
  }

  /** The readings of each scenario, with gradients by x. */
  async solve(
    discrete: DiscreteStudy,
    x: ArrayLike<number>,
    { corners, sharpness, keysOf, warm, marginsOnly, rough }: ScenarioOptions,
  ): Promise<Readings[]> {
    const design = this.designAt(x);
    const scenarios = [[], ...corners.map(({ shares }) => shares)];
    const made = scenarios.map((shares) => this.scatter.asMade(design, shares));
    const requests = made.map(
      ({ values }, scenario): Request => ({
        values,
        sharpness,
        marginsOnly,
        rough,
        gradientsOf: keysOf?.(scenario),
        warm: warm ? JSON.stringify(scenarios[scenario]) : undefined,
      }),
    );
    return (await this.scheduler.evaluate(discrete, requests)).map((readings, scenario) =>
      mapValues(readings, ({ gradient, ...reading }) => ({
        ...reading,
        gradient:
          gradient &&
          this.study.variables.map(
            (variable, j) => gradient[j] * made[scenario].stretch[j] * spanAt(variable, design[j]),
          ),
      })),
    );
  }
}
