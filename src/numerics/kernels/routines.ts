// The loops of wasm/routines, as functions on typed arrays. The build writes them.
export * from "./routines.generated.js";

/** For an array that a routine may go without. */
export const NONE: Float64Array = new Float64Array();
