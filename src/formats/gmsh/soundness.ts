import { centrePoint, describePoint, type Mesh, pointOf, spanOf } from "../../device/geometry/mesh.js";
import {
  boundaryOf,
  firstFlat,
  firstTouch,
  type Lists,
  lookUp,
  maxNorm,
  onwardNodes,
} from "../../numerics/kernels/routines.js";

/** A triangle is flat if its area is below this share of its first two sides' squares. */
const FLAT = 1e-10;

function regionOf(mesh: Mesh, triangle: number): string {
  return [...mesh.regions].find(([, members]) => members.includes(triangle))?.[0] ?? "";
}

/** `onward` has the nodes that follow each node in a triangle. */
export function isSide({ start, items }: Lists, a: number, b: number): boolean {
  const leads = (from: number, to: number): boolean => items.subarray(start[from], start[from + 1]).includes(to);
  return a >= 0 && b >= 0 && (leads(a, b) || leads(b, a));
}

function placeOf(mesh: Mesh, triangle: number): string {
  return `in "${regionOf(mesh, triangle)}" at ${describePoint(centrePoint(mesh.coordinates, mesh.triangles, triangle))}`;
}

function touchFault(mesh: Mesh, boundary: Int32Array): string | undefined {
  const { coordinates, triangles } = mesh;
  const nodes = lookUp(triangles, boundary);
  const [node, triangle] = firstTouch(coordinates, triangles, nodes);
  if (node === undefined) return undefined;
  const own = Math.floor(boundary[nodes.indexOf(node)] / 3);
  const names = [own, triangle].map((t) => `"${regionOf(mesh, t)}"`).join(" and ");
  return `${names} touch or overlap at ${describePoint(pointOf(coordinates, node))} without sharing nodes, so no current could cross. Join them in Gmsh with Coherence or BooleanFragments`;
}

export const onwardOf = ({ coordinates, triangles }: Mesh): Lists => onwardNodes(coordinates.length / 2, triangles);

/** Why a mesh of counter-clockwise triangles cannot be solved on, with the mend. */
export function meshFault(mesh: Mesh, onward: Lists = onwardOf(mesh)): string | undefined {
  const { coordinates, triangles } = mesh;
  if (!Number.isFinite(maxNorm(coordinates)) || !(spanOf(coordinates) < 1e9))
    return "a coordinate is not a usable number. Save the mesh again from Gmsh";
  const flat = firstFlat(coordinates, triangles, FLAT);
  if (flat >= 0)
    return `the element ${placeOf(mesh, flat)} is degenerate: it has no area. Remove doubled points or slivers from the drawing and mesh again`;
  const { corners, overlapping } = boundaryOf(onward, triangles);
  if (overlapping >= 0)
    return `elements overlap ${placeOf(mesh, overlapping)}. Cut the inner surface out of the outer one, or mesh again if the elements are tangled`;
  return touchFault(mesh, corners);
}
