/**
 * Elementary functions that round alike everywhere. Those of `Math`, and `**`, differ in the last bit between browsers and
 * between versions of Node. Meshing breaks ties by that bit, and adapting magnifies it. So whatever shapes a mesh, or
 * the solves that it adapts to, takes these. `Math.hypot` is left, which Node and Chromium round alike and Firefox does not.
 */

import { allocateBlock, type MemoryBlock } from "./heap.js";

export { cos, sin } from "./sine.js";

let compiled: MemoryBlock["functions"] | undefined;

function functions(): MemoryBlock["functions"] {
  compiled ??= allocateBlock(64).functions;
  return compiled;
}

export const tan = (x: number): number => functions().tanOf(x);
export const exp = (x: number): number => functions().expOf(x);
export const expm1 = (x: number): number => functions().expm1Of(x);
export const log = (x: number): number => functions().logOf(x);
export const log1p = (x: number): number => functions().log1pOf(x);
export const cbrt = (x: number): number => functions().cbrtOf(x);
export const atan2 = (y: number, x: number): number => functions().atan2Of(y, x);
export const pow = (x: number, y: number): number => functions().powOf(x, y);
