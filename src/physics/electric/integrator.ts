import { SolveError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";
import { voltageOf } from "../../device/waveforms/electrode.js";
import { axpy, innerProduct, maxNorm } from "../../numerics/kernels/routines.js";
import { type Allocate, withLentVectors } from "../../numerics/kernels/workspace.js";
import { Extrapolator } from "../time/extrapolator.js";
import { HISTORY_DEPTH, type Stage } from "../time/schemes.js";
import type { Jacobian } from "./jacobian.js";
import { Newton } from "./newton.js";
import type { System } from "./system.js";

/** Called with each solved stage. The state is the caller's to keep. */
export type Visitor = (stage: Stage, state: Float64Array, power: number) => void;

/** The states of a similar design at the same stages. They change how fast a solve converges, not to what. */
export type WarmStart = readonly Float64Array[];

/** Marches a system through stages. A state is a potential, which the values of another field may follow. */
export class Integrator {
  protected readonly newton: Newton;
  private lifts: Float64Array[] | undefined;

  constructor(
    protected readonly system: System,
    protected readonly jacobian: Jacobian,
    protected readonly tolerance: number,
    protected readonly stages: Stage[],
  ) {
    this.newton = new Newton(system, jacobian, tolerance, voltageScale(system, stages));
  }

  vector(): Float64Array {
    return this.system.vector();
  }

  /** Solves the start, which is the first stage, and all that follow. `guess` is for the start. */
  run(visit: Visitor, guide?: WarmStart, guess: Float64Array | undefined = guide?.[0]): void {
    const { stages } = this;
    if (stages.length > 1 && !guide) this.findLifts();
    const state = this.start(guess);
    visit(stages[0], state, innerProduct(this.system.current, state));
    this.resume(stages, state, visit, guide);
  }

  /** Leaves the system evaluated there. */
  start(guess?: Float64Array): Float64Array {
    const state = guess?.slice() ?? this.vector();
    this.impose(this.stages[0].time, state);
    this.solve(this.stages[0], state, this.vector(), guess !== undefined);
    return state;
  }

  /** Solves the stages after the first, which must be a step with the state `start`. */
  resume(stages: Stage[], start: Float64Array, visit: Visitor, guide?: WarmStart): void {
    if (stages.length < 2) return;
    if (!guide) this.findLifts();
    withLentVectors((allocate) => this.march(stages, start, visit, guide, allocate));
  }

  private march(
    stages: Stage[],
    start: Float64Array,
    visit: Visitor,
    guide: WarmStart | undefined,
    allocate: Allocate,
  ): void {
    const [history, guess] = times(2, () => allocate(start.length));
    const extrapolator = new Extrapolator(allocate);
    const stores: Float64Array[] = [];
    const remember = (stage: Stage, state: Float64Array): void => {
      stores.unshift(stores.length === HISTORY_DEPTH ? (stores.pop() as Float64Array) : allocate(start.length));
      this.takeStored(state, stores[0]);
      history.set(state);
      if (guide) axpy(history, -1, guide[stage.index]);
      extrapolator.push(stage.time, history);
    };
    this.evaluate(start);
    remember(stages[0], start);
    for (const stage of stages.slice(1)) {
      extrapolator.predict(stage.time, guess);
      if (guide) axpy(guess, 1, guide[stage.index]);
      const state = guess.slice();
      this.impose(stage.time, state);
      history.fill(0);
      for (let back = 0; back < stage.history.length; back++) axpy(history, stage.history[back], stores[back]);
      this.solve(stage, state, history, true);
      remember(stage, state);
      visit(stage, state, innerProduct(this.system.current, state));
    }
  }

  protected evaluate(state: Float64Array): void {
    this.system.evaluate(state);
  }

  /** What the time derivative is taken of, at the state that was evaluated last. */
  protected takeStored(_state: Float64Array, stored: Float64Array): void {
    stored.set(this.system.charge);
  }

  protected solve(stage: Stage, state: Float64Array, history: Float64Array, guessed: boolean): void {
    this.solveField(stage, state, history, guessed);
  }

  protected solveField(
    { rate, time }: Stage,
    state: Float64Array,
    history: Float64Array,
    guessed: boolean,
    looser?: number,
  ): void {
    const when = rate === 0 ? "for the DC steady state" : `at t = ${time.toPrecision(4)} s`;
    this.newton.solve(this.potentialIn(state), { rate, history }, guessed, when, looser);
  }

  private potentialIn(state: Float64Array): Float64Array {
    return state.subarray(0, this.system.discretization.size);
  }

  /** Sets the electrodes' voltages. The change spreads capacitively, or the elements on the electrode would take all of it. */
  protected impose(time: number, state: Float64Array): void {
    const potential = this.potentialIn(state);
    const { driven } = this.system;
    const { free } = this.system.discretization;
    driven.forEach((electrode, k) => {
      const voltage = voltageOf(electrode, time);
      const lift = this.lifts?.[k];
      if (lift && electrode.parts.length > 0) axpy(potential, voltage - potential[free + k], lift);
      potential[free + k] = voltage;
    });
  }

  /** The electrostatic potential for one volt on each driven electrode. */
  protected findLifts(): void {
    if (this.lifts) return;
    const { system, jacobian } = this;
    const { driven } = system;
    const { free } = system.discretization;
    const units = driven.map((_, k) => system.vector().fill(-1, free + k, free + k + 1));
    this.lifts = driven.map(() => system.vector());
    system.updateTerms(system.vector());
    const capacitance = system.assembleCapacitance();
    system.discretization.matrices.multiply(capacitance, units, this.lifts);
    if (!jacobian.factor(Number.NaN, capacitance))
      throw new SolveError("The permittivities span too many decades to solve.");
    jacobian.solve(this.lifts);
  }
}

/** The largest voltage that any electrode has at any stage. */
export function voltageScale(system: System, stages: Stage[]): number {
  return maxNorm(system.driven.flatMap((electrode) => stages.map((stage) => voltageOf(electrode, stage.time))));
}
