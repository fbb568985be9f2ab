import { unknownUnit } from "../../../base/amount.js";
import { SolveError } from "../../../base/errors.js";
import { findUnit, toSi } from "../../../base/units.js";
import { canMorph, DISTORTION_LIMIT } from "../../../device/geometry/distortion.js";
import {
  type Axis,
  boundsOf,
  type Dimensions,
  type Mesh,
  MOST_NODES,
  type Shape,
  type Symmetry,
  spanOf,
} from "../../../device/geometry/mesh.js";
import { splitInFour } from "../../../device/geometry/refine.js";
import type { Tiling } from "../../../device/meshing/mesher.js";
import type { Tensor } from "../../../device/meshing/metric.js";
import { TooManyNodes } from "../../../device/meshing/node-count.js";
import { attempt } from "../context.js";
import type { PlacementData } from "../schema/geometry.js";
import type { Place } from "../schema/place.js";
import type { Coordinates } from "./coordinates.js";

const MESHES_KEPT = 3;

/** Which mesh of a device. */
export interface Meshing {
  /** The dimensions to mesh it at. Left out, the study's own mesh is meant. */
  meshedAt?: Dimensions;
  /** For a mesh that adapts, the triangles that it has come to. Left out, it is the one that adapting starts from. */
  tiling?: Tiling;
  /** Twice as fine. */
  finer?: boolean;
}

/** How a mesh adapts to the field. */
export interface Adaptivity {
  /** The relative error that it may leave in each quantity. */
  tolerance: number;
  /** A mesh that has a metric's sizes, given at the nodes of another. */
  remeshed(meshing: Meshing, metrics: Tensor[]): Tiling;
  /** An adapted mesh at other dimensions, with its sizes taken along. Undefined if they are too far away for that. */
  carried(meshing: Meshing, to: Dimensions): Tiling | undefined;
}

export interface Geometry {
  shape: Shape;
  dimensions: Dimensions;
  /** Reads expressions in the dimensions. */
  coordinates: Coordinates;
  symmetry: Symmetry;
  /** Its mesh follows the dimensions by morphing, and is made anew when that would spoil it. */
  remeshes: boolean;
  /** Throws a SolveError if there is no such mesh. */
  shapeOf(meshing: Meshing): Shape;
  /** Absent for a fixed mesh. */
  adaptivity?: Adaptivity;
  /** The files that a script reads, itself first. */
  scripts?: string[];
}

export const groupNames = (mesh: Mesh): string[] => [...mesh.curves.keys(), ...mesh.regions.keys()];

export function checkSize(nodes: number): void {
  if (nodes > MOST_NODES)
    throw new SolveError(`gives about ${Math.round(nodes)} nodes, and the limit is ${MOST_NODES}. Use a coarser mesh`);
}

export function splitShape(shape: Shape): Shape {
  checkSize(2 * shape.mesh.coordinates.length);
  return splitInFour(shape);
}

/** How a cross-section stands in space. */
export interface Placement {
  /** Per unit of its coordinates. */
  metres: number;
  symmetry: Symmetry;
}

export function placementOf(data: PlacementData, place: Place): Placement {
  const unit = findUnit(data.unit ?? "mm", "length") ?? place.at("unit").fail(unknownUnit(data.unit, "length"));
  const planar = data.symmetry === "planar";
  if (planar && data.axis) place.at("axis").fail("a planar device has no axis. Remove the key");
  if (data.symmetry === "axisymmetric" && data.depth)
    place.at("depth").fail("an axisymmetric device has no depth. Remove the key");
  const radial: Axis | undefined = planar ? undefined : data.axis === "x" ? 1 : 0;
  return {
    metres: unit ? toSi(1, unit) : 1e-3,
    symmetry: { radial, factor: (planar ? (data.depth ?? 1) : 2 * Math.PI) * data.copies },
  };
}

export function checkRadius(coordinates: Float64Array, { radial }: Symmetry): void {
  if (radial === undefined || boundsOf(coordinates)[radial][0] >= -1e-9 * spanOf(coordinates)) return;
  const [name, other] = radial === 0 ? ["x", "y"] : ["y", "x"];
  throw new SolveError(
    `the mesh has a negative radius (${name} < 0). Draw one side of the ${other} axis only, or set geometry.axis: ${name}`,
  );
}

export function warnOfUnit({ coordinates }: Mesh, unit: string, place: Place): void {
  const span = spanOf(coordinates);
  if (span > 100 || span < 1e-4)
    place.at("unit").warn(`the mesh is ${span.toPrecision(3)} m across. Is ${unit} its unit?`);
}

/** A device that can be meshed at any dimensions. */
export interface Mesher extends Pick<Geometry, "dimensions" | "coordinates" | "symmetry"> {
  /** Without dimensions, the mesh as it was given. */
  meshAt(dimensions: Dimensions | undefined, finer: boolean): Shape;
  /** Whether a mesh was given. `meshAt` is then never asked for a finer one. */
  isGiven?: boolean;
}

/** The study's own mesh is the first that suits its dimensions: that of `meshedAt`, the given one, or a new one. */
export function remeshing(
  { dimensions, coordinates, symmetry, meshAt, isGiven }: Mesher,
  { meshedAt: hint, refinement }: PlacementData & { refinement?: number },
  place: Place,
  blamed: Place,
): Geometry | undefined {
  const kept = new Map<string, Shape>();
  const shapeAt = (meshedAt: Dimensions | undefined, finer: boolean = false): Shape => {
    const key = JSON.stringify([meshedAt, finer]);
    const shape = kept.get(key) ?? {
      ...(finer && isGiven ? splitShape(shapeAt(meshedAt)) : meshAt(meshedAt, finer)),
      meshedAt,
      isSplitWhenFiner: isGiven,
    };
    checkRadius(shape.mesh.coordinates, symmetry);
    kept.delete(key);
    kept.set(key, shape);
    if (kept.size > MESHES_KEPT) kept.delete([...kept.keys()][0]);
    return shape;
  };
  /** Where a new mesh fails, as it may in a cusp, the old one's triangles are split. */
  const finerAt = (meshedAt: Dimensions | undefined): Shape => {
    try {
      return shapeAt(meshedAt, true);
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      return { ...splitShape(shapeAt(meshedAt)), meshedAt };
    }
  };
  const ifSuits = (meshedAt: Dimensions | undefined): Shape | undefined => {
    try {
      return canMorph(shapeAt(meshedAt), dimensions, DISTORTION_LIMIT) ? shapeAt(meshedAt) : undefined;
    } catch (error) {
      if (!(error instanceof SolveError && meshedAt)) throw error;
      return undefined;
    }
  };
  for (const name of Object.keys(hint ?? {}).filter((key) => !Object.hasOwn(dimensions, key)))
    place.at("meshedAt", name).fail("is not a dimension. Remove it");
  if (!place.isSound) return undefined;
  const hinted = (): Shape | undefined => hint && ifSuits({ ...dimensions, ...hint });
  const shape = attempt(blamed, () => {
    try {
      return hinted() ?? (isGiven ? ifSuits(undefined) : undefined) ?? shapeAt(dimensions);
    } catch (error) {
      if (!(error instanceof TooManyNodes && refinement)) throw error;
      return place.at("refinement").fail(error.message);
    }
  });
  if (!shape) return undefined;
  const shapeOf = ({ meshedAt, finer }: Meshing): Shape =>
    finer ? finerAt(meshedAt ?? shape.meshedAt) : meshedAt ? shapeAt(meshedAt) : shape;
  return { shape, dimensions, coordinates, symmetry, remeshes: Object.keys(dimensions).length > 0, shapeOf };
}
