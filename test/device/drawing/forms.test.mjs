import { expect, test } from "vitest";
import { formOf, splineFit } from "../../../src/device/drawing/forms.ts";
import { arc, spline } from "../../../src/device/geometry/curve.ts";

test.each([1e-3, 1, -3, 2 * Math.PI])("an arc of %d radians is known by its centre", (sweep) => {
  const close = (value) => expect.closeTo(value, 7);
  expect(formOf(arc([5, 2], [3, 2], sweep), 1e-10)).toEqual({
    kind: "arc",
    centre: [close(3), close(2)],
    radius: close(2),
    sweep: close(sweep),
  });
});

test.each([
  ["a line at an uneven speed", (t) => [t * t, 2 * t * t], "line"],
  ["an S", (t) => [t, (t - 0.5) ** 3], "spline"],
  ["a circle that is a little oval", (t) => [Math.cos(3 * t), 1.0001 * Math.sin(3 * t)], "spline"],
  ["an arc that turns back", (t) => [Math.cos(4 * t - 3 * t * t), Math.sin(4 * t - 3 * t * t)], "spline"],
])("%s has its form", (_, curve, kind) => {
  expect(formOf(curve, 1e-6).kind).toBe(kind);
});

test("a fitted spline keeps its tolerance, with points that grow as its fourth root", () => {
  const counts = [1e-4, 1e-8].map((tolerance) => {
    const { points } = splineFit((t) => [6 * t, Math.sin(6 * t)], tolerance);
    const gaps = Array.from({ length: 500 }, (_, k) => spline(points)(k / 499)).map(
      ([x, y]) => Math.abs(y - Math.sin(x)) / Math.hypot(1, Math.cos(x)),
    );
    expect(Math.max(...gaps)).toBeLessThan(1.1 * tolerance);
    return points.length;
  });
  expect(counts[1] / counts[0]).toSatisfy((ratio) => ratio > 5 && ratio < 14);
});
