// AssemblyScript: left-looking Cholesky on panels of four columns.
// A panel is its 4 × 4 diagonal block followed by its rows, 32 bytes each. Narrower panels are padded
// with the identity. After factoring, the diagonal block holds the inverse of its factor.

import { blockOf, firsts, int, seconds, setInt } from "./layout";

const NONE: i32 = -1;
/** A pivot this far below its diagonal entry has no correct digit left. */
const PIVOT_FLOOR: f64 = 2e-15;

/** The bytes of one column in a list of those that update a panel. */
const LISTED = 48;
/** Panels whose remaining rows are the same go on as one group, of at most so many columns. */
const MOST_GROUPED = 48;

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

/**
 * Lists a panel's columns at `to`, each as its entries in the target's four rows and the address of its first entry.
 * `rows` is the address of the panel's rows that are left, and `lines` has four offsets from there, or NONE.
 */
// @inline
function listColumns(rows: usize, lines: usize, zeros: usize, to: usize): void {
  for (let half = 0; half < 2; half++) {
    const upper = select(zeros, rows + int(lines, 2 * half), int(lines, 2 * half) === NONE);
    const lower = select(zeros, rows + int(lines, 2 * half + 1), int(lines, 2 * half + 1) === NONE);
    const at = to + 16 * half;
    v128.store(at, firsts(v128.load(upper), v128.load(lower)));
    v128.store(at, seconds(v128.load(upper), v128.load(lower)), LISTED);
    v128.store(at, firsts(v128.load(upper, 16), v128.load(lower, 16)), 2 * LISTED);
    v128.store(at, seconds(v128.load(upper, 16), v128.load(lower, 16)), 3 * LISTED);
  }
  store<u32>(to, rows, 32);
  store<u32>(to, rows + 8, LISTED + 32);
  store<u32>(to, rows + 16, 2 * LISTED + 32);
  store<u32>(to, rows + 24, 3 * LISTED + 32);
}

// @inline
function subtractFrom(to: usize, low: v128, high: v128): void {
  v128.store(to, f64x2.sub(v128.load(to), low));
  v128.store(to, f64x2.sub(v128.load(to, 16), high), 16);
}

/** Subtracts what the listed columns contribute to the target, four rows at a time. It may read three rows too many. */
function update(listed: usize, end: usize, firstRow: usize, stop: usize, place: usize, target: usize): void {
  for (let row = firstRow, offset = 0; row < stop; row += 16, offset += 128) {
    let low0 = f64x2.splat(0);
    let low1 = low0;
    let low2 = low0;
    let low3 = low0;
    let high0 = low0;
    let high1 = low0;
    let high2 = low0;
    let high3 = low0;
    let column = listed;
    do {
      const at = load<u32>(column, 32) + offset;
      const low = v128.load(column);
      const high = v128.load(column, 16);
      const entry0 = v128.load64_splat(at);
      const entry1 = v128.load64_splat(at, 32);
      const entry2 = v128.load64_splat(at, 64);
      const entry3 = v128.load64_splat(at, 96);
      low0 = f64x2.add(low0, f64x2.mul(entry0, low));
      high0 = f64x2.add(high0, f64x2.mul(entry0, high));
      low1 = f64x2.add(low1, f64x2.mul(entry1, low));
      high1 = f64x2.add(high1, f64x2.mul(entry1, high));
      low2 = f64x2.add(low2, f64x2.mul(entry2, low));
      high2 = f64x2.add(high2, f64x2.mul(entry2, high));
      low3 = f64x2.add(low3, f64x2.mul(entry3, low));
      high3 = f64x2.add(high3, f64x2.mul(entry3, high));
      column += LISTED;
    } while (column < end);
    subtractFrom(target + int(place, load<i32>(row)), low0, high0);
    if (row + 4 < stop) subtractFrom(target + int(place, load<i32>(row, 4)), low1, high1);
    if (row + 8 < stop) subtractFrom(target + int(place, load<i32>(row, 8)), low2, high2);
    if (row + 12 < stop) subtractFrom(target + int(place, load<i32>(row, 12)), low3, high3);
  }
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
 * `work` begins with 8 zeros, and has room for 640 + 4 · panels + columns integers. Returns 0 at a bad pivot.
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
  const lines = work + 32;
  const listed = work + 48;
  // Each group waits, under its latest panel, in the list of the next panel that it updates.
  const waiting = listed + LISTED * (MOST_GROUPED + 4);
  const next = waiting + (panels << 2);
  const cursors = next + (panels << 2);
  const nextInGroup = cursors + (panels << 2);
  const place = nextInGroup + (panels << 2);
  memory.fill(waiting, 255, panels << 2);
  for (let panel = from; panel < panels; panel++) {
    const first = int(columnStart, panel);
    const last = int(columnStart, panel + 1);
    const top = int(rowStart, panel);
    const rowCount = int(rowStart, panel + 1) - top;
    const block = blockOf(values, rowStart, panel);
    for (let column = first; column < last; column++) setInt(place, column, (column - first) << 5);
    for (let i = 0; i < rowCount; i++) setInt(place, int(rows, top + i), 128 + (i << 5));

    let grouped = last - first;
    setInt(nextInGroup, panel, NONE);

    for (let source = int(waiting, panel); source !== NONE; ) {
      const following = int(next, source);
      const cursor = int(cursors, source);
      const end = int(rowStart, source + 1);
      v128.store(lines, i32x4.splat(NONE));
      let past = cursor;
      for (; past < end && int(rows, past) < last; past++) setInt(lines, int(rows, past) - first, (past - cursor) << 5);
      let columns = 0;
      let earliest = source;
      for (let member = source; member !== NONE; member = int(nextInGroup, member)) {
        listColumns(
          blockOf(values, rowStart, member + 1) - ((end - cursor) << 5),
          lines,
          work,
          listed + LISTED * columns,
        );
        columns += int(columnStart, member + 1) - int(columnStart, member);
        earliest = member;
      }
      update(listed, listed + LISTED * columns, rows + (cursor << 2), rows + (end << 2), place, block);
      if (end - past === rowCount && panel < eliminated && grouped + columns <= MOST_GROUPED) {
        setInt(nextInGroup, earliest, int(nextInGroup, panel));
        setInt(nextInGroup, panel, source);
        grouped += columns;
      } else if (past < end) wait(source, past, int(panelOf, int(rows, past)), waiting, next, cursors);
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
