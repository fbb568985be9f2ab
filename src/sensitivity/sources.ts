import { SolveError } from "../base/errors.js";
import { addScaled } from "../base/vectors.js";
import type { Gradients, Solution } from "../model/model.js";
import type { Partials } from "../quantities/quantity.js";
import type { Stage } from "../time/schemes.js";

/** Puts a solved run at one stage after another, and gives the quantities' partial derivatives there. */
export class Sources {
  /** Per quantity. `potential` and `power` are those of the current stage; `nodes` adds up over all stages. */
  readonly partials: Partials[];
  private readonly powerSlope: Float64Array;

  constructor(
    private readonly run: Solution,
    private readonly names: string[],
  ) {
    const { system, model } = run;
    this.powerSlope = system.vector();
    this.partials = names.map(() => ({
      potential: system.vector(),
      power: 0,
      nodes: model.moves ? new Float64Array(system.coordinates.length) : undefined,
    }));
  }

  /** Evaluates the fields and the media at a stage and returns its potential. */
  moveTo(stage: Stage): Float64Array {
    const { system, trajectory } = this.run;
    const potential = trajectory.at(stage.index);
    for (const { elements, conductivity, permittivity } of system.regions) {
      if (!conductivity.nonlinear && !permittivity.nonlinear) elements.takeField(potential);
    }
    system.updateMedia(potential);
    return potential;
  }

  /** Fills `partials` at the current stage, with the power's share in `potential`. Tells which quantities depend on it. */
  differentiate(stage: Stage, potential: Float64Array): boolean[] {
    const depends = this.partials.map((partials, k) => {
      partials.potential.fill(0);
      partials.power = 0;
      return this.run.quantities[this.names[k]].differentiate(stage, potential, partials);
    });
    const powered = this.partials.filter(({ power }) => power !== 0);
    if (powered.length > 0) this.run.system.powerSlope(potential, this.powerSlope);
    for (const { potential: source, power } of powered) addScaled(source, power, this.powerSlope);
    return depends;
  }
}

export function checkedGradients(names: string[], rows: number[][]): Gradients {
  const broken = names.find((_, k) => !rows[k].every(Number.isFinite));
  if (broken) throw new SolveError(`The gradient of ${broken} is not finite.`);
  return Object.fromEntries(names.map((name, k) => [name, rows[k]]));
}
