// AssemblyScript: arrays of indices, and reading and writing through them.

import { type Ints, ints, type Reals, type RealsInOut, reals, roomForInts, truncated } from "./arrays";

/** table[index] for each index. A negative index stays as it is. */
export function lookUp(table: Ints, indices: Ints): Ints {
  for (let k = 0, n = indices.length; k < n; k++) if (indices[k] >= 0) indices[k] = table[indices[k]];
  return indices;
}

export function inverse(permutation: Ints): Ints {
  const result = roomForInts(permutation.length);
  for (let i = 0, n = permutation.length; i < n; i++) result[permutation[i]] = i;
  return result;
}

/** So many integers from `first` on. */
export function counting(first: i32, count: i32): Ints {
  const result = roomForInts(count);
  for (let i = 0; i < count; i++) result[i] = first + i;
  return result;
}

export function shifted(indices: Ints, by: i32): Ints {
  for (let k = 0, n = indices.length; k < n; k++) indices[k] += by;
  return indices;
}

export class Span {
  constructor(
    public first: i32,
    public end: i32,
  ) {}
}

/** From the lowest index to just past the highest. */
export function spanOfIndices(indices: Ints): Span {
  let low = indices.length > 0 ? indices[0] : 0;
  let high = low;
  for (let k = 0, n = indices.length; k < n; k++) {
    low = min(low, indices[k]);
    high = max(high, indices[k]);
  }
  return new Span(low, high + 1);
}

export class Compacted {
  constructor(
    /** The distinct indices, in rising order. */
    public members: Ints,
    /** Where each of the given ones is among them. */
    public places: Ints,
  ) {}
}

export function compacted(indices: Ints): Compacted {
  const placeOf = ints(spanOfIndices(indices).end);
  for (let k = 0, n = indices.length; k < n; k++) placeOf[indices[k]] = 1;
  const members = roomForInts(placeOf.length);
  let count = 0;
  for (let index = 0, n = placeOf.length; index < n; index++) {
    if (placeOf[index] === 0) continue;
    placeOf[index] = count;
    members[count++] = index;
  }
  return new Compacted(truncated(members, count), lookUp(placeOf, indices));
}

/** values[index] for each index, and 0 for a negative one. */
export function gathered(values: Reals, indices: Ints): Reals {
  const result = reals(indices.length);
  for (let k = 0, n = indices.length; k < n; k++) if (indices[k] >= 0) result[k] = values[indices[k]];
  return result;
}

/** target[indices[k]] = values[k] */
export function putAt(target: RealsInOut, indices: Ints, values: Reals): void {
  for (let k = 0, n = indices.length; k < n; k++) target[indices[k]] = values[k];
}

/** target[indices[k]] += factor · values[k], with one factor for each run of k up to the next of `ends`. */
export function addRunsAt(target: RealsInOut, indices: Ints, values: Reals, ends: Ints, factors: Reals): void {
  for (let run = 0, k = 0; run < ends.length; run++)
    for (const factor = factors[run], end = ends[run]; k < end; k++) target[indices[k]] += factor * values[k];
}
