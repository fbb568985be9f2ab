import { expect, test } from "vitest";
import { locate } from "../../../src/device/geometry/locate.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

/** A fan of four triangles in the unit circle, each with its chord as side `turn`. */
const ANGLES = [0, 0.2, 0.4, 0.6, 0.8];
const polar = (radius, angle) => [radius * Math.cos(angle), radius * Math.sin(angle)];
const xy = reals(0, 0, ...ANGLES.map((angle) => polar(1, angle)));
const fan = (turn) =>
  integers(...[1, 2, 3, 4].map((k) => [0, 1, 2].map((corner) => [k, k + 1, 0][(corner + 3 - turn) % 3])));
test.each([0, 1, 2])("a point on an arc belongs to the triangle whose side %d is its chord", (turn) => {
  expect([0.1, 0.3, 0.5, 0.7].map((angle) => locate(xy, fan(turn), polar(1, angle)).triangle)).toEqual([0, 1, 2, 3]);
});

test("a point well beyond the arc, or beside a straight side, is outside", () => {
  expect(locate(xy, fan(0), polar(1.01, 0.3))).toBeUndefined();
  expect(locate(xy, fan(0), [0.5, -0.002])).toBeUndefined();
});

test("a location has the shape functions and their gradients", () => {
  expect(locate(reals(1, 1, 5, 1, 1, 3), integers(0, 1, 2), [2, 1.2])).toMatchObject({
    weights: near([0.65, 0.25, 0.1]),
    slopes: [near([-0.25, -0.5]), near([0.25, 0]), near([0, 0.5])],
  });
});
