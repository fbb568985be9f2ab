/** What passes between the page and a worker. */

export interface Question {
  id: number;
  method: string;
  inputs: unknown[];
}

/** A question may have any number of replies with `news` before the one that ends it. */
export type Reply = { id: number } & ({ news: unknown } | { answer: unknown } | { failure: string });

/** The pictures and the frames of a film in a message. They are large and have one owner, so they are moved, not copied. */
export function movablesIn(value: unknown): Transferable[] {
  if (value instanceof Float32Array) return [value.buffer];
  if (value instanceof ImageBitmap) return [value];
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return [];
  return Array.isArray(value) && typeof value[0] === "number" ? [] : Object.values(value).flatMap(movablesIn);
}
