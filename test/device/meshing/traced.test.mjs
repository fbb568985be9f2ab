import { expect, test } from "vitest";
import { arc, line } from "../../../src/device/geometry/curve.ts";
import { boundaryStations } from "../../../src/device/meshing/boundary.ts";
import { curveThrough, elementSizes, outlineAlong } from "../../../src/device/meshing/traced.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

const mesh = {
  coordinates: reals(0, 0, 4, 0, 0, 3, 4, 3),
  triangles: integers(0, 1, 2, 1, 3, 2),
  regions: new Map([
    ["low", integers(0)],
    ["high", integers(1)],
  ]),
  curves: new Map([["seam", integers(2, 1)]]),
};

test("a traced edge has its names, and the regions to its left and right", () => {
  const { edges, faces, vertices } = outlineAlong(
    mesh,
    [
      [1, 2],
      [1, 0],
    ],
    [line([4, 0], [0, 3]), line([4, 0], [0, 0])],
  );
  expect(vertices).toEqual([
    [4, 0],
    [0, 3],
    [0, 0],
  ]);
  expect(edges.map((edge) => [edge.ends, edge.names, ...edge.faces.map((face) => faces[face])])).toEqual([
    [[0, 1], ["seam"], ["low"], ["high"]],
    [[0, 2], [], [], ["low"]],
  ]);
});

test("an element's size is the mean of its two longest sides", () => {
  expect(elementSizes(mesh)).toEqual([
    { point: near([4 / 3, 1]), size: 4.5 },
    { point: near([8 / 3, 2]), size: 4.5 },
  ]);
});

test("points on a line give that line, and one beside it gives a curve", () => {
  expect(
    curveThrough(
      [
        [0, 0],
        [3, 0],
        [1, 0],
        [4, 0],
      ],
      true,
    )(0.25),
  ).toEqual([1, 0]);
  for (const y of [1, -1])
    expect(
      curveThrough(
        [
          [0, 0],
          [2, y],
          [4, 0],
        ],
        true,
      )(0.5),
    ).toEqual(near([2, y]));
});

test("an edge gets the nearest whole number of sides, at least one, and a loop three", () => {
  const stations = (curve, ends, size) =>
    boundaryStations({ vertices: [curve(0), curve(1)], edges: [{ curve, ends }] }, () => size)[0];
  const straight = line([1, 1], [1, 9]);
  expect([1.9, 2.2, 99].map((size) => stations(straight, [0, 1], size))).toEqual([
    near([0, 0.25, 0.5, 0.75, 1]),
    near([0, 0.25, 0.5, 0.75, 1]),
    [0, 1],
  ]);
  expect(stations(arc([1, 0], [0, 0], 2 * Math.PI), [0, 0], 99)).toEqual(near([0, 1 / 3, 2 / 3, 1]));
});
