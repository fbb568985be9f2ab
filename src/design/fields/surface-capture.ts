import type { Point } from "../../base/settings.js";
import { sumOf } from "../../base/vectors.js";
import { centreOf, distance, girthOf, pointOf, signedArea } from "../../device/geometry/mesh.js";
import { packReals, type SurfaceProfile } from "../../formats/run/fields.js";
import type { System } from "../../physics/electric/system.js";
import { maxSurfaceField } from "../../physics/quantities/max-surface-field.js";
import { type QuantitySpec, specAt } from "../../physics/quantities/quantity.js";
import { type Flux, surfaceOf } from "../../physics/quantities/surface-stencils.js";
import { isInBox } from "../../physics/quantities/zone.js";
import { alongCurve, layOut } from "./curve-layout.js";

function meanOf({ terms, sides }: Flux, { coordinates: xy, device }: System, potential: Float64Array): number {
  const [{ triangles }, { radial }] = [device.shape.mesh, device.symmetry];
  const parts = terms.map(({ triangle, node, weight }) => {
    const corners = [...triangles.subarray(3 * triangle, 3 * triangle + 3)];
    // The gradients of two shape functions are as their opposite sides.
    const opposite = (k: number, axis: number): number =>
      xy[2 * corners[(k + 2) % 3] + axis] - xy[2 * corners[(k + 1) % 3] + axis];
    const own = corners.indexOf(node);
    const products = corners.map(
      (corner, k) =>
        (potential[corner] - potential[node]) * (opposite(k, 0) * opposite(own, 0) + opposite(k, 1) * opposite(own, 1)),
    );
    const radius = radial === undefined ? 1 : centreOf(xy, triangles, triangle, radial);
    return (weight * radius * sumOf(products)) / (4 * Math.abs(signedArea(xy, triangles, triangle)));
  });
  return sumOf(parts) / sumOf(sides.map(([a, b]) => distance(xy, a, b) * girthOf(xy, a, b, radial)));
}

/** What a surface field is the maximum of, by the quantity's own stencils. `potential` is at each node. */
export function surfaceProfileOf(
  system: System,
  spec: QuantitySpec,
  potential: Float64Array,
): SurfaceProfile | undefined {
  if (spec.kind !== maxSurfaceField) return undefined;
  const { device, coordinates: xy } = system;
  const { curve, region, within } = specAt(spec, device.dimensions).values as {
    curve: string;
    region?: string;
    within?: Point[];
  };
  const { fluxes, stencils } = surfaceOf(device, curve, region);
  const means = fluxes.map((flux) => meanOf(flux, system, potential));
  const fieldAt = new Map<number, number>();
  for (const { node, normal, tangential } of stencils) {
    if (within && !isInBox(within, pointOf(xy, node))) continue;
    const field = Math.hypot(
      sumOf(normal.map(([flux, weight]) => weight * means[flux])),
      sumOf(tangential.map(([a, b, weight]) => (weight * (potential[b] - potential[a])) / distance(xy, a, b))),
    );
    fieldAt.set(node, Math.max(field, fieldAt.get(node) ?? 0));
  }
  const ends = device.shape.mesh.curves.get(curve) as Int32Array;
  const paths = layOut(
    xy,
    ends.filter((node, k) => fieldAt.has(node) && fieldAt.has(ends[k ^ 1])),
  );
  if (paths.length === 0) return undefined;
  const places = paths.map(({ arc }) => [...arc]);
  const field = paths.flatMap(({ nodes }) => nodes.map((node) => fieldAt.get(node) as number));
  return { ...alongCurve(xy, curve, paths, places), field: packReals(field) };
}
