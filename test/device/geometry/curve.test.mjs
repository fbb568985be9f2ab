import { expect, test } from "vitest";
import { linearSpace } from "../../../src/base/vectors.ts";
import { closedSpline, normalOf, spline, tangentOf } from "../../../src/device/geometry/curve.ts";
import { near } from "../../support/reports.mjs";

const onCircle = (end, count) => linearSpace(0, end, count).map((angle) => [Math.cos(angle), Math.sin(angle)]);

test("a spline passes through its points, and between them stays close to their circle", () => {
  const points = onCircle(Math.PI / 2, 7);
  const curve = spline(points);
  expect(linearSpace(0, 1, 7).flatMap(curve)).toEqual(points.flat().map((value) => expect.closeTo(value, 9)));
  expect(Math.hypot(...curve(5 / 12))).toBeCloseTo(1, 3);
});

test("through two points it is a line, and through three a parabola", () => {
  const points = [-1, 0, 1].map((x) => [x, x * x]);
  expect([spline(points.slice(1))(0.25), spline(points)(0.75)].flat()).toEqual(near([0.25, 0.25, 0.5, 0.25]));
});

test("a closed one has no corner where it begins, and its normal points to the left", () => {
  const curve = closedSpline(onCircle(2 * Math.PI, 13));
  for (const t of linearSpace(0, 1, 25)) expect(Math.hypot(...curve(t))).toBeCloseTo(1, 3);
  for (const end of [0, 1])
    expect([curve(end), tangentOf(curve, end), normalOf(curve, end)].flat()).toEqual(
      near([1, 0, 0, 2 * Math.PI, -1, 0], 1e-3),
    );
});
