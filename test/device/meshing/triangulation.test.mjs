import { expect, test } from "vitest";
import { circumcentres } from "../../../src/device/meshing/interior.ts";
import { Triangulation } from "../../../src/device/meshing/triangulation.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

const SQUARE = [
  [0, 0],
  [4, 0],
  [4, 3],
  [0, 3],
];
const FRAME = [
  [-50, -40],
  [60, -45],
  [55, 50],
  [-45, 60],
];
const wallsOf = (faces) => faces.map((face, from) => ({ from, to: (from + 1) % 4, faces: [face, -1] }));

test("a face lies to the left of its walls, and walls that disagree on it are refused", () => {
  const xy = reals(...SQUARE, ...FRAME);
  expect([...new Triangulation(xy, wallsOf([0, 0, 0, 0])).faceOf].filter((face) => face >= 0)).toEqual([0, 0]);
  for (const other of [1, -1])
    expect(() => new Triangulation(xy, wallsOf([0, 0, other, 0]))).toThrow("regions overlap at");
});

test("triangles that are too large and share a circle get its centre once", () => {
  // The circumradius is 2.5, and the centre sees the long sides under 106°, which is too wide.
  const centresOf = (height, size) => {
    const xy = reals(0, 0, 4, 0, 4, height, 0, height, ...FRAME);
    return circumcentres(xy, new Array(8).fill(size), new Triangulation(xy, wallsOf([0, 0, 0, 0])));
  };
  expect([centresOf(3.5, 3.5), centresOf(3.5, 3.6), centresOf(3, 1)]).toEqual([near([2, 1.75]), [], []]);
});

test("smoothing moves only the later points, to the mean of their neighbours", () => {
  const xy = reals(...SQUARE, ...FRAME, 1, 1);
  new Triangulation(xy, wallsOf([0, 0, 0, 0])).smooth(xy, 8);
  expect([...xy]).toEqual([...reals(...SQUARE, ...FRAME, 2, 1.5)]);
});
