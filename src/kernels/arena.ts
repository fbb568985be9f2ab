import { SolveError } from "../base/errors.js";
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

const PAGE = 65536;
/** The bytes at the start of a memory that hold the kernels' own constants. */
const TABLES = 2048;
const ALIGNMENT = 64;
const MOST_ARRAYS = 64;
const MOST_BYTES = 2 ** 31;

let compiled: WebAssembly.Module | undefined;

/** A WebAssembly memory of fixed size with the kernels bound to it. It never grows, so its arrays stay valid. */
export class Arena {
  readonly kernels: Kernels;
  readonly buffer: ArrayBuffer;
  private used = TABLES;

  constructor(doubles: number, integers: number) {
    const bytes = TABLES + 8 * doubles + 4 * integers + MOST_ARRAYS * ALIGNMENT;
    if (bytes > MOST_BYTES) throw new SolveError("The matrix needs more than 2 GB. Use a coarser mesh.");
    const pages = Math.ceil(bytes / PAGE);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    compiled ??= new WebAssembly.Module(Buffer.from(kernelsBase64, "base64"));
    this.kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Kernels;
    this.buffer = memory.buffer;
  }

  doubles(count: number): Float64Array {
    return new Float64Array(this.buffer, this.reserve(8 * count), count);
  }

  integers(count: number): Int32Array {
    return new Int32Array(this.buffer, this.reserve(4 * count), count);
  }

  /** Copies the integers in and returns their address. */
  store(integers: Int32Array): number {
    const copy = this.integers(integers.length);
    copy.set(integers);
    return copy.byteOffset;
  }

  reserve(bytes: number): number {
    const address = this.used;
    this.used += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    return address;
  }
}

/** Writes the first `rows` entries of each vector side by side, `width` to a row. The last vector fills what is spare. */
export function interleave(vectors: Float64Array[], rows: number, width: number, block: Float64Array): void {
  for (let k = 0; k < width; k += 2) {
    const first = vectors[Math.min(k, vectors.length - 1)];
    const second = vectors[Math.min(k + 1, vectors.length - 1)];
    for (let i = 0, at = k; i < rows; i++, at += width) {
      block[at] = first[i];
      block[at + 1] = second[i];
    }
  }
}

export function separate(block: Float64Array, rows: number, width: number, vectors: Float64Array[]): void {
  for (let k = 0; k < vectors.length; k += 2) {
    const first = vectors[k];
    const second = vectors[Math.min(k + 1, vectors.length - 1)];
    // A last vector without a partner is written twice, with its own entry last.
    for (let i = 0, at = k; i < rows; i++, at += width) {
      second[i] = block[at + 1];
      first[i] = block[at];
    }
  }
}
