import { mapValues, maxAbs } from "../../base/vectors.js";
import { followingChanges, halveSteps } from "../time/grid.js";
import type { Model } from "./model.js";
import { type Estimate, sizesOf, type Trace, trace } from "./trace.js";

/** The error over what halving the steps changes. Stiff modes keep sdirk2 from its ideal 4/3. */
const ERROR_OVER_CHANGE = { firstOrder: 2, sdirk2: 1.5 };
/** A grid that is fine throughout is compared with every so many of its steps, which costs far less than halving them. */
const THINNING = 12;
/** A thinned grid stands for its own while no quantity changes by more than this. */
const THINNING_CHANGE = 0.05;
/** The errors that a check of fixed steps has to show. */
const SHOWN = 0.1;

/** A run on fewer steps than a model has, which still behaves as it does. */
export interface Thinned {
  model: Model;
  trace: Trace;
}

/** The top of the parabola through three levels from the `first`, and when that is. It has none if it opens upwards. */
function topOf(times: number[], levels: number[], first: number): { time: number; level: number } | undefined {
  const [before, after] = [times[first + 1] - times[first], times[first + 2] - times[first + 1]];
  const [rise, fall] = [(levels[first + 1] - levels[first]) / before, (levels[first + 1] - levels[first + 2]) / after];
  const [slope, bend] = [(rise * after - fall * before) / (before + after), (2 * (rise + fall)) / (before + after)];
  return bend > 0
    ? { time: times[first + 1] + slope / bend, level: levels[first + 1] + slope ** 2 / (2 * bend) }
    : undefined;
}

/**
 * The highest that a maximum's level gets in each pair of a model's halved steps, by the parabola through its three
 * values. A skewed crest just inside a pair escapes that, so the parabola across the highest end has half a say.
 */
export function crestsOf({ times, landmarks }: Model, levels: number[]): number[] {
  const corners = new Set(landmarks.corners);
  const crests: number[] = [];
  for (let n = 1; n < levels.length; n += 2) {
    const end = levels[n - 1] > levels[n + 1] ? n - 1 : n + 1;
    const isSmooth = end > 0 && end < levels.length - 1 && !corners.has(times[end]);
    const [own, across] = [n, end].map((middle) => {
      const top = middle === n || isSmooth ? topOf(times, levels, middle - 1) : undefined;
      const isWithin = top && top.time > times[Math.max(n, middle) - 1] && top.time < times[Math.min(n, middle) + 1];
      return isWithin ? top.level : levels[end];
    });
    crests.push(Math.max(own, (own + across) / 2));
  }
  return crests;
}

/** Under either scheme, a rate of change is only right to first order. */
const isFirstOrder = ({ problem: { time, quantities } }: Model, name: string): boolean =>
  time.scheme === "euler" || quantities[name].kind.isRate === true;

/** How much a rate of change itself changes over the halved step that leads up to it. That step's error is about as large. */
export function approachError(halved: Model, levels: number[], name: string): number {
  const { kind, values } = halved.problem.quantities[name];
  const n = kind.isRate ? halved.times.indexOf(halved.instantNear(values.at as number)) : 0;
  return n > 0 ? Math.abs(levels[n] - levels[n - 1]) : 0;
}

/** Each quantity's error, given a run on halved steps and its model. */
export function errorsAgainst(model: Model, readings: Trace["readings"], halved: Trace): Record<string, Estimate> {
  return mapValues(sizesOf(model, halved), (size, name) => {
    const [{ value, time = 0 }, levels] = [readings[name], halved.levels[name]];
    // Both runs may overshoot a relaxation alike, but at different steps. So a peak is compared at its own instant too.
    const { maximum, leastCounts } = model.problem.quantities[name].kind;
    const others = maximum
      ? [maxAbs(crestsOf(model, levels)), levels[model.times.indexOf(model.instantNear(time))]].map((level) =>
          leastCounts ? 1 / level : level,
        )
      : [halved.readings[name].value];
    const factor = ERROR_OVER_CHANGE[isFirstOrder(model, name) ? "firstOrder" : "sdirk2"];
    // Chosen steps are few and long, so the last one's error can cancel that of all the others in the comparison.
    const hidden = model.problem.time.tolerance ? approachError(model, levels, name) / 2 : 0;
    return { error: Math.max(hidden, factor * maxAbs(others.map((other) => value - other))), size };
  });
}

/** The model's grid with the steps added that it lacks to follow the voltages and the first relaxation at all. */
export function followingGrid(model: Model, values: ArrayLike<number>, times: number[] = model.times): number[] {
  return followingChanges(times, model.landmarks, model.problem.device.electrodes, model.firstRelaxation(values));
}

/** Every so many steps between two landmarks. Undefined if that leaves fewer than `least` between any two. */
function everyNth({ times, landmarks }: Model, stride: number, least: number): number[] | undefined {
  const isLandmark = new Set(landmarks.all);
  const marks = times.flatMap((time, n) => (isLandmark.has(time) ? [n] : []));
  const kept = [times[0]];
  for (let k = 1; k < marks.length; k++) {
    const steps = marks[k] - marks[k - 1];
    const count = Math.max(1, Math.floor(steps / stride));
    if (count < least) return undefined;
    for (let part = 1; part <= count; part++) kept.push(times[marks[k - 1] + Math.round((steps * part) / count)]);
  }
  return kept;
}

function ifAlike(model: Model, values: ArrayLike<number>, readings: Trace["readings"]): Thinned | undefined {
  const own = trace(model, values, SHOWN);
  const isAlike = ([name, size]: [string, number]): boolean =>
    Math.abs(readings[name].value - own.readings[name].value) <= THINNING_CHANGE * size;
  return Object.entries(sizesOf(model, own)).every(isAlike) ? { model, trace: own } : undefined;
}

/** The run on every `THINNING`th step, if that is coarser everywhere, follows the voltages and gives about the same. */
export function farThinned(model: Model, values: ArrayLike<number>, readings: Trace["readings"]): Thinned | undefined {
  const fewer = model.times.length > THINNING ? everyNth(model, THINNING, 2) : undefined;
  const follows = fewer && followingGrid(model, values, fewer).length === fewer.length;
  return follows ? ifAlike(model.on(fewer), values, readings) : undefined;
}

/** The run on every third step, if that gives about the same. */
export function thinned(model: Model, values: ArrayLike<number>, readings: Trace["readings"]): Thinned | undefined {
  const fewer = model.times.length > THINNING ? everyNth(model, 3, 1) : undefined;
  return fewer && ifAlike(model.on(fewer), values, readings);
}

/**
 * The error that a model's time grid leaves in each of a design's `readings`. `far` is what `farThinned` gave.
 * Undefined if the grid is so far from following the voltages that measuring it would not be cheap.
 */
export function stepErrors(
  model: Model,
  values: ArrayLike<number>,
  readings: Trace["readings"],
  far?: Thinned,
): Record<string, Estimate> | undefined {
  if (far)
    return mapValues(sizesOf(model, far.trace), (size, name) => {
      const change = Math.abs(readings[name].value - far.trace.readings[name].value);
      return { error: (1.5 * change) / (THINNING ** (isFirstOrder(model, name) ? 1 : 1.5) - 1), size };
    });
  // Two grids that both pass over a fast change would agree on the same wrong value.
  const { tolerance } = model.problem.time;
  const following = tolerance ? model.times : followingGrid(model, values);
  if (following.length > 200 + 4 * model.times.length) return undefined;
  const halved = model.on(halveSteps(following));
  return errorsAgainst(halved, readings, trace(halved, values, tolerance ?? SHOWN));
}
