import type { Point } from "../../../base/settings.js";
import { gapBetween } from "../../../device/geometry/curve.js";
import type { Symmetry } from "../../../device/geometry/mesh.js";
import type { Demands } from "../../../device/meshing/sizes.js";
import { quantityKinds } from "../../../physics/quantities/kinds.js";
import { settingsOfType } from "../../../physics/quantities/quantity.js";
import { type Context, soundEntries } from "../context.js";
import { isReserved } from "../schema/groups.js";

/** A mean field between two points is resolved by this many elements. */
const PER_PROBE = 8;

/** What a study's electrodes, materials and quantities ask of a mesh, beside some sizes that are given. */
export function demandsOf(
  { data, root }: Context,
  { radial }: Symmetry,
  refinement: number,
  spots: Demands["spots"] = [],
): Demands {
  const demands: Demands = {
    conductors: Object.keys(data.electrodes ?? {}),
    nonlinear: soundEntries(data.materials, root.at("materials")).flatMap(([name, material]) =>
      Object.values(material).some(
        (property) => typeof property === "object" && "law" in property && property !== material.thermal,
      )
        ? [name]
        : [],
    ),
    windows: {},
    discs: {},
    spots: [...spots],
    refinement,
    radial,
  };
  const lower = (sizes: Record<string, number>, name: string, size: number): void => {
    if (!isReserved(name)) sizes[name] = Math.min(sizes[name] ?? size, size);
  };
  for (const [, { type, ...values }] of soundEntries(data.quantities, root.at("quantities"))) {
    const { curve, window, region, radius } = values as {
      curve?: string;
      window?: number;
      region?: string;
      radius?: number;
    };
    if (curve) lower(demands.windows, curve, window ?? 0);
    if (region && radius) lower(demands.discs, region, radius);
    const [from, to] = settingsOfType<Point>({ kind: quantityKinds[type], values }, "point");
    const size = to && gapBetween(from, to) / PER_PROBE;
    if (size > 0) demands.spots.push({ point: from, size }, { point: to, size });
  }
  return demands;
}
