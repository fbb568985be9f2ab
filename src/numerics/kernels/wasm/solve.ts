// AssemblyScript: triangular solves with the panels of factor.ts, for one, two or four right-hand sides.
// Right-hand sides are interleaved in pairs, so that the factor is read once for all of them.

import { blockOf, int, twoProducts } from "./layout";

/** Through the panels from `first` to `last`. */
export function forward1(
  first: i32,
  last: i32,
  columnStart: usize,
  rowStart: usize,
  rows: usize,
  values: usize,
  x: usize,
): void {
  let at = blockOf(values, rowStart, first);
  let row = rows + (int(rowStart, first) << 2);
  for (let panel = first; panel < last; panel++) {
    const own = x + (int(columnStart, panel) << 3);
    const x0 = load<f64>(own);
    const x1 = load<f64>(own, 8);
    const x2 = load<f64>(own, 16);
    const y2 = load<f64>(at, 64) * x0 + load<f64>(at, 72) * x1 + load<f64>(at, 80) * x2;
    const y3 =
      load<f64>(at, 96) * x0 +
      load<f64>(at, 104) * x1 +
      (load<f64>(at, 112) * x2 + load<f64>(at, 120) * load<f64>(own, 24));
    const low = f64x2(load<f64>(at) * x0, load<f64>(at, 32) * x0 + load<f64>(at, 40) * x1);
    const high = f64x2(y2, y3);
    v128.store(own, low);
    v128.store(own, high, 16);
    at += 128;
    const stop = rows + (int(rowStart, panel + 1) << 2);
    for (; row < stop; row += 4, at += 32) {
      const to = x + (load<i32>(row) << 3);
      const sum = twoProducts(v128.load(at), low, v128.load(at, 16), high);
      store<f64>(to, load<f64>(to) - (f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1)));
    }
  }
}

export function backward1(
  first: i32,
  last: i32,
  columnStart: usize,
  rowStart: usize,
  rows: usize,
  values: usize,
  x: usize,
): void {
  for (let panel = last - 1; panel >= first; panel--) {
    const block = blockOf(values, rowStart, panel);
    const top = rows + (int(rowStart, panel) << 2);
    let row = rows + (int(rowStart, panel + 1) << 2);
    let at = block + 128 + ((row - top) << 3);
    let low = f64x2.splat(0);
    let high = f64x2.splat(0);
    // Bottom up: memory is then read in one direction, and the newest unknowns are needed last.
    while (row > top + 4) {
      row -= 8;
      at -= 64;
      const upper = v128.load64_splat(x + (load<i32>(row) << 3));
      const lower = v128.load64_splat(x + (load<i32>(row, 4) << 3));
      low = f64x2.add(low, twoProducts(v128.load(at), upper, v128.load(at, 32), lower));
      high = f64x2.add(high, twoProducts(v128.load(at, 16), upper, v128.load(at, 48), lower));
    }
    if (row > top) {
      const known = v128.load64_splat(x + (load<i32>(top) << 3));
      low = f64x2.add(low, f64x2.mul(v128.load(block, 128), known));
      high = f64x2.add(high, f64x2.mul(v128.load(block, 144), known));
    }
    const own = x + (int(columnStart, panel) << 3);
    const y0 = load<f64>(own) - f64x2.extract_lane(low, 0);
    const y1 = load<f64>(own, 8) - f64x2.extract_lane(low, 1);
    const y2 = load<f64>(own, 16) - f64x2.extract_lane(high, 0);
    const y3 = load<f64>(own, 24) - f64x2.extract_lane(high, 1);
    store<f64>(
      own,
      load<f64>(block) * y0 + load<f64>(block, 32) * y1 + (load<f64>(block, 64) * y2 + load<f64>(block, 96) * y3),
    );
    store<f64>(own, load<f64>(block, 40) * y1 + load<f64>(block, 72) * y2 + load<f64>(block, 104) * y3, 8);
    store<f64>(own, load<f64>(block, 80) * y2 + load<f64>(block, 112) * y3, 16);
    store<f64>(own, load<f64>(block, 120) * y3, 24);
  }
}

/** Two interleaved right-hand sides through one panel. */
// @inline
function forwardPair(block: usize, top: usize, stop: usize, x: usize, column: i32): void {
  const own = x + (column << 4);
  const x0 = v128.load(own);
  const x1 = v128.load(own + 16);
  const x2 = v128.load(own + 32);
  const x3 = v128.load(own + 48);
  const y0 = f64x2.mul(v128.load64_splat(block), x0);
  const y1 = twoProducts(v128.load64_splat(block, 32), x0, v128.load64_splat(block, 40), x1);
  const y2 = f64x2.add(
    twoProducts(v128.load64_splat(block, 64), x0, v128.load64_splat(block, 72), x1),
    f64x2.mul(v128.load64_splat(block, 80), x2),
  );
  const y3 = rowTimes(block + 96, x0, x1, x2, x3);
  storeRows(own, y0, y1, y2, y3);
  for (let row = top, at = block + 128; row < stop; row += 4, at += 32) {
    const to = x + (load<i32>(row) << 4);
    v128.store(to, f64x2.sub(v128.load(to), rowTimes(at, y0, y1, y2, y3)));
  }
}

// @inline
function backwardPair(block: usize, top: usize, stop: usize, x: usize, column: i32): void {
  let y0 = f64x2.splat(0);
  let y1 = y0;
  let y2 = y0;
  let y3 = y0;
  for (let row = stop, at = block + 128 + ((stop - top) << 3); row > top; ) {
    row -= 4;
    at -= 32;
    const known = v128.load(x + (load<i32>(row) << 4));
    y0 = f64x2.add(y0, f64x2.mul(v128.load64_splat(at), known));
    y1 = f64x2.add(y1, f64x2.mul(v128.load64_splat(at, 8), known));
    y2 = f64x2.add(y2, f64x2.mul(v128.load64_splat(at, 16), known));
    y3 = f64x2.add(y3, f64x2.mul(v128.load64_splat(at, 24), known));
  }
  const own = x + (column << 4);
  y0 = f64x2.sub(v128.load(own), y0);
  y1 = f64x2.sub(v128.load(own + 16), y1);
  y2 = f64x2.sub(v128.load(own + 32), y2);
  y3 = f64x2.sub(v128.load(own + 48), y3);
  const x0 = f64x2.add(
    twoProducts(v128.load64_splat(block), y0, v128.load64_splat(block, 32), y1),
    twoProducts(v128.load64_splat(block, 64), y2, v128.load64_splat(block, 96), y3),
  );
  const x1 = f64x2.add(
    f64x2.mul(v128.load64_splat(block, 40), y1),
    twoProducts(v128.load64_splat(block, 72), y2, v128.load64_splat(block, 104), y3),
  );
  const x2 = twoProducts(v128.load64_splat(block, 80), y2, v128.load64_splat(block, 112), y3);
  storeRows(own, x0, x1, x2, f64x2.mul(v128.load64_splat(block, 120), y3));
}

// @inline
function rowTimes(at: usize, y0: v128, y1: v128, y2: v128, y3: v128): v128 {
  return f64x2.add(
    twoProducts(v128.load64_splat(at), y0, v128.load64_splat(at, 8), y1),
    twoProducts(v128.load64_splat(at, 16), y2, v128.load64_splat(at, 24), y3),
  );
}

// @inline
function storeRows(own: usize, y0: v128, y1: v128, y2: v128, y3: v128): void {
  v128.store(own, y0);
  v128.store(own + 16, y1);
  v128.store(own + 32, y2);
  v128.store(own + 48, y3);
}

/** Both sweeps for `pairs` (1 or 2) interleaved pairs. The second pair finds each panel in the cache. */
export function solvePairs(
  panels: i32,
  columnStart: usize,
  rowStart: usize,
  rows: usize,
  values: usize,
  first: usize,
  second: usize,
  pairs: i32,
): void {
  for (let panel = 0; panel < panels; panel++) {
    const block = blockOf(values, rowStart, panel);
    const top = rows + (int(rowStart, panel) << 2);
    const stop = rows + (int(rowStart, panel + 1) << 2);
    const column = int(columnStart, panel);
    for (let pair = 0; pair < pairs; pair++) forwardPair(block, top, stop, pair ? second : first, column);
  }
  for (let panel = panels - 1; panel >= 0; panel--) {
    const block = blockOf(values, rowStart, panel);
    const top = rows + (int(rowStart, panel) << 2);
    const stop = rows + (int(rowStart, panel + 1) << 2);
    const column = int(columnStart, panel);
    for (let pair = 0; pair < pairs; pair++) backwardPair(block, top, stop, pair ? second : first, column);
  }
}
