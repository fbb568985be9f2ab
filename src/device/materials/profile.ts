import type { Point } from "../../base/settings.js";
import { times } from "../../base/vectors.js";
import type { Axis } from "../geometry/mesh.js";

/** Evenly spaced control values from one end of a region to the other, joined by straight lines. */
export interface Profile {
  axis: Axis;
  values: number[];
  /** In two directions: the values are rows of this length. Each row lies at one place along `axis`. */
  rowLength?: number;
}

/** The number of control values along x or y. */
export function countAlong({ axis, values, rowLength = 1 }: Profile, direction: Axis): number {
  return direction === axis ? values.length / rowLength : rowLength;
}

/** The control values as lines that run along x or y. */
export function linesAlong(profile: Profile, direction: Axis): number[][] {
  const { axis, values, rowLength = 1 } = profile;
  const [along, across] = direction === axis ? [rowLength, 1] : [1, rowLength];
  return times(countAlong(profile, (1 - direction) as Axis), (line) =>
    times(countAlong(profile, direction), (i) => values[i * along + line * across]),
  );
}

/**
 * Visits the control values that count at a place, whose x and y run from 0 to 1 over the region. Each comes with its
 * weight, and with that weight's slope along `direction`.
 */
export function forEachControl(
  profile: Profile,
  place: Point,
  visit: (index: number, weight: number, slope: number) => void,
  direction: Axis = 0,
): void {
  const { axis, rowLength = 1 } = profile;
  const rows = countAlong(profile, axis);
  const [u, v] = [place[axis] * (rows - 1), place[1 - axis] * (rowLength - 1)];
  const firstRow = Math.max(0, Math.min(rows - 2, Math.floor(u)));
  const firstColumn = Math.max(0, Math.min(rowLength - 2, Math.floor(v)));
  for (let i = 0; i < Math.min(2, rows); i++) {
    for (let j = 0; j < Math.min(2, rowLength); j++) {
      const ofRow = i === 0 ? 1 - (u - firstRow) : u - firstRow;
      const ofColumn = j === 0 ? 1 - (v - firstColumn) : v - firstColumn;
      const slope = direction === axis ? (2 * i - 1) * (rows - 1) * ofColumn : (2 * j - 1) * (rowLength - 1) * ofRow;
      visit((firstRow + i) * rowLength + firstColumn + j, ofRow * ofColumn, slope);
    }
  }
}

export function profileAt(profile: Profile, place: Point): number {
  let sum = 0;
  forEachControl(profile, place, (index, weight) => {
    sum += weight * profile.values[index];
  });
  return sum;
}

export function profileSlopeAt(profile: Profile, place: Point, direction: Axis): number {
  let sum = 0;
  const add = (index: number, _: number, slope: number): void => {
    sum += slope * profile.values[index];
  };
  forEachControl(profile, place, add, direction);
  return sum;
}

/** The directions in which it has more than one control value. */
export const directionsOf = (profile: Profile): Axis[] =>
  ([0, 1] as const).filter((axis) => countAlong(profile, axis) > 1);
