import { SolveError } from "../base/errors.js";
import { addScaled, dot, maxAbs } from "../base/vectors.js";
import { voltageOf } from "../time/electrode.js";
import { Extrapolator } from "../time/extrapolator.js";
import { HISTORY_DEPTH, type Stage } from "../time/schemes.js";
import type { Jacobian } from "./jacobian.js";
import { type Balance, Newton } from "./newton.js";
import type { System } from "./system.js";

/** Called with each solved stage. The potential is the caller's to keep. */
export type Visitor = (stage: Stage, potential: Float64Array, power: number) => void;

/** The potentials of a similar design at the same stages. They change how fast a solve converges, not to what. */
export type Guide = readonly Float64Array[];

/** Marches a system through stages. */
export class Integrator {
  private readonly newton: Newton;
  private lifts: Float64Array[] | undefined;

  constructor(
    private readonly system: System,
    private readonly jacobian: Jacobian,
    tolerance: number,
    stages: Stage[],
  ) {
    this.newton = new Newton(system, jacobian, tolerance, voltageScale(system, stages));
  }

  /** Solves the DC start, which is the first stage, and all that follow. `guess` is for the start. */
  run(stages: Stage[], visit: Visitor, guide?: Guide, guess: Float64Array | undefined = guide?.[0]): void {
    const [first] = stages;
    if (stages.length > 1 && !guide) this.findLifts();
    const potential = this.start(first, guess);
    visit(first, potential, dot(potential, this.system.current));
    this.resume(stages, potential, visit, guide);
  }

  start(stage: Stage, guess?: Float64Array): Float64Array {
    const potential = guess?.slice() ?? this.system.vector();
    this.impose(stage.time, potential);
    this.solve(stage, potential, { rate: 0, history: this.system.vector() }, guess !== undefined);
    return potential;
  }

  /** Solves the stages after the first, which must be a step with the potential `start`. */
  resume(stages: Stage[], start: Float64Array, visit: Visitor, guide?: Guide): void {
    const { system } = this;
    if (stages.length > 1 && !guide) this.findLifts();
    const history = system.vector();
    const extrapolator = new Extrapolator();
    const remember = (stage: Stage, potential: Float64Array): void => {
      history.set(potential);
      if (guide) addScaled(history, -1, guide[stage.index]);
      extrapolator.push(stage.time, history);
    };
    system.evaluate(start);
    const charges: Float64Array[] = [system.charge.slice()];
    remember(stages[0], start);
    for (const stage of stages.slice(1)) {
      const potential = system.vector();
      extrapolator.predict(stage.time, potential);
      if (guide) addScaled(potential, 1, guide[stage.index]);
      this.impose(stage.time, potential);
      history.fill(0);
      for (let back = 0; back < stage.history.length; back++) addScaled(history, stage.history[back], charges[back]);
      this.solve(stage, potential, { rate: stage.rate, history }, true);

      const charge = charges.length === HISTORY_DEPTH ? (charges.pop() as Float64Array) : system.vector();
      charge.set(system.charge);
      charges.unshift(charge);
      remember(stage, potential);
      visit(stage, potential, dot(potential, system.current));
    }
  }

  private solve(stage: Stage, potential: Float64Array, balance: Balance, guessed: boolean): void {
    if (guessed && this.newton.iterate(potential, balance)) return;
    if (this.newton.fromLinear(potential, balance)) return;
    const when = stage.rate === 0 ? "for the DC steady state" : `at t = ${stage.time.toPrecision(4)} s`;
    throw new SolveError(
      `Newton's method did not converge ${when}. The conductivities may span too many decades: ` +
        "make a law less steep, or declare a well-conducting region as an electrode.",
    );
  }

  /** Sets the electrodes' voltages. The change spreads capacitively, or the elements on the electrode would take all of it. */
  private impose(time: number, potential: Float64Array): void {
    const { driven } = this.system;
    const { free } = this.system.discretization;
    driven.forEach((electrode, k) => {
      const voltage = voltageOf(electrode, time);
      const lift = this.lifts?.[k];
      if (lift && electrode.parts.length > 0) addScaled(potential, voltage - potential[free + k], lift);
      potential[free + k] = voltage;
    });
  }

  /** The electrostatic potential for one volt on each driven electrode. */
  private findLifts(): void {
    if (this.lifts) return;
    const { system, jacobian } = this;
    const { driven } = system;
    const { free } = system.discretization;
    const units = driven.map((_, k) => system.vector().fill(-1, free + k, free + k + 1));
    this.lifts = driven.map(() => system.vector());
    system.updateMedia(system.vector());
    const capacitance = system.assembleCapacitance();
    system.discretization.network.multiply(capacitance, units, this.lifts);
    if (!jacobian.factor(Number.NaN, capacitance))
      throw new SolveError("The permittivities span too many decades to solve.");
    jacobian.solve(this.lifts);
  }
}

/** The largest voltage that any electrode has at any stage. */
export function voltageScale(system: System, stages: Stage[]): number {
  return maxAbs(system.driven.flatMap((electrode) => stages.map((stage) => voltageOf(electrode, stage.time))));
}
