import { expect, test } from "vitest";
import { colourScale } from "../../../src/report/render/colour-scale.ts";
import { contourSegments, inFrame, toPixels } from "../../../src/report/render/raster.ts";
import { ticksBetween } from "../../../src/report/render/ticks.ts";

const frame = { width: 100, height: 40 };

test("pixels count from the top left of a view that is not square", () => {
  const view = [
    [1, 5],
    [-2, 8],
  ];
  expect([...toPixels([2, 7], view, frame)]).toEqual([25, 4]);
});

test.each([
  ["crosses the frame", [-50, 20, 150, 20], 2],
  ["lies just beside it", [104, 0, 104, 9], 2],
  ["lies inside, beyond its height in x", [60, 0, 70, 9], 2],
  ["lies below it", [0, 46, 9, 60], 0],
  ["lies to its left", [-6, 0, -9, 9], 0],
])("a side that %s", (_, pixels, kept) => {
  expect(inFrame([0, 1], 2, Float64Array.from(pixels), frame)).toHaveLength(kept);
});

test("a contour cuts sides in proportion, and skips a triangle with a gap", () => {
  const pixels = Float64Array.of(0, 0, 8, 0, 0, 8, 8, 8);
  expect(contourSegments(Int32Array.of(0, 1, 2, 1, 3, 0), [0, 4, 2, Number.NaN], pixels, 1)).toEqual([2, 0, 0, 4]);
});

test("one scale spans the values of all panels", () => {
  const raster = (...extent) => ({ sample: Float32Array.from(extent), extent });
  expect(colourScale({ whole: true }, [raster(1, 9), raster(-3, 4)])).toMatchObject({ range: [-3, 9], drawn: [-3, 9] });
});

test("logarithmic ticks keep ends that rounding has moved", () => {
  expect(ticksBetween(1 + 1e-12, 100 - 1e-10, 7, true)).toEqual([1, 2, 5, 10, 20, 50, 100]);
});
