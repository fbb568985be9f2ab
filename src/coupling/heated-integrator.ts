import { FixedPoint } from "../base/fixed-point.js";
import { formatValue } from "../base/units.js";
import { clamp, maxAbs } from "../base/vectors.js";
import { Integrator } from "../eqs/integrator.js";
import type { Jacobian } from "../eqs/jacobian.js";
import type { Stage } from "../time/schemes.js";
import { Branch } from "./branch.js";
import { type Coupling, isHeatedAt } from "./coupling.js";
import { describeHotSpot, HOTTEST_FOLLOWED, Runaway } from "./runaway.js";
import { KELVIN_PER_TOLERANCE, Steady } from "./steady.js";

const [DEPTH, MOST_ROUNDS] = [5, 100];
/** The first field of a stage only serves to find its temperatures, so it is solved this many times less exactly. */
const FIRST_LOOSER = 1e3;
/** One round raises no temperature by more than this many kelvin. */
const MOST_WARMING = 50;

/** Moves temperatures on towards a fixed point of heating, but never towards one from which they would run away. */
export function warmTowards(temperature: Float64Array, before: Float64Array, plain: Float64Array): void {
  let agreement = 0;
  for (let i = 0; i < plain.length; i++) agreement += (temperature[i] - before[i]) * (plain[i] - before[i]);
  if (!(agreement > 0)) temperature.set(plain);
  for (let i = 0; i < plain.length - 1; i++) temperature[i] = clamp(temperature[i], 1, before[i] + MOST_WARMING);
}

/** Marches field and heat together. Each stage solves them in turn until both settle. */
export class HeatedIntegrator extends Integrator {
  readonly branch: Branch;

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
    if (isHeatedAt(stage) && maxAbs(this.branch.steady.voltages) > 0) return this.branch.given(guess);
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
    for (let i = 0; i < heat.capacity.length; i++) stored[offset + i] = heat.capacity[i] * state[offset + i];
  }

  protected override solve(stage: Stage, state: Float64Array, history: Float64Array): void {
    const { coupling } = this;
    const temperature = coupling.temperatureIn(state);
    const accelerator = new FixedPoint(DEPTH);
    for (let i = 0; i < temperature.length - 1; i++) temperature[i] = clamp(temperature[i], 1, HOTTEST_FOLLOWED);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const isRough = round === 0 && coupling.feedsBack;
      coupling.warm(state);
      this.solveField(stage, state, history, true, isRough ? FIRST_LOOSER : 1);
      const sources = coupling.addLosses(state, 1, coupling.temperatureIn(history).slice());
      const [before, next] = [
        temperature.slice(),
        coupling.heat.temperatureWith(sources, stage.time, stage.rate, temperature),
      ];
      const hottest = maxAbs(next);
      const tolerance = !coupling.feedsBack
        ? Infinity
        : isRough
          ? -1
          : (KELVIN_PER_TOLERANCE * this.tolerance) / hottest;
      const isSettled = accelerator.advance(temperature, next, tolerance);
      if (isSettled && hottest <= HOTTEST_FOLLOWED) return;
      if (isSettled || !(maxAbs(before) < HOTTEST_FOLLOWED || hottest < HOTTEST_FOLLOWED)) break;
      warmTowards(temperature, before, next);
    }
    throw new Runaway(
      `This design goes into thermal runaway by t = ${formatValue(stage.time, "time", 3)}, at ${describeHotSpot(coupling, temperature)}. Lower the losses there, or cool it better.` +
        " If time.steps is given, shorter steps place that instant better.",
    );
  }
}
