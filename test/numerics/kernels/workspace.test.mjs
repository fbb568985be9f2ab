import { expect, test } from "vitest";
import { axpy, gathered, innerProduct, readRows } from "../../../src/numerics/kernels/routines.ts";
import { withLentVectors } from "../../../src/numerics/kernels/workspace.ts";

test("a routine writes lent and plain vectors alike, and a lent one is cleared for its next user", () => {
  const sums = withLentVectors((allocate) =>
    [allocate(5), new Float64Array(5)].map((vector) => {
      axpy(vector, 2, [1, 2, 3, 4, 5]);
      axpy(vector.subarray(3), 1, [10, 10]);
      return [...vector];
    }),
  );
  expect(sums).toEqual([
    [2, 4, 6, 18, 20],
    [2, 4, 6, 18, 20],
  ]);
  expect(withLentVectors((allocate) => [...allocate(5)])).toEqual([0, 0, 0, 0, 0]);
});

test("a routine that outgrows its memory gives its result, and vectors lent before stay whole", () => {
  const count = 3e6;
  withLentVectors((allocate) => {
    const lent = allocate(3).fill(7);
    const picked = gathered(lent, new Int32Array(count).fill(2));
    expect(innerProduct(picked, picked)).toBe(49 * count);
    axpy(lent, 1, [1, 2, 3]);
    expect([...lent]).toEqual([8, 9, 10]);
  });
});

test("rows are read in bulk up to the first that is not plain", () => {
  const plain = "1 -0.25 3.\n2 .125 1234567.890625";
  const form = { width: 3, wholes: 1, heading: [], from: 1, to: 3 };
  const { firsts, kept, used } = readRows(Buffer.from(`${plain}\n3 1e-3 0\n4 1 1\n`), form, 4);
  expect([[...firsts], [...kept], used]).toEqual([[1, 2], [-0.25, 3, 0.125, 1234567.890625], plain.length]);
});
