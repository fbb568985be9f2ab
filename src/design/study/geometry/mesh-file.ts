import type { Point } from "../../../base/settings.js";
import { mapValues } from "../../../base/vectors.js";
import type { Dimensions, Mesh, Shape } from "../../../device/geometry/mesh.js";
import { type Motion, morphing, spread } from "../../../device/geometry/morph.js";
import { splitInFour } from "../../../device/geometry/refine.js";
import { following } from "../../../device/meshing/following.js";
import { meshOutline } from "../../../device/meshing/mesher.js";
import { traced } from "../../../device/meshing/traced.js";
import { parseGmsh } from "../../../formats/gmsh/parse.js";
import { readGmsh } from "../../../formats/gmsh/read.js";
import { attempt, type Context } from "../context.js";
import type { MeshData } from "../schema/geometry.js";
import { type Place, suggest } from "../schema/place.js";
import { Coordinates } from "./coordinates.js";
import { demandsOf } from "./demands.js";
import { Measures } from "./dimensions.js";
import {
  checkRadius,
  checkSize,
  type Geometry,
  groupNames,
  type Mesher,
  placementOf,
  remeshing,
  warnOfUnit,
} from "./geometry.js";
import { checkUsedGroups } from "./used-groups.js";

/** With each side in so many parts. */
function split(shape: Shape, parts: number): Shape {
  checkSize((shape.mesh.coordinates.length / 2) * parts ** 2);
  return parts > 1 ? split(splitInFour(shape), parts / 2) : shape;
}

function motionOf(
  mesh: Mesh,
  { move, stretch, direction }: MeshData["shapes"][string],
  place: Place,
): Motion | undefined {
  const groups = move ?? stretch;
  const length = Math.hypot(...direction);
  if (!groups || (move && stretch)) return place.fail("needs either move or stretch");
  if (!(length > 0)) return place.at("direction").fail("must not be [0, 0]");
  for (const name of groups.filter((group) => !groupNames(mesh).includes(group))) {
    place
      .at(move ? "move" : "stretch")
      .fail(`the mesh has no curve or region "${name}". ${suggest(name, groupNames(mesh))}`);
  }
  return place.isSound
    ? { groups, direction: direction.map((part) => part / length) as Point, stretch: !move }
    : undefined;
}

export function fromMeshFile(context: Context, data: MeshData, place: Place): Geometry | undefined {
  const { metres, symmetry } = placementOf(data, place);
  if (![1, 2, 4, 8].includes(data.refinement)) place.at("refinement").fail("must be 1, 2, 4 or 8");
  if (!place.isSound) return undefined;
  const path = context.host.beside(context.studyPath, data.mesh);
  const read = attempt(place.at("mesh"), () =>
    readGmsh(path, parseGmsh(path, context.host.read(path)), metres, (message) => place.at("mesh").warn(message)),
  );
  if (!read || !checkUsedGroups(context, read)) return undefined;
  const { mesh } = read;
  attempt(place.at(data.refinement > 1 ? "refinement" : "mesh"), () =>
    checkSize((mesh.coordinates.length / 2) * data.refinement ** 2),
  );
  attempt(place.at("mesh"), () => checkRadius(mesh.coordinates, symmetry));
  warnOfUnit(mesh, data.unit, place);
  if (!place.isSound) return undefined;
  const velocities = mapValues(data.shapes, (entry, name) => {
    const motion = motionOf(mesh, entry, place.at("shapes", name));
    return motion && attempt(place.at("shapes", name), () => spread(mesh, motion));
  });
  const given = morphing(mesh, velocities as Record<string, Float64Array>);
  const drawn = mapValues(data.shapes, ({ by }) => by);
  const coordinates = new Coordinates(Measures.ofLengths(drawn, metres));
  const remeshed = (dimensions: Dimensions): Shape => {
    const { spots, ...sketch } = traced(given, dimensions);
    return following(
      meshOutline(sketch.outline, demandsOf(context, { symmetry, coordinates, dimensions }, 1, spots)),
      sketch,
      dimensions,
    );
  };
  const meshAt: Mesher["meshAt"] = (dimensions) => split(dimensions ? remeshed(dimensions) : given, data.refinement);
  return remeshing(
    { dimensions: drawn, coordinates, symmetry, meshAt, isGiven: true },
    data,
    place,
    place.at("shapes"),
  );
}
