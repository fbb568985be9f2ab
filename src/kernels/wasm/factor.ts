// AssemblyScript: left-looking Cholesky on panels of four columns.
// A panel is its 4 × 4 diagonal block followed by its rows, 32 bytes each. Narrower panels are padded
// with the identity. After factoring, the diagonal block holds the inverse of its factor.

import { blockOf, firsts, int, seconds, setInt, twoProducts } from "./layout";

const NONE: i32 = -1;
/** A pivot this far below its diagonal entry has no correct digit left. */
const PIVOT_FLOOR: f64 = 2e-15;

/** Adds the edges of the columns from `first` to `last` into the panels, and to `diagonal` at both their ends. */
export function assemble(
  first: i32,
  last: i32,
  edgeStart: usize,
  ends: usize,
  edgeSlots: usize,
  diagonalSlots: usize,
  weights: usize,
  diagonal: usize,
  values: usize,
): void {
  for (let column = first; column < last; column++) {
    let sum = load<f64>(diagonal + (column << 3));
    for (let k = int(edgeStart, column), stop = int(edgeStart, column + 1); k < stop; k++) {
      const weight = load<f64>(weights + (k << 3));
      const other = diagonal + (int(ends, k) << 3);
      const slot = values + (int(edgeSlots, k) << 3);
      sum += weight;
      store<f64>(other, load<f64>(other) + weight);
      store<f64>(slot, load<f64>(slot) - weight);
    }
    const own = values + (int(diagonalSlots, column) << 3);
    store<f64>(diagonal + (column << 3), sum);
    store<f64>(own, load<f64>(own) + sum);
  }
}

/** The largest ratio of a diagonal entry to its pivot among some factored columns. */
export function inaccuracy(first: i32, last: i32, diagonalSlots: usize, diagonal: usize, values: usize): f64 {
  let worst: f64 = 1;
  for (let column = first; column < last; column++) {
    const inverseRoot = load<f64>(values + (int(diagonalSlots, column) << 3));
    const ratio = load<f64>(diagonal + (column << 3)) * inverseRoot * inverseRoot;
    if (ratio > worst) worst = ratio;
  }
  return worst;
}

// @inline
function transpose(upper: usize, lower: usize, pairs: usize): void {
  v128.store(pairs, firsts(v128.load(upper), v128.load(lower)));
  v128.store(pairs, seconds(v128.load(upper), v128.load(lower)), 16);
  v128.store(pairs, firsts(v128.load(upper, 16), v128.load(lower, 16)), 32);
  v128.store(pairs, seconds(v128.load(upper, 16), v128.load(lower, 16)), 48);
}

// @inline
function subtractRow(
  at: usize,
  to: usize,
  low0: v128,
  low1: v128,
  low2: v128,
  low3: v128,
  high0: v128,
  high1: v128,
  high2: v128,
  high3: v128,
): void {
  const entry0 = v128.load64_splat(at);
  const entry1 = v128.load64_splat(at, 8);
  const low = f64x2.sub(v128.load(to), twoProducts(entry0, low0, entry1, low1));
  const high = f64x2.sub(v128.load(to, 16), twoProducts(entry0, high0, entry1, high1));
  const entry2 = v128.load64_splat(at, 16);
  const entry3 = v128.load64_splat(at, 24);
  v128.store(to, f64x2.sub(low, twoProducts(entry2, low2, entry3, low3)));
  v128.store(to, f64x2.sub(high, twoProducts(entry2, high2, entry3, high3)), 16);
}

/** Subtracts from `target` what the source rows from `cursor` on contribute. Returns the first row past the target. */
function update(
  rows: usize,
  source: usize,
  cursor: i32,
  end: i32,
  first: i32,
  last: i32,
  place: usize,
  target: usize,
  zeros: usize,
): i32 {
  // The source's row for each of the target's columns.
  let row0 = zeros;
  let row1 = zeros;
  let row2 = zeros;
  let row3 = zeros;
  let past = cursor;
  for (let at = source; past < end && int(rows, past) < last; past++, at += 32) {
    const column = int(rows, past) - first;
    row0 = select(at, row0, column === 0);
    row1 = select(at, row1, column === 1);
    row2 = select(at, row2, column === 2);
    row3 = select(at, row3, column === 3);
  }
  // They are transposed through memory, or V8 would do it again in every pass of the loop.
  const transposed = zeros + 32;
  transpose(row0, row1, transposed);
  transpose(row2, row3, transposed + 64);
  const low0 = v128.load(transposed);
  const low1 = v128.load(transposed, 16);
  const low2 = v128.load(transposed, 32);
  const low3 = v128.load(transposed, 48);
  const high0 = v128.load(transposed, 64);
  const high1 = v128.load(transposed, 80);
  const high2 = v128.load(transposed, 96);
  const high3 = v128.load(transposed, 112);
  const stop = rows + (end << 2);
  let row = rows + (cursor << 2);
  let at = source;
  for (; row + 4 < stop; row += 8, at += 64) {
    subtractRow(at, target + int(place, load<i32>(row)), low0, low1, low2, low3, high0, high1, high2, high3);
    subtractRow(at + 32, target + int(place, load<i32>(row, 4)), low0, low1, low2, low3, high0, high1, high2, high3);
  }
  if (row < stop)
    subtractRow(at, target + int(place, load<i32>(row)), low0, low1, low2, low3, high0, high1, high2, high3);
  return past;
}

/** Factors one updated panel in place. False if a pivot is not above its floor. */
function finish(block: usize, rowCount: i32, width: i32, diagonal: usize): bool {
  for (let k = width; k < 4; k++) store<f64>(block + 40 * k, 1);
  const pivot0 = load<f64>(block);
  const i00 = 1 / Math.sqrt(pivot0);
  const l10 = load<f64>(block, 32) * i00;
  const l20 = load<f64>(block, 64) * i00;
  const l30 = load<f64>(block, 96) * i00;
  const pivot1 = load<f64>(block, 40) - l10 * l10;
  const i11 = 1 / Math.sqrt(pivot1);
  const l21 = (load<f64>(block, 72) - l20 * l10) * i11;
  const l31 = (load<f64>(block, 104) - l30 * l10) * i11;
  const pivot2 = load<f64>(block, 80) - l20 * l20 - l21 * l21;
  const i22 = 1 / Math.sqrt(pivot2);
  const l32 = (load<f64>(block, 112) - l30 * l20 - l31 * l21) * i22;
  const pivot3 = load<f64>(block, 120) - l30 * l30 - l31 * l31 - l32 * l32;
  const i33 = 1 / Math.sqrt(pivot3);
  if (!(pivot0 > PIVOT_FLOOR * abs(load<f64>(diagonal)))) return false;
  if (width > 1 && !(pivot1 > PIVOT_FLOOR * abs(load<f64>(diagonal, 8)))) return false;
  if (width > 2 && !(pivot2 > PIVOT_FLOOR * abs(load<f64>(diagonal, 16)))) return false;
  if (width > 3 && !(pivot3 > PIVOT_FLOOR * abs(load<f64>(diagonal, 24)))) return false;

  const stop = block + 128 + (rowCount << 5);
  for (let at = block + 128; at < stop; at += 32) {
    const x0 = load<f64>(at) * i00;
    const x1 = (load<f64>(at, 8) - x0 * l10) * i11;
    const x2 = (load<f64>(at, 16) - x0 * l20 - x1 * l21) * i22;
    store<f64>(at, x0);
    store<f64>(at, x1, 8);
    store<f64>(at, x2, 16);
    store<f64>(at, (load<f64>(at, 24) - x0 * l30 - x1 * l31 - x2 * l32) * i33, 24);
  }
  const i10 = -l10 * i00 * i11;
  const i21 = -l21 * i11 * i22;
  const i20 = -(l20 * i00 + l21 * i10) * i22;
  store<f64>(block, i00);
  store<f64>(block, i10, 32);
  store<f64>(block, i11, 40);
  store<f64>(block, i20, 64);
  store<f64>(block, i21, 72);
  store<f64>(block, i22, 80);
  store<f64>(block, -(l30 * i00 + l31 * i10 + l32 * i20) * i33, 96);
  store<f64>(block, -(l31 * i11 + l32 * i21) * i33, 104);
  store<f64>(block, -l32 * i22 * i33, 112);
  store<f64>(block, i33, 120);
  return true;
}

/**
 * Factors the panels from `from` to `eliminated` and leaves the Schur complement in the later ones.
 * `work` begins with 8 zeros, and has room for 40 + 3 · panels + columns integers. Returns 0 at a bad pivot.
 */
export function factor(
  from: i32,
  eliminated: i32,
  panels: i32,
  columnStart: usize,
  rowStart: usize,
  rows: usize,
  panelOf: usize,
  values: usize,
  diagonal: usize,
  work: usize,
): bool {
  // Each finished panel waits in the list of the next panel that it updates.
  const waiting = work + 160;
  const next = waiting + (panels << 2);
  const cursors = next + (panels << 2);
  const place = cursors + (panels << 2);
  memory.fill(waiting, 255, panels << 2);
  for (let panel = from; panel < panels; panel++) {
    const first = int(columnStart, panel);
    const last = int(columnStart, panel + 1);
    const top = int(rowStart, panel);
    const rowCount = int(rowStart, panel + 1) - top;
    const block = blockOf(values, rowStart, panel);
    for (let column = first; column < last; column++) setInt(place, column, (column - first) << 5);
    for (let i = 0; i < rowCount; i++) setInt(place, int(rows, top + i), 128 + (i << 5));

    for (let source = int(waiting, panel); source !== NONE; ) {
      const following = int(next, source);
      const cursor = int(cursors, source);
      const end = int(rowStart, source + 1);
      const at = values + ((<usize>(4 * source + 4 + cursor)) << 5);
      const past = update(rows, at, cursor, end, first, last, place, block, work);
      if (past < end) wait(source, past, int(panelOf, int(rows, past)), waiting, next, cursors);
      source = following;
    }
    if (panel >= eliminated) continue;
    if (!finish(block, rowCount, last - first, diagonal + (first << 3))) return false;
    if (rowCount > 0) wait(panel, top, int(panelOf, int(rows, top)), waiting, next, cursors);
  }
  return true;
}

function wait(source: i32, cursor: i32, target: i32, waiting: usize, next: usize, cursors: usize): void {
  setInt(cursors, source, cursor);
  setInt(next, source, int(waiting, target));
  setInt(waiting, target, source);
}
