import { expect, test } from "vitest";
import { arc, crossingOf, footOn, line, stationsOf, wayToSegment } from "../../../src/device/geometry/curve.ts";
import { addLogDistortionSlope, distortions } from "../../../src/device/geometry/distortion.ts";
import { boundsOf, cornersIn, girthOf, sidesOf, spanOf } from "../../../src/device/geometry/mesh.ts";
import { spokesOf } from "../../../src/device/geometry/outline.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

const QUARTER = arc([2, 0], [0, 0], Math.PI / 2);

test("a side's two girths add up to its mean radius, and the nearer end weighs double", () => {
  const xy = reals(1, 6, 4, 12);
  expect([girthOf(xy, 0, 1, 0), girthOf(xy, 1, 0, 0), girthOf(xy, 0, 1, 1), girthOf(xy, 0, 1, undefined)]).toEqual([
    1, 1.5, 4, 0.5,
  ]);
  expect([...boundsOf(xy).flat(), spanOf(xy)]).toEqual([1, 4, 6, 12, 6]);
});

test("corners come region by region, and sides corner by corner", () => {
  const triangles = integers(0, 1, 2, 2, 1, 3, 2, 3, 4);
  const { all, each } = cornersIn(
    { triangles, regions: new Map(Object.entries({ a: integers(1), b: integers(2, 0) })) },
    ["b", "a"],
  );
  expect([all, ...each, sidesOf(triangles.subarray(0, 6))].map((own) => own.join(""))).toEqual([
    "234012213",
    "234012",
    "213",
    "011220211332",
  ]);
});

test("the slope of a distortion's logarithm agrees with differences, and a folded triangle has no end of it", () => {
  const mesh = { coordinates: reals(0, 0, 1, 0, 0, 1, 1, 1), triangles: integers(0, 1, 2, 2, 1, 3) };
  const [xy, slopes] = [reals(0, 0, 2, -0.3, 0.2, 1, 3, 2), new Float64Array(8).fill(1)];
  const logWith = (k, step) => Math.log(distortions(mesh, xy.with(k, xy[k] + step))[1]);
  addLogDistortionSlope(xy, mesh.triangles, 1, 3, slopes);
  expect([...slopes]).toEqual(
    near(
      [...xy.keys()].map((k) => 1 + (3 * (logWith(k, 1e-6) - logWith(k, -1e-6))) / 2e-6),
      6,
    ),
  );
  expect([...distortions(mesh, reals(0, 0, 2, 0, 0, 2, 0.5, 0.5))]).toEqual([1, Infinity]);
});

test("feet and crossings are found from afar, and parallel lines have none", () => {
  expect(footOn(QUARTER, [Math.sqrt(3), 1], 1)).toBeCloseTo(1 / 3, 9);
  expect(footOn(() => [1, 1], [0, 0], 0.3)).toBe(0.3);
  expect(crossingOf(QUARTER, line([1, 0], [1, 4]), [0.1, 0.9])).toEqual(near([2 / 3, Math.sqrt(3) / 4]));
  expect(crossingOf(line([0, 0], [1, 0]), line([0, 1], [1, 1]), [0, 0])).toBeUndefined();
});

test("the way to a segment ends on it, even if it is a point", () => {
  expect(
    [
      [2, 4],
      [-2, -3],
      [8, 5],
    ].flatMap((point) => wayToSegment([1, 1], [5, 1], point)),
  ).toEqual([3, 0, -3, 5, 3, 4, 5, -3, -4]);
  expect(wayToSegment([3, 4], [3, 4], [0, 0])).toEqual([5, 3, 4]);
});

test("stations are as far apart as the turn allows, and a wave is not taken for a line", () => {
  expect(stationsOf(line([0, 0], [3, 1]), 0.01)).toEqual([0, 1]);
  expect([0.05, 0.04, 9].map((turn) => stationsOf(QUARTER, turn).length - 1)).toEqual([32, 64, 16]);
  expect(stationsOf((t) => [t, 1e-3 * Math.sin(4 * Math.PI * t)], 0.1)).toHaveLength(17);
});

test("the edges at a vertex are counter-clockwise, and tangent ones are told apart by how they bend", () => {
  const curves = [
    line([0, 5], [0, 0]),
    arc([0, 0], [0, 1], 0.1),
    arc([0, 0], [0, 2], 1.5),
    line([0, 0], [9, 0]),
    arc([0, 0], [0, -1], -1),
  ];
  const edges = curves.map((curve, k) => ({ curve, ends: k === 0 ? [1, 0] : [0, 1] }));
  const [spokes] = spokesOf([[], []], edges);
  expect(spokes.map(({ edge, end }) => `${edge}.${end}`)).toEqual(["4.0", "3.0", "2.0", "1.0", "0.1"]);
  expect(spokes[4].angle).toBeCloseTo(Math.PI / 2, 9);
});
