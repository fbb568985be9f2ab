import { expect, test } from "vitest";
import { sumOf, times } from "../../../src/base/vectors.ts";
import { readDrawing } from "../../../src/design/study/geometry/drawing.ts";
import { geometry as geometryKey } from "../../../src/design/study/schema/geometry.ts";
import { Place } from "../../../src/design/study/schema/place.ts";
import { Figure } from "../../../src/device/drawing/figure.ts";
import { signedArea, spanOf } from "../../../src/device/geometry/mesh.ts";
import { firstSizes } from "../../../src/device/meshing/first-sizes.ts";
import { meshOf, tile } from "../../../src/device/meshing/mesher.ts";
import { squaresOn, tensorOf } from "../../../src/device/meshing/metric.ts";
import { remeshed } from "../../../src/device/meshing/remesher.ts";
import { meshFault } from "../../../src/formats/gmsh/soundness.ts";
import { plates } from "../../support/drawings.mjs";
import { randomDrawing } from "../../support/random-drawings.mjs";

function outlineOf(geometry) {
  const root = new Place();
  const figure = new Figure(readDrawing(geometryKey.read(geometry, root.at("geometry")), root).drawing, {});
  return figure.faults.length === 0 ? figure.outline : undefined;
}

/** Remeshes a few times to sizes that are given as a function of the place. */
function adapted(outline, metricAt, rounds = 3) {
  let tiling = tile(outline, firstSizes);
  for (let round = 0; round < rounds; round++) {
    const { points } = tiling;
    const metrics = times(points.length / 2, (node) => metricAt(points[2 * node], points[2 * node + 1]));
    tiling = remeshed(outline, tiling, metrics);
  }
  return meshOf(outline, tiling).mesh;
}

const areaOf = ({ coordinates, triangles, regions }, name) =>
  sumOf(Array.from(regions.get(name), (t) => signedArea(coordinates, triangles, t)));

test("slanted, stretched sizes are met, with about as many triangles as they ask for", () => {
  const [short, long] = [1e-3, 20e-3];
  const metric = tensorOf(short ** -2, long ** -2, 0.6, 0.8);
  const mesh = adapted(outlineOf(plates().geometry), () => metric);
  const count = mesh.triangles.length / 3;
  const lengths = times(count, (t) => [...squaresOn(mesh.coordinates, mesh.triangles, t, metric)]).flat();
  expect(lengths.filter((square) => square > 0.4 && square < 2.5).length / lengths.length).toBeGreaterThan(0.9);
  expect(count / (0.01 / ((Math.sqrt(3) / 4) * short * long))).toBeCloseTo(1.1, 0);
  expect(areaOf(mesh, "gas")).toBeCloseTo(0.01, 12);
});

test("random drawings stay sound and keep their areas under sizes that swirl", { tags: "slow" }, () => {
  const tried = times(24, randomDrawing).flatMap(({ geometry, areas }, seed) => {
    const outline = outlineOf(geometry);
    if (!outline) return [];
    const span = spanOf(Float64Array.from(tile(outline, firstSizes, false).points));
    const swirl = (x, y) => {
      const angle = seed + (4 * (x + 2 * y)) / span;
      return tensorOf((span / 40) ** -2, (span / 4) ** -2, Math.cos(angle), Math.sin(angle));
    };
    const mesh = adapted(outline, swirl, 2);
    const errors = Object.entries(areas).map(([name, area]) => (area ? Math.abs(areaOf(mesh, name) / area - 1) : 0));
    return [{ seed, fault: meshFault(mesh), error: Math.max(...errors) }];
  });
  expect(tried.length).toBeGreaterThan(20);
  expect(tried.filter(({ fault, error }) => fault || error > 0.03)).toEqual([]);
});
