import { unknownUnit } from "../base/amount.js";
import type { Point } from "../base/settings.js";
import { findUnit, toSi } from "../base/units.js";
import { mapValues } from "../base/vectors.js";
import { readGmsh } from "../formats/gmsh/read.js";
import { cableJoint, cableJointFaults, cableJointSettings } from "../geometry/cable-joint.js";
import {
  type Axis,
  boundsOf,
  centrePoint,
  type Dimensions,
  describePoint,
  type Mesh,
  type Shape,
  type Symmetry,
  signedArea,
  spanOf,
} from "../geometry/mesh.js";
import { type Motion, morphing, spread } from "../geometry/morph.js";
import { splitInFour } from "../geometry/refine.js";
import { attempt, besideStudy, type Context } from "./context.js";
import type { StudyData } from "./schema/definition.js";
import { type Place, suggest } from "./schema/place.js";
import { checkUsedGroups } from "./used-groups.js";

const MOST_NODES = 1_500_000;
/** The template's nodes at refinement 1, rounded up. */
const TEMPLATE_NODES = 4800;

type MeshData = Extract<StudyData["geometry"], { mesh: string }>;
type TemplateData = Exclude<StudyData["geometry"], MeshData>;

export interface Geometry {
  shape: Shape;
  dimensions: Dimensions;
  symmetry: Symmetry;
  morphs: boolean;
  /** Twice as fine, if that is within the limit on nodes. */
  finer(): Shape | undefined;
}

function tooLarge(place: Place, nodes: number): never {
  return place.fail(`gives about ${Math.round(nodes)} nodes, and the limit is ${MOST_NODES}. Use a coarser mesh`);
}

/** Why the template cannot take these dimensions. */
export function templateFault(shape: Shape, dimensions: Dimensions): string | undefined {
  const [fault] = cableJointFaults(dimensions);
  if (fault) return fault.join(" ");
  const { triangles } = shape.mesh;
  const xy = shape.place(dimensions);
  for (let t = 0; 3 * t < triangles.length; t++) {
    if (!(signedArea(xy, triangles, t) > 0)) {
      return `the template's mesh folds at ${describePoint(centrePoint(xy, triangles, t))}; shorten the cone or shrink the nose`;
    }
  }
  return undefined;
}

function fromTemplate(data: TemplateData, place: Place): Geometry | undefined {
  const dimensions = mapValues(cableJointSettings, (_, name) => data[name as keyof typeof cableJointSettings]);
  const nodes = TEMPLATE_NODES * data.refinement ** 2;
  if (nodes > MOST_NODES) return tooLarge(place.at("refinement"), nodes);
  for (const [key, mend] of cableJointFaults(dimensions)) place.at(key).fail(mend);
  if (!place.isSound) return undefined;
  const shape = cableJoint(dimensions, data.refinement);
  const fault = templateFault(shape, dimensions);
  if (fault) return place.fail(fault);
  const finer = (): Shape | undefined =>
    4 * nodes > MOST_NODES ? undefined : cableJoint(dimensions, 2 * data.refinement);
  return { shape, dimensions, symmetry: { radial: 0, factor: 2 * Math.PI * data.copies }, morphs: false, finer };
}

export function groupNames(mesh: Mesh): string[] {
  return [...mesh.curves.keys(), ...mesh.regions.keys()];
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

function fromMesh(context: Context, data: MeshData, place: Place): Geometry | undefined {
  const unit = findUnit(data.unit, "length") ?? place.at("unit").fail(unknownUnit(data.unit, "length"));
  const planar = data.symmetry === "planar";
  if (planar && data.axis) place.at("axis").fail("a planar device has no axis. Remove the key");
  if (!planar && data.depth) place.at("depth").fail("an axisymmetric device has no depth. Remove the key");
  if (![1, 2, 4, 8].includes(data.refinement)) place.at("refinement").fail("must be 1, 2, 4 or 8");
  if (!place.isSound) return undefined;
  const read = attempt(place.at("mesh"), () =>
    readGmsh(besideStudy(context.studyPath, data.mesh), toSi(1, unit), (message) => place.at("mesh").warn(message)),
  );
  if (!read || !checkUsedGroups(context, read)) return undefined;
  const { mesh } = read;
  const nodes = (mesh.coordinates.length / 2) * data.refinement ** 2;
  if (nodes > MOST_NODES) return tooLarge(place.at(data.refinement > 1 ? "refinement" : "mesh"), nodes);

  const span = spanOf(mesh.coordinates);
  if (span > 100 || span < 1e-4)
    place.at("unit").warn(`the mesh is ${span.toPrecision(3)} m across. Is ${data.unit} its unit?`);
  const radial: Axis | undefined = planar ? undefined : data.axis === "x" ? 1 : 0;
  if (radial !== undefined && boundsOf(mesh.coordinates)[radial][0] < -1e-9 * span) {
    const [name, other] = radial === 0 ? ["x", "y"] : ["y", "x"];
    return place
      .at("mesh")
      .fail(
        `the mesh has a negative radius (${name} < 0). Draw one side of the ${other} axis only, or set geometry.axis: ${name}`,
      );
  }
  const velocities = mapValues(data.shapes, (entry, name) => {
    const motion = motionOf(mesh, entry, place.at("shapes", name));
    return motion && attempt(place.at("shapes", name), () => spread(mesh, motion));
  });
  if (!place.isSound) return undefined;
  let shape = morphing(mesh, velocities as Record<string, Float64Array>);
  for (let parts = 1; parts < data.refinement; parts *= 2) shape = splitInFour(shape);
  return {
    shape,
    dimensions: mapValues(data.shapes, ({ by }) => by),
    symmetry: { radial, factor: (planar ? (data.depth ?? 1) : 2 * Math.PI) * data.copies },
    morphs: Object.keys(data.shapes).length > 0,
    finer: () => (4 * nodes > MOST_NODES ? undefined : splitInFour(shape)),
  };
}

export function buildGeometry(context: Context): Geometry | undefined {
  const place = context.root.at("geometry");
  const data = context.data.geometry;
  if (!place.isSound) return undefined;
  return "template" in data ? fromTemplate(data, place) : fromMesh(context, data, place);
}
