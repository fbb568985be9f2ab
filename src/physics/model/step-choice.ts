/**
 * Chooses time steps to a tolerance. A design is solved on a grid and on its halved steps, which gives each quantity's
 * error and each step's share in it. The steps with large shares are cut, and that is repeated.
 */

import { SolveError } from "../../base/errors.js";
import { addScaled, dot, mapValues, maxAbs, sumOf } from "../../base/vectors.js";
import { Runaway } from "../coupling/runaway.js";
import { approaching, halveSteps, MOST_STEPS, splitSteps } from "../time/grid.js";
import type { Model } from "./model.js";
import { approachError, crestsOf, errorsAgainst, followingGrid } from "./step-error.js";
import { type Estimate, nearlyCancels, relativeOf, type Trace, type TraceOptions, trace } from "./trace.js";

/** A new grid is aimed at this share of the tolerance, so that it passes at once and suits nearby designs too. */
const AIM = 0.5;
/** One round multiplies the steps by at most this, since errors on a far coarser grid say little. */
const MOST_GROWTH = 8;
/** A round that leaves more than this share of the error has refined the wrong steps. The next refines all. */
const GOOD_PROGRESS = 0.7;
/** On fewer steps, halving may gain far less than the scheme's order promises. So they are also quartered. */
const FEW_STEPS = 24;
/** A quantity that nearly cancels is not worth more steps than this, and fewer under a tolerance beyond the usual one. */
const MOST_FOR_CANCELLING = { steps: 1000, tolerance: 0.005 };
/** The step that leads up to a rate of change is not cut below this share of the run, where noise would take over. */
const SHORTEST_APPROACH = 1e-7;

/** A runaway is believed once it happens within a step that is this share of the time before it. */
const [RUNAWAY_PLACED, MOST_RUNAWAYS] = [0.005, 60];

/** By how much the two runs part in each step. */
function partingsOf(name: string, rough: Trace, fine: Trace): number[] {
  const gaps = rough.levels[name].map((level, n) => level - fine.levels[name][2 * n]);
  return gaps.slice(1).map((gap, n) => gap - gaps[n]);
}

/**
 * The errors of the steps by halving them. Those of an integral add up with their signs, and may cancel in this
 * comparison though not in the truth. So it is at least as far off as if they were independent.
 */
function estimatesOf(halved: Model, rough: Trace, fine: Trace): Record<string, Estimate> {
  return mapValues(errorsAgainst(halved, rough.readings, fine), ({ error, size }, name) => {
    const parts = halved.problem.quantities[name].kind.integrated ? partingsOf(name, rough, fine) : [];
    return { error: Math.max(error, Math.sqrt(dot(parts, parts))), size };
  });
}

/** Each step's share of a quantity's error: how much the two runs part in it, up to the instant that counts. */
function errorSharesOf(model: Model, halved: Model, name: string, rough: Trace, fine: Trace): Float64Array {
  const { kind, values } = model.problem.quantities[name];
  const { times } = model;
  const until = fine.readings[name].time ?? (values.at as number | undefined) ?? Infinity;
  const partings = partingsOf(name, rough, fine);
  const crests = kind.maximum ? crestsOf(halved, fine.levels[name]) : [];
  const reached = maxAbs(fine.levels[name].filter((_, n) => n % 2 === 0));
  const shares = new Float64Array(times.length - 1).map((_, n) => {
    const missed = Math.max(0, (crests[n] ?? 0) - reached);
    return missed + (times[n] < until ? Math.abs(partings[n]) : 0);
  });
  const total = sumOf(shares);
  return shares.map((part) => (total > 0 ? part / total : 1 / shares.length));
}

/** Into how many parts to cut each step, so that few steps bring the sum of their errors down to the aim. */
function partsFor(errors: Float64Array, order: number): Float64Array {
  const at = (effort: number): Float64Array =>
    errors.map((error) => Math.ceil(effort * error ** (1 / (order + 1))) || 1);
  let effort = 0.1;
  for (; ; effort *= 1.1) {
    const parts = at(effort);
    const left = sumOf(errors.map((error, n) => error / parts[n] ** order));
    if (left <= AIM || sumOf(parts) > MOST_GROWTH * parts.length) return parts;
  }
}

/**
 * A rate of change errs by about half its own change over the step that leads up to it, whatever the steps before.
 * This is the grid with such steps cut, where they alone would miss the aim.
 */
function approachingRates(
  model: Model,
  halved: Model,
  fine: Trace,
  estimates: Record<string, Estimate>,
  tolerance: number,
): number[] {
  const { times } = model;
  const shortest = SHORTEST_APPROACH * (times[times.length - 1] - times[0]);
  return Object.entries(model.problem.quantities).reduce((grid, [name, { kind, values }]) => {
    const n = kind.isRate ? times.indexOf(model.instantNear(values.at as number)) : 0;
    if (n === 0 || relativeOf(estimates[name]) <= AIM * tolerance) return grid;
    const step = times[n] - times[n - 1];
    const excess = approachError(halved, fine.levels[name], name) / (AIM * tolerance * estimates[name].size);
    return excess > 1 ? approaching(grid, times[n], Math.max(shortest, step / (3 * excess))) : grid;
  }, times);
}

export interface ChoiceListener extends Pick<TraceOptions, "onStep"> {
  onGrid?(steps: number, error: number): void;
}

/** A model, and the errors that its steps leave in one design. */
export interface Choice {
  model: Model;
  estimates: Record<string, Estimate>;
}

/** Over a long step, heating can seem to run away when it does not. This gives the step to cut, if that may be so. */
function suspectStep(error: unknown, times: number[], runaways: number): number | undefined {
  if (!(error instanceof Runaway) || error.time === undefined || runaways > MOST_RUNAWAYS) return undefined;
  const step = times.findLastIndex((time) => time < (error.time as number));
  const isPlaced = times[step + 1] - times[step] < RUNAWAY_PLACED * (times[step + 1] - times[0]);
  return runaways > 3 && isPlaced ? undefined : step;
}

/**
 * The model itself if its grid keeps this design's quantities within the tolerance, and otherwise the model on a
 * finer grid that does. Each round either lowers the error or doubles the steps, so this always ends. A quantity that
 * nearly cancels may be left beyond the tolerance.
 */
export function chooseSteps(
  first: Model,
  values: ArrayLike<number>,
  tolerance: number,
  { onStep, onGrid }: ChoiceListener = {},
): Choice {
  const { scheme } = first.problem.time;
  const order = scheme === "euler" ? 1 : 2;
  const relaxes = first.times[1] - first.times[0] > first.firstRelaxation(values);
  let model = relaxes ? first.on(followingGrid(first, values)) : first;
  const mostForCancelling =
    first.landmarks.all.length + MOST_FOR_CANCELLING.steps * Math.min(1, MOST_FOR_CANCELLING.tolerance / tolerance);
  let lastError = Infinity;
  let start: Float64Array | undefined;
  let runaways = 0;
  for (let needed = model.times.length; needed <= MOST_STEPS; ) {
    const { times } = model;
    const halved = model.on(halveSteps(times));
    let [rough, fine]: Trace[] = [];
    try {
      rough = trace(model, values, tolerance, { start, onStep });
      start = rough.start;
      fine = trace(halved, values, tolerance, { start, onStep });
    } catch (error) {
      const step = suspectStep(error, times, ++runaways);
      if (step === undefined) throw error;
      model = model.on(splitSteps(times, (n) => (n === step || n === step - 1 ? 4 : 1)));
      continue;
    }
    const estimates = estimatesOf(halved, rough, fine);
    const isWorthSteps = ([name]: [string, Estimate]): boolean =>
      times.length < mostForCancelling || !nearlyCancels(halved, fine, name);
    const pursued = Object.entries(estimates).filter(isWorthSteps);
    const worst = (): number => maxAbs(pursued.map(([, estimate]) => relativeOf(estimate)));
    if (times.length <= FEW_STEPS && worst() <= tolerance) {
      const { readings } = trace(model.on(halveSteps(halved.times)), values, tolerance, { start, onStep });
      for (const [name, estimate] of pursued) {
        const [whole, half] = [rough, fine].map((own) => Math.abs(own.readings[name].value - readings[name].value));
        estimate.error = Math.max(estimate.error, whole + half / 2);
      }
    }
    const error = worst();
    onGrid?.(times.length - 1, maxAbs(Object.values(estimates).map(relativeOf)));
    if (error <= tolerance) return { model, estimates };

    const approached = approachingRates(model, halved, fine, estimates, tolerance);
    if (approached.length > times.length) {
      model = model.on(approached);
      continue;
    }
    const byStep = new Float64Array(times.length - 1);
    for (const [name, estimate] of pursued) {
      const own = relativeOf(estimate);
      if (own > AIM * tolerance) addScaled(byStep, own / tolerance, errorSharesOf(model, halved, name, rough, fine));
    }
    const parts = partsFor(byStep, order);
    const least = error > GOOD_PROGRESS * lastError ? 2 : 1;
    model = model.on(splitSteps(times, (n) => Math.max(least, parts[n])));
    // Once the error is small it falls at the scheme's order, so a tolerance out of reach is known early.
    const foreseen = error < 0.01 ? sumOf(byStep.map((part) => part ** (1 / (order + 1)))) ** (1 + 1 / order) : 0;
    needed = Math.max(model.times.length, foreseen);
    lastError = Math.min(lastError, error);
  }
  const mend = scheme === "euler" ? "Loosen it, or use scheme: sdirk2" : "Loosen it, or shorten time.end";
  throw new SolveError(`time.tolerance needs over ${MOST_STEPS} steps. ${mend}.`);
}
