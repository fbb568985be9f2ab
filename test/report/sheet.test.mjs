import { expect, test } from "vitest";
import { Sheet } from "../../src/report/content/sheet.ts";
import { packIntegers, packReals } from "../../src/run-format/fields.ts";

/** A square of four triangles about its centre, which is node 4. */
function recovered(regionOf, ends) {
  const drawing = {
    coordinates: packReals([0, 0, 2, 0, 2, 2, 0, 2, 1, 1]),
    triangles: packIntegers([4, 0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0]),
    regionOf: packIntegers(regionOf),
    regions: ["a", "b"],
    electrodes: [{ name: "foil", ends: packIntegers(ends) }],
  };
  const { values } = new Sheet(drawing, false).recovered(Float64Array.of(1, 3, 10, 30));
  return [0, 3, 6, 9].map((corner) => Number(values[corner].toPrecision(9)));
}

test("a recovered field is smooth within a region, and jumps across an interface and across a foil", () => {
  expect(recovered([0, 0, 0, 0], [0, 1])).toEqual([11, 11, 11, 11]);
  expect(recovered([0, 0, 1, 1], [0, 1])).toEqual([2, 2, 20, 20]);
  expect(recovered([0, 0, 0, 0], [0, 4, 4, 2])).toEqual([2, 2, 20, 20]);
});
