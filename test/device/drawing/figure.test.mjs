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

test("curves may not come to touch either, and a sketch throws that fault", () => {
  const drawing = drawingOf([stroke("foil", [2, 1], ["tip", 1])], { a: [1, 4] });
  expect(() => new Figure(drawing, { tip: 5 }).sketch().fits({ tip: 10 })).toThrow(
    '"box" and "foil" meet at (10, 1) mm',
  );
});

test("a curve that comes to cross itself is a fault, and its crossing is marked", () => {
  const drawing = drawingOf([stroke("hook", [2, 2], [6, 2], [6, 4], [4, 4], [4, "tip"])], { a: [1, 4] });
  const figure = new Figure(drawing, { tip: 1 }, new Figure(drawing, { tip: 3 }));
  expect([figure.faults[0].message, figure.crossings]).toEqual([
    expect.stringContaining('"hook" crosses itself at (4, 2) mm'),
    [near([0.004, 0.002])],
  ]);
});

test("a sketch no longer fits once its curves meet in another order, or its regions trade faces", () => {
  const foils = drawingOf([stroke("p", [4, 0], [4, 1]), stroke("q", ["x", 0], ["x", 2])], { a: [1, 4] });
  expect([5, 3].map((x) => new Figure(foils, { x: 6 }).sketch().fits({ x }))).toEqual([true, false]);
  const halves = drawingOf([stroke("wall", [4, 0], [4, 6])], { a: ["x", 1] });
  expect([3, 5].map((x) => new Figure(halves, { x: 1 }).sketch().fits({ x }))).toEqual([true, false]);
});

test("a region may have two points in one face, and an open face is not blamed while a curve is missing", () => {
  const drawing = drawingOf([], { a: [1, 1] });
  drawing.regions.push({ name: "a", key: [], point: spot([2, 2]) });
  expect(new Figure(drawing, {})).toMatchObject({ faults: [], outline: { faces: [[], ["a"]] } });
  const broken = drawingOf([{ name: "ring", key: [], centre: spot([20, 0]), radius: () => 0 }], { b: [20, 0] });
  expect(messagesOf(broken, {})).toEqual([expect.stringContaining("the circle at (20, 0) mm has no positive radius")]);
  expect(messagesOf(drawingOf([], { b: [20, 0] }), {})).toEqual([
    expect.stringContaining("Move the point, or add the curve"),
  ]);
});
