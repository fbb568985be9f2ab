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
