import { InputError } from "../../base/errors.js";
import { fromShare, toShare } from "../../base/ranges.js";
import { clamp } from "../../base/vectors.js";
import type { Numbers } from "../../formats/run/results.js";
import { isSameParameter } from "../../physics/model/parameters.js";
import { designOf, type Input, type Study } from "../study/study.js";

/**
 * The ways to name a design. A search sees a point `x` of the unit cube. A `design` has each variable in SI. The solver
 * takes `values`: the variables, and then the other numbers that scatter in manufacture.
 */
export class DesignSpace {
  /** The variables, then the other numbers that have a tolerance. */
  readonly inputs: Input[];
  private readonly positions: number[][];

  constructor(private readonly study: Study) {
    const inputs: Input[] = [...study.variables];
    this.positions = study.tolerances.map((tolerance) =>
      tolerance.inputs.map((input) => {
        const known = inputs.findIndex(({ parameter }) => isSameParameter(parameter, input.parameter));
        return known >= 0 ? known : inputs.push(input) - 1;
      }),
    );
    this.inputs = inputs;
  }

  sharesOf(design: number[]): Float64Array {
    return Float64Array.from(this.study.variables, (variable, j) => clamp(toShare(variable, design[j]), 0, 1));
  }

  designAt(x: ArrayLike<number>): number[] {
    return this.study.variables.map((variable, j) => fromShare(variable, x[j]));
  }

  namedAt(x: ArrayLike<number>): Numbers {
    return designOf(this.study.variables, this.designAt(x));
  }

  valuesAt(x: ArrayLike<number>): number[] {
    return this.asMade(this.designAt(x), []).values;
  }

  /** A variable that is not named stays as the study has it. */
  valuesOf(design: Numbers): number[] {
    const { variables } = this.study;
    const unknown = Object.keys(design).find((name) => !variables.some((variable) => variable.name === name));
    if (unknown) throw new InputError(`${unknown}: the study has no such variable.`);
    return this.inputs.map(({ name, start }, j) => (j < variables.length ? design[name] : undefined) ?? start);
  }

  /** A design as made, each tolerance used by a share from −1 to 1. `stretch` is d(as made)/d(as designed). */
  asMade(design: ArrayLike<number>, shares: number[]): { values: number[]; stretch: number[] } {
    const values = this.inputs.map(({ start }, j) => design[j] ?? start);
    const stretch = values.map(() => 1);
    this.study.tolerances.forEach(({ size, relative }, t) => {
      const change = size * (shares[t] ?? 0);
      for (const j of this.positions[t]) {
        values[j] += relative ? change * values[j] : change;
        if (relative) stretch[j] *= 1 + change;
      }
    });
    return { values, stretch };
  }

  /** The linear change of a quantity when each tolerance in turn is used in full. */
  effects(design: ArrayLike<number>, gradient: number[]): number[] {
    const { values } = this.asMade(design, []);
    return this.study.tolerances.map(({ size, relative }, t) =>
      this.positions[t].reduce((sum, j) => sum + gradient[j] * size * (relative ? values[j] : 1), 0),
    );
  }
}
