import { expect, test } from "vitest";
import { strokePieces } from "../../../src/device/drawing/strokes.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const at = (x, y) => () => [x, y];
const path = (start, steps, radial) =>
  strokePieces({ name: "c", key: [], start, steps: steps.map((step, k) => ({ key: [k], ...step })) }, {}, radial);
function faultOf(draw) {
  try {
    return draw();
  } catch ({ key, point, message }) {
    return { key, point, message };
  }
}
test.each([1, -1])("a fillet on a turn of sign %d is tangent to both sides", (sign) => {
  const [before, fillet, after] = path(at(0, 0), [{ to: at(5, 0), fillet: () => 2 }, { to: at(5, 9 * sign) }]);
  expect([before.curve(1), fillet.curve(0.5), after.curve(0)]).toEqual([
    near([3, 0], 7),
    near([3 + Math.SQRT2, sign * (2 - Math.SQRT2)], 7),
    near([5, 2 * sign], 7),
  ]);
});

test("a fillet that is too large for the side after it is blamed on its own corner", () => {
  expect(faultOf(() => path(at(0, 0), [{ to: at(9, 0), fillet: () => 2 }, { to: at(9, 1) }]))).toMatchObject({
    key: [0],
    point: near([9, 0]),
  });
});

test("a half circle on the axis takes the side of positive radii", () => {
  for (const y of [2, -2])
    expect(path(at(0, y), [{ to: at(0, -y), centre: at(0, 0) }], 0)[0].curve(0.5)).toEqual(near([2, 0]));
  expect(path(at(2, 0), [{ to: at(-2, 0), centre: at(0, 0) }], 1)[0].curve(0.5)).toEqual(near([0, 2]));
});

test("an arc with rounded numbers ends at its point, and a more uneven one is refused with both radii", () => {
  const arcTo = (y) => path(at(0.01, 0), [{ to: at(0, y), centre: at(0, 0) }]);
  expect(arcTo(0.01001)[0].curve(1)).toEqual(near([0, 0.01001]));
  expect(faultOf(() => arcTo(0.0099)).message).toContain("(0, 9.9) mm has its ends 10 mm and 9.9 mm");
});

test.each([
  ["a negative fillet", [{ to: at(5, 0), fillet: () => -1 }, { to: at(5, 9) }], 0, "is negative"],
  ["a fillet at an open end", [{ to: at(5, 0) }, { to: at(5, 9), fillet: () => 1 }], 1, "no corner to round"],
  ["a spline that repeats its start", [{ spline: [at(0, 0), at(1, 1)] }], 0, "twice in a row"],
  ["a half circle in the plane", [{ to: at(4, 0), centre: at(2, 0) }], 0, "could go either way"],
  [
    "two fillets that overlap",
    [{ to: at(9, 0), fillet: () => 2 }, { to: at(9, 3), fillet: () => 2 }, { to: at(0, 3) }],
    1,
    "does not fit",
  ],
])("%s is refused by its step", (_, steps, step, words) => {
  expect(faultOf(() => path(at(0, 0), steps))).toMatchObject({ key: [step], message: expect.stringContaining(words) });
});

test("the last fillet of a closed path shortens its first side, and may just fit", () => {
  const pieces = path(at(0, 0), [{ to: at(2, 0) }, { to: at(0, 7) }, { to: at(0, 0), fillet: () => 2 }]);
  expect([pieces[0].curve(0), pieces[2].curve(1), pieces[3].curve(1)].flat()).toEqual(near([2, 0, 0, 2, 2, 0], 7));
});

test("a fillet of no radius, or on no turn, is a piece without length", () => {
  for (const [radius, to] of [
    [0, at(5, 9)],
    [2, at(9, 0)],
  ]) {
    const [before, fillet, after] = path(at(0, 0), [{ to: at(5, 0), fillet: () => radius }, { to }]);
    expect([before.curve(1), fillet.curve(0.5), after.curve(0)].flat()).toEqual([5, 0, 5, 0, 5, 0]);
  }
});

test("a fillet between a line and an arc touches both", () => {
  // Its centre is 1 from the floor, and 5 − 1 from the origin.
  const [floor, fillet] = path(at(0, 0), [
    { to: at(5, 0), fillet: () => 1 },
    { to: at(0, 5), centre: at(0, 0) },
  ]);
  expect([floor.curve(1), fillet.curve(1)].flat()).toEqual(near([Math.sqrt(15), 0, 1.25 * Math.sqrt(15), 1.25], 7));
});

test("a spline that returns to its start has no corner there, and a circle is two halves", () => {
  const [{ curve }] = path(at(2, 0), [{ spline: [at(0, 1), at(-2, 0), at(0, -1), at(2, 0)] }]);
  expect(curve(1e-4)[0]).toBeCloseTo(2, 5);
  const halves = strokePieces({ centre: at(1, 5), radius: () => 2 }, {});
  expect(halves.flatMap((half) => [...half.curve(0), ...half.curve(0.5)])).toEqual(near([1, 3, 3, 5, 1, 7, -1, 5]));
});
