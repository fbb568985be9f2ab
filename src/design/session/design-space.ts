import type { Input, Study } from "../study/study.js";

/** The numbers that scatter in manufacture, as changes to a vector that starts with the design variables. */
export class Scatter {
  /** The variables, then the other numbers that have a tolerance. */
  readonly inputs: Input[];
  private readonly positions: number[][];

  constructor(private readonly study: Study) {
    const inputs: Input[] = [...study.variables];
    this.positions = study.tolerances.map((tolerance) =>
      tolerance.inputs.map((input) => {
        const known = inputs.findIndex(
          ({ parameter }) => JSON.stringify(parameter) === JSON.stringify(input.parameter),
        );
        return known >= 0 ? known : inputs.push(input) - 1;
      }),
    );
    this.inputs = inputs;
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
