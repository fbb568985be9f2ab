import { allocateBlock, Exhausted, forgotten, MOST_BYTES, tooLarge } from "./heap.js";

const VIEWS = { Ints: Int32Array, Reals: Float64Array, Bytes: Uint8Array };
type Elements = keyof typeof VIEWS;
type Numbers = InstanceType<(typeof VIEWS)[Elements]>;

/** How an argument or a result crosses into the routines' memory: as a number, an array, or an object of these. */
export type Kind = null | [elements: Elements, isRead: boolean, isWritten: boolean] | { [field: string]: Kind };

/** Pages that are never touched cost no memory. */
const FIRST_BYTES = 2 ** 25;
/** As in wasm/routines/arrays.ts. */
const MARGIN = 16;

/** Makes a vector of zeros. */
export type Allocate = (length: number) => Float64Array;
export const allocatePlain: Allocate = (length) => new Float64Array(length);

/** The block in which routines run. Using the same one for all spares each call the cost of fresh pages. */
class Workspace {
  readonly functions: Record<string, (...args: number[]) => number>;
  private readonly views: Record<Elements, Numbers>;
  private readonly end: number;
  private top: number;
  /** The vectors that are lent out, which lie before all else, and where they end. */
  private readonly lent = new Map<unknown, number>();
  private lentEnd: number;
  private written: [array: Numbers, copy: Numbers][] = [];

  constructor(readonly bytes: number) {
    const block = allocateBlock(bytes, false);
    const { buffer, functions, start, end } = block;
    forgotten.register(this, block);
    [this.functions, this.top, this.lentEnd, this.end] = [functions, start, start, end];
    this.views = { Ints: new Int32Array(buffer), Reals: new Float64Array(buffer), Bytes: new Uint8Array(buffer) };
  }

  call(name: string, kinds: Kind[], args: unknown[]): number {
    this.top = this.lentEnd;
    this.written = [];
    const operands: number[] = [];
    for (let k = 0; k < kinds.length; k++) operands.push(this.lower(kinds[k], args[k]));
    this.functions.beginRoutine(this.top, this.end);
    const result = this.functions[name](...operands);
    for (const [array, copy] of this.written) array.set(copy);
    return result;
  }

  lending<T>(use: (allocate: Allocate) => T): T {
    const [end, own] = [this.lentEnd, [] as Float64Array[]];
    try {
      return use((length) => {
        if (this.lentEnd + 8 * length > this.end - this.bytes / 2) return new Float64Array(length);
        this.top = this.lentEnd;
        const address = this.reserve(8 * length);
        this.lentEnd = this.top;
        const vector = this.views.Reals.subarray(address / 8, address / 8 + length).fill(0) as Float64Array;
        this.lent.set(vector, address);
        own.push(vector);
        return vector;
      });
    } finally {
      for (const vector of own) this.lent.delete(vector);
      this.lentEnd = end;
    }
  }

  lift(kind: Kind, address: number, copies: boolean): unknown {
    if (kind === null) return address;
    const integers = this.views.Ints;
    if (!Array.isArray(kind))
      return Object.fromEntries(
        Object.entries(kind).map(([field, own], k) => [field, this.lift(own, integers[address / 4 + k], copies)]),
      );
    const view = this.views[kind[0]];
    const [first, end] = [address, address + integers[address / 4 - 1]].map((at) => at / view.BYTES_PER_ELEMENT);
    return copies ? view.slice(first, end) : view.subarray(first, end);
  }

  private lower(kind: Kind, value: unknown): number {
    if (kind === null) return value as number;
    if (!Array.isArray(kind)) {
      const fields: number[] = [];
      for (const field in kind) fields.push(this.lower(kind[field], (value as Record<string, unknown>)[field]));
      return this.lower(["Ints", true, false], fields);
    }
    const known = kind[0] === "Reals" && this.lent.get(value);
    if (known) return known;
    const array = value as Numbers;
    const view = this.views[kind[0]];
    const address = this.reserve(array.length * view.BYTES_PER_ELEMENT);
    const first = address / view.BYTES_PER_ELEMENT;
    if (kind[1]) view.set(array, first);
    if (kind[2]) this.written.push([array, view.subarray(first, first + array.length)]);
    return address;
  }

  private reserve(bytes: number): number {
    const address = this.top + MARGIN;
    if (address + bytes + 2 * MARGIN > this.end) throw new Exhausted();
    this.top = (address + bytes + 2 * MARGIN) & ~15;
    this.views.Ints[address / 4 - 1] = bytes;
    return address;
  }
}

let workspace: Workspace | undefined;

/**
 * Runs a routine of wasm/routines on copies of its arrays. Copying takes a tenth of the time of the simplest loop in
 * JavaScript, and the routine needs no warming up.
 */
export function run<T>(name: string, kinds: Kind[], args: unknown[], result: Kind, copies: boolean): T {
  workspace ??= new Workspace(FIRST_BYTES);
  for (;;) {
    try {
      return workspace.lift(result, workspace.call(name, kinds, args), copies) as T;
    } catch (error) {
      if (!(error instanceof Exhausted)) throw error;
      if (workspace.bytes >= MOST_BYTES) throw tooLarge();
      workspace = new Workspace(Math.min(4 * workspace.bytes, MOST_BYTES));
    }
  }
}

/** Lends `use` vectors that routines need not copy. They hold only until it returns. */
export function withLentVectors<T>(use: (allocate: Allocate) => T): T {
  workspace ??= new Workspace(FIRST_BYTES);
  return workspace.lending(use);
}

/** As `subarray`, but the whole of a lent vector stays one that need not be copied. */
export const partOf = (vector: Float64Array, first: number, end: number = vector.length): Float64Array =>
  first === 0 && end === vector.length ? vector : vector.subarray(first, end);
