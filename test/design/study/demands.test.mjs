import { expect, test } from "vitest";
import { loadStudy } from "../../../src/node/host.ts";
import { GAS, plates } from "../../support/drawings.mjs";
import { scratch } from "../../support/files.mjs";
import { layers, layersStudy, SIDES } from "../../support/meshes.mjs";

const files = scratch();
const REFINEMENT = 0.5;
const RING = { curves: { ring: { centre: [50, 50], radius: 10 } }, regions: { gas: [3, 3], core: [50, 50] } };
const LAYER = {
  curves: {
    seam: [
      [0, 3],
      [100, 3],
    ],
  },
  regions: { gas: [50, 50], core: [50, 1] },
};

function coordinatesOf(study) {
  const { shape, dimensions } = loadStudy(files.study(study)).cases[""].device;
  return shape.place(dimensions);
}

/** The side of the elements at a place of a fixed mesh, in mm at refinement 1: from its nearest node to the next. */
function sizeAt(place, geometry, changes) {
  const xy = coordinatesOf(plates({ ...geometry, refinement: REFINEMENT }, changes)).map((metres) => 1e3 * metres);
  const nodes = Array.from({ length: xy.length / 2 }, (_, node) => [xy[2 * node], xy[2 * node + 1]]);
  const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const byGapFrom = (point) => nodes.toSorted((a, b) => gap(a, point) - gap(b, point));
  const [nearest, next] = byGapFrom(byGapFrom(place)[0]);
  return REFINEMENT * gap(nearest, next);
}

const about = (wanted) => (size) => size > 0.7 * wanted && size < 1.3 * wanted;
const measuring = (...quantities) => ({ quantities: Object.fromEntries(quantities.map((own, i) => [`q${i}`, own])) });
const windowed = (window) => ({ type: "maxTangentialField", curve: "ring", window });
const disc = (radius) => ({ type: "maxField", region: "gas", radius });

test.each([
  ["nothing", {}, 0.15 * 10],
  ["an electrode", { electrodes: { hv: { dc: 1 }, ground: { dc: 0 }, ring: { floating: true } } }, 0.08 * 10],
  ["a surface field", measuring({ type: "maxSurfaceField", curve: "ring" }), 0.028 * 10],
  ["the shortest of three windows", measuring(windowed("2 mm"), windowed("1 mm"), windowed("3 mm")), 1 / 2],
  ["the smallest of three discs", measuring(disc("5 mm"), disc("0.6 mm"), disc("4 mm")), 0.6],
])("a ring of 10 mm radius is meshed for %s", (_, changes, size) => {
  expect(sizeAt([40, 50], RING, changes)).toSatisfy(about(size));
});

test.each([
  ["a constant", {}, 3 / 1.2],
  ["a law", { conductivity: { law: "exponential", base: 1e-15, field: 1e7 } }, 3 / 2.5],
  ["a law of the permittivity", { relativePermittivity: { law: "exponential", base: 1, field: 1e7 } }, 3 / 2.5],
  ["a thermal law alone", { thermal: { law: "exponential", coefficient: 0.1 } }, 3 / 1.2],
])("a layer of 3 mm with %s has its elements across", (_, material, size) => {
  const materials = { gas: GAS, core: { ...GAS, ...material } };
  expect(sizeAt([50, 0], LAYER, { materials })).toSatisfy(about(size));
});

test.each([40, 44])("a mean field over 4 mm has an eighth of that at its end at x = %d mm", (x) => {
  const probe = { type: "meanField", from: ["40 mm", "0 mm"], to: ["44 mm", "0 mm"] };
  expect(sizeAt([x, 0], {}, measuring(probe))).toSatisfy((size) => size > 0.4 && size < 0.8);
});

test("a wire of 5 mm radius is meshed by that, though its outline is straight", () => {
  const side = (x) => [0, 100].map((y) => [x, y]);
  const curves = { hv: side(5), ground: side(100), sides: [0, 100].map((y) => [5, 100].map((x) => [x, y])) };
  const tube = { symmetry: "axisymmetric", curves, regions: { gas: [50, 50] } };
  expect(sizeAt([5, 50], tube, {})).toSatisfy(about(2 * 0.08 * 5));
});

test("a mesh file that is meshed anew keeps the sizes that it had along its curves", () => {
  const mesh = files.mesh(layers({ across: 50, curves: { ...SIDES, seam: (_, v) => v === 0.5 } }));
  const study = layersStudy(mesh);
  study.geometry.shapes = { raise: { move: "seam", direction: [0, 1], by: 0.1 } };
  study.geometry.meshedAt = { raise: 0.1 };
  const heights = coordinatesOf(study).filter((_, k) => k % 2);
  expect(heights.length).toBeGreaterThan(51 * 5);
  expect(heights.filter((y) => y === 0).length).toBeGreaterThan(45);
});
