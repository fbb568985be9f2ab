import { expect, test } from "vitest";
import { turnsAlong } from "../../../src/device/geometry/chains.ts";
import { nodesOfGroup } from "../../../src/device/geometry/mesh.ts";
import { addArcDerivatives, curvePaths, isShorter, pathsOf, regionLabels } from "../../../src/device/geometry/paths.ts";
import { lengthUpTo } from "../../../src/device/geometry/routes.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

test("paths end at ends, junctions and breaks, and a loop repeats its first node", () => {
  expect(pathsOf([2, 1, 0, 1, 2, 3, 2, 4, 4, 4, 5, 6, 6, 7, 7, 5])).toEqual([
    [0, 1, 2],
    [2, 3],
    [2, 4],
    [5, 6, 7, 5],
  ]);
  expect(pathsOf([0, 1, 1, 2], (node) => node === 1)).toEqual([
    [0, 1],
    [1, 2],
  ]);
});

test("a curve runs towards rising x or y", () => {
  const mesh = { coordinates: reals(0, 5, 0, 1, 7, 0, 3, 0), curves: new Map([["c", integers(0, 1, 2, 3)]]) };
  expect(curvePaths(mesh, "c")).toEqual([
    [1, 0],
    [3, 2],
  ]);
});

test("the longest route through a junction takes its two longest arms", () => {
  const [xy, piece] = [
    reals(0, 0, 1, 0, 0, 2, -4, 0),
    [
      [0, 1],
      [0, 2],
      [0, 3],
    ],
  ];
  expect([lengthUpTo(xy, piece, 100), lengthUpTo(xy, piece, 5)]).toEqual([6, 5]);
  expect([isShorter(0.3, 0.1 + 0.2), isShorter(0.2999, 0.3)]).toEqual([false, true]);
});

test("a route runs round a loop once", () => {
  expect(
    lengthUpTo(
      reals(0, 0, 3, 0, 3, 4, -2, 0),
      [
        [0, 1, 2, 0],
        [0, 3],
      ],
      100,
    ),
  ).toBe(14);
});

test("an arc length pulls along every side before it, on its own path alone", () => {
  const nodal = new Float64Array(10);
  addArcDerivatives(
    reals(0, 0, 3, 4, 3, 6, 9, 9, 10, 9),
    [0, 1, 2, 3, 4],
    [0, 5, 7, 0, 1],
    reals(0, 0, 10, 0, 1),
    nodal,
  );
  expect([...nodal]).toEqual(near([-6, -8, 6, -2, 0, 10, -1, 0, 1, 0]));
});

test("turns to the left are positive", () => {
  expect(turnsAlong(reals(0, 0, 1, 0, 1, 2, 2, 3), [0, 1, 2, 3])).toEqual(near([0, Math.PI / 2, -Math.PI / 4, 0]));
});

test("triangles share a label only if they share all their regions", () => {
  const labels = [
    ...regionLabels({
      triangles: new Int32Array(15),
      regions: new Map([
        ["a", integers(0, 1, 4)],
        ["b", integers(1, 2)],
      ]),
    }),
  ];
  expect(labels.map((label) => labels.indexOf(label))).toEqual([0, 1, 2, 3, 0]);
});

test("a name that is both a curve and a region gives the curve's nodes", () => {
  const mesh = {
    triangles: integers(0, 1, 2, 2, 1, 3),
    curves: new Map([["both", integers(0, 1)]]),
    regions: new Map([
      ["both", integers(0)],
      ["face", integers(1)],
    ]),
  };
  expect(["both", "face"].map((name) => [...nodesOfGroup(mesh, name)])).toEqual([
    [0, 1],
    [2, 1, 3],
  ]);
});
