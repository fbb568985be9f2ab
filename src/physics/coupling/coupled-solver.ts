import { SolveError } from "../../base/errors.js";
import { axpy, innerProduct, maxNorm } from "../../numerics/kernels/routines.js";
import { ExactSolver, SLACK } from "../electric/exact-solver.js";
import type { Jacobian } from "../electric/jacobian.js";
import { heatRateOf } from "../heat/system.js";
import type { LossWeights } from "../terms/term.js";
import type { Stage } from "../time/schemes.js";
import { type Coupling, isHeatedAt } from "./coupling.js";
import { FixedPoint } from "./fixed-point.js";

const [DEPTH, MOST_ROUNDS] = [30, 200];
/** A held response is judged against at least this share of the free one. */
const CANCELLED = 1e-2;

/** Corrects the temperatures that one round gives for a column. */
type Adjust = (next: Float64Array, column: number) => void;

/**
 * Solves with the Jacobian of field and heat together, or with its transpose. It is not symmetric, but its two diagonal
 * blocks are, so their factors are applied in turn, under a Krylov method on the temperatures.
 */
export class CoupledSolver {
  private readonly field: ExactSolver;
  private readonly weights: LossWeights[] = [];
  private readonly sources: Float64Array[] = [];
  private rate = 0;
  private share = 1;

  constructor(
    private readonly coupling: Coupling,
    jacobian: Jacobian,
    private readonly tolerance: number,
  ) {
    this.field = new ExactSolver(coupling.system, jacobian, tolerance);
  }

  /** The coupling must be at the stage's state. */
  prepare(stage: Stage): void {
    this.field.prepare(stage.rate);
    [this.rate, this.share] = [heatRateOf(stage), Number(isHeatedAt(stage))];
  }

  solve(loads: Float64Array[], solutions: Float64Array[], tolerance?: number, adjust?: Adjust): void {
    const { coupling } = this;
    this.iterate(loads, solutions, tolerance, adjust, {
      toField: (k, source) => coupling.addCurrentRate(coupling.temperatureIn(solutions[k]), -1, source),
      toHeat: (k, source) => coupling.addLossRate(solutions[k], this.share, source),
    });
  }

  solveTransposed(loads: Float64Array[], solutions: Float64Array[], adjust?: Adjust): void {
    const { coupling, weights } = this;
    this.iterate(loads, solutions, undefined, adjust, {
      toField: (k, source) => {
        weights[k] = coupling.lossWeights(coupling.temperatureIn(solutions[k]), this.share, weights[k]);
        for (const [term, own] of weights[k]) term.addLossSlope(own, source);
      },
      toHeat: (k, source) => coupling.addByTemperature(solutions[k], -1, weights[k], source),
    });
  }

  /**
   * For a steady state whose voltages are free to grow by a factor, while the temperature of one vertex changes by
   * `rise`. Gives the change of ln(factor) for each load. This stays regular at a fold.
   */
  solveHeld(
    state: Float64Array,
    vertex: number,
    rise: number,
    loads: Float64Array[],
    solutions: Float64Array[],
    tolerance?: number,
  ): number[] {
    const { potential, warming } = this.responseToVoltage(state);
    const changes = loads.map(() => 0);
    this.solve(loads, solutions, tolerance, (next, k) => {
      changes[k] = (rise - next[vertex]) / warming[vertex];
      axpy(next, changes[k], warming);
    });
    for (const [k, solution] of solutions.entries()) axpy(solution, changes[k], potential);
    return changes;
  }

  /** The multiplier whose product with a change of the equations is that change of ln(factor). At a fold it is the left null vector. */
  multiplierHeld(state: Float64Array, vertex: number): Float64Array {
    const { coupling } = this;
    const { losses } = this.responseToVoltage(state);
    const pull = coupling.heat.vector().fill(1, vertex, vertex + 1);
    coupling.heat.solve(0, [pull]);
    const multiplier = coupling.vector();
    this.solveTransposed([coupling.vector()], [multiplier], (next) =>
      axpy(next, (1 - innerProduct(next, losses)) / innerProduct(pull, losses), pull),
    );
    return multiplier;
  }

  /** Per ln(factor) on the voltages, before the conductivities follow. */
  responseToVoltage(state: Float64Array): Record<"potential" | "losses" | "warming", Float64Array> {
    const { coupling } = this;
    const { system, heat, offset } = coupling;
    const { free } = system.discretization;
    const [potential, load, losses] = [coupling.vector(), system.vector(), heat.vector()];
    system.applyTangent(
      "conductivity",
      [coupling.potentialIn(state).map((value, i) => (i < free ? 0 : -value))],
      [load],
    );
    this.field.solve([load], [coupling.potentialIn(potential)]);
    potential.set(state.subarray(free, offset), free);
    coupling.addLossRate(potential, 1, losses);
    const warming = losses.slice();
    heat.solve(0, [warming]);
    return { potential, losses, warming };
  }

  private iterate(
    loads: Float64Array[],
    solutions: Float64Array[],
    tolerance: number = 10 * SLACK * Math.max(this.tolerance, 2e-11),
    adjust: Adjust | undefined,
    { toField, toHeat }: Record<"toField" | "toHeat", (column: number, source: Float64Array) => void>,
  ): void {
    const { coupling, sources } = this;
    const { heat } = coupling;
    const [potentials, temperatures] = [
      solutions.map((own) => coupling.potentialIn(own)),
      solutions.map((own) => coupling.temperatureIn(own)),
    ];
    while (sources.length < loads.length) sources.push(coupling.system.vector());
    for (const [k, load] of loads.entries()) temperatures[k].set(coupling.temperatureIn(load));
    heat.solve(this.rate, temperatures);
    // The voltage may make up for a load altogether, which leaves only rounding to settle.
    const least = temperatures.map((own) => [0, adjust ? CANCELLED * maxNorm(own) : 0]);
    if (adjust) temperatures.forEach(adjust);
    const accelerators = loads.map(() => new FixedPoint(DEPTH));
    let open = [...loads.keys()];
    for (let round = 0; open.length > 0; round++) {
      if (round === MOST_ROUNDS)
        throw new SolveError(
          "Field and heat could not be solved together. The design may be on the brink of thermal runaway.",
        );
      for (const k of open) {
        sources[k].set(coupling.potentialIn(loads[k]));
        toField(k, sources[k]);
      }
      this.field.solve(
        open.map((k) => sources[k]),
        open.map((k) => potentials[k]),
      );
      const nexts = open.map((k) => coupling.temperatureIn(loads[k]).slice());
      for (const [j, k] of open.entries()) toHeat(k, nexts[j]);
      heat.solve(this.rate, nexts);
      open = open.filter((k, j) => {
        adjust?.(nexts[j], k);
        return !accelerators[k].advance(temperatures[k], nexts[j], tolerance, least[k]);
      });
    }
    this.field.check(sources.slice(0, loads.length), potentials);
  }
}
