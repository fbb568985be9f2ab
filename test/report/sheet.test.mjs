import { expect, test } from "vitest";
import { packIntegers, packReals } from "../../src/formats/run/fields.ts";
import { DrawingSheet } from "../../src/report/content/sheet.ts";

/** A square of four triangles about its centre, which is node 4. */
function recovered(regionOf, ends) {
  const drawing = {
    coordinates: packReals([0, 0, 2, 0, 2, 2, 0, 2, 1, 1]),
    triangles: packIntegers([4, 0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0]),
    regionOf: packIntegers(regionOf),
    regions: ["a", "b"],
    electrodes: [{ name: "foil", ends: packIntegers(ends) }],
  };
  const { values } = new DrawingSheet(drawing, false).recovered(Float64Array.of(1, 3, 10, 30));
  return [0, 3, 6, 9].map((corner) => Number(values[corner].toPrecision(9)));
}

test("a recovered field is smooth within a region, and jumps across an interface and across a foil", () => {
  expect(recovered([0, 0, 0, 0], [0, 1])).toEqual([11, 11, 11, 11]);
  expect(recovered([0, 0, 1, 1], [0, 1])).toEqual([2, 2, 20, 20]);
  expect(recovered([0, 0, 0, 0], [0, 4, 4, 2])).toEqual([2, 2, 20, 20]);
});

/** Squares in a row on a conductor, whose materials change at these places. */
function row(...places) {
  const xs = [0, ...places, 100];
  const squares = xs.slice(1).map((_, k) => 2 * k);
  const drawing = {
    coordinates: packReals(xs.flatMap((x) => [x, 0, x, 1])),
    triangles: packIntegers(squares.flatMap((n) => [n, n + 2, n + 3, n, n + 3, n + 1])),
    regionOf: packIntegers(squares.flatMap((_, k) => [k % 2, k % 2])),
    regions: ["a", "b"],
    electrodes: [{ name: "ground", ends: packIntegers(squares.flatMap((n) => [n, n + 2])) }],
  };
  return new DrawingSheet(drawing, false);
}

test("a triple point that moved far is not paired with one that stayed", () => {
  const [before, after] = [row(40, 50), row(10, 50)];
  expect([...before.triplePoints.keys()].map((node) => after.partnerOf(node, before))).toEqual([
    [10e3, 0],
    [50e3, 0],
  ]);
});
