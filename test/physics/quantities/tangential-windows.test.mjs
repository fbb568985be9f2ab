import { expect, test } from "vitest";
import { maxTangentialField } from "../../../src/physics/quantities/max-tangential-field.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

function setting(points, ends) {
  const coordinates = reals(...points);
  const device = {
    shape: { mesh: { coordinates, curves: new Map([["seam", integers(ends)]]) }, place: () => coordinates },
  };
  return { coordinates, device, discretization: { dofOf: [...points.keys()] } };
}
function readingOf(system, window, potential) {
  const quantity = maxTangentialField.create({ curve: "seam", window }, system, Infinity);
  quantity.observe({ index: 0, time: 0, isStep: true }, reals(potential));
  const { value, point } = quantity.read();
  return [value, ...point];
}
test("the strongest window may start or end on a node, and is placed by its middle", () => {
  const system = setting(
    [
      [0, 1],
      [4, 1],
      [5, 1],
      [9, 1],
    ],
    [0, 1, 1, 2, 2, 3],
  );
  expect(readingOf(system, 2, [0, 8, 18, 22])).toEqual(near([6, 4, 1]));
  expect(readingOf(system, 2, [0, -4, -14, -22])).toEqual(near([6, 5, 1]));
  expect(readingOf(system, 20, [0, 8, 10, 18])).toEqual(near([2, 4.5, 1]));
});

test("a window passes the first node of a loop", () => {
  const system = setting(
    [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ],
    [0, 1, 1, 2, 2, 3, 3, 0],
  );
  expect(readingOf(system, 1.5, [0, 6, 1, -4])).toEqual(near([8 / 1.5, 0.25, 0]));
  expect(() => readingOf(system, 5, [0, 1, 2, 3])).toThrow("The curve seam is shorter than its window.");
});

test("a window turns at a junction, on a piece that is not the first", () => {
  const system = setting(
    [
      [0, 9],
      [5, 9],
      [0, 0],
      [1, 0],
      [5, 0],
      [1, 4],
    ],
    [0, 1, 2, 3, 3, 4, 3, 5],
  );
  expect(readingOf(system, 3, [0, 1, 10, 0, -4, -8])).toEqual(near([14 / 3, 1, 0.5]));
});

test("the warning names the shortest open piece and the shortest loop, each with a window that would fit", () => {
  const millimetres = [
    [0, 0],
    [7, 0],
    [10, 1],
    [13, 1],
    [20, 0],
    [21, 0],
    [21, 1],
    [20, 1],
  ];
  const { device } = setting(
    millimetres.map((point) => point.map((at) => at / 1e3)),
    [0, 1, 2, 3, 4, 5, 5, 6, 6, 7, 7, 4],
  );
  const [open, closed] = maxTangentialField.warnings({ curve: "seam", window: 0.01 }, device);
  expect(open).toMatch(/a piece at \(10, 1\) mm .* like 1 more\. .* own 3 mm instead\. Shorten the window to 3 mm/);
  expect(closed).toMatch(/closed piece at \(20, 0\) mm that is shorter than the window\. .* window to 2 mm/);
  expect(maxTangentialField.warnings({ curve: "seam", window: 0.003 }, device)).toEqual([]);
});
