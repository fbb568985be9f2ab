import { expect, test } from "vitest";
import { arrange, rearranged } from "../../../src/device/drawing/arrangement.ts";
import { Faces, OUTSIDE } from "../../../src/device/drawing/faces.ts";
import { arc, line } from "../../../src/device/geometry/curve.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const piecesOf = (...curves) => curves.map((curve, k) => ({ name: "abcdefghijklmnop"[k], curve }));
const segment = (x, y, toX, toY) => line([x, y], [toX, toY]);
const FLOOR = segment(0, 0, 10, 0);
/** The lower half of a circle, or nearly, with its lowest point between two of its stations. */
const bowl = (x, y, radius) => arc([x - radius, y], [x, y], 2.9);

/** The vertices that both pieces visit, from left to right, and whether the pieces cross there. */
function meetings(...curves) {
  const { vertices, visitors, origins } = arrange(piecesOf(...curves));
  return vertices
    .flatMap((point, k) => (new Set(visitors[k]).size > 1 ? [{ point, crosses: origins[k].length > 1 }] : []))
    .sort((a, b) => a.point[0] - b.point[0]);
}
const at = (crosses, digits, ...xs) => xs.map((x) => ({ point: near([x, 0], digits), crosses }));

test.each([
  ["a line across it", segment(1, -1, 4, 2), at(true, 9, 2)],
  ["a line that ends on it", segment(3, 0, 4, 2), at(false, 9, 3)],
  ["one that ends half a millionth short", segment(3, 5e-6, 4, 2), at(false, 4, 3)],
  ["one that ends three millionths short", segment(3, 3e-5, 4, 2), []],
  ["a line that crosses beyond its end", segment(9.5, 1, 11.5, -1), []],
  ["a tiny arc through it", bowl(3.3, 0.03, 0.05), at(true, 8, 3.26, 3.34)],
  ["an arc that touches it", bowl(3.3, 2, 2), at(false, 3, 3.3)],
  ["an arc that just dips through it", bowl(3.3, Math.sqrt(4 - 0.02 ** 2), 2), at(true, 7, 3.28, 3.32)],
  ["an arc that is exactly on it at a station", arc([5, -2], [5, 0], Math.PI), at(true, 9, 7)],
  [
    "an arc that dips through it by less than the tolerance",
    arc([4, 1 - 3e-6], [5, 1 - 3e-6], Math.PI),
    at(false, 5, 5),
  ],
  ["an arc that just misses it", bowl(3.3, 2.0001, 2), []],
])("a floor meets %s where it should, whichever is drawn first", (_, curve, wanted) => {
  expect([meetings(FLOOR, curve), meetings(curve, FLOOR)]).toEqual([wanted, wanted]);
});

test("a stretch that two curves share is one edge with both names, and a piece without length is none", () => {
  const { edges, vertices } = arrange(piecesOf(FLOOR, segment(12, 0, 6, 0), () => [3, 0]));
  expect(edges.map(({ ends, names }) => `${names} ${ends.map((end) => vertices[end][0])}`)).toEqual([
    "a 0,6",
    "a,b 6,10",
    "b 12,10",
  ]);
});

test("two curves between the same vertices stay two edges, and a loop stays one", () => {
  expect(arrange(piecesOf(FLOOR, arc([0, 0], [5, 3], 2 * Math.atan(5 / 3)))).edges).toHaveLength(2);
  expect(arrange(piecesOf(arc([1, 0], [0, 0], 2 * Math.PI))).edges.map(({ ends }) => ends)).toEqual([[0, 0]]);
});

test("an edge that nearly ends at a vertex is made to end there exactly", () => {
  const { edges } = arrange(
    piecesOf(FLOOR, segment(10, 1e-5, 1e-5, -1e-5), segment(10, -1e-5, 4, 4), segment(4, 4, 0, 1e-5)),
  );
  expect(edges.slice(1).flatMap(({ curve }) => [...curve(0), ...curve(1)])).toEqual(
    near([10, 0, 4, 4, 4, 4, 0, 0], 12),
  );
});

test("crossings and ends follow their pieces as these move", () => {
  const drawn = (x) => piecesOf(FLOOR, segment(x, -1, x + 4, 3), segment(3 * x + 3, 0, 9, 5));
  const curves = rearranged(arrange(drawn(1)), drawn(2));
  expect(curves.map((curve) => [...curve(0), ...curve(0.5), ...curve(1)])).toEqual(
    [
      [0, 0, 3, 0],
      [3, 0, 9, 0],
      [9, 0, 10, 0],
      [2, -1, 3, 0],
      [3, 0, 6, 3],
      [9, 0, 9, 5],
    ].map(([x, y, toX, toY]) => near([x, y, (x + toX) / 2, (y + toY) / 2, toX, toY])),
  );
});

test("islands lie in the face around them, whichever way they are drawn", () => {
  const ring = (x, y, radius, way) => arc([x + radius, y], [x, y], 2 * Math.PI * way);
  const faces = new Faces(
    arrange(piecesOf(ring(3, 3, 1, 1), ring(0, 0, 9, -1), ring(-2, -1, 3, -1), ring(-2, -1, 1, 1))),
  );
  const [island, sea, shell, core] = [
    [3, 3],
    [6, 0],
    [-2, 1],
    [-2, -1],
  ].map((point) => faces.at(point));
  expect([faces.count, new Set([OUTSIDE, island, sea, shell, core]).size]).toEqual([5, 5]);
  expect(faces.edges.flatMap((edge) => edge.faces)).toEqual([island, sea, OUTSIDE, sea, sea, shell, core, shell]);
  expect(
    [
      [-20, -20],
      [20, 20],
      [3, 4 + 1e-6],
      [3, 4 - 1e-6],
    ].map((point) => faces.at(point)),
  ).toEqual([OUTSIDE, OUTSIDE, undefined, undefined]);
  for (const face of [1, 2, 3, 4]) expect(faces.at(faces.pointIn(face))).toBe(face);
});
