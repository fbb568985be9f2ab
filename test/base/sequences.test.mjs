import { expect, test } from "vitest";
import { fromShare, spanAt, toShare } from "../../src/base/ranges.ts";
import {
  decimated,
  extent,
  intervalOf,
  largestAt,
  linearSpace,
  logSpace,
  maxAbs,
  nearestTo,
  quantile,
} from "../../src/base/vectors.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

test("a quantile sorts by number and interpolates", () => {
  expect([0, 0.25, 0.5, 1].map((share) => quantile([10, -2, 9, 100], share))).toEqual([-2, 6.25, 9.5, 100]);
});

test("a knot begins its interval, and the outer intervals go on", () => {
  expect([-5, 0, 1, 3, 10, 99].map((x) => intervalOf([0, 1, 4, 10], x))).toEqual([0, 0, 1, 1, 2, 2]);
  expect([-5, 2.4, 2.6, 99].map((x) => nearestTo(x, [0, 1, 4, 10]))).toEqual([0, 1, 4, 10]);
  expect(nearestTo(3, [7])).toBe(7);
});

test("extremes respect signs, and a broken entry shows", () => {
  const values = [-9, -2, -2, -5];
  expect([largestAt(values), maxAbs(values), extent(values), maxAbs([1, Number.NaN, 2])]).toEqual([
    1,
    9,
    [-9, -2],
    Number.NaN,
  ]);
});

test("thinning and spacing keep both ends", () => {
  expect(decimated([0, 1, 2, 3, 4, 5, 6, 7], 3)).toEqual([0, 3, 6, 7]);
  expect(linearSpace(0.7, 0.1, 4).at(-1)).toBe(0.1);
  expect(logSpace(2, 54, 4)).toEqual(near([2, 6, 18, 54]));
});

test.each([
  [{ min: -2, max: 6, log: false }, 0, 8],
  [{ min: 2, max: 32, log: true }, 4, 16 * Math.LN2],
])("a quarter of %j is %d", (range, value, span) => {
  expect([toShare(range, value), fromShare(range, 0.25), spanAt(range, value)]).toEqual(near([0.25, value, span]));
  expect([-1, 0, 1, 2].map((share) => fromShare(range, share))).toEqual([range.min, range.min, range.max, range.max]);
});
