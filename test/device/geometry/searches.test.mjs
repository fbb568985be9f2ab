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

test("an item is in the bin of every point within its reach, and in none of a far one", () => {
  const bins = new Bins(xy, corners, 3, 3);
  for (const t of places.keys()) {
    const own = new Set();
    bins.forEachBinOf(t, (bin) => own.add(bin));
    const isAmiss = ([x, y]) => (own.has(bins.binAt(x, y)) ? gapTo(t, x, y) > 10 : gapTo(t, x, y) <= 3);
    expect([places.filter(isAmiss), [...own].filter((bin) => bin >= bins.count)]).toEqual([[], []]);
  }
});

test.each([0, 1, 2])("a triangle from its corner %d finds all items in its box, and not all others", (first) => {
  const found = new Set();
  const triangle = Int32Array.from([0, 1, 2], (k) => (k + first) % 3);
  new Bins(xy, corners, 3, 0.1).forEachItemNear(reals(-6, 6, 12, 4, 3, 12), triangle, 0, (item) => found.add(item));
  expect(places.filter(([x, y], t) => x >= -6 && x <= 12 && y >= 4 && y <= 12 && !found.has(t))).toEqual([]);
  expect(places.filter(([x], t) => x > 15 && found.has(t))).toEqual([]);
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

test("a branch's sum is over the triangles that its weight spreads to, wherever the nodes have moved", () => {
  const moved = xy.map((at) => at + 100);
  const tree = new BoxTree(moved, corners, corners, xy);
  const [a, b] = [0, 1].map((axis) => reals(places.map((place) => place[axis])));
  const sums = tree.sum(a, b, new Float64Array(tree.size));
  for (let branch = 1; branch < tree.size; branch++) {
    const held = new Float64Array(30);
    tree.spread(new Float64Array(tree.size).with(branch, 1), held);
    expect(sums[branch]).toBe(held.reduce((sum, weight, t) => sum + weight * a[t] * b[t], 0));
  }
  const searched = (x, y, radius) => {
    const lists = [[], []];
    tree.search(x, y, radius, ...lists);
    return lists;
  };
  expect([searched(105, 108, 17), searched(105, 120, 6), searched(5, 8, 17)]).toEqual([
    [[1], []],
    [[], []],
    [[], []],
  ]);
});

test("a tree halves its triangles across their longer extent", () => {
  const tree = new BoxTree(xy, corners, corners.slice(), xy);
  const held = new Float64Array(30);
  tree.spread(new Float64Array(tree.size).with(2, 1), held);
  expect([...held]).toEqual(places.map(([x]) => Number(x < 6)));
});

test("the slopes of the area in a disc agree with differences", () => {
  const [triangle, slopes] = [reals(1, 0.3, 2.5, -2, 0.4, 3), new Float64Array(6).fill(9)];
  const areaWith = (k, step) => areaInDisc(triangle.with(k, triangle[k] + step), 2, new Float64Array(6));
  areaInDisc(triangle, 2, slopes);
  expect([...slopes]).toEqual(
    near(
      [...slopes.keys()].map((k) => (areaWith(k, 1e-6) - areaWith(k, -1e-6)) / 2e-6),
      6,
    ),
  );
});

test("a triangle that reaches into a disc by one corner is not clear of it, whichever corner and from whichever side", () => {
  for (const [x, y] of [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ]) {
    const corners = [
      [0.9 * x, 0.9 * y],
      [3 * x + y, 3 * y + x],
      [3 * x - y, 3 * y - x],
    ];
    for (const first of [0, 1, 2])
      expect(isClearOfDisc(reals(...[0, 1, 2].flatMap((k) => corners[(first + k) % 3])), 1)).toBe(false);
  }
});
