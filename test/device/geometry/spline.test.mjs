import { expect, test } from "vitest";
import { spline } from "../../../src/device/geometry/curve.ts";

test("a spline through unevenly spaced points is the same curve from either end", () => {
  const points = [
    [0, 0],
    [1, 2],
    [5, 3],
    [6, 1],
    [11, 0],
  ];
  const [forwards, backwards] = [spline(points), spline(points.toReversed())];
  for (const t of [0.05, 0.3, 0.6, 0.9])
    expect(backwards(1 - t)).toEqual(forwards(t).map((at) => expect.closeTo(at, 10)));
});
