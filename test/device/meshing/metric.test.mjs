import { expect, test } from "vitest";
import {
  directed,
  geometricMean,
  intersection,
  meanSizeOf,
  principalOf,
  squareOf,
  squaresOn,
  tensorOf,
  withSquares,
} from "../../../src/device/meshing/metric.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

test("a tensor's principal axes are found whichever way it leans", () => {
  for (const [x, y] of [
    [0.8, -0.6],
    [0.6, 0.8],
    [0, 1],
  ]) {
    const tensor = tensorOf(9, 4, x, y);
    expect([squareOf(tensor, x, y), squareOf(tensor, -y, x), meanSizeOf(tensor)]).toEqual(near([9, 4, 6 ** -0.5]));
    expect(principalOf(tensor)).toEqual(near([9, 4, x, y]));
  }
});

test("a directed metric asks for nothing across its direction", () => {
  const metric = directed([3, -4], 2.5);
  expect([squareOf(metric, 3, -4), squareOf(metric, 4, 3)]).toEqual(near([4, 0]));
});

test("metrics on the same axes intersect and average axis by axis", () => {
  const leaning = (along, across) => tensorOf(along, across, 0.6, 0.8);
  expect(intersection(leaning(9, 1), leaning(4, 16))).toEqual(near(leaning(9, 16)));
  expect(intersection(leaning(9, 1), leaning(4, 0))).toEqual(leaning(9, 1));
  expect(geometricMean([leaning(9, 1), leaning(4, 16)])).toEqual(near(leaning(6, 4)));
});

test("the squares on a triangle's sides give the tensor back", () => {
  const triangle = [reals(1, 1, 3, 2, 0, 4), integers(0, 1, 2), 0];
  expect(squaresOn(...triangle, [2, -1, 3])).toEqual([7, 42, 35]);
  expect(withSquares(...triangle, [7, 42, 35])).toEqual(near([2, -1, 3]));
});
