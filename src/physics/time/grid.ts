import { intervalOf, nearestTo, times } from "../../base/vectors.js";
import type { Electrode } from "../../device/waveforms/electrode.js";
import type { Waveform } from "../../device/waveforms/waveform.js";
import { expm1, log, log1p, pow } from "../../numerics/kernels/elementary.js";
import type { Scheme, Start } from "./schemes.js";

export const MOST_STEPS = 100_000;

/** A step that is meant to follow the device is at most this many times as long as the one before it. */
const MOST_GROWTH = 4;

export interface TimeSettings {
  /** 0 for the DC steady state alone. */
  end: number;
  scheme: Scheme;
  start?: Start;
  steps?: number;
  /** Grades the grid: steps start at this size after each corner and grow geometrically. */
  firstStep?: number;
  /** Chooses the grid instead of `steps`. */
  tolerance?: number;
}

/** The instants that a grid must contain, both lists sorted and beginning with the start. `all` also holds the end. */
export interface Landmarks {
  corners: number[];
  all: number[];
}

/** Instants closer than this, relative to their size, are one instant, unless a voltage changes as quickly. */
export const SAME_INSTANT = 1e-9;
/** They must also be closer than this share of the quickest change. */
const SAME_IN_CHANGE = 1e-3;

/** The shortest time between two of the instants that shape a voltage. */
export function quickestOf({ corners, landmarks, outline }: Waveform, end: number): number {
  const instants = [...corners, ...landmarks, ...(corners.length > 0 ? (outline?.(0, end, 2) ?? []) : [])];
  return instants
    .sort((a, b) => a - b)
    .reduce((least, time, i) => Math.min(least, time - instants[i - 1] || Infinity), Infinity);
}

/** 0, or the first sample of a record that begins earlier. */
export function startOfRun(electrodes: Electrode[]): number {
  return Math.min(0, ...electrodes.flatMap(({ parts }) => parts.map(({ span }) => span?.[0] ?? 0)));
}

export function landmarksOf(
  electrodes: Electrode[],
  instants: number[],
  end: number,
  otherCorners: number[] = [],
): Landmarks {
  const parts = electrodes.flatMap((electrode) => electrode.parts);
  const start = startOfRun(electrodes);
  // A record's own zero may be off by rounding.
  const snapped = (time: number): number => (Math.abs(time) < -SAME_INSTANT * start ? 0 : time);
  const blur = SAME_IN_CHANGE * Math.min(...parts.map((part) => quickestOf(part, end)));
  const isBefore = (time: number, later: number): boolean =>
    later - time > Math.min(SAME_INSTANT * Math.abs(time), blur + 2 * Number.EPSILON * Math.abs(time));
  const inside = (candidates: number[]): number[] =>
    [start, ...candidates.map(snapped).filter((time) => time > start && isBefore(time, end))]
      .sort((a, b) => a - b)
      .filter((time, i, sorted) => i === 0 || isBefore(sorted[i - 1], time));
  const repeated = ({ corners: first, period }: Waveform): number[] =>
    period && first.length > 0
      ? times(Math.min(Math.ceil(end / period), MOST_STEPS), (k) => first.map((corner) => corner + k * period)).flat()
      : first;
  const corners = [...parts.flatMap(repeated), ...otherCorners];
  const all = inside([...corners, ...parts.flatMap((part) => part.landmarks), ...instants]);
  return { corners: inside(corners), all: end > 0 ? [...all, end] : all };
}

/** A coordinate in which steps are even: the logarithm of the time since the last corner, plus `scale`. */
function stretching(corners: number[], end: number, scale: number) {
  const knots = [...corners, end];
  const stretch = (since: number): number => (scale === Infinity ? since : log1p(since / scale));
  const unstretch = (along: number): number => (scale === Infinity ? along : scale * expm1(along));
  const offsets = [0];
  for (let i = 1; i < knots.length; i++) offsets.push(offsets[i - 1] + stretch(knots[i] - knots[i - 1]));
  return {
    total: offsets[offsets.length - 1],
    forward: (time: number): number => {
      const i = intervalOf(knots, time);
      return offsets[i] + stretch(time - knots[i]);
    },
    back: (along: number): number => {
      const i = intervalOf(offsets, along);
      return knots[i] + unstretch(along - offsets[i]);
    },
  };
}

function scaleFor(corners: number[], end: number, steps: number, firstStep: number): number {
  if (firstStep >= (end - corners[0]) / steps) return Infinity;
  let [low, high] = [firstStep * 1e-12, (end - corners[0]) * 1e6];
  for (let i = 0; i < 100; i++) {
    const scale = Math.sqrt(low * high);
    if (scale * expm1(stretching(corners, end, scale).total / steps) > firstStep) high = scale;
    else low = scale;
  }
  return low;
}

/** `steps` steps through all landmarks, or more if the landmarks need more. */
export function fixedGrid({ corners, all }: Landmarks, steps: number, firstStep: number = Infinity): number[] {
  const end = all[all.length - 1];
  if (end === 0) return [0];
  const { total, forward, back } = stretching(corners, end, scaleFor(corners, end, steps, firstStep));
  const times = [all[0]];
  for (let i = 1; i < all.length; i++) {
    const [from, to] = [forward(all[i - 1]), forward(all[i])];
    const count = Math.max(1, Math.round((steps * to) / total) - (times.length - 1));
    for (let k = 1; k < count; k++) times.push(back(from + ((to - from) * k) / count));
    times.push(all[i]);
  }
  return times;
}

/** Cuts step n, which ends at times[n + 1], into `parts(n)` equal ones. */
export function splitSteps(times: number[], parts: (step: number) => number): number[] {
  const split = [times[0]];
  for (let n = 0; n + 1 < times.length; n++) {
    const count = parts(n);
    for (let k = 1; k < count; k++) split.push(times[n] + ((times[n + 1] - times[n]) * k) / count);
    split.push(times[n + 1]);
  }
  return split;
}

export const halveSteps = (times: number[]): number[] => splitSteps(times, () => 2);

/** Adds the instants of a voltage's outline to each step that passes over two or more of them. */
function withOutline(times: number[], outline: number[]): number[] {
  let next = 0;
  return times.flatMap((time, n) => {
    const first = next;
    while (outline[next] < time) next++;
    if (n === 0 || next - first < 2) return [time];
    const passed = outline.slice(first, next);
    const [head, tail] = [passed[1] - passed[0], passed[passed.length - 1] - passed[passed.length - 2]];
    return [...passed.filter((instant) => instant > times[n - 1] + head / 3 && instant < time - tail / 3), time];
  });
}

/** The device relaxes after each fast change, and a step far longer than the one before it would miss that. */
function withoutLeaps(times: number[]): number[] {
  const graded = times.slice(0, 2);
  for (const time of times.slice(2)) {
    const [before, from] = graded.slice(-2);
    const count = Math.ceil(log1p(((time - from) / (from - before)) * (1 - 1 / MOST_GROWTH)) / log(MOST_GROWTH));
    for (let k = 1; k < count; k++)
      graded.push(from + ((time - from) * (pow(MOST_GROWTH, k) - 1)) / (pow(MOST_GROWTH, count) - 1));
    graded.push(time);
  }
  return graded;
}

/** The grid with steps that shrink towards one of its instants, down to about `shortest`. */
export function approaching(times: number[], instant: number, shortest: number): number[] {
  const n = times.indexOf(instant);
  const added: number[] = [];
  for (let left = (instant - times[n - 1]) / MOST_GROWTH; left > shortest / 2; left /= MOST_GROWTH)
    added.push(instant - left);
  return times.toSpliced(n, 0, ...added);
}

/**
 * The grid with the steps added that it lacks to follow the voltages at all, and a device that starts out of balance
 * and needs the time `relaxation` for its quickest change. It may pass `MOST_STEPS`.
 */
export function followingChanges(
  times: number[],
  { corners }: Landmarks,
  electrodes: Electrode[],
  relaxation: number = Infinity,
): number[] {
  const isCorner = new Set(corners);
  const ramped = splitSteps(times, (n) => (isCorner.has(times[n]) && isCorner.has(times[n + 1]) ? 2 : 1));
  const outlines = electrodes.flatMap(({ parts }) =>
    parts.map((part) => part.outline?.(times[0], times[times.length - 1], 2 * MOST_STEPS) ?? []),
  );
  const outlined = outlines.reduce(withOutline, ramped);
  const first = times[0] + Math.max(relaxation / 2, SAME_INSTANT * Math.abs(times[0]));
  return withoutLeaps(outlined[1] - first > first - times[0] ? outlined.toSpliced(1, 0, first) : outlined);
}

/**
 * The grid from which steps are chosen. A rate of change is only right to first order in the step that leads up to it,
 * so that step is short from the start at each of the `rateInstants`.
 */
export function firstGuess(landmarks: Landmarks, electrodes: Electrode[], rateInstants: number[]): number[] {
  const following = followingChanges(landmarks.all, landmarks, electrodes);
  const longest = (following[following.length - 1] - following[0]) / 4;
  const even = splitSteps(following, (n) => Math.ceil((following[n + 1] - following[n]) / longest));
  const instants = new Set(rateInstants.map((instant) => nearestTo(instant, even)));
  return [...instants].reduce((times, instant) => {
    const n = times.indexOf(instant);
    return n > 0 ? approaching(times, instant, (instant - times[n - 1]) / MOST_GROWTH ** 2) : times;
  }, even);
}
