import { expect, test } from "vitest";
import { packIntegers, packReals } from "../../src/formats/run/fields.ts";
import { Layer, viewsOf } from "../../src/report/content/layer.ts";
import { DrawingSheet } from "../../src/report/content/sheet.ts";

/** A coating 0.2 mm thick between two other regions, on an arc of 50 mm radius. */
function coatingOver(angle) {
  const columns = [...Array(101).keys()];
  const at = (k) => [45, 50, 50.2, 55].flatMap((r) => [Math.cos, Math.sin].map((f) => 1e-3 * r * f((angle * k) / 100)));
  const squares = columns.slice(1).flatMap((k) => [0, 1, 2].map((row) => [4 * k - 4 + row, row]));
  const drawing = {
    coordinates: packReals(columns.flatMap(at)),
    triangles: packIntegers(squares.flatMap(([n]) => [n, n + 1, n + 5, n, n + 5, n + 4])),
    regionOf: packIntegers(squares.flatMap(([, row]) => [row, row])),
    regions: ["core", "glaze", "air"],
    electrodes: [],
  };
  const sheet = new DrawingSheet(drawing, false);
  return viewsOf([new Layer(sheet, (t) => sheet.regionOf[t] === 1)])[0];
}

test("a bent coating is unrolled to its length and its thickness", () => {
  const view = coatingOver(2);
  expect(view.axes.y.label).toBe("mm from air");
  expect(view.bounds().flat()).toEqual([0, 100.4, 0, 0.2].map((value) => expect.closeTo(value, 1)));
  expect(view.bounds()[1][1]).toBeCloseTo(0.2, 3);
});

test.each([2, -2])("over %d radians, its distance counts from its end of lower x", (angle) => {
  expect(coatingOver(angle).place([50.2, 0])).toEqual([expect.closeTo(100.4, 1), expect.closeTo(0, 3)]);
});
