import { describe, expect, test } from "vitest";
import { sumOf, times } from "../../../src/base/vectors.ts";
import { gapBetween, line } from "../../../src/device/geometry/curve.ts";
import { pointOf, signedArea } from "../../../src/device/geometry/mesh.ts";
import { EditableMesh } from "../../../src/device/meshing/editable-mesh.ts";
import { isotropic, tensorOf } from "../../../src/device/meshing/metric.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const numbersIn = (text) => text.split(", ").map((words) => words.split(" ").map(Number));

/** `paths` are the nodes of each edge, as "0 5 1, 1 2". Edges are straight, but for the `first` if it is given. */
function editable(points, corners, paths, { first, faces, metricAt = () => isotropic(1) } = {}) {
  const at = (node) => pointOf(points, node);
  const seams = numbersIn(paths).map((nodes, edge) => {
    const gaps = nodes.map((node) => gapBetween(at(nodes[0]), at(node)));
    return { edge, nodes, stations: gaps.map((gap) => gap / gaps.at(-1)) };
  });
  const edges = seams.map(({ edge, nodes }) => ({
    curve: (edge === 0 && first) || line(at(nodes[0]), at(nodes.at(-1))),
  }));
  const tiling = { points, corners, seams, faces: faces ?? times(corners.length / 3, () => 1) };
  return new EditableMesh({ edges }, tiling, times(points.length / 2, metricAt));
}

const KITE = [0, 0, 3, -1, 9, 0, 3, 2];
/** Two triangles on the side from node 0 to node 2. */
const pair = (points, options, paths = "0 1, 1 2, 2 3, 3 0") => editable(points, [0, 1, 2, 0, 2, 3], paths, options);

/** A box of 4 by 3, with node 4 inside it and node 5 on its floor. */
const box = (inner, onFloor, options) =>
  editable(
    [0, 0, 4, 0, 4, 3, 0, 3, ...inner, onFloor, 0],
    [0, 5, 4, 5, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4],
    "0 5 1, 1 2, 2 3, 3 0",
    options,
  );

const areasOf = ({ points, corners, faces }, face = 1) =>
  faces.flatMap((own, t) => (own === face ? [signedArea(points, corners, t)] : [])).sort((a, b) => a - b);
const finerAt = (fine, size) => ({ metricAt: (node) => isotropic(node === fine ? size : 1) });

test("a side's length is Simpson's integral of a density that grows geometrically along it", () => {
  const mesh = pair(KITE, finerAt(2, 1 / 4));
  expect([mesh.lengthOf(0, 2), mesh.lengthOf(2, 0)]).toEqual(near([(9 + 4 * 18 + 36) / 6, 19.5]));
  expect([0, 1].map((node) => mesh.neighboursOf(node).sort())).toEqual([
    [1, 2, 3],
    [0, 2],
  ]);
});

describe("splitting", () => {
  test.each([
    [1, 4.5],
    [1 / 4, 6],
    [1 / 100, 6.75],
    [100, 2.25],
  ])("towards an end of size %d puts the node at %d of 9, with the mean metric and the old faces", (size, x) => {
    const mesh = pair(KITE, { faces: [1, 2], ...finerAt(2, size) });
    expect(mesh.split(0, 2)).toBe(true);
    const { tiling } = mesh;
    expect([pointOf(tiling.points, 4), tiling.metrics[4]]).toEqual([near([x, 0]), near([1 / size, 0, 1 / size])]);
    const parts = [Math.min(x, 9 - x), Math.max(x, 9 - x)];
    expect([areasOf(tiling, 1), areasOf(tiling, 2)]).toEqual([near(parts.map((part) => part / 2)), near(parts)]);
  });

  test.each([
    [5, 1],
    [1, 5],
  ])("the wall from node %d to %d puts the node on the curve, in its order", (a, b) => {
    const first = (t) => [4 * t, t * (t - 0.25) * (t - 1)];
    const mesh = box([2, 1], 1, { first, ...finerAt(1, 1 / 4) });
    expect(mesh.split(a, b)).toBe(true);
    expect(mesh.tiling.seams[0]).toEqual({ edge: 0, nodes: [0, 5, 6, 1], stations: near([0, 0.25, 0.75, 1]) });
    expect(pointOf(mesh.tiling.points, 6)).toEqual(near(first(0.75)));
    expect([mesh.collapse(6, 4, 99), mesh.collapse(6, 1, 99)]).toEqual([false, true]);
  });

  test.each([0.2, 3.8])(
    "is refused where the curve leaves a sliver beside a tip at x = %d, and without a side",
    (x) => {
      // The line from the nearer end to the tip is at the height 1 / 1.9 over the middle.
      const bulging = (height) =>
        editable([0, 0, 4, 0, x, 1], [0, 1, 2], "0 1, 1 2, 2 0", { first: (t) => [4 * t, 4 * height * t * (1 - t)] });
      expect([0.46, 0.5].map((height) => bulging(height).split(0, 1))).toEqual([true, false]);
      const mesh = pair(KITE);
      expect([mesh.split(1, 3), mesh.tiling.points]).toEqual([false, KITE]);
    },
  );
});

describe("collapsing", () => {
  test("an inner node numbers the later ones anew, and keeps their metrics and the area", () => {
    const mesh = box([1, 1], 1, { faces: [7, 7, 1, 2, 3], metricAt: (node) => isotropic(1 + node) });
    expect(mesh.collapse(4, 5, 99)).toBe(true);
    const { tiling } = mesh;
    expect(tiling).toMatchObject({ points: [0, 0, 4, 0, 4, 3, 0, 3, 1, 0], metrics: [1, 2, 3, 4, 6].map(isotropic) });
    expect([1, 2, 3, 7].map((face) => areasOf(tiling, face))).toEqual([[4.5], [6], [1.5], []]);
    expect(tiling.seams[0].nodes).toEqual([0, 4, 1]);
  });

  test.each([0, 1])("a node of an edge into its end %d joins its two walls", (kept) => {
    const mesh = box([2, 1], 1);
    expect(mesh.collapse(5, kept, 99)).toBe(true);
    expect(mesh.tiling.seams[0]).toEqual({ edge: 0, nodes: [0, 1], stations: [0, 1] });
    expect(areasOf(mesh.tiling)).toEqual([2, 3, 3, 4]);
  });

  test("never takes a vertex, pulls a node off its edge, or lays a wall on an inner side", () => {
    const mesh = box([1, 1], 1);
    expect([
      mesh.collapse(0, 5, 99),
      mesh.collapse(3, 4, 99),
      mesh.collapse(5, 4, 99),
      mesh.collapse(5, 2, 99),
    ]).toEqual([false, false, false, false]);
    expect(pair(KITE, {}, "0 1 2, 2 3, 3 0").collapse(1, 0, 99)).toBe(false);
  });

  test("makes no side longer than the longest, unless the node had one as long", () => {
    // The new side from (1, 0) to (4, 3) has the length 4.24.
    expect([4.2, 4.3].map((longest) => box([1, 1], 1).collapse(4, 5, longest))).toEqual([false, true]);
    expect(box([0.2, 1], 1).collapse(4, 5, 1)).toBe(true);
  });

  test.each([
    ["of quality 0.33", [1, 1], 0.6, true],
    ["of quality 0.28", [1, 1], 0.5, false],
    ["of 0.058 in place of one of 0.091", [1, 1], 0.1, false],
    ["of 0.058 in place of one of 0.063", [1.4, 1.3], 0.1, true],
  ])("may leave a triangle %s: %j, %d, %s", (_, inner, onFloor, may) => {
    const { points, corners } = box(inner, onFloor).tiling;
    const sheared = points.map((at, k) => (k & 1 ? at : at + 2 * points[k + 1]));
    const same = editable(sheared, corners, "0 5 1, 1 2, 2 3, 3 0", { metricAt: () => [1, -2, 5] });
    expect([box(inner, onFloor), same].map((mesh) => mesh.collapse(4, 5, 99))).toEqual([may, may]);
  });
});

describe("swapping", () => {
  test("takes the better diagonal, and keeps it", () => {
    const mesh = pair(KITE);
    expect([mesh.swap(2, 0), mesh.swap(1, 3), mesh.swap(0, 1)]).toEqual([true, false, false]);
    expect([areasOf(mesh.tiling), mesh.neighboursOf(0).sort()]).toEqual([
      [4.5, 9],
      [1, 3],
    ]);
  });

  test("judges in the metric, whichever way that leans", () => {
    const turned = times(4, (node) => pointOf(KITE, node)).flatMap(([x, y]) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y]);
    const swaps = (x, y) => pair(turned, { metricAt: () => tensorOf(1, 36, x, y) }).swap(0, 2);
    expect([swaps(0.6, 0.8), swaps(-0.8, 0.6)]).toEqual([false, true]);
  });

  test("leaves a wall, a dart and a diagonal that is hardly worse", () => {
    expect(pair(KITE, {}, "0 1, 1 2, 2 3, 3 0, 0 2").swap(0, 2)).toBe(false);
    for (const ends of [
      [0, 2],
      [2, 0],
    ])
      expect(pair([0, 0, -1, -0.2, 9, 0, -1, 5]).swap(...ends)).toBe(false);
    expect([1.002, 1.05].map((x) => pair([-x, 0, 0, -1, x, 0, 0, 1]).swap(0, 2))).toEqual([false, true]);
  });
});

describe("relaxing", () => {
  const relaxed = (mesh, node) => {
    mesh.relax(node);
    return pointOf(mesh.tiling.points, node);
  };

  test.each([
    [1, 5 / 3],
    [3, 7 / 3],
  ])("slides a node of an edge from %d to %d, by a third of its walls' difference", (from, to) => {
    const mesh = box([2, 1.5], from);
    expect([relaxed(mesh, 5), mesh.tiling.seams[0].stations]).toEqual([near([to, 0]), near([0, to / 4, 1])]);
    expect(relaxed(mesh, 5)).toEqual(near([to + (4 - 2 * to) / 3, 0]));
  });

  test.each([
    ["most of the way", [0.5, 0.4], 1, 0.8],
    ["further towards a finer one", [0.5, 0.4], 1 / 4, 0.8],
    ["a little of the way, if more would do harm,", [2, 1.25], 1, 0.3],
  ])("moves an inner node %s to its neighbours' mean, in which the far ones weigh more", (_, from, size, share) => {
    const mesh = box(from, 2, finerAt(2, size));
    const others = [0, 1, 2, 3, 5].map((node) => pointOf(mesh.tiling.points, node));
    const weights = [0, 1, 2, 3, 5].map((node, k) => mesh.lengthOf(4, node) ** 2 / gapBetween(others[k], from));
    const mean = [0, 1].map((axis) => sumOf(others.map((point, k) => weights[k] * point[axis])) / sumOf(weights));
    expect(relaxed(mesh, 4)).toEqual(near(line(from, mean)(share)));
  });

  test("slides a node of an edge towards finer sizes at some cost to triangles that stay good", () => {
    expect(relaxed(box([2, 1], 2, finerAt(1, 1 / 4)), 5)).toEqual(near([2 + (2 * (1 - 6 / 13)) / 3, 0]));
  });

  test("leaves a vertex, and a node whose worst triangle would get worse", () => {
    expect(relaxed(box([1, 1], 1), 0)).toEqual([0, 0]);
    const mesh = box([0.5, 1], 2, { first: (t) => [4 * t, 100 * (t - 0.5) ** 2], ...finerAt(1, 1 / 4) });
    expect([relaxed(mesh, 5), mesh.tiling.seams[0].stations]).toEqual([
      [2, 0],
      [0, 0.5, 1],
    ]);
    expect(relaxed(box([1, 1], 0.1), 4)).toEqual([1, 1]);
  });
});
