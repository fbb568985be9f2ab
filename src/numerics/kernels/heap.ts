/**
 * The WebAssembly memory of this thread. Each memory reserves 10 GB of addresses, however small it is, and clusters
 * limit those. So all arrays of the kernels are blocks of one memory, or of a few for a very large mesh. A memory never
 * grows, since that would invalidate every view of it. Pages that are never touched cost nothing.
 */

import { fromBase64 } from "../../base/bytes.js";
import { SolveError } from "../../base/errors.js";
import { kernelsBase64 } from "./kernels.generated.js";

const PAGE = 65536;
/** The first page of a memory holds the kernels' constants, and the small objects that routines make. */
export const MOST_BYTES = 2 ** 31 - PAGE;
/** A further memory is four times as large as the last. */
const FIRST_BYTES = 2 ** 28;

export const tooLarge = (): SolveError => new SolveError("The matrix needs more than 2 GB. Use a coarser mesh.");

/** A routine throws this when its block is full. */
export class Exhausted extends Error {}

/** Some bytes of a memory, and the compiled code that works on it. */
export interface MemoryBlock {
  buffer: ArrayBuffer;
  functions: Record<string, (...addressesAndCounts: number[]) => number>;
  start: number;
  end: number;
  free(): void;
}

let compiled: WebAssembly.Module | undefined;

function fail(error: Error): never {
  throw error;
}

const IMPORTS = {
  arrays: { exhausted: () => fail(new Exhausted()) },
  // Only the checked build, on which the tests run, calls this.
  env: { abort: (...[, , line]: number[]) => fail(new RangeError(`A routine went out of bounds, at line ${line}.`)) },
};

function newMemory(bytes: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: bytes / PAGE, maximum: bytes / PAGE });
  } catch {
    throw new SolveError(
      "The solver cannot get its memory, for which each thread reserves 10 GB of addresses. Raise the limit on virtual memory (ulimit -v), use fewer --workers, or set NODE_OPTIONS=--disable-wasm-trap-handler.",
    );
  }
}

class Heap {
  readonly buffer: ArrayBuffer;
  private readonly functions: MemoryBlock["functions"];
  /** By rising address. */
  private readonly used: { start: number; end: number }[] = [];
  /** All is still zero from here on. */
  private touched = PAGE;

  constructor(bytes: number) {
    const memory = newMemory(bytes);
    compiled ??= new WebAssembly.Module(fromBase64(kernelsBase64));
    const { exports } = new WebAssembly.Instance(compiled, { ...IMPORTS, env: { ...IMPORTS.env, memory } });
    [this.buffer, this.functions] = [memory.buffer, exports as MemoryBlock["functions"]];
  }

  /** The first gap that is large enough, so that few pages are ever touched. */
  take(bytes: number, clears: boolean): MemoryBlock | undefined {
    const { buffer, functions, used } = this;
    const startOf = (gap: number): number => used[gap - 1]?.end ?? PAGE;
    let gap = 0;
    while (gap < used.length && used[gap].start - startOf(gap) < bytes) gap++;
    const span = { start: startOf(gap), end: startOf(gap) + bytes };
    if (span.end > buffer.byteLength) return undefined;
    used.splice(gap, 0, span);
    if (clears) new Uint8Array(buffer).fill(0, span.start, Math.min(span.end, this.touched));
    this.touched = Math.max(this.touched, span.end);
    return { buffer, functions, ...span, free: () => used.splice(used.indexOf(span), 1) };
  }
}

const heaps: Heap[] = [];

/** `bytes` is a multiple of 64. The block is zero unless the caller has no need of that. */
export function allocateBlock(bytes: number, clears: boolean = true): MemoryBlock {
  if (bytes > MOST_BYTES) throw tooLarge();
  for (let k = 0; ; k++) {
    const usual = Math.min(FIRST_BYTES * 4 ** k, MOST_BYTES + PAGE);
    heaps[k] ??= new Heap(bytes + PAGE > usual ? MOST_BYTES + PAGE : usual);
    const block = heaps[k].take(bytes, clears);
    if (block) return block;
  }
}

/** Frees the block of an owner that was dropped without freeing it. That can take until the thread is idle. */
export const forgotten: FinalizationRegistry<MemoryBlock> = new FinalizationRegistry((block) => block.free());
