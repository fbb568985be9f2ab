import { instantiate, MOST_BYTES, PAGE, tooLarge } from "./arena.js";

const VIEWS = { Ints: Int32Array, Reals: Float64Array, Bytes: Uint8Array };
type Elements = keyof typeof VIEWS;
type Numbers = InstanceType<(typeof VIEWS)[Elements]>;

/** How an argument or a result crosses into the routines' memory: as a number, an array, or an object of these. */
export type Kind = null | [elements: Elements, isRead: boolean, isWritten: boolean] | { [field: string]: Kind };

/** The kernels' constants, and the small objects that routines make, lie below this address. */
const FIRST_ADDRESS = PAGE;
/** Pages that are never touched cost no memory. */
const FIRST_BYTES = 2 ** 25;
/** As in wasm/routines/arrays.ts. */
const MARGIN = 16;

class Exhausted extends Error {}

/** The memory in which routines run. Using the same one for all spares each call the cost of fresh pages. */
class Workspace {
  readonly functions: Record<string, (...args: number[]) => number>;
  private readonly views: Record<Elements, Numbers>;
  private top = FIRST_ADDRESS;
  private written: [array: Numbers, copy: Numbers][] = [];

  constructor(readonly bytes: number) {
    const { buffer, exports } = instantiate(bytes, () => {
      throw new Exhausted();
    });
    this.functions = exports;
    this.views = { Ints: new Int32Array(buffer), Reals: new Float64Array(buffer), Bytes: new Uint8Array(buffer) };
  }

  call(name: string, kinds: Kind[], args: unknown[]): number {
    this.top = FIRST_ADDRESS;
    this.written = [];
    const operands: number[] = [];
    for (let k = 0; k < kinds.length; k++) operands.push(this.lower(kinds[k], args[k]));
    this.functions.beginRoutine(this.top);
    const result = this.functions[name](...operands);
    for (const [array, copy] of this.written) array.set(copy);
    return result;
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
    const array = value as Numbers;
    const view = this.views[kind[0]];
    const address = this.top + MARGIN;
    const bytes = array.length * view.BYTES_PER_ELEMENT;
    if (address + bytes + 2 * MARGIN > this.bytes) throw new Exhausted();
    this.top = (address + bytes + 2 * MARGIN) & ~15;
    this.views.Ints[address / 4 - 1] = bytes;
    const first = address / view.BYTES_PER_ELEMENT;
    if (kind[1]) view.set(array, first);
    if (kind[2]) this.written.push([array, view.subarray(first, first + array.length)]);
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
      workspace = new Workspace(4 * workspace.bytes);
    }
  }
}
