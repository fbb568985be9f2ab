import { expect, test } from "vitest";
import { contourSegments, inFrame, rasterOf, toPixels } from "../../../src/report/render/raster.ts";

const FRAME = { width: 200, height: 100 };

test("y runs up the picture and down the pixels", () => {
  const view = [
    [10, 20],
    [1, 5],
  ];
  expect([...toPixels([10, 1, 20, 5, 12, 2], view, FRAME)]).toEqual([0, 100, 200, 0, 40, 75]);
});

test("a side is dropped only if both its ends are beyond the same edge", () => {
  const [left, right, above, below] = [0, 1, 2, 3];
  const pixels = Float64Array.of(-9, 50, 209, 50, 150, -9, 150, 109);
  const sides = [left, right, above, below].flatMap((end) => [end, end]);
  expect([...inFrame([...sides, left, right, above, below], 2, pixels, FRAME)]).toEqual([left, right, above, below]);
});

test("a contour crosses each side where the values do, and no triangle that lacks one", () => {
  const contourAt = (values, level) =>
    contourSegments(Int32Array.of(0, 1, 2), values, Float64Array.of(0, 0, 8, 0, 0, 8), level);
  expect(contourAt([0, 4, 2], 1)).toEqual([2, 0, 0, 4]);
  expect([contourAt([0, 4, 2], 5), contourAt([0, 4, Number.NaN], 1)]).toEqual([[], []]);
});

test.each([
  [false, 10],
  [true, 30],
  ["corners", 20],
])("values that are nodal: %s are taken from their own places", (nodal, wanted) => {
  // The one pixel's centre is at the second corner, which is node 2.
  const pixels = Float64Array.of(-1e6, 1e6, 1e6, 1e6, 0.5, 0);
  const { extent } = rasterOf({ triangles: Int32Array.of(0, 2, 1), nodal }, [10, 20, 30], pixels, {
    width: 1,
    height: 1,
  });
  expect(extent[1]).toBeCloseTo(wanted, 2);
});
