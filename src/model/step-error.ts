import { extent, intervalOf, mapValues, maxAbs } from "../base/vectors.js";
import type { Guide } from "../eqs/integrator.js";
import { spanOf } from "../geometry/mesh.js";
import type { Reading } from "../quantities/quantity.js";
import { voltageOf } from "../time/electrode.js";
import { followingVoltages, halveSteps } from "../time/grid.js";
import { type Stage, stagesOf } from "../time/schemes.js";
import type { Model, Solution } from "./model.js";

/** The error over what halving the steps changes. Stiff modes keep sdirk2 from its ideal 4/3. */
const ERROR_OVER_CHANGE = { euler: 2, sdirk2: 1.5 };
/** A signed quantity that passes near zero is judged against this share of its natural size instead of itself. */
const NEAR_ZERO = 1e-3;
/** And a positive one that has died away, against this share of what it was. */
const DIED_AWAY = 1e-12;
const LEAST_KELVIN = 2;
/** The error in the potentials that a check of fixed steps can bear. */
const ROUGH = 1e-5;
/** With this, a maximum's level is known down to 85% of it. */
const TRACING_SHARPNESS = 100;
/** A grid is first compared with every so many of its steps, which costs far less than halving them. */
const THINNING = 12;
/** If that changes no quantity by more than this, even a scheme of first order is within 0.5%. */
const THINNING_CHANGE = 0.05;

/** A solved design, without its fields. */
export interface Trace {
  readings: Record<string, Reading>;
  /** Each quantity's level at each step. */
  levels: Record<string, number[]>;
  start: Float64Array;
}

export interface TraceOptions {
  start?: Float64Array;
  guide?: Guide;
  onStep?(step: number, steps: number): void;
}

/** Solves only as exactly as measuring the error of the steps needs. */
export function trace(model: Model, values: ArrayLike<number>, { start, guide, onStep }: TraceOptions = {}): Trace {
  const { time, solver, quantities } = model.problem;
  const levels = mapValues(quantities, (): number[] => []);
  let step = 0;
  const { readings, trajectory } = model.solve(values, {
    start,
    guide,
    memory: model.leastMemory,
    sharpness: TRACING_SHARPNESS,
    tolerance: Math.max(solver.tolerance, time.tolerance ? 1e-5 * time.tolerance : ROUGH),
    visit: ({ isStep }, _, observed) => {
      if (!isStep) return;
      for (const name in levels) levels[name].push(observed[name].level());
      onStep?.(step++, model.times.length - 1);
    },
  });
  return { readings, levels, start: trajectory.at(0) };
}

/** The highest that a maximum's level gets in each pair of halved steps, by the parabola through its three values. */
export function crestsOf(levels: number[]): number[] {
  const crests: number[] = [];
  for (let n = 1; n < levels.length; n += 2) {
    const [slope, bend] = [(levels[n + 1] - levels[n - 1]) / 2, 2 * levels[n] - levels[n - 1] - levels[n + 1]];
    crests.push(bend > Math.abs(slope) ? levels[n] + slope ** 2 / (2 * bend) : Math.max(levels[n - 1], levels[n + 1]));
  }
  return crests;
}

/** The size below which a quantity counts as zero: a small share of what the largest voltage would make of it. */
export function nearZero({ problem, times }: Model, name: string): number {
  const { electrodes, shape } = problem.device;
  const { positive, dimension } = problem.quantities[name].kind;
  if (dimension !== "voltage" && (positive || dimension !== "field")) return 0;
  const voltage = maxAbs(electrodes.flatMap((electrode) => times.map((time) => voltageOf(electrode, time))));
  return (NEAR_ZERO * voltage) / (dimension === "field" ? spanOf(shape.mesh.coordinates) : 1);
}

/** The size against which each quantity's error is judged. */
function sizesOf(model: Model, { readings, levels }: Trace): Record<string, number> {
  return mapValues(readings, ({ value }, name) => {
    const { dimension, positive } = model.problem.quantities[name].kind;
    const [low, high] = extent(levels[name]);
    // What counts of a temperature is how far it moves.
    if (dimension === "temperature") return Math.max(LEAST_KELVIN, high - low);
    return Math.max(
      Math.abs(value),
      (positive || dimension === "voltage" || dimension === "field" ? DIED_AWAY : NEAR_ZERO) * maxAbs([low, high]),
      nearZero(model, name),
    );
  });
}

/** Each quantity's relative error, given a run on halved steps. */
export function errorsAgainst(model: Model, readings: Trace["readings"], halved: Trace): Record<string, number> {
  const { quantities, time } = model.problem;
  return mapValues(sizesOf(model, halved), (size, name) => {
    const better = quantities[name].kind.maximum ? maxAbs(crestsOf(halved.levels[name])) : halved.readings[name].value;
    return (ERROR_OVER_CHANGE[time.scheme] * Math.abs(readings[name].value - better)) / size || 0;
  });
}

/** Every `THINNING`th step, if that leaves a grid that is coarser everywhere and still follows the voltages. */
function thinned({ times, landmarks, problem }: Model): number[] | undefined {
  const isLandmark = new Set(landmarks.all);
  const marks = times.flatMap((time, n) => (isLandmark.has(time) ? [n] : []));
  const kept = [times[0]];
  for (let k = 1; k < marks.length; k++) {
    const steps = marks[k] - marks[k - 1];
    const count = Math.floor(steps / THINNING);
    if (count < 2) return undefined;
    for (let part = 1; part <= count; part++) kept.push(times[marks[k - 1] + Math.round((steps * part) / count)]);
  }
  return followingVoltages(kept, landmarks, problem.device.electrodes).length === kept.length ? kept : undefined;
}

/** A run's potentials at about the times of other stages, if it has kept them. */
function guideFor(
  others: Stage[],
  { stages, trajectory: { guide } }: Pick<Solution, "stages" | "trajectory">,
): Guide | undefined {
  const times = stages.map(({ time }) => time);
  return (
    guide &&
    others.map(({ time }) => guide[time < times[times.length - 1] ? intervalOf(times, time) : times.length - 1])
  );
}

/**
 * The relative error that a model's time grid leaves in each of a design's `readings`.
 * `run` is the solution behind them, which makes this quicker. Undefined if the grid is so far from following the voltages that measuring it would not be cheap.
 */
export function stepErrors(
  model: Model,
  values: ArrayLike<number>,
  readings: Trace["readings"],
  run?: Pick<Solution, "stages" | "trajectory">,
): Record<string, number> | undefined {
  if (model.times.length < 2) return {};
  const start = run?.trajectory.at(0);
  const isChosen = model.problem.time.tolerance !== undefined;
  const fewer = isChosen ? undefined : thinned(model);
  if (fewer) {
    const rough = trace(model.on(fewer), values, {
      start,
      guide: run && guideFor(stagesOf(model.problem.time.scheme, fewer), run),
    });
    const changes = mapValues(
      sizesOf(model, rough),
      (size, name) => Math.abs(readings[name].value - rough.readings[name].value) / size || 0,
    );
    if (maxAbs(Object.values(changes)) <= THINNING_CHANGE)
      return mapValues(changes, (change) => change / (THINNING - 1));
  }
  // Two grids that both pass over a fast change would agree on the same wrong value.
  const following = isChosen
    ? model.times
    : followingVoltages(model.times, model.landmarks, model.problem.device.electrodes);
  if (following.length > 200 + 4 * model.times.length) return undefined;
  return errorsAgainst(model, readings, trace(model.on(halveSteps(following)), values, { start }));
}
