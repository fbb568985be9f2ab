import { Distribution, type Site } from "../../device/materials/distribution.js";
import type { ArenaGroup } from "../../numerics/kernels/arena.js";
import type { Body } from "../heat/body.js";
import { Elements } from "./elements.js";

export const siteOf = (
  { symmetry, temperature }: Body,
  region: string,
  corners: Int32Array,
  coordinates: Float64Array,
): Site => ({
  region,
  corners,
  coordinates,
  radial: symmetry.radial,
  temperature,
});

/** The elements of a region or of a coating. `room` is for the columns of their terms. */
export function elementsOf(body: Body, site: Site, dofs: Int32Array, memory?: ArenaGroup, room?: number): Elements {
  const coating = body.coatings?.[site.region];
  const thickness = coating && new Distribution(coating, site);
  return new Elements(site.corners, dofs, site.coordinates, { ...body.symmetry, thickness }, memory, room);
}
