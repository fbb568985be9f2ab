// AssemblyScript: rows of plain decimal numbers, as mesh files have them by the hundred thousand.

import { type Borrowed, type Bytes, type Reals, reals, truncated } from "./arrays";

const SPACE: u8 = 32;
const MINUS: u8 = 45;
const POINT: u8 = 46;
const ZERO = 48;
/** Powers of ten are exact up to this. */
const MOST_DIGITS = 22;

export class RowForm {
  constructor(
    /** The numbers in a row. */
    public width: i32,
    /** How many of them, from the first on, are whole. */
    public wholes: i32,
    /** What must follow the first. */
    public heading: Reals,
    /** The columns that are kept. */
    public from: i32,
    public to: i32,
  ) {}
}

export class Rows {
  constructor(
    public firsts: Reals,
    public kept: Reals,
    /** The bytes that the rows took. */
    public used: i32,
  ) {}
}

class Reader {
  at: i32 = 0;

  constructor(private text: Bytes) {}

  /** Puts the next row into `row`. False if anything in it is not a plain number that a space follows. */
  read(row: Reals, wholes: i32): bool {
    const text = this.text;
    const length = text.length;
    let at = this.at;
    for (let column = 0; column < row.length; column++) {
      while (at < length && text[at] <= SPACE) at++;
      const isNegative = at < length && text[at] === MINUS;
      if (isNegative) at++;
      const first = at;
      let value: f64 = 0;
      let scale: f64 = 1;
      for (; at < length && <u32>text[at] - ZERO < 10; at++) value = 10 * value + <f64>(<i32>text[at] - ZERO);
      let digits = at - first;
      if (column >= wholes && at < length && text[at] === POINT) {
        for (at++; at < length && <u32>text[at] - ZERO < 10; at++, digits++) {
          value = 10 * value + <f64>(<i32>text[at] - ZERO);
          scale *= 10;
        }
      }
      if (digits === 0 || digits > MOST_DIGITS || at >= length || text[at] > SPACE) return false;
      row[column] = (isNegative ? -value : value) / scale;
    }
    this.at = at;
    return true;
  }
}

function hasHeading(row: Reals, heading: Reals): bool {
  for (let k = 0; k < heading.length; k++) if (row[k + 1] !== heading[k]) return false;
  return true;
}

/** Reads up to `most` rows, and stops before one that is not of this form. */
export function readRows(text: Bytes, form: RowForm, most: i32): Borrowed<Rows> {
  const room = min(most, text.length / (2 * form.width));
  const each = form.to - form.from;
  const rows = new Rows(reals(room), reals(room * each), 0);
  const reader = new Reader(text);
  const row = reals(form.width);
  let count = 0;
  for (; count < room && reader.read(row, form.wholes) && hasHeading(row, form.heading); count++) {
    rows.firsts[count] = row[0];
    for (let k = 0; k < each; k++) rows.kept[each * count + k] = row[form.from + k];
    rows.used = reader.at;
  }
  truncated(rows.firsts, count);
  truncated(rows.kept, count * each);
  return rows;
}
