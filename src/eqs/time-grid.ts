import { intervalOf } from "../base/vectors.js";
import type { Electrode } from "./device.js";
import type { Scheme } from "./schemes.js";

export const MOST_STEPS = 100_000;

export interface TimeSettings {
  /** 0 for the DC steady state alone. */
  end: number;
  scheme: Scheme;
  steps?: number;
  /** Grades the grid: steps start at this size after each corner and grow geometrically. */
  firstStep?: number;
  /** Chooses the grid instead of `steps`. */
  tolerance?: number;
}

/** The instants that a grid must contain, both lists sorted and starting at 0. `all` also holds the end. */
export interface Landmarks {
  corners: number[];
  all: number[];
}

/** Instants closer than this, relative to their size, are one instant. */
export const SAME_INSTANT = 1e-9;

export function landmarksOf(electrodes: Electrode[], instants: number[], end: number): Landmarks {
  const parts = electrodes.flatMap((electrode) => electrode.parts);
  const inside = (candidates: number[]): number[] =>
    [0, ...candidates.filter((time) => time > 0 && time < end * (1 - SAME_INSTANT))]
      .sort((a, b) => a - b)
      .filter((time, i, sorted) => i === 0 || time > sorted[i - 1] * (1 + SAME_INSTANT));
  const corners = parts.flatMap((part) => part.corners);
  const all = inside([...corners, ...parts.flatMap((part) => part.landmarks), ...instants]);
  return { corners: inside(corners), all: end > 0 ? [...all, end] : all };
}

/** A coordinate in which steps are even: the logarithm of the time since the last corner, plus `scale`. */
function stretching(corners: number[], end: number, scale: number) {
  const knots = [...corners, end];
  const stretch = (since: number): number => (scale === Infinity ? since : Math.log1p(since / scale));
  const unstretch = (along: number): number => (scale === Infinity ? along : scale * Math.expm1(along));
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
  if (firstStep >= end / steps) return Infinity;
  let [low, high] = [firstStep * 1e-12, end * 1e6];
  for (let i = 0; i < 100; i++) {
    const scale = Math.sqrt(low * high);
    if (scale * Math.expm1(stretching(corners, end, scale).total / steps) > firstStep) high = scale;
    else low = scale;
  }
  return low;
}

/** `steps` steps through all landmarks, or more if the landmarks need more. */
export function fixedGrid({ corners, all }: Landmarks, steps: number, firstStep: number = Infinity): number[] {
  const end = all[all.length - 1];
  if (end === 0) return [0];
  const { total, forward, back } = stretching(corners, end, scaleFor(corners, end, steps, firstStep));
  const times = [0];
  for (let i = 1; i < all.length; i++) {
    const [from, to] = [forward(all[i - 1]), forward(all[i])];
    const count = Math.max(1, Math.round((steps * to) / total) - (times.length - 1));
    for (let k = 1; k < count; k++) times.push(back(from + ((to - from) * k) / count));
    times.push(all[i]);
  }
  return times;
}

export function halveSteps(times: number[]): number[] {
  return times.flatMap((time, n) => (n === 0 ? [time] : [(times[n - 1] + time) / 2, time]));
}
