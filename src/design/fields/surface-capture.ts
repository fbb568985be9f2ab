import type { Point } from "../../base/settings.js";
import { pointOf } from "../../device/geometry/mesh.js";
import { packReals, type SurfaceProfile } from "../../formats/run/fields.js";
import type { System } from "../../physics/electric/system.js";
import { maxSurfaceField, SurfaceField } from "../../physics/quantities/max-surface-field.js";
import { type QuantitySpec, specAt } from "../../physics/quantities/quantity.js";
import { surfaceOf } from "../../physics/quantities/surface-stencils.js";
import { isInBox } from "../../physics/quantities/zone.js";
import { alongCurve, layOut } from "./curve-layout.js";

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
  const surface = surfaceOf(device, curve, region);
  const atDofs = system.vector();
  for (const [node, dof] of system.discretization.dofOf.entries()) if (dof >= 0) atDofs[dof] = potential[node];
  const fields = new SurfaceField(system, surface, curve).valuesAt(atDofs);
  const fieldAt = new Map<number, number>();
  for (const [k, { node }] of surface.stencils.entries())
    if (!within || isInBox(within, pointOf(xy, node))) fieldAt.set(node, Math.max(fields[k], fieldAt.get(node) ?? 0));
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
