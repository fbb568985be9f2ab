import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { dot, times } from "../../base/vectors.js";
import { spanOf } from "../../device/geometry/mesh.js";
import { nudged } from "../../device/meshing/following.js";
import { axpy, setProducts } from "../../numerics/kernels/routines.js";
import { type Allocate, allocatePlain } from "../../numerics/kernels/workspace.js";
import type { Gradients, Solution } from "../model/model.js";
import { type Partials, pointsOfSpec, type QuantitySpec, specAt } from "../quantities/quantity.js";
import type { Stage } from "../time/schemes.js";
import type { StageSums } from "./element-sums.js";

/** Puts a solved run at one stage after another, and gives the quantities' partial derivatives there. */
export class QuantityPartials {
  /** Per quantity. `potential` and `power` are those of the current stage; `nodes` adds up over all stages. */
  readonly partials: Partials[];
  private readonly slope: Float64Array;

  /** `sums` takes what the quantities' sums depend on beside the state. */
  constructor(
    private readonly run: Solution,
    private readonly names: string[],
    private readonly sums: () => StageSums,
    allocate: Allocate = allocatePlain,
  ) {
    const { system, model, integrator } = run;
    const { length } = integrator.vector();
    this.slope = allocate(length);
    this.partials = names.map(() => ({
      potential: allocate(length),
      power: 0,
      sums: [],
      nodes: model.moves ? new Float64Array(system.coordinates.length) : undefined,
      points: times(2, (): Point => [0, 0]),
      gas: {},
    }));
  }

  /** Each quantity's gradient, from its row of derivatives at points that stand still. */
  gradients(rows: number[][]): Gradients {
    const { run, names, partials } = this;
    const { dimensions } = run.system.device;
    const least = spanOf(run.system.coordinates) / 100;
    const whole = rows.map((row, k) => {
      const spec = specOf(run, names[k]);
      return run.model.parameters.map((parameter, j) => {
        const { kind, name } = parameter;
        if (kind === "gas" && parameter.region === spec.values.region) return partials[k].gas[name] ?? 0;
        if (kind !== "dimension" || !spec.movedTo) return row[j];
        const sides = nudged(dimensions, name, least);
        const [above, below] = sides.map((side) =>
          dot(pointsOfSpec(specAt(spec, side)).flat(), partials[k].points.flat()),
        );
        return row[j] + (above - below) / (sides[0][name] - sides[1][name]);
      });
    });
    const broken = names.find((_, k) => !whole[k].every(Number.isFinite));
    if (broken) throw new SolveError(`The gradient of ${broken} is not finite.`);
    return Object.fromEntries(names.map((name, k) => [name, whole[k]]));
  }

  /** Evaluates the fields and the terms at a stage and returns its state. */
  moveTo(stage: Stage): Float64Array {
    const { system, coupling, trajectory, model } = this.run;
    const state = trajectory.at(stage.index);
    // A periodic run has the same temperatures throughout.
    if (coupling && model.problem.time.start !== "periodic") coupling.warm(state);
    system.updateAll(state);
    return state;
  }

  /**
   * Fills `partials` at the current stage, with the shares of the power and of the sums in `potential`. Tells which
   * quantities depend on it. `further` gives more sums for a quantity.
   */
  differentiate(stage: Stage, state: Float64Array, further?: (quantity: number) => Partials["sums"]): boolean[] {
    const { system, coupling, quantities } = this.run;
    const depends = this.partials.map((partials, k) => {
      partials.potential.fill(0);
      [partials.power, partials.sums] = [0, []];
      const own = quantities[this.names[k]].differentiate(stage, state, partials);
      for (const sum of [...partials.sums, ...(further?.(k) ?? [])]) this.addSum(k, sum, state);
      return own || further !== undefined;
    });
    const powered = this.partials.filter(({ power }) => power !== 0);
    if (powered.length > 0) {
      system.powerSlope(state, this.slope.fill(0));
      coupling?.addByTemperature(state, 1, undefined, coupling.temperatureIn(this.slope));
    }
    for (const { potential, power } of powered) axpy(potential, power, this.slope);
    return depends;
  }

  private addSum(quantity: number, sum: Partials["sums"][number], state: Float64Array): void {
    const { system, coupling } = this.run;
    const { potential } = this.partials[quantity];
    const alone = <T>(item: T): (T | undefined)[] => this.names.map((_, k) => (k === quantity ? item : undefined));
    if (sum instanceof Map) {
      for (const [term, weights] of sum) term.addLossSlope(weights, potential);
      coupling?.addByTemperature(state, 0, sum, coupling.temperatureIn(potential));
      this.sums().add("conductivity", alone(this.slope.fill(0)), alone(sum));
      return;
    }
    const { side, weights, scale: share = 1 } = sum;
    if (share !== 1) system.updateAll(state.map((value) => share * value));
    system.applyTangent(side, [weights], [this.slope.fill(0)]);
    axpy(potential, share, this.slope);
    if (side === "conductivity") coupling?.addByTemperature(weights, 1, undefined, coupling.temperatureIn(potential));
    this.sums().add(side, alone(weights));
    if (share !== 1) system.updateAll(state);
  }
}

/** products[k] = the derivative by the state of what is stored, charge and heat, times vectors[k]. */
export function applyStorage({ system, coupling }: Solution, vectors: Float64Array[], products: Float64Array[]): void {
  system.applyTangent("permittivity", vectors, products);
  if (!coupling) return;
  const {
    offset,
    heat: { capacity },
  } = coupling;
  for (const [k, vector] of vectors.entries())
    setProducts(products[k].subarray(offset), capacity, vector.subarray(offset));
}

/** One peak of a maximum is called name@number. */
export function specOf({ model: { problem } }: Solution, name: string): QuantitySpec {
  return problem.quantities[name] ?? problem.quantities[name.split("@")[0]];
}
