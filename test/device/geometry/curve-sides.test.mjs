import { expect, test } from "vitest";
import { times } from "../../../src/base/vectors.ts";
import { Neighbourhood, trianglesBeside } from "../../../src/device/geometry/curve-sides.ts";

/** Unit squares, four across and three up, cut by rising diagonals. The node at (x, y) is x + 5y. */
const mesh = {
  coordinates: Float64Array.from(times(20, (node) => [node % 5, Math.floor(node / 5)]).flat()),
  triangles: Int32Array.from(times(12, (cell) => [0, 1, 6, 0, 6, 5].map((by) => cell + (cell >> 2) + by)).flat()),
};
const around = (ends, regionOf = () => 0) =>
  new Neighbourhood(mesh, Int32Array.from(times(24, (t) => regionOf(t >> 1))), ends);
const degrees = (angle) => Math.round((180 * angle) / Math.PI);

/** Each bank as its nodes with the angles of their fans. */
function banks(path, regionOf, isWall = () => false) {
  const ends = Int32Array.from(path.slice(1).flatMap((node, i) => [path[i], node]));
  return around(ends, regionOf)
    .sidesAlong(ends, isWall)
    .map(
      ({ fans, isClosed }) =>
        `${isClosed ? "closed" : "open"} ${fans.map(({ node, angle }) => `${node}:${degrees(angle)}`).join(" ")}`,
    )
    .sort();
}

test("a boundary has one bank, which runs with the mesh to its left", () => {
  expect(banks([9, 4, 3])).toEqual(["open 3:180 4:90 9:180"]);
});

test("an interface has a bank in each region that is not left out", () => {
  const seam = [5, 6, 7, 8, 9];
  expect(banks(seam, (cell) => Number(cell < 4))).toEqual([
    "open 5:90 6:180 7:180 8:180 9:90",
    "open 9:90 8:180 7:180 6:180 5:90",
  ]);
  expect(banks(seam, (cell) => (cell < 4 ? -1 : 0))).toEqual(["open 5:90 6:180 7:180 8:180 9:90"]);
});

test("a bank ends at another region, and at a wall", () => {
  const halves = ["open 0:90 1:90", "open 1:90 2:180"];
  expect(banks([0, 1, 2], (cell) => Number(cell % 4 === 0))).toEqual(halves);
  expect(banks([0, 1, 2], undefined, (a, b) => a === 1 && b === 6)).toEqual(halves);
});

test("the bank of a foil goes round its free ends, and closes if both are free", () => {
  expect(banks([5, 6, 7])).toEqual(["open 5:90 6:180 7:360 6:180 5:90"]);
  expect(banks([6, 7, 8])).toEqual(["closed 7:180 8:360 7:180 6:360"]);
});

test("a fan has its triangles in the order of its turn, and its rims in that of the curve", () => {
  const neighbourhood = around(Int32Array.of(1));
  expect(neighbourhood.fanFrom(1, 2, false, () => false)).toMatchObject({ triangles: [2, 3, 0], rims: [0, 2] });
  expect(neighbourhood.fanFrom(1, 0, true, (rim) => rim === 7)).toMatchObject({ triangles: [0, 3], rims: [0, 7] });
  expect(around(Int32Array.of(6)).fanFrom(6, 7, false, () => false).triangles).toHaveLength(6);
  expect([neighbourhood.leftOf(7, 8), neighbourhood.leftOf(13, 14)]).toEqual([12, undefined]);
});

test("a side has its triangle whichever way it runs, unless that is left out", () => {
  const ends = Int32Array.of(0, 1, 1, 0);
  expect([...trianglesBeside(mesh, ends)]).toEqual([0, 0]);
  expect([...trianglesBeside(mesh, ends, new Int32Array(24).fill(-1))]).toEqual([-1, -1]);
});
