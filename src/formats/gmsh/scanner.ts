import { utf8Bytes } from "../../base/bytes.js";
import { InputError } from "../../base/errors.js";
import { type RowForm, type Rows, readRows } from "../../numerics/kernels/routines.js";
import { decode } from "../text.js";

const [SPACE, NEWLINE, MINUS, POINT, ZERO, NINE] = [" ", "\n", "-", ".", "0", "9"].map((letter) =>
  letter.charCodeAt(0),
);
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const [FIRST_STRETCH, LONGEST_STRETCH, LEAST_OFTEN] = [1024, 2 ** 17, 256];

/** Reads the numbers of a Gmsh file, as text or as binary. */
export class Scanner {
  binary = false;
  private littleEndian = true;
  private sizeBytes = 8;
  private at = 0;
  /** Where `rows` keeps finding none, it looks ever less often. */
  private patience = 1;
  private rowsToSkip = 0;
  private readonly view: DataView;

  constructor(
    private readonly path: string,
    private readonly bytes: Uint8Array,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  error(message: string): InputError {
    let line = 1;
    for (let i = 0; i < this.at; i++) if (this.bytes[i] === NEWLINE) line++;
    return new InputError(`${this.path}${this.binary ? "" : `:${line}`}: ${message}.`);
  }

  damaged(what: string): InputError {
    return this.error(`the file is damaged: ${what}. Save the mesh again from Gmsh`);
  }

  cutOff(): InputError {
    return this.error("the file is cut off. Copy it again, or save the mesh again from Gmsh");
  }

  /** The next line that is not blank, or undefined at the end of the file. */
  line(): string | undefined {
    this.skipSpace();
    if (this.at >= this.bytes.length) return undefined;
    const found = this.bytes.indexOf(NEWLINE, this.at);
    const end = found < 0 ? this.bytes.length : found;
    const text = decode(this.bytes.subarray(this.at, Math.min(end, this.at + 1000)));
    this.at = end + 1;
    return text.trim();
  }

  skipTo(marker: string): void {
    const [{ bytes }, wanted] = [this, utf8Bytes(marker)];
    let found = bytes.indexOf(wanted[0], this.at);
    while (found >= 0 && wanted.some((byte, k) => bytes[found + k] !== byte))
      found = bytes.indexOf(wanted[0], found + 1);
    if (found < 0) throw this.cutOff();
    this.at = found;
  }

  /** Reads the binary 1 that shows the byte order. */
  startBinary(sizeBytes: number): void {
    this.binary = true;
    this.sizeBytes = sizeBytes;
    const at = this.take(4);
    this.littleEndian = this.view.getInt32(at, true) === 1;
    if (this.view.getInt32(at, this.littleEndian) !== 1)
      throw this.damaged("its binary data was changed, perhaps by a transfer as text");
  }

  integer(): number {
    return this.binary ? this.view.getInt32(this.take(4), this.littleEndian) : this.wholeNumber();
  }

  /** Format 4's size_t. */
  size(): number {
    if (!this.binary || this.sizeBytes === 4) return this.integer();
    return Number(this.view.getBigUint64(this.take(8), this.littleEndian));
  }

  real(): number {
    return this.binary ? this.view.getFloat64(this.take(8), this.littleEndian) : this.textNumber();
  }

  /**
   * Hands over as many of the next `most` rows of a text as are plain and of one form, and gives their number.
   * Others are left to be read number by number.
   */
  rows(most: number, form: RowForm, take: (rows: Rows) => void): number {
    if (this.binary || this.rowsToSkip-- > 0) return 0;
    let count = 0;
    for (let length = FIRST_STRETCH; count < most; length = Math.min(4 * length, LONGEST_STRETCH)) {
      const rows = readRows(this.bytes.subarray(this.at, this.at + length), form, most - count);
      take(rows);
      this.at += rows.used;
      count += rows.firsts.length;
      if (2 * rows.used < length) break;
    }
    this.patience = count > 0 ? 1 : Math.min(2 * this.patience, LEAST_OFTEN);
    this.rowsToSkip = this.patience - 1;
    return count;
  }

  /** Checks that the rest of the file can hold this many items. */
  count(claimed: number): number {
    if (!Number.isInteger(claimed) || claimed < 0) throw this.damaged("a count is not a whole number");
    if (claimed > this.bytes.length - this.at) throw this.cutOff();
    return claimed;
  }

  private take(length: number): number {
    if (this.at + length > this.bytes.length) throw this.cutOff();
    this.at += length;
    return this.at - length;
  }

  private skipSpace(): void {
    while (this.at < this.bytes.length && this.bytes[this.at] <= SPACE) this.at++;
  }

  private wholeNumber(): number {
    const value = this.textNumber();
    if (!Number.isInteger(value)) throw this.damaged(`${value} stands where a whole number belongs`);
    return value;
  }

  /** Plain decimals are read in place, because making a string of each would take most of the reading time. */
  private textNumber(): number {
    const { bytes } = this;
    const { length } = bytes;
    let at = this.at;
    while (at < length && bytes[at] <= SPACE) at++;
    const start = at;
    const negative = at < length && bytes[at] === MINUS;
    if (negative) at++;
    let value = 0;
    let digits = 0;
    let point = -1;
    for (; at < length; at++) {
      const code = bytes[at];
      if (code >= ZERO && code <= NINE) {
        value = value * 10 + (code - ZERO);
        digits++;
      } else if (code === POINT && point < 0) point = digits;
      else break;
    }
    const plain = digits > 0 && digits < POWERS_OF_TEN.length && at < length && bytes[at] <= SPACE;
    while (at < length && bytes[at] > SPACE) at++;
    this.at = at;
    if (at >= length) throw this.cutOff();
    if (plain) return (negative ? -value : value) / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
    const word = String.fromCharCode(...bytes.subarray(start, Math.min(at, start + 60)));
    if (!Number.isFinite(Number(word)))
      throw this.damaged(`"${word.replace(/[^ -~]/g, "?")}" stands where a number belongs`);
    return Number(word);
  }
}
