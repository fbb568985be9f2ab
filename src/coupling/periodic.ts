import { SolveError } from "../base/errors.js";
import { type Guide, Integrator, type Visitor, voltageScale } from "../eqs/integrator.js";
import type { Jacobian } from "../eqs/jacobian.js";
import type { Matrix } from "../eqs/matrices.js";
import type { System } from "../eqs/system.js";
import { addScaled, dot, maxAbs, scale } from "../kernels/routines.js";
import { voltageOf } from "../time/electrode.js";
import type { Stage } from "../time/schemes.js";
import { shareOfRun } from "../time/schemes.js";
import type { Coupling } from "./coupling.js";
import { FixedPoint } from "./fixed-point.js";
import { warmTowards } from "./heated-integrator.js";
import { describeHotSpot, HOTTEST_STEADY, Runaway } from "./runaway.js";
import { Steady } from "./steady.js";

const DEPTH = 8;
export const MOST_PERIODS = 80;
/** A periodic start magnifies the error of the stages, so they are never solved more roughly than this. */
export const LOOSEST_PERIODIC = 2e-10;
/** The error of the start over that tolerance. Tighter ones serve differences, and get less slack. */
const SLACK = 1e4;
/** One period's correction moves no potential by more than this share of the largest. */
const MOST_SHIFT = 0.5;

/**
 * Starts from the state that a period leads back to, found by shooting: no node may take a mean current. Insulation
 * relaxes over hours, so the correction comes from the mean conductances, not from marching on.
 * With heat, the temperatures are the steady ones under the mean losses.
 */
export class PeriodicIntegrator extends Integrator {
  /** How many were solved to find the start. */
  periods = 0;
  private readonly conductances: Matrix;
  private temperatures: Float64Array = new Float64Array();
  private lastPeriod: Guide | undefined;

  /** `room` is the number of states that may be kept. */
  constructor(
    system: System,
    private readonly coupling: Coupling | undefined,
    jacobian: Jacobian,
    tolerance: number,
    stages: Stage[],
    private readonly room: number,
  ) {
    super(system, jacobian, tolerance, stages);
    this.conductances = { ...system.linear.conductivity, weights: system.linear.conductivity.weights.slice() };
  }

  override vector(): Float64Array {
    return this.coupling?.vector() ?? super.vector();
  }

  override run(visit: Visitor, guide?: Guide, guess: Float64Array | undefined = guide?.[0]): void {
    this.lastPeriod = guide;
    const state = this.start(guess);
    visit(this.stages[0], state, dot(this.system.current, state));
    this.resume(this.stages, state, visit, this.lastPeriod);
    this.lastPeriod = undefined;
  }

  override start(guess?: Float64Array): Float64Array {
    const { coupling, system } = this;
    const { size, free } = system.discretization;
    const state = guess?.slice() ?? this.firstGuess();
    const voltage = voltageScale(system, this.stages);
    const accelerator = new FixedPoint(DEPTH, size);
    for (this.periods = 1; this.periods <= MOST_PERIODS; this.periods++) {
      const { current, losses, end } = this.period(state);
      const [before, next] = [state.slice(), end.slice()];
      this.solveWith(this.conductances, [current]);
      addScaled(next.subarray(0, size), -Math.min(1, (MOST_SHIFT * voltage) / maxAbs(current)) || 0, current);
      next.set(before.subarray(free, size), free);
      if (coupling)
        next.set(coupling.heat.temperatureWith(losses, this.stages[0].time, 0, coupling.temperatureIn(state)), size);
      const plain = next.slice(size);
      const isSettled = accelerator.advance(
        state,
        next,
        SLACK * this.tolerance * Math.sqrt(this.tolerance / LOOSEST_PERIODIC),
        voltage,
      );
      if (coupling && Math.min(maxAbs(plain), isSettled ? Infinity : maxAbs(before.subarray(size))) > HOTTEST_STEADY)
        throw new Runaway(
          `This design is in thermal runaway: its mean losses take ${describeHotSpot(coupling, plain)} above 300 °C. Lower the losses there, or cool it better.`,
        );
      if (isSettled) {
        this.evaluate(state);
        return state;
      }
      if (coupling) warmTowards(coupling.temperatureIn(state), before.subarray(size), plain);
    }
    throw new SolveError(
      `No periodic state was found in ${MOST_PERIODS} periods. Try more time steps, or laws that are less steep.`,
    );
  }

  /**
   * Replaces each mean current by about the change of the start that would cause it. Gives the voltages to which the
   * currents would charge the device in one period.
   */
  precondition(currents: Float64Array[]): Float64Array[] {
    const { stages, system } = this;
    const charged = currents.map((current) => current.slice());
    this.solveWith(this.conductances, currents);
    this.solveWith(system.assembleCapacitance(), charged);
    for (const [k, current] of currents.entries()) {
      scale(charged[k], stages[stages.length - 1].time - stages[0].time);
      addScaled(current, 1, charged[k]);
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

  private solveWith(matrix: Matrix, loads: Float64Array[]): void {
    if (!this.jacobian.factor(Number.NaN, matrix))
      throw new SolveError("The conductivities span too many decades to find a periodic state.");
    this.jacobian.solve(loads);
  }

  /** The DC state at the mean voltages, and on top of it the electrostatic one for the rest. */
  private firstGuess(): Float64Array {
    const { system, coupling, stages } = this;
    const state = coupling ? new Steady(coupling, this.jacobian, this.tolerance, stages[0]).unheated() : this.vector();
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

  /** The mean current and losses of one period, and where it ends. It also leaves its mean conductances. */
  private period(start: Float64Array): Record<"current" | "losses" | "end", Float64Array> {
    const { system, coupling, stages } = this;
    const conductances = this.conductances.weights;
    const [current, losses] = [system.vector(), coupling?.heat.vector() ?? new Float64Array()];
    let states: Float64Array[] = [start.slice()];
    conductances.fill(0);
    const visit: Visitor = (stage, state) => {
      const share = shareOfRun(stage, stages);
      addScaled(current, share, system.current);
      coupling?.addLosses(state, share, losses);
      for (const medium of system.nonlinear.conductivity) medium.addTangent(share, conductances);
      if (stages.length > this.room / 2) states = [];
      states.push(state);
    };
    this.resume(stages, start, visit, this.lastPeriod);
    addScaled(conductances, 1, system.linear.conductivity.weights);
    this.lastPeriod = states.length === stages.length ? states : undefined;
    return { current, losses, end: states[states.length - 1] };
  }
}
