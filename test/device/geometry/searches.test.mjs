import { expect, test } from "vitest";
import { Bins } from "../../../src/device/geometry/bins.ts";
import { BoxTree } from "../../../src/device/geometry/box-tree.ts";
import { areaInDisc, isClearOfDisc, isInDisc } from "../../../src/device/geometry/disc.ts";
import { NearTree } from "../../../src/device/meshing/near-tree.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

/** Thirty small triangles, scattered over a box that is neither square nor at the origin. */
const places = Array.from({ length: 30 }, (_, k) => [((k * 7) % 30) - 9, ((k * k) % 11) + 3]);
const xy = reals(...places.map(([x, y]) => [x, y, x + 1, y, x, y + 0.5]));
const corners = Int32Array.from({ length: 90 }, (_, k) => k);
const gapTo = (t, x, y) => Math.hypot(places[t][0] - x, places[t][1] - y);

test("a bin holds every item within reach of its points", () => {
  const bins = new Bins(xy, corners, 3, 3);
  for (const [x, y] of places)
    expect([...bins.itemsIn(bins.binAt(x, y))]).toEqual(
      expect.arrayContaining([...places.keys()].filter((t) => gapTo(t, x, y) <= 3)),
    );
});

test("a tree's whole branches lie within the disc, and no triangle in the disc is missed", () => {
  const tree = new BoxTree(xy, corners, corners, xy);
  for (const [x, y] of places.slice(0, 8)) {
    const [within, met, weights, covered] = [[], [], new Float64Array(tree.size), new Float64Array(30)];
    tree.search(x, y, 10, within, met);
    for (const branch of within) weights[branch] = 1;
    tree.spread(weights, covered);
    expect(
      [...places.keys()].filter((t) => (gapTo(t, x, y) > 10 ? covered[t] > 0 : covered[t] + met.includes(t) !== 1)),
    ).toEqual([]);
  }
});

test("the least cost is that of a search through all", () => {
  const floors = places.map((_, k) => k % 4);
  const tree = new NearTree(
    places.map((point) => [point, point]),
    0.5,
    floors,
  );
  for (const [y, x] of places) {
    const costOf = (t) => floors[t] + 0.5 * gapTo(t, x, y);
    expect(tree.least(x, y, 6, costOf)).toBe(Math.min(6, ...[...places.keys()].map(costOf)));
  }
});

test("a disc shares a sector, a segment or nothing with a triangle", () => {
  const areaOf = (...triangle) => areaInDisc(reals(triangle), 2, new Float64Array(6));
  expect([areaOf(0, 0, 9, 0, 0, 7), areaOf(1, -9, 9, 0, 1, 8), areaOf(3, 0, 4, 0, 3, 1)]).toEqual(
    near([Math.PI, (4 * Math.PI) / 3 - Math.sqrt(3), 0]),
  );
  expect([1.9, 2].map((radius) => isInDisc(reals(0, 0, 1, 0, 0, -2), radius))).toEqual([false, true]);
  expect([4.9, 5.1].map((radius) => isClearOfDisc(reals(-3, 4, -5, 4, -4, 9), radius))).toEqual([true, false]);
});
