/** Something the user gave us cannot be used. The message names the place and the mend. */
export class InputError extends Error {
  override name = "InputError";
}

/** A computation gave no trustworthy result. An optimizer may retry with a shorter step. */
export class SolveError extends Error {
  override name = "SolveError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
