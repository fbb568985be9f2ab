import { expect, test } from "vitest";
import { packIntegers, packReals, unpackIntegers, unpackReals } from "../../src/formats/run/fields.ts";
import { Layer, viewsOf } from "../../src/report/content/layer.ts";
import { DrawingSheet } from "../../src/report/content/sheet.ts";
import { near } from "../support/reports.mjs";
import { gridWith } from "./made-up.mjs";

/** A coating 0.2 mm thick between two other regions, on an arc of 50 mm radius. */
function coatingOver(angle) {
  const columns = [...Array(101).keys()];
  const at = (k) => [45, 50, 50.2, 55].flatMap((r) => [Math.cos, Math.sin].map((f) => 1e-3 * r * f((angle * k) / 100)));
  const squares = columns.slice(1).flatMap((k) => [0, 1, 2].map((row) => [4 * k - 4 + row, row]));
  const drawing = {
    coordinates: packReals(columns.flatMap(at)),
    triangles: packIntegers(squares.flatMap(([n]) => [n, n + 1, n + 5, n, n + 5, n + 4])),
    regionOf: packIntegers(squares.flatMap(([, row]) => [row, row])),
    regions: ["core", "glaze", "air"],
    electrodes: [],
  };
  const sheet = new DrawingSheet(drawing, false);
  return viewsOf([new Layer(sheet, (t) => sheet.regionOf[t] === 1)])[0];
}

test("a bent coating is unrolled to its length and its thickness", () => {
  const view = coatingOver(2);
  expect(view.axes).toEqual({ x: { label: "distance along the layer (mm)" }, y: { label: "mm from air" } });
  expect(view.lines).toEqual([]);
  expect(view.bounds().flat()).toEqual([0, 100.4, 0, 0.2].map((value) => expect.closeTo(value, 1)));
  expect(view.bounds()[1][1]).toBeCloseTo(0.2, 3);
});

test.each([2, -2])("over %d radians, its distance counts from its end of lower x", (angle) => {
  expect(coatingOver(angle).place([50.2, 0])).toEqual([expect.closeTo(100.4, 1), expect.closeTo(0, 3)]);
});

/** The cells of a grid that `regionAt` calls "film", with each node moved to `place`. */
function filmOn(xs, ys, regionAt, place = (x, y) => [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]) {
  const flat = gridWith(xs, ys, regionAt);
  const xy = unpackReals(flat.coordinates);
  const coordinates = packReals([...xy].flatMap((x, k) => (k % 2 ? [] : place(x, xy[k + 1]))));
  const sheet = new DrawingSheet({ ...flat, coordinates }, false);
  return new Layer(sheet, (t) => flat.regions[sheet.regionOf[t]] === "film");
}
const between = (below, above, thickness = 1, place) =>
  filmOn([0, 50, 100], [-5, 0, thickness, 9], (_, j) => [below, "film", above][j], place);

test("a layer is unrolled only if it is both thin and slanted", () => {
  // With 100 t/(100 + t) for its thickness, a strip is thin up to t = 5.57.
  expect([5.4, 5.7].map((thickness) => between("a", "b", thickness).needsUnrolling)).toEqual([true, false]);
  const sheared = (slope) => between("a", "b", 1, (x, y) => [x, y + slope * x]).needsUnrolling;
  expect([0.028, 0.031].map(sheared)).toEqual([false, true]);
});

test("a point lies along the face and off it by its true distances", () => {
  const [view] = viewsOf([between("b", "a", 2)]);
  expect([view.axes.y.label, view.place([0.8 * 70 - 0.6 * 0.5, 0.6 * 70 + 0.8 * 0.5])]).toEqual([
    "mm from a",
    near([70, 1.5], 1e-4),
  ]);
  expect([0, 4, 8].map(view.has)).toEqual([false, true, false]);
  expect(view.bounds((t) => t > 5)[0]).toEqual(near([50, 100], 1e-4));
});

test("a face that runs round the layer's ends gives way to one that does not, whatever its name", () => {
  const buried = filmOn([-9, 0, 100, 109], [-5, 0, 1, 9], (i, j) =>
    j === 0 ? "z" : i === 1 && j === 1 ? "film" : "a",
  );
  expect(buried.findFace().neighbour).toBe("z");
});

test("the boundary is a face too, and a layer has none if one region surrounds it or it is in pieces", () => {
  const covered = filmOn([0, 50, 100], [0, 1, 9], (i, j) => (j === 0 ? "film" : `cover ${i}`));
  const surrounded = filmOn([-9, 0, 100, 109], [-5, 0, 1, 9], (i, j) => (i === 1 && j === 1 ? "film" : "a"));
  const pieces = filmOn([0, 90, 95, 100], [-5, 0, 1, 9], (i, j) => (j === 1 && i !== 1 ? "film" : j === 0 ? "a" : "b"));
  expect([covered, surrounded, pieces].map((layer) => layer.findFace()?.neighbour)).toEqual([
    "the boundary",
    undefined,
    undefined,
  ]);
});

test("designs are all unrolled if one needs it, and none if their faces differ", () => {
  const labelsOf = (...layers) => viewsOf(layers).map(({ axes }) => axes.y.label);
  const level = between("a", "b", 1, (x, y) => [x, y]);
  expect(labelsOf(level)).toEqual(["y (mm)"]);
  expect(labelsOf(level, between("a", "b"))).toEqual(["mm from a", "mm from a"]);
  expect(labelsOf(level, between("c", "b"))).toEqual(["y (mm)", "y (mm)"]);
});

test("a closed coating is cut open, without the triangles that would reach from end to end", () => {
  const ring = gridWith([...Array(41).keys()], [45, 50, 50.2, 55], (_, j) => ["core", "film", "air"][j]);
  const xy = unpackReals(ring.coordinates);
  const coordinates = packReals(
    [...xy].flatMap((x, k) => (k % 2 ? [] : [Math.cos, Math.sin].map((f) => xy[k + 1] * f(50 * Math.PI * x)))),
  );
  const triangles = packIntegers(unpackIntegers(ring.triangles).map((node) => (node % 41 === 40 ? node - 40 : node)));
  const sheet = new DrawingSheet({ ...ring, coordinates, triangles }, false);
  const [view] = viewsOf([new Layer(sheet, (t) => sheet.regionOf[t] === 1)]);
  // The inner face is the shorter, and one of the forty cells lies at the cut.
  expect([view.axes.y.label, sheet.regionOf.filter((_, t) => view.has(t)).length]).toEqual(["mm from core", 78]);
});
