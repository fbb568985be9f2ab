import { clamp } from "./vectors.js";

export interface Range {
  min: number;
  max: number;
  log: boolean;
}

/** Where a value lies between its bounds, from 0 to 1. */
export function toShare({ min, max, log }: Range, value: number): number {
  return log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
}

export function fromShare({ min, max, log }: Range, share: number): number {
  if (share >= 1) return max;
  return clamp(log ? min * (max / min) ** share : min + share * (max - min), min, max);
}

/** d(value)/d(share) at a value. */
export function spanAt({ min, max, log }: Range, value: number): number {
  return log ? value * Math.log(max / min) : max - min;
}
