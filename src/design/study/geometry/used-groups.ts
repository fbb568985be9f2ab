import { describePoint } from "../../../device/geometry/mesh.js";
import { crossingsOf } from "../../../formats/gmsh/curves.js";
import type { GmshMesh } from "../../../formats/gmsh/read.js";
import { quantityKinds } from "../../../physics/quantities/kinds.js";
import { type Context, soundEntries } from "../context.js";
import { openCurvesOf } from "../loads.js";
import { hasThickness } from "../materials.js";
import type { Place } from "../schema/place.js";

const [CURVE, REGION] = [1, 2];

/** Reports what is wrong with the groups that a study uses, at the keys that name them. False if one is unusable. */
export function checkUsedGroups({ data, root }: Context, { mesh, flaws, loose }: GmshMesh): boolean {
  const before = root.findings.errors.length;
  const materials = Object.keys(data.materials ?? {});

  const use = (dimension: number, name: string, place: Place): void => {
    for (const flaw of flaws.filter((other) => other.dimension === dimension && other.name === name))
      flaw.fatal ? place.fail(flaw.message) : place.warn(flaw.message);
    const segments = dimension === CURVE && loose.get(name);
    if (!segments) return;
    const crossings = crossingsOf(mesh, segments, new Set(mesh.curves.get(name)));
    const filled = new Set(crossings.length > 0 ? materials.flatMap((key) => [...(mesh.regions.get(key) ?? [])]) : []);
    const crossing = crossings.find(({ triangle }) => filled.has(triangle));
    const mend = "In Gmsh, embed it with Curve{…} In Surface{…}, or join it with BooleanFragments, and mesh again";
    if (crossing) {
      const where = describePoint(crossing.point);
      place.fail(`the curve "${name}" is not embedded in the mesh at ${where}, so the elements ignore it. ${mend}`);
    } else if (!mesh.curves.has(name)) {
      const where = describePoint([segments[0], segments[1]]);
      place.fail(`the curve "${name}" at ${where} lies outside the materials. Mesh the surface around it. ${mend}`);
    }
  };
  const useEither = (name: string, place: Place, mayBeRegion: boolean): void => {
    if (mesh.curves.has(name) && mesh.regions.has(name) && mayBeRegion)
      place.warn(`"${name}" is both a curve and a region, and the curve is taken. Rename one in Gmsh`);
    if (mesh.curves.has(name) || !mayBeRegion || !mesh.regions.has(name)) use(CURVE, name, place);
    if (!mesh.curves.has(name) && mayBeRegion) use(REGION, name, place);
  };

  for (const name of materials) use(hasThickness(data, name) ? CURVE : REGION, name, root.at("materials", name));
  for (const name of openCurvesOf(data) ?? []) use(CURVE, name, root.at("geometry", "open"));
  for (const name of Object.keys(data.electrodes ?? {}))
    useEither(name, root.at("electrodes", name), !materials.includes(name));
  for (const [at, load] of [
    [root, data],
    ...soundEntries(data.cases, root.at("cases")).map(([, own, place]) => [place, own] as const),
  ] as const)
    for (const name of Object.keys(load.heat?.boundaries ?? {}))
      useEither(name, at.at("heat", "boundaries", name), true);
  for (const [name, shape] of Object.entries("shapes" in data.geometry ? data.geometry.shapes : {})) {
    for (const key of ["move", "stretch"] as const)
      for (const group of shape[key] ?? []) useEither(group, root.at("geometry", "shapes", name, key), true);
  }
  for (const [, quantity, place] of soundEntries(data.quantities, root.at("quantities"))) {
    for (const [key, { type }] of Object.entries(quantityKinds[quantity.type]?.settings ?? {}))
      if (type === "curve") for (const name of [quantity[key] as string].flat()) use(CURVE, name, place.at(key));
  }
  return root.findings.errors.length === before;
}
