import { SolveError } from "../../base/errors.js";
import { voltageOf } from "../../device/waveforms/electrode.js";
import { axpy, innerProduct, maxNorm, rescale } from "../../numerics/kernels/routines.js";
import { Integrator, type Visitor, voltageScale, type WarmStart } from "../electric/integrator.js";
import type { Jacobian } from "../electric/jacobian.js";
import type { System } from "../electric/system.js";
import { type Stage, shareOfRun } from "../time/schemes.js";
import type { Coupling } from "./coupling.js";
import { MeanBalance } from "./mean-balance.js";
import { RecentSecants } from "./recent-secants.js";
import { describeHotSpot, HOTTEST_STEADY, Runaway } from "./runaway.js";
import { Settling } from "./settling.js";
import { Steady } from "./steady.js";
import { Warming } from "./warming.js";

export const MOST_PERIODS = 80;
/** In the acceleration, an error of so many kelvin weighs as much as one of the whole voltage. */
const KELVIN_PER_VOLTAGE = 100;

/**
 * Starts from the state that a period leads back to, found by shooting: no node may take a mean current. Insulation
 * relaxes over hours, so the correction comes from balancing the mean currents, not from marching on.
 * With heat, the temperatures are the steady ones under the mean losses.
 */
export class PeriodicIntegrator extends Integrator {
  /** How many were solved to find the start. */
  periods = 0;
  /** By how many kelvin the losses raise a temperature at most. */
  rise = 0;
  private readonly balance: MeanBalance;
  private temperatures: Float64Array = new Float64Array();
  private lastPeriod: WarmStart | undefined;

  /** `room` is the number of states that may be kept. `startTolerance` allows more error in the start than is usual. */
  constructor(
    system: System,
    private readonly coupling: Coupling | undefined,
    jacobian: Jacobian,
    tolerance: number,
    stages: Stage[],
    private readonly room: number,
    readonly startTolerance: number = 0,
  ) {
    super(system, jacobian, tolerance, stages);
    this.balance = new MeanBalance(system, coupling, jacobian, stages, room / 2);
  }

  override vector(): Float64Array {
    return this.coupling?.vector() ?? super.vector();
  }

  override run(visit: Visitor, guide?: WarmStart, guess: Float64Array | undefined = guide?.[0]): void {
    this.lastPeriod = guide;
    const state = this.start(guess);
    visit(this.stages[0], state, innerProduct(this.system.current, state));
    this.resume(this.stages, state, visit, this.lastPeriod);
    this.lastPeriod = undefined;
  }

  override start(guess?: Float64Array): Float64Array {
    this.periods = 0;
    const state = (guess && this.fromGuess(guess)) ?? this.shoot(this.firstGuess());
    this.evaluate(state);
    return state;
  }

  /**
   * Replaces each mean current by about the change of the start that would cause it. Gives the voltages to which the
   * currents would charge the device in one period.
   */
  precondition(currents: Float64Array[]): Float64Array[] {
    const { stages, system } = this;
    const charged = currents.map((current) => current.slice());
    this.balance.solve(currents);
    if (!this.jacobian.factor(Number.NaN, system.assembleCapacitance()))
      throw new SolveError("The permittivities span too many decades to solve.");
    this.jacobian.solve(charged);
    for (const [k, current] of currents.entries()) {
      rescale(charged[k], stages[stages.length - 1].time - stages[0].time);
      axpy(current, 1, charged[k]);
    }
    return charged;
  }

  protected override evaluate(state: Float64Array): void {
    this.coupling?.warm(state);
    this.temperatures = state.slice(this.system.discretization.size);
    super.evaluate(state);
  }

  /** Nothing solves for a stage's temperatures, so the rounding in their guesses would grow from step to step. */
  protected override solve(stage: Stage, state: Float64Array, history: Float64Array, guessed: boolean): void {
    state.set(this.temperatures, this.system.discretization.size);
    super.solve(stage, state, history, guessed);
  }

  /** A guess may be hotter than the point of no return, so only a cold start can tell that there is no state. */
  private fromGuess(guess: Float64Array): Float64Array | undefined {
    const state = guess.slice();
    this.impose(this.stages[0].time, state);
    try {
      return this.shoot(state);
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      this.lastPeriod = undefined;
      return undefined;
    }
  }

  /** Improves a start in place, by Anderson's acceleration of `nextStart`. */
  private shoot(state: Float64Array): Float64Array {
    const { coupling, system } = this;
    const { size } = system.discretization;
    const voltage = voltageScale(system, this.stages);
    const weights = state.map((_, i) => 1 / (i < size ? voltage || 1 : KELVIN_PER_VOLTAGE));
    const secants = new RecentSecants(weights);
    const warming = new Warming(size);
    const settling = new Settling(this.tolerance, this.startTolerance, voltage, this.unheated().subarray(size));
    for (let count = 0; count < MOST_PERIODS; count++) {
      const [before, next] = [state.slice(), this.nextStart(state, voltage)];
      const [earlier, plain] = [before.subarray(size), next.subarray(size)];
      state.set(secants.after(before, next));
      if (coupling?.feedsBack) warming.guard(state, before, next);
      const isSettled = settling.isReached(before, next, state);
      if (coupling && Math.min(maxNorm(plain), isSettled ? Infinity : maxNorm(earlier)) > HOTTEST_STEADY)
        throw new Runaway(
          `This design is in thermal runaway: its mean losses take ${describeHotSpot(coupling, plain)} above 300 °C. Lower the losses there, or cool it better.`,
        );
      this.rise = settling.rise;
      if (isSettled) return state;
    }
    throw new SolveError(
      `No periodic state was found in ${MOST_PERIODS} periods. Try more time steps, or laws that are less steep.`,
    );
  }

  private unheated(): Float64Array {
    const { coupling, jacobian, tolerance, stages } = this;
    return coupling ? new Steady(coupling, jacobian, tolerance, stages[0]).unheated() : this.vector();
  }

  /** The DC state at the mean voltages, and on top of it the electrostatic one for the rest. */
  private firstGuess(): Float64Array {
    const { system, coupling, stages } = this;
    const state = this.unheated();
    const means = system.driven.map((electrode) =>
      stages.reduce((sum, stage) => sum + shareOfRun(stage, stages) * voltageOf(electrode, stage.time), 0),
    );
    coupling?.warm(state);
    this.findLifts();
    state.set(means, system.discretization.free);
    this.solveField(stages[0], state, this.vector(), false);
    this.impose(stages[0].time, state);
    return state;
  }

  /** Where a period ends, shifted so that no mean current is left, with the temperatures that its losses then give. */
  private nextStart(start: Float64Array, voltage: number): Float64Array {
    const { system, coupling, stages, balance } = this;
    const { size, free } = system.discretization;
    let states: Float64Array[] = [start.slice()];
    const visit: Visitor = (stage, state) => {
      balance.add(stage, state);
      if (stages.length > this.room / 2) states = [];
      states.push(state);
    };
    this.periods++;
    balance.clear();
    this.resume(stages, start, visit, this.lastPeriod);
    this.lastPeriod = states.length === stages.length ? states : undefined;
    const [next, shift] = [states[states.length - 1].slice(), balance.findShift(voltage)];
    axpy(next.subarray(0, size), 1, shift);
    next.set(start.subarray(free, size), free);
    if (coupling)
      next.set(
        coupling.heat.temperatureWith(balance.lossesWith(shift), stages[0].time, 0, coupling.temperatureIn(start)),
        size,
      );
    return next;
  }
}
