/** A DXF file, as text or binary, is pairs of a group code and a value. Code 0 begins a record. */

import { latin1Text, utf8Bytes } from "../../base/bytes.js";
import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { decode } from "../text.js";

export type Tag = [code: number, value: string | number];

const MOST_DXF_BYTES = 50e6;
/** Beyond this, sixteen digits no longer place a point. */
const LARGEST_NUMBER = 1e15;
const BINARY_MARK = "AutoCAD Binary DXF\r\n\x1a\0";
const EXPORT_AGAIN = "Save it from your CAD program again, as DXF";
const EASTERN_PAGES: Record<string, string> = { 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5" };

export class DxfRecord {
  readonly tags: Tag[] = [];

  /** `where` is the file and the place in it. */
  constructor(
    readonly type: string,
    private readonly where: string,
  ) {}

  refuse(fault: string, mend: string = EXPORT_AGAIN): never {
    throw new InputError(`${this.where}: this ${this.type} ${fault}. ${mend}.`);
  }

  text(code: number): string | undefined {
    const value = this.tags.find(([own]) => own === code)?.[1];
    return value === undefined
      ? undefined
      : String(value).replace(/\\U\+([\da-f]{4})/gi, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));
  }

  numberIn([code, value]: Tag): number {
    // Some exporters write the decimal comma of their locale. DXF has no other use for one.
    const number = typeof value === "number" ? value : value === "" ? Number.NaN : Number(value.replace(",", "."));
    return Math.abs(number) < LARGEST_NUMBER
      ? number
      : this.refuse(`has "${String(value).slice(0, 30)}" under the code ${code}, which is no usable number`);
  }

  numbers(code: number): number[] {
    return this.tags.filter(([own]) => own === code).map((tag) => this.numberIn(tag));
  }

  /** Without a default, the code is required. */
  number(code: number, otherwise?: number): number {
    return this.numbers(code)[0] ?? otherwise ?? this.refuse(`lacks the code ${code}`);
  }

  /** The y of a point has the code of its x plus 10. */
  point(code: number): Point {
    return [this.number(code), this.number(code + 10)];
  }

  points(code: number): Point[] {
    const [xs, ys] = [this.numbers(code), this.numbers(code + 10)];
    if (xs.length !== ys.length) this.refuse("has a point with only one coordinate");
    return xs.map((x, i) => [x, ys[i]]);
  }
}

/** Before AutoCAD 2007, text is in the code page that the header names. */
function decoderFor(bytes: Uint8Array): (part: Uint8Array) => string {
  const head = latin1Text(bytes.subarray(0, 4000));
  const page = /ANSI_(\d+)/i.exec(head)?.[1] ?? "1252";
  if (page === "1252" || /AC10(2[1-9]|[3-9]\d)/.test(head)) return decode;
  return (part) => {
    for (const label of ["utf-8", EASTERN_PAGES[page] ?? `windows-${page}`]) {
      try {
        return decode(utf8Bytes(new TextDecoder(label, { fatal: label === "utf-8" }).decode(part)));
      } catch {
        // It is not in this encoding.
      }
    }
    return decode(part);
  };
}

function* textTags(path: string, bytes: Uint8Array): Generator<[...Tag, place: number]> {
  const lines = decoderFor(bytes)(bytes).trimEnd().split("\n");
  const first = lines.findIndex((line) => line.trim() !== "");
  for (let k = first; k >= 0 && k + 1 < lines.length; k += 2) {
    if (!/^-?\d{1,4}$/.test(lines[k].trim()))
      throw new InputError(
        k === first
          ? `${path}: this is not a DXF file. Save the drawing from your CAD program as DXF.`
          : `${path}:${k + 1}: "${lines[k].trim().slice(0, 30)}" stands where a group code should. ${EXPORT_AGAIN}.`,
      );
    yield [Number(lines[k]), lines[k + 1].trim(), k + 2];
  }
}

/** How a binary file stores the values of each range of codes. All others are text. */
const BINARY_TYPES = Object.entries({
  real: [10, 59, 110, 149, 210, 239, 460, 469, 1010, 1059],
  short: [60, 79, 170, 179, 270, 289, 370, 389, 400, 409, 1060, 1070],
  long: [90, 99, 420, 429, 440, 459, 1071, 1071],
  huge: [160, 169],
  flag: [290, 299],
  chunk: [310, 319, 1004, 1004],
});

function* binaryTags(bytes: Uint8Array): Generator<[...Tag, place: number]> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const textOf = decoderFor(bytes);
  let at = BINARY_MARK.length;
  const take = (count: number): number => {
    at += count;
    return at - count;
  };
  const read: Record<string, () => number | string> = {
    real: () => view.getFloat64(take(8), true),
    short: () => view.getInt16(take(2), true),
    long: () => view.getInt32(take(4), true),
    huge: () => Number(view.getBigInt64(take(8), true)),
    flag: () => view.getUint8(take(1)),
    chunk: () => take(1 + view.getUint8(at)),
    text: () => {
      const end = bytes.indexOf(0, at);
      return textOf(bytes.subarray(take((end < 0 ? bytes.length : end) + 1 - at), at - 1)).trim();
    },
  };
  // Release 12 has codes of one byte, in which 255 announces a longer one.
  const hasShortCodes = bytes[at + 1] !== 0;
  try {
    while (at < bytes.length) {
      const short = hasShortCodes ? view.getUint8(take(1)) : 255;
      const code = short === 255 ? view.getUint16(take(2), true) : short;
      const type = BINARY_TYPES.find(([, ends]) =>
        ends.some((low, k) => k % 2 === 0 && low <= code && code <= ends[k + 1]),
      );
      yield [code, read[type?.[0] ?? "text"](), at];
    }
  } catch (error) {
    // The file ends within a value, which leaves a section open.
    if (!(error instanceof RangeError)) throw error;
  }
}

/** The records of each section. The first is the section's own, which in the header holds all its variables. */
export function dxfSections(path: string, bytes: Uint8Array): Map<string, DxfRecord[]> {
  const head = latin1Text(bytes.subarray(0, BINARY_MARK.length));
  if (/^AC10\d\d/.test(head)) throw new InputError(`${path}: this is a DWG file. Save it as DXF.`);
  if (bytes.length === 0) throw new InputError(`${path}: it is empty. ${EXPORT_AGAIN}.`);
  if (bytes.length > MOST_DXF_BYTES)
    throw new InputError(`${path}: it is over ${MOST_DXF_BYTES / 1e6} MB. Save the cross-section alone.`);
  const isBinary = head === BINARY_MARK;
  const sections = new Map<string, DxfRecord[]>();
  let open: DxfRecord[] | undefined;
  let latest: DxfRecord | undefined;
  let hasEnded = false;
  for (const [code, value, place] of isBinary ? binaryTags(bytes) : textTags(path, bytes)) {
    if (code !== 0) {
      latest?.tags.push([code, value]);
      continue;
    }
    const where = isBinary ? `${path}, byte ${place}` : `${path}:${place}`;
    const record = new DxfRecord(String(value).slice(0, 40).toUpperCase(), where);
    hasEnded = record.type === "EOF";
    if (hasEnded) break;
    // Some files of LibreCAD's library end their header twice, with more variables in between.
    if (!open && record.type === "ENDSEC") continue;
    if (record.type !== "ENDSEC") latest = record;
    if ((record.type === "SECTION") !== (open === undefined)) record.refuse("stands outside the order of the sections");
    if (open && record.type === "ENDSEC") {
      const name = open[0].text(2)?.toUpperCase() ?? "";
      if (name === "ENTITIES" && sections.has(name)) open[0].refuse("is a second one of entities");
      sections.set(name, open);
      open = undefined;
    } else if (open) open.push(record);
    else open = [record];
  }
  if (open || !sections.has("ENTITIES"))
    throw new InputError(
      `${path}: ${hasEnded && !open ? "it has no section of entities" : "it is cut off before its end"}. ${EXPORT_AGAIN}.`,
    );
  return sections;
}
