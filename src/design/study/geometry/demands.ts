import { gapBetween } from "../../../device/geometry/curve.js";
import type { Demands } from "../../../device/meshing/sizes.js";
import { attempt, type Context, soundEntries } from "../context.js";
import { hasThickness } from "../materials.js";
import { isReserved } from "../schema/groups.js";
import { Place } from "../schema/place.js";
import type { Geometry } from "./geometry.js";

/** A mean field between two points is resolved by this many elements. */
const PER_PROBE = 8;

/** What a study's electrodes, materials and quantities ask of a mesh, beside some sizes that are given. */
export function demandsOf(
  { data, root }: Context,
  { symmetry: { radial }, coordinates, dimensions }: Pick<Geometry, "symmetry" | "coordinates" | "dimensions">,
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
    coatings: Object.keys(data.materials ?? {}).filter((name) => hasThickness(data, name)),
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
      curve?: string | string[];
      window?: number;
      region?: string;
      radius?: number;
    };
    for (const name of [curve ?? []].flat()) lower(demands.windows, name, window ?? 0);
    if (region && radius) lower(demands.discs, region, radius);
    // A faulty point is reported with its quantity.
    const spots =
      type === "meanField" ? [values.from, values.to].map((raw) => coordinates.spot(raw, new Place(), 1)) : [];
    const [from, to] = spots.flatMap((spot) => attempt(new Place(), () => (spot ? [spot(dimensions)] : [])) ?? []);
    const size = to && gapBetween(from, to) / PER_PROBE;
    if (size > 0) demands.spots.push({ point: from, size }, { point: to, size });
  }
  return demands;
}
