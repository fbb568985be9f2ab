import { Inflate } from "fflate/browser";
import { utf8Text } from "../../base/bytes.js";
import { InputError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";

const MOST_UNPACKED = 400e6;
/** Sheets of measurements pack by a factor of 5 to 20. A part that is large and packs far better holds none. */
const [LARGE_PART, MOST_PACKING] = [20e6, 100];
/** So many packed bytes unpack to 16 MB at most. */
const PIECE = 16_384;
const IN_ZIP64 = 0xffffffff;

const CRC_TABLE = Int32Array.from(times(256, Number), (byte) =>
  times(8, Number).reduce((crc) => (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0), byte),
);

function crcAfter(before: number, bytes: Uint8Array): number {
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

interface Entry {
  isPacked: boolean;
  crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

function directoryOf(bytes: Uint8Array, view: DataView): Map<string, Entry> {
  const [short, long] = [(at: number) => view.getUint16(at, true), (at: number) => view.getUint32(at, true)];
  const huge = (at: number): number => Number(view.getBigUint64(at, true));
  let end = bytes.length - 22;
  while (long(end) !== 0x06054b50) end--;
  const isZip64 = end >= 20 && long(end - 20) === 0x07064b50;
  const entries = new Map<string, Entry>();
  for (let at = isZip64 ? huge(huge(end - 12) + 48) : long(end + 16); long(at) === 0x02014b50; ) {
    const extra = at + 46 + short(at + 28);
    let field = extra;
    while (field < extra + short(at + 30) && short(field) !== 1) field += 4 + short(field + 2);
    const stated = [24, 20, 42].map((place) => long(at + place));
    const [size, packedSize, offset] = stated.map((number, k) =>
      number === IN_ZIP64 ? huge(field + 4 + 8 * stated.slice(0, k).filter((own) => own === IN_ZIP64).length) : number,
    );
    const name = utf8Text(bytes.subarray(at + 46, extra));
    entries.set(name, { isPacked: short(at + 10) !== 0, crc: long(at + 16), size, packedSize, offset });
    at = extra + short(at + 30) + short(at + 32);
  }
  return entries;
}

/**
 * A ZIP file whose parts are unpacked piece by piece. fflate's own reader holds each part whole, and checks no sum.
 * Damage throws an error that is no InputError.
 */
export class Archive {
  private readonly view: DataView;
  private readonly entries: Map<string, Entry>;
  private unpacked = 0;

  constructor(
    private readonly path: string,
    private readonly bytes: Uint8Array,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.entries = directoryOf(bytes, this.view);
    if ([...this.entries.values()].reduce((sum, { size }) => sum + size, 0) > MOST_UNPACKED) throw this.tooLarge();
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  /** The bytes of a part. One that the archive lacks has none. */
  *piecesOf(name: string): Generator<Uint8Array> {
    const entry = this.entries.get(name);
    if (!entry) return;
    const { isPacked, size, packedSize, offset } = entry;
    if (size > LARGE_PART && size > MOST_PACKING * packedSize)
      throw new InputError(
        `${this.path}: a part of this workbook unpacks to ${Math.round(size / 1e6)} MB, over ${MOST_PACKING} times its size, which no table of measurements does. Save the table as CSV.`,
      );
    const from = offset + 30 + this.view.getUint16(offset + 26, true) + this.view.getUint16(offset + 28, true);
    const packed = this.bytes.subarray(from, from + packedSize);
    const ready: Uint8Array[] = [];
    const inflate = new Inflate((piece) => ready.push(piece));
    let [length, crc] = [0, 0];
    for (let at = 0; at < packed.length; at += PIECE) {
      if (isPacked) inflate.push(packed.subarray(at, at + PIECE), at + PIECE >= packed.length);
      else ready.push(packed.subarray(at, at + PIECE));
      for (const piece of ready.splice(0)) {
        [length, crc] = [length + piece.length, crcAfter(crc, piece)];
        this.unpacked += piece.length;
        if (length > size) throw new Error(`${name} is longer than stated`);
        // The beginning of a sheet is read twice.
        if (this.unpacked > 2 * MOST_UNPACKED) throw this.tooLarge();
        yield piece;
      }
    }
    if (crc !== entry.crc) throw new Error(`${name} fails its check sum`);
  }

  private tooLarge(): InputError {
    return new InputError(`${this.path}: this workbook unpacks to over 400 MB. Save the table as CSV.`);
  }
}
