import { expect, test } from "vitest";
import { latinHypercube } from "../../../src/numerics/optimize/sampling.ts";

test("a Latin hypercube fills each slice once, in an order that depends on the seed and the coordinate", () => {
  const slices = (seed, axis) => latinHypercube(9, 2, seed).map((point) => Math.floor(9 * point[axis]));
  for (const axis of [0, 1]) expect(slices(3, axis).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  expect(slices(3, 0)).toEqual(slices(3, 0));
  for (const other of [slices(4, 0), slices(3, 1)]) expect(other).not.toEqual(slices(3, 0));
});
