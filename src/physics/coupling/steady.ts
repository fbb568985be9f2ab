import { SolveError } from "../../base/errors.js";
import { clamp, extent } from "../../base/vectors.js";
import { voltageOf } from "../../device/waveforms/electrode.js";
import { exp } from "../../numerics/kernels/elementary.js";
import { axpy, innerProduct, maxNorm } from "../../numerics/kernels/routines.js";
import type { Jacobian } from "../electric/jacobian.js";
import { Newton } from "../electric/newton.js";
import type { Stage } from "../time/schemes.js";
import { CoupledSolver } from "./coupled-solver.js";
import type { Coupling } from "./coupling.js";
import { HOTTEST_STEADY } from "./runaway.js";

const MOST_ITERATIONS = 25;
/** The longest Newton step, in kelvin and in ln(factor). */
const [MOST_WARMING, MOST_GROWTH] = [20, 0.25];
/** The error that a temperature may have, in kelvin, over the solver's tolerance. */
export const KELVIN_PER_TOLERANCE = 1e4;

/** A steady state, at some factor on the voltages. */
export interface SteadyPoint {
  state: Float64Array;
  factor: number;
}

/** Newton's method on the steady temperatures. The field is solved in full at each, since its laws are far steeper. */
export class Steady {
  readonly solver: CoupledSolver;
  readonly voltages: number[];

  constructor(
    readonly coupling: Coupling,
    private readonly jacobian: Jacobian,
    private readonly tolerance: number,
    readonly stage: Stage,
  ) {
    this.solver = new CoupledSolver(coupling, jacobian, tolerance);
    this.voltages = coupling.system.driven.map((electrode) => voltageOf(electrode, stage.time));
  }

  /** With the temperatures that the boundaries alone give, and no field. */
  unheated(): Float64Array {
    const { heat, offset, system } = this.coupling;
    const state = this.coupling.vector();
    const near = heat.vector().fill(system.device.temperature.uniform, 0, -1);
    state.set(heat.temperatureWith(heat.vector(), this.stage.time, 0, near), offset);
    if (!(extent(state.subarray(offset, -1))[0] > 0))
      throw new SolveError("The heat boundaries take the temperature below 0 K. Check their units and signs.");
    return state;
  }

  /** Solves a point's field at its temperatures, and gives the heat that each vertex then has to spare. */
  imbalanceAt({ state, factor }: SteadyPoint, guessed: boolean, looser: number = 1): Float64Array {
    const { coupling, voltages } = this;
    const { system, heat } = coupling;
    coupling.warm(state);
    state.set(
      voltages.map((voltage) => factor * voltage),
      system.discretization.free,
    );
    const newton = new Newton(system, this.jacobian, this.tolerance, factor * maxNorm(voltages));
    const balance = { rate: 0, history: system.vector() };
    newton.solve(coupling.potentialIn(state), balance, guessed, "for the DC steady state", looser);
    const imbalance = coupling.addLosses(state, 1, heat.vector());
    heat.addImbalance(this.stage.time, 0, coupling.temperatureIn(state), imbalance);
    return imbalance;
  }

  /**
   * Improves a point in place, and leaves the system at it. With `held`, that vertex keeps its temperature and the factor
   * is found instead. Without, this gives up where a hotter state would only get hotter still.
   */
  settle(
    point: SteadyPoint,
    guessed: boolean,
    held?: number,
    lastStep: number = 0.3 * Math.sqrt(KELVIN_PER_TOLERANCE * this.tolerance),
  ): boolean {
    const { coupling, solver } = this;
    const [load, step] = [coupling.vector(), coupling.vector()];
    let size = Infinity;
    for (let count = 0; count < MOST_ITERATIONS; count++) {
      const imbalance = this.imbalanceAt(
        point,
        guessed || count > 0,
        size > 1 && (count > 0 || held !== undefined) ? 1e3 : 1,
      );
      if (size <= lastStep) return true;
      load.set(imbalance, coupling.offset);
      coupling.heat.solve(0, [imbalance]);
      if (maxNorm(imbalance) <= 0.01 * KELVIN_PER_TOLERANCE * this.tolerance && held === undefined) return true;
      solver.prepare(this.stage);
      const accuracy = clamp(0.01 * maxNorm(imbalance), 1e-6, 1e-3);
      const growth = this.solveStep(point, held, load, step, accuracy);
      const warming = coupling.temperatureIn(step);
      size = Math.max(maxNorm(warming), (MOST_WARMING / MOST_GROWTH) * Math.abs(growth));
      if (!Number.isFinite(size) || (held === undefined && size > lastStep && innerProduct(warming, imbalance) < 0))
        return false;
      const share = coupling.feedsBack || held !== undefined ? Math.min(1, MOST_WARMING / size) : 1;
      axpy(point.state, share, step);
      point.factor *= exp(share * growth);
      if (held === undefined && this.hottestOf(point) > HOTTEST_STEADY) return false;
    }
    return false;
  }

  /**
   * Fills `step`, and gives the growth of ln(factor) that goes with it. That is NaN if the point is so far from the branch
   * that the step cannot be solved for. A shorter move may then succeed, or following the branch from below.
   */
  private solveStep(
    { state }: SteadyPoint,
    held: number | undefined,
    load: Float64Array,
    step: Float64Array,
    accuracy: number,
  ): number {
    try {
      if (held !== undefined) return this.solver.solveHeld(state, held, 0, [load], [step], accuracy)[0];
      this.solver.solve([load], [step], accuracy);
      return 0;
    } catch (error) {
      if (error instanceof SolveError) return Number.NaN;
      throw error;
    }
  }

  hottestOf({ state }: SteadyPoint): number {
    return extent(this.coupling.temperatureIn(state))[1];
  }
}
