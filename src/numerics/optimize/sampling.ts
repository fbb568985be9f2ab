import { times } from "../../base/vectors.js";

/** Numbers in [0, 1) that depend on the seed alone: a Weyl sequence through an integer hash. */
function seededRandom(seed: number): () => number {
  let counter = Math.imul(seed, 0x2545f491);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Points in the unit cube with one in each of `count` slices of every coordinate. */
export function latinHypercube(count: number, dimensions: number, seed: number): number[][] {
  const random = seededRandom(seed);
  const columns = times(dimensions, () =>
    times(count, (slice) => ({ value: (slice + random()) / count, rank: random() })).sort((a, b) => a.rank - b.rank),
  );
  return times(count, (i) => columns.map((column) => column[i].value));
}
