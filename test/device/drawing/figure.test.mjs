import { expect, test } from "vitest";
import { Figure } from "../../../src/device/drawing/figure.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

/** Points are in millimetres, and may depend on the dimensions. */
const spot = (point) => (dimensions) => point.map((at) => (dimensions[at] ?? at) / 1e3);
const stroke = (name, start, ...rest) => ({
  name,
  key: [name],
  start: spot(start),
  steps: rest.map((to, k) => ({ key: [k], to: spot(to) })),
});
const drawingOf = (strokes, regions) => ({
  strokes: [stroke("box", [0, 0], [10, 0], [10, 6], [0, 6], [0, 0]), ...strokes],
  regions: Object.entries(regions).map(([name, point]) => ({ name, key: [name], point: spot(point) })),
});
const messagesOf = (...given) => new Figure(...given).faults.map(({ message }) => message);

test("a region's point is refused on a curve, outside, and in another's face, with the narrowest gap first", () => {
  const drawing = drawingOf([stroke("wall", [4, 2], [4, 5.5])], { a: [1, 1], b: [8, 1], c: [4, 3], d: [-1, 2] });
  expect(messagesOf(drawing, {})).toEqual([
    'the point of "b" at (8, 1) mm lies in the same face as "a". Curves have open ends at (4, 5.5) mm, (4, 2) mm; close the gap',
    'the point of "c" at (4, 3) mm lies on a curve. Move it inside the region',
    expect.stringContaining('"d" at (-1, 2) mm lies in no closed face'),
  ]);
  expect(new Figure(drawing, {}).openEnds.map(({ gap }) => gap)).toEqual(near([0.2, 0.05]));
});

test("a face without a region is pointed out from inside it", () => {
  const [face, ...others] = new Figure(drawingOf([stroke("wall", [8, 0], [8, 6])], { a: [1, 1] }), {}).unnamedFaces;
  expect(others).toEqual([]);
  expect([Math.abs(face.point[0] - 0.009) < 0.001, Math.abs(face.point[1] - 0.003) < 0.003]).toEqual([true, true]);
});

test("curves may move, but not come to cross where they did not as drawn", () => {
  const drawing = drawingOf([stroke("foil", [2, 1], ["tip", 1])], { a: [1, 4] });
  const original = new Figure(drawing, { tip: 5 });
  expect(original.sketch().fits({ tip: 9 })).toBe(true);
  expect(messagesOf(drawing, { tip: 12 }, original)).toEqual([
    'the curves "box" and "foil" cross at (10, 1) mm, which they do not as drawn',
  ]);
});
