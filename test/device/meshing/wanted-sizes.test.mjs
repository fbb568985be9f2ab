import { expect, test } from "vitest";
import { line } from "../../../src/device/geometry/curve.ts";
import { pointOf } from "../../../src/device/geometry/mesh.ts";
import { isotropic, meanSizeOf } from "../../../src/device/meshing/metric.ts";
import { remeshed } from "../../../src/device/meshing/remesher.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

/** The outline and the tiling of one triangle on a floor of length 1, which sags by `bulge`. */
function triangle({ height = Math.sqrt(0.75), bulge = 0, floor = [0, 1] } = {}) {
  const points = [2, 1, 3, 1, 2.5, 1 + height];
  const seams = [floor, [1, 2], [2, 0]].map((nodes, edge) => ({ edge, nodes, stations: [0, 1] }));
  const edges = seams.map(({ edge, nodes }) => {
    const chord = line(...nodes.map((node) => pointOf(points, node)));
    return { curve: (t) => [chord(t)[0], chord(t)[1] - (edge === 0 ? 4 * bulge * t * (1 - t) : 0)] };
  });
  return [{ edges }, { points, corners: [0, 1, 2], faces: [1], seams }];
}
/** Remeshes to one metric as the tiling's own, so that no vertex is sharpened. */
function restored(outline, tiling, metric) {
  const metrics = Array.from({ length: tiling.points.length / 2 }, () => metric);
  return remeshed(outline, { ...tiling, metrics }, metrics);
}
const evenly = (outline, tiling, size) => restored(outline, tiling, isotropic(size));
const sizesAtVertices = ({ metrics }) => metrics.slice(0, 3).map(meanSizeOf);

test("a side is split from √2 times its size on, and collapsed below 1/√2 of it", () => {
  const [outline, whole] = triangle();
  const quartered = evenly(outline, whole, 1 / 1.43);
  const counts = [
    evenly(outline, whole, 1 / 1.4),
    quartered,
    ...[0.72, 0.69].map((length) => evenly(outline, quartered, 0.5 / length)),
  ];
  expect(counts.map(({ faces }) => faces.length)).toEqual([1, 4, 4, 1]);
});

test.each([
  ["hardly finer than its neighbours keeps its size", 0.5, 0.57, 0.5],
  ["that is finer is refined by the power 1.5 of what its sides have too much", 0.5, 0.58, 0.5 / 2 ** 1.5],
  ["is refined sixteenfold at most", 0.125, 9, 0.125 / 16],
  ["whose sides are short enough is not coarsened", 2, 9, 2],
])("a vertex %s", (_, own, others, size) => {
  const wanted = [others, own, others].map(isotropic);
  expect(sizesAtVertices(remeshed(...triangle(), wanted))[1]).toBeCloseTo(size, 9);
  expect(wanted).toEqual([others, own, others].map(isotropic));
});

test.each([0, 2])("a tiling's own metrics are not sharpened, and grow from node %d by half the distance", (fine) => {
  const [outline, tiling] = triangle();
  const metrics = [0, 1, 2].map((node) => isotropic(node === fine ? 0.3 : 9));
  expect(sizesAtVertices(remeshed(outline, { ...tiling, metrics }, metrics))).toEqual(
    near([0.8, 0.8, 0.8].with(fine, 0.3)),
  );
});

// A parabola that sags by 0.1 has the radius 1.25, and a side s on it bulges by s² / 10.
test.each([
  ["turn by 0.15 at most", { bulge: 0.1 }, 9, 0.15 * 1.25],
  ["do so if it bends inwards", { bulge: -0.1 }, 9, 0.15 * 1.25],
  ["are at most half of it", { bulge: 0.01 }, 9, 0.5],
  ["bulge by 8% of 1.5 times a flat triangle's height", { bulge: 0.1, height: 0.02 }, 9, Math.sqrt(0.8 * 0.03)],
  ["do so for a triangle to its right", { bulge: 0.1, height: 0.02, floor: [1, 0] }, 9, Math.sqrt(0.8 * 0.03)],
  ["bulge by 8% of the size that is wanted across it", { bulge: 0.1, height: 0.1 }, 0.02, Math.sqrt(0.8 * 0.02)],
  ["are free if it is straight", {}, 9, 9],
])("the sides along a curve %s", (_, shape, across, along) => {
  const { metrics } = restored(...triangle(shape), [9 ** -2, 0, across ** -2]);
  expect(metrics.slice(0, 2).map(([xx]) => xx ** -0.5)).toEqual(near([along, along]));
});

test("sizes grow gently along a strip, even against the order of its nodes", () => {
  const points = [0, 1, 2, 3, 4, 5].flatMap((node) => [node / 2, (node % 2) * Math.sqrt(0.75)]);
  const seams = [0, 2, 4, 5, 3, 1].map((from, edge, rim) => ({
    edge,
    nodes: [from, rim[(edge + 1) % 6]],
    stations: [0, 1],
  }));
  const edges = seams.map(({ nodes }) => ({ curve: line(...nodes.map((node) => pointOf(points, node))) }));
  const metrics = [9, 9, 9, 9, 9, 0.8].map(isotropic);
  const tiling = { points, corners: [0, 2, 1, 1, 2, 3, 2, 4, 3, 3, 4, 5], faces: [1, 1, 1, 1], seams, metrics };
  expect(remeshed({ edges }, tiling, metrics).metrics.map(meanSizeOf)).toEqual(near([2.3, 1.8, 1.8, 1.3, 1.3, 0.8]));
});

test("a vertex whose neighbours all lie on one side of it keeps a size near theirs", () => {
  const wanted = [0, 1, 2].map(() => isotropic(1 / 1.43));
  expect(sizesAtVertices(remeshed(...triangle(), wanted))).toEqual(near([0.7, 0.7, 0.7], 1));
});
