import { clamp, intervalOf, times } from "../../base/vectors.js";

/** A constant, or values joined by straight lines, which hold before the first and after the last unless they repeat. */
export type Level = number | { points: [time: number, value: number][]; period?: number };

export function levelAt(level: Level, time: number): number {
  if (typeof level === "number") return level;
  const { period, points: given } = level;
  const [first, last] = [given[0], given[given.length - 1]];
  const points = period && last[0] < first[0] + period ? [...given, [first[0] + period, first[1]]] : given;
  const within = period ? time - period * Math.floor((time - first[0]) / period) : time;
  const i = intervalOf(
    points.map(([instant]) => instant),
    within,
  );
  const [[from, low], [to, high]] = [points[i], points[i + 1]];
  return low + (high - low) * clamp((within - from) / (to - from), 0, 1);
}

/** The instants at which a level's slope jumps: those up to `end`, but not far over `most`. */
export function turnsOf(level: Level, end: number, most: number): number[] {
  if (typeof level === "number") return [];
  const { period, points } = level;
  const repeats = period ? Math.min(Math.ceil(end / period) + 1, Math.ceil(most / points.length) + 2) : 1;
  return times(repeats, (k) => points.map(([instant]) => instant + (period ? (k - 1) * period : 0))).flat();
}
