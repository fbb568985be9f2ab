// AssemblyScript: the arrays that routines take and make. They last for one call. Only the build for the tests checks indices.

export type Ints = StaticArray<i32>;
/** A routine must not change such an argument, which may be the caller's own. */
export type Reals = StaticArray<f64>;
export type Bytes = StaticArray<u8>;
/** An argument that is copied back to the caller. It arrives with the caller's entries… */
export type IntsInOut = Ints;
export type RealsInOut = Reals;
export type BytesInOut = Bytes;
/** …or perhaps with leftovers, which the routine must overwrite. */
export type IntsOut = Ints;
export type RealsOut = Reals;
/** A result that is not copied, and so holds only until the next call of any routine. */
export type Borrowed<T> = T;

/** Throws, so that the call is repeated in a larger block. */
declare function exhausted(): void;

/** Each array is preceded by its size in bytes, and followed by room for a pair that runs past its end. */
const MARGIN: u64 = 16;
let top: u64 = 0;
let limit: u64 = 0;

/** Forgets all arrays and objects. New arrays go after the arguments, which end at `address`, and before `end`. */
export function beginRoutine(address: u32, end: u32): void {
  top = address;
  limit = end;
  heap.reset();
}

function reserve(bytes: u64): usize {
  const address = top + MARGIN;
  top = (address + bytes + 2 * MARGIN) & ~15;
  if (top > limit) exhausted();
  store<u32>(<usize>address - 4, <u32>bytes);
  return <usize>address;
}

/** With leftovers in it. */
export function roomForInts(count: i32): Ints {
  return changetype<Ints>(reserve(4 * <u64>count));
}

/** `value` is 0 or −1. */
export function ints(count: i32, value: i32 = 0): Ints {
  const array = roomForInts(count);
  memory.fill(changetype<usize>(array), <u8>value, 4 * count);
  return array;
}

export function reals(count: i32): Reals {
  const address = reserve(8 * <u64>count);
  memory.fill(address, 0, 8 * count);
  return changetype<Reals>(address);
}

/** Cuts an array off after so many entries. */
export function truncated<T>(array: StaticArray<T>, count: i32): StaticArray<T> {
  store<u32>(changetype<usize>(array) - 4, count << alignof<T>());
  return array;
}

export function copyOf(array: Ints, length: i32 = array.length): Ints {
  const copy = roomForInts(length);
  memory.copy(changetype<usize>(copy), changetype<usize>(array), 4 * min(length, array.length));
  return copy;
}

/** The entries `index` and `index + 1`. */
// @inline
export function pairAt(array: Reals, index: i32): v128 {
  assert(<u32>index < <u32>array.length);
  return v128.load(changetype<usize>(array) + (index << 3));
}

// @inline
export function setPair(array: Reals, index: i32, pair: v128): void {
  assert(<u32>index < <u32>array.length);
  v128.store(changetype<usize>(array) + (index << 3), pair);
}

// @inline
export function sumOfPair(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}
