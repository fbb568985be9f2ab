import { SolveError } from "../base/errors.js";
import { addScaled, intervalOf, maxAbs, sumOf } from "../base/vectors.js";
import { Runaway } from "../coupling/runaway.js";
import { halveSteps, MOST_STEPS, splitSteps } from "../time/grid.js";
import type { Model } from "./model.js";
import { crestsOf, errorsAgainst, type Trace, type TraceOptions, trace } from "./step-error.js";

/** A new grid is aimed at this share of the tolerance, so that it passes at once and suits nearby designs too. */
const AIM = 0.5;
/** One round multiplies the steps by at most this, since errors on a far coarser grid say little. */
const MOST_GROWTH = 8;
/** A round that leaves more than this share of the error has refined the wrong steps. The next refines all. */
const GOOD_PROGRESS = 0.7;
/** On fewer steps the estimate can be half the error, so such a grid must meet the aim. */
const FEW_STEPS = 16;

/** A runaway is believed once it happens within a step that is this share of the time before it. */
const [RUNAWAY_PLACED, MOST_DOUBTS] = [0.005, 60];

/** Each step's share of a quantity's error: how much the two runs part in it, up to the instant that counts. */
function blameOf(model: Model, name: string, rough: Trace, fine: Trace): Float64Array {
  const { kind, values } = model.problem.quantities[name];
  const { times } = model;
  const until = fine.readings[name].time ?? (values.at as number | undefined) ?? Infinity;
  const gapAt = (n: number): number => rough.levels[name][n] - fine.levels[name][2 * n];
  const crests = kind.maximum ? crestsOf(fine.levels[name]) : [];
  const reached = maxAbs(fine.levels[name].filter((_, n) => n % 2 === 0));
  const blame = new Float64Array(times.length - 1).map((_, n) => {
    const missed = Math.max(0, (crests[n] ?? 0) - reached);
    return missed + (times[n] < until ? Math.abs(gapAt(n + 1) - gapAt(n)) : 0);
  });
  const total = sumOf(blame);
  return blame.map((part) => (total > 0 ? part / total : 1 / blame.length));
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

export interface ChoiceListener extends Pick<TraceOptions, "onStep"> {
  onGrid?(steps: number, error: number): void;
}

/**
 * The model itself if its grid keeps this design's quantities within the time tolerance, and otherwise the model on a
 * finer grid that does. Each round either lowers the error or doubles the steps, so this always ends.
 */
export function chooseSteps(first: Model, values: ArrayLike<number>, { onStep, onGrid }: ChoiceListener = {}): Model {
  const { tolerance, scheme } = first.problem.time;
  if (!tolerance) return first;
  const order = scheme === "euler" ? 1 : 2;
  let [model, lastError] = [first, Infinity];
  let start: Float64Array | undefined;
  let doubts = 0;
  for (let needed = model.times.length; needed <= MOST_STEPS; ) {
    let [rough, fine]: Trace[] = [];
    try {
      rough = trace(model, values, { start, onStep });
      start = rough.start;
      fine = trace(model.on(halveSteps(model.times)), values, { start, onStep });
    } catch (error) {
      // Over a long step, heating can seem to run away when it does not.
      const { times } = model;
      const step =
        error instanceof Runaway && error.time !== undefined ? intervalOf(times, error.time * (1 - 1e-12)) : undefined;
      if (
        step === undefined ||
        (++doubts > 3 && times[step + 1] - times[step] < RUNAWAY_PLACED * (times[step + 1] - times[0])) ||
        doubts > MOST_DOUBTS
      )
        throw error;
      model = model.on(splitSteps(times, (n) => (n === step || n === step - 1 ? 4 : 1)));
      continue;
    }
    const errors = errorsAgainst(model, rough.readings, fine);
    const error = maxAbs(Object.values(errors));
    onGrid?.(model.times.length - 1, error);
    if (error <= (model.times.length <= FEW_STEPS ? AIM : 1) * tolerance) return model;

    const byStep = new Float64Array(model.times.length - 1);
    for (const [name, own] of Object.entries(errors))
      if (own > AIM * tolerance) addScaled(byStep, own / tolerance, blameOf(model, name, rough, fine));
    const parts = partsFor(byStep, order);
    const least = error > GOOD_PROGRESS * lastError ? 2 : 1;
    model = model.on(splitSteps(model.times, (n) => Math.max(least, parts[n])));
    // Once the error is small it falls at the scheme's order, so a tolerance out of reach is known early.
    const foreseen = error < 0.01 ? sumOf(byStep.map((part) => part ** (1 / (order + 1)))) ** (1 + 1 / order) : 0;
    needed = Math.max(model.times.length, foreseen);
    lastError = Math.min(lastError, error);
  }
  const mend = scheme === "euler" ? "Loosen it, or use scheme: sdirk2" : "Loosen it, or shorten time.end";
  throw new SolveError(`time.tolerance needs over ${MOST_STEPS} steps. ${mend}.`);
}
