import { allocateBlock, forgotten, type MemoryBlock } from "./heap.js";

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

const ALIGNMENT = 64;
const MOST_ARRAYS = 64;

/** The arenas of one owner, such as a mesh's matrices or a solution's elements, to be released together. */
export class ArenaGroup {
  readonly arenas: Arena[] = [];

  /** Whoever makes many owners in one long computation must call this. Garbage collection does it only in between. */
  release(): void {
    for (const arena of this.arenas.splice(0)) arena.release();
  }
}

/** A block of WebAssembly memory for some arrays, with the kernels that work on them by address. */
export class Arena {
  private block: MemoryBlock | undefined;
  private used: number;

  constructor(doubles: number, integers: number, group?: ArenaGroup) {
    this.block = allocateBlock(ALIGNMENT * (Math.ceil((8 * doubles + 4 * integers) / ALIGNMENT) + MOST_ARRAYS));
    this.used = this.block.start;
    forgotten.register(this, this.block, this);
    group?.arenas.push(this);
  }

  get kernels(): Kernels {
    return this.own.functions as Kernels;
  }

  release(): void {
    forgotten.unregister(this);
    this.block?.free();
    this.block = undefined;
  }

  doubles(count: number): Float64Array {
    return new Float64Array(this.own.buffer, this.reserve(8 * count), count);
  }

  integers(count: number): Int32Array {
    return new Int32Array(this.own.buffer, this.reserve(4 * count), count);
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
    if (this.used > this.own.end) throw new RangeError("An arena was made too small.");
    return address;
  }

  private get own(): MemoryBlock {
    if (!this.block) throw new Error("A solution or a mesh was used after its memory had been released.");
    return this.block;
  }
}
