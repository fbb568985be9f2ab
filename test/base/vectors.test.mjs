import { expect, test } from "vitest";
import { fromShare, spanAt, toShare } from "../../src/base/ranges.ts";
import { decimated, intervalOf, largestAt, maxAbs, nearestTo, quantile } from "../../src/base/vectors.ts";

const KNOTS = [0, 1, 4, 10];

test("a knot belongs to the interval after it, and the outer intervals go on for ever", () => {
  expect([-5, 0, 1, 3.9, 4, 10, 50].map((x) => intervalOf(KNOTS, x))).toEqual([0, 0, 1, 1, 2, 2, 2]);
  expect([-5, 2.4, 2.6, 50].map((x) => nearestTo(x, KNOTS))).toEqual([0, 1, 4, 10]);
});

test("the first of equal entries is the largest, and a broken vector has no size", () => {
  expect([largestAt([1, 3, -7, 3]), maxAbs([1, 3, -7]), maxAbs([9, Number.NaN, 1])]).toEqual([1, 7, Number.NaN]);
});

test("quantiles are interpolated between the sorted values", () => {
  expect([0, 0.25, 0.5, 1].map((share) => quantile([10, 1, 4, 0], share))).toEqual([0, 0.75, 2.5, 10]);
});

test("thinning keeps both ends", () => {
  expect(decimated([..."abcdefgh"], 3).join("")).toBe("adgh");
  expect(decimated([..."abc"], 3).join("")).toBe("abc");
});

test.each([
  [false, 50.5, 99],
  [true, 10, 10 * Math.log(100)],
])("a range from 1 to 100 with log: %s has its middle at %d, and is never left", (log, middle, span) => {
  const range = { min: 1, max: 100, log };
  expect([-1, 0.5, 2].map((share) => fromShare(range, share))).toEqual([1, middle, 100]);
  expect([toShare(range, middle), spanAt(range, middle)]).toEqual([0.5, span]);
});
