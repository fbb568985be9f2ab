import { fromBase64 } from "../../base/bytes.js";
import { SolveError } from "../../base/errors.js";
import { kernelsBase64 } from "./kernels.generated.js";

type Kernel = (...addressesAndCounts: number[]) => number;
type Algebra =
  | "assemble"
  | "factor"
  | "inaccuracy"
  | "forward1"
  | "backward1"
  | "solvePairs"
  | "multiplyCliques"
  | "multiplyPair"
  | "multiplyBoth";
type ElementLoop = "takeField" | "alignWithField" | "addFlux" | "weighSides" | "takeTangent" | "takeMeasure";
export type Kernels = Record<Algebra | ElementLoop | `${string}_${"prepare" | "evaluate" | "partials"}`, Kernel>;

export const PAGE = 65536;
/** The bytes at the start of a memory that hold the kernels' own constants. */
const TABLES = 2048;
const ALIGNMENT = 64;
const MOST_ARRAYS = 64;
export const MOST_BYTES = 2 ** 31;

let compiled: WebAssembly.Module | undefined;

export const tooLarge = (): SolveError => new SolveError("The matrix needs more than 2 GB. Use a coarser mesh.");

/** The compiled code on a memory of its own. A routine calls `exhausted` when that is full. */
export function instantiate(
  bytes: number,
  exhausted: () => void = () => {},
): { buffer: ArrayBuffer; exports: Record<string, Kernel> } {
  if (bytes > MOST_BYTES) throw tooLarge();
  const pages = Math.ceil(bytes / PAGE);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  compiled ??= new WebAssembly.Module(fromBase64(kernelsBase64));
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory }, arrays: { exhausted } });
  return { buffer: memory.buffer, exports: exports as Record<string, Kernel> };
}

/** A WebAssembly memory of fixed size with the kernels bound to it. It never grows, so its arrays stay valid. */
export class Arena {
  readonly kernels: Kernels;
  readonly buffer: ArrayBuffer;
  private used = TABLES;

  constructor(doubles: number, integers: number) {
    const { buffer, exports } = instantiate(TABLES + 8 * doubles + 4 * integers + MOST_ARRAYS * ALIGNMENT);
    [this.buffer, this.kernels] = [buffer, exports as Kernels];
  }

  /** Takes back all arrays, and clears them. */
  cleared(): this {
    new Uint8Array(this.buffer).fill(0, TABLES, this.used);
    this.used = TABLES;
    return this;
  }

  doubles(count: number): Float64Array {
    return new Float64Array(this.buffer, this.reserve(8 * count), count);
  }

  integers(count: number): Int32Array {
    return new Int32Array(this.buffer, this.reserve(4 * count), count);
  }

  /** Copies the integers in and returns their address. */
  store(integers: Int32Array): number {
    return this.copyOf(integers).byteOffset;
  }

  copyOf(integers: Int32Array): Int32Array {
    const copy = this.integers(integers.length);
    copy.set(integers);
    return copy;
  }

  reserve(bytes: number): number {
    const address = this.used;
    this.used += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    return address;
  }
}
