import { SolveError } from "../../base/errors.js";
import { formatValue } from "../../base/units.js";
import { clamp, largestAt } from "../../base/vectors.js";
import { axpy, maxNorm, setProducts } from "../../numerics/kernels/routines.js";
import { Integrator } from "../electric/integrator.js";
import type { Jacobian } from "../electric/jacobian.js";
import type { Stage } from "../time/schemes.js";
import { Branch } from "./branch.js";
import { type Coupling, isHeatedAt } from "./coupling.js";
import { FixedPoint } from "./fixed-point.js";
import { describeHotSpot, HOTTEST_FOLLOWED, HOTTEST_STEADY, Runaway } from "./runaway.js";
import { KELVIN_PER_TOLERANCE, Steady } from "./steady.js";

const [DEPTH, RESTART, MOST_ROUNDS] = [5, 6, 100];
/** The first field of a stage only serves to find its temperatures, so it is solved this many times less exactly. */
const FIRST_LOOSER = 1e3;
/** One round raises no temperature by more than this many kelvin. */
const MOST_WARMING = 50;
/** An accelerated move of more than so many plain ones comes from a secant that is rounding. */
const MOST_LEAP = 1e4;

/** Moves temperatures on towards a fixed point of heating, but never towards one from which they would run away. */
export function warmTowards(temperature: Float64Array, before: Float64Array, plain: Float64Array): void {
  let [agreement, plainSquare] = [0, 0];
  for (let i = 0; i < plain.length; i++) {
    agreement += (temperature[i] - before[i]) * (plain[i] - before[i]);
    plainSquare += (plain[i] - before[i]) ** 2;
  }
  const leap = temperature.reduce((sum, own, i) => sum + (own - before[i]) ** 2, 0);
  if (!(agreement > 0) || leap > MOST_LEAP ** 2 * plainSquare) temperature.set(plain);
  for (let i = 0; i < plain.length - 1; i++) temperature[i] = clamp(temperature[i], 1, before[i] + MOST_WARMING);
}

/** Marches field and heat together. Each stage solves them in turn until both settle. */
export class HeatedIntegrator extends Integrator {
  readonly branch: Branch;
  /** What the first round of the latest attempt added to the temperatures. */
  private firstRise: Float64Array = new Float64Array();

  constructor(
    private readonly coupling: Coupling,
    jacobian: Jacobian,
    tolerance: number,
    stages: Stage[],
  ) {
    super(coupling.system, jacobian, tolerance, stages);
    this.branch = new Branch(new Steady(coupling, jacobian, tolerance, stages[0]));
  }

  override vector(): Float64Array {
    return this.coupling.vector();
  }

  override start(guess?: Float64Array): Float64Array {
    const [stage] = this.stages;
    if (isHeatedAt(stage) && maxNorm(this.branch.steady.voltages) > 0) return this.branch.given(guess);
    const state = this.branch.steady.unheated();
    this.coupling.warm(state);
    this.impose(stage.time, state);
    this.solveField(stage, state, this.vector(), false);
    return state;
  }

  protected override evaluate(state: Float64Array): void {
    this.coupling.warm(state);
    super.evaluate(state);
  }

  protected override takeStored(state: Float64Array, stored: Float64Array): void {
    const { offset, heat } = this.coupling;
    super.takeStored(state, stored);
    setProducts(stored.subarray(offset), heat.capacity, state.subarray(offset));
  }

  protected override solve(stage: Stage, state: Float64Array, history: Float64Array): void {
    const { coupling } = this;
    const [guess, temperature] = [state.slice(), coupling.temperatureIn(state)];
    if (this.settles(stage, state, history)) return;
    // A guess may lie beyond the point of no return. From the temperatures without losses, heating can only rise to the solution.
    state.set(guess);
    temperature.set(
      coupling.heat.temperatureWith(coupling.temperatureIn(history).slice(), stage.time, stage.rate, temperature),
    );
    const unheated = state.slice();
    if (this.settles(stage, state, history)) return;
    throw new Runaway(
      `This design goes into thermal runaway by t = ${formatValue(stage.time, "time", 3)}, at ${describeHotSpot(coupling, coupling.temperatureIn(unheated), largestAt(this.firstRise))}. Lower the losses there, or cool it better.`,
      undefined,
      stage.time,
    );
  }

  private settles(stage: Stage, state: Float64Array, history: Float64Array): boolean {
    const { coupling } = this;
    const temperature = coupling.temperatureIn(state);
    let accelerator = new FixedPoint(DEPTH);
    for (let i = 0; i < temperature.length - 1; i++) temperature[i] = clamp(temperature[i], 1, HOTTEST_FOLLOWED);
    for (let round = 0, last = 0; round < MOST_ROUNDS; round++) {
      // Secants from far away keep the rounds from settling.
      if (round > 0 && round % RESTART === 0) accelerator = new FixedPoint(DEPTH);
      const isRough = round === 0 && coupling.feedsBack;
      coupling.warm(state);
      try {
        this.solveField(stage, state, history, true, isRough ? FIRST_LOOSER : 1);
      } catch (error) {
        // A hot spot can conduct too well to solve.
        if (error instanceof SolveError && maxNorm(temperature) > HOTTEST_STEADY) return false;
        throw error;
      }
      const sources = coupling.addLosses(state, 1, coupling.temperatureIn(history).slice());
      const [before, next] = [
        temperature.slice(),
        coupling.heat.temperatureWith(sources, stage.time, stage.rate, temperature),
      ];
      const hottest = maxNorm(next);
      if (round === 0) {
        this.firstRise = next.slice();
        axpy(this.firstRise, -1, before);
      }
      // Where σ falls with the temperature, the first rounds overshoot by far, but by less each time.
      const isBeyond = hottest > HOTTEST_FOLLOWED && ((round > 2 && hottest >= last) || !coupling.feedsBack);
      if (!Number.isFinite(hottest) || isBeyond) return false;
      last = hottest;
      const tolerance = !coupling.feedsBack
        ? Infinity
        : isRough
          ? -1
          : (KELVIN_PER_TOLERANCE * this.tolerance) / hottest;
      if (accelerator.advance(temperature, next, tolerance)) return hottest <= HOTTEST_FOLLOWED;
      warmTowards(temperature, before, next);
    }
    return false;
  }
}
