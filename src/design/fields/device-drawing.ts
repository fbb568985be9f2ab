import type { Point } from "../../base/settings.js";
import { cornersIn } from "../../device/geometry/mesh.js";
import { outlineOf } from "../../device/geometry/paths.js";
import { type Drawing, packIntegers, packReals } from "../../formats/run/fields.js";
import { cornersOf } from "../../numerics/kernels/routines.js";
import { bulkNames, type Device } from "../../physics/electric/device.js";
import type { Problem } from "../../physics/model/model.js";
import { settingsOfType, specAt } from "../../physics/quantities/quantity.js";

/** The triangles that have a material, region by region, and the region of each. */
export type MaterialTriangles = Record<"triangles" | "regionOf", Int32Array>;

export function materialTriangles(device: Device): MaterialTriangles {
  const { all, each } = cornersIn(device.shape.mesh, bulkNames(device));
  const regionOf = new Int32Array(all.length / 3);
  let first = 0;
  for (const [region, { length }] of each.entries()) {
    regionOf.fill(region, first);
    first += length / 3;
  }
  return { triangles: all, regionOf };
}

export function drawingOf(
  device: Device,
  coordinates: Float64Array,
  quantities: Problem["quantities"],
  { triangles, regionOf }: MaterialTriangles = materialTriangles(device),
): Drawing {
  const { mesh } = device.shape;
  const curvesOf = (names: string[]): Drawing["open"] =>
    names.length > 0 ? names.map((name) => ({ name, ends: packIntegers(mesh.curves.get(name) ?? []) })) : undefined;
  return {
    coordinates: packReals(coordinates),
    triangles: packIntegers(triangles),
    regionOf: packIntegers(regionOf),
    regions: bulkNames(device),
    radial: device.symmetry.radial,
    electrodes: device.electrodes.map(({ name }) => {
      const curve = mesh.curves.get(name);
      if (curve) return { name, ends: packIntegers(curve) };
      const body = cornersOf(mesh.triangles, mesh.regions.get(name) as Int32Array);
      return { name, ends: packIntegers(outlineOf(coordinates.length / 2, body)), triangles: packIntegers(body) };
    }),
    coatings: curvesOf(Object.keys(device.coatings ?? {})),
    open: curvesOf(device.open ?? []),
    probes: Object.entries(quantities).flatMap(([name, spec]) =>
      settingsOfType<Point>(specAt(spec, device.dimensions), "point").map((point) => ({ name, point })),
    ),
  };
}
