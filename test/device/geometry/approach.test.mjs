import { expect, test } from "vitest";
import { firstApproach } from "../../../src/device/geometry/approach.ts";
import { arc, line, spline } from "../../../src/device/geometry/curve.ts";
import { bendingDemands } from "../../../src/physics/accuracy/bending.ts";

const mesh = { coordinates: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1, 9, 9), triangles: Int32Array.of(0, 1, 2, 2, 4, 3) };
const edge = (name, curve) => ({ names: ["all", name], curve });
const edgesAt = ({ x, r, y }) => [
  edge("wall", line([0, 0], [0, 4])),
  edge("ball", arc([x, 2 + r], [x, 2], Math.PI)),
  edge("floor", line([0, 0], [9, 0])),
  edge("shelf", line([7, y], [8, y])),
];
const FROM = { x: 3, r: 1, y: 2 };

test("the gap that closes first is named, with its derivatives by all dimensions", () => {
  const found = firstApproach({ edgesAt, mesh }, FROM, { x: 0, r: 1, y: -0.1 });
  expect(found).toEqual({
    curves: ["ball", "wall"],
    gap: expect.closeTo(2, 2),
    slopes: { x: expect.closeTo(1, 3), r: expect.closeTo(-1, 2), y: 0 },
  });
  expect(firstApproach({ edgesAt, mesh }, FROM, { x: 0, r: 1, y: -2 }).curves).toEqual(["floor", "shelf"]);
});

test("curves that stay apart, that part, or that meet as drawn do not collide", () => {
  for (const to of [
    { x: 2, r: 1, y: 1 },
    { x: 4, r: 0.1, y: 9 },
  ])
    expect(firstApproach({ edgesAt, mesh }, FROM, to)).toBeUndefined();
});

test("a mesh follows a straight spline whose points can move, and not a line that only tilts", () => {
  const sizesFor = (curveAt) => {
    const shape = { mesh, edgesAt: ({ h }) => [{ curve: curveAt(h) }] };
    return bendingDemands({ shape, dimensions: { h: 0 } }, ["h"])(mesh).map(({ triangles, metrics }) => [
      [...triangles],
      metrics[0][0] ** -0.5,
    ]);
  };
  // The motion 4 t (1 − t) strays from a side of length s by s², which may be a hundredth.
  expect(
    sizesFor((h) =>
      spline([
        [0, 0],
        [0.5, h],
        [1, 0],
      ]),
    ),
  ).toEqual([[[0], expect.closeTo(0.1, 3)]]);
  expect(sizesFor((h) => line([0, 0], [1, h]))).toEqual([]);
});
