import { maxAbs } from "../../base/vectors.js";
import { Bins } from "../../geometry/bins.js";
import { touches } from "../../geometry/locate.js";
import { centrePoint, describePoint, type Mesh, pointOf, signedArea, spanOf } from "../../geometry/mesh.js";
import { collect, type Lists } from "../../sparse/graph.js";

/** A triangle is flat if its area is below this share of its first two sides' squares. */
const FLAT = 1e-10;

function regionOf(mesh: Mesh, triangle: number): string {
  return [...mesh.regions].find(([, members]) => members.includes(triangle))?.[0] ?? "";
}

function countIn({ start, items }: Lists, list: number, item: number): number {
  let count = 0;
  for (let k = start[list]; k < start[list + 1]; k++) if (items[k] === item) count++;
  return count;
}

/** For each node, the nodes that follow it in a triangle. */
export function onwardNodes({ coordinates, triangles }: Mesh): Lists {
  return collect(coordinates.length / 2, (add) => {
    for (let k = 0; k < triangles.length; k++) add(triangles[k], triangles[k % 3 === 2 ? k - 2 : k + 1]);
  });
}

export const isSide = (onward: Lists, a: number, b: number): boolean =>
  a >= 0 && b >= 0 && countIn(onward, a, b) + countIn(onward, b, a) > 0;

function placeOf(mesh: Mesh, triangle: number): string {
  return `in "${regionOf(mesh, triangle)}" at ${describePoint(centrePoint(mesh.coordinates, mesh.triangles, triangle))}`;
}

function flatFault(mesh: Mesh): string | undefined {
  const { coordinates: xy, triangles } = mesh;
  const squared = (a: number, b: number): number => (xy[2 * a] - xy[2 * b]) ** 2 + (xy[2 * a + 1] - xy[2 * b + 1]) ** 2;
  for (let t = 0; 3 * t < triangles.length; t++) {
    const size = squared(triangles[3 * t], triangles[3 * t + 1]) + squared(triangles[3 * t], triangles[3 * t + 2]);
    if (!(signedArea(xy, triangles, t) > FLAT * size)) {
      return `the element ${placeOf(mesh, t)} is degenerate: it has no area. Remove doubled points or slivers from the drawing and mesh again`;
    }
  }
  return undefined;
}

/** Until it finds one, it collects in `boundary` the corners at which a side without a neighbour begins. */
function overlapFault(mesh: Mesh, onward: Lists, boundary: number[]): string | undefined {
  const { triangles } = mesh;
  for (let k = 0; k < triangles.length; k++) {
    const next = triangles[k % 3 === 2 ? k - 2 : k + 1];
    if (countIn(onward, triangles[k], next) > 1) {
      return `elements overlap ${placeOf(mesh, Math.floor(k / 3))}. Cut the inner surface out of the outer one, or mesh again if the elements are tangled`;
    }
    if (countIn(onward, next, triangles[k]) === 0) boundary.push(k);
  }
  return undefined;
}

function touchFault(mesh: Mesh, boundary: number[], span: number): string | undefined {
  const { coordinates: xy, triangles } = mesh;
  const bins = new Bins(
    xy,
    Int32Array.from(boundary, (k) => triangles[k]),
    1,
    1e-6 * span,
  );
  let fault: string | undefined;
  const test = (item: number, triangle: number): void => {
    const node = triangles[boundary[item]];
    if (
      triangles[3 * triangle] === node ||
      triangles[3 * triangle + 1] === node ||
      triangles[3 * triangle + 2] === node
    )
      return;
    if (fault || !touches(xy, triangles, triangle, node)) return;
    const names = [Math.floor(boundary[item] / 3), triangle].map((t) => `"${regionOf(mesh, t)}"`).join(" and ");
    fault = `${names} touch or overlap at ${describePoint(pointOf(xy, node))} without sharing nodes, so no current could cross. Join them in Gmsh with Coherence or BooleanFragments`;
  };
  for (let t = 0; 3 * t < triangles.length && !fault; t++) bins.forEachItemNear(xy, triangles, t, test);
  return fault;
}

/** Why a mesh of counter-clockwise triangles cannot be solved on, with the mend. */
export function meshFault(mesh: Mesh, onward: Lists = onwardNodes(mesh)): string | undefined {
  const span = spanOf(mesh.coordinates);
  if (!Number.isFinite(maxAbs(mesh.coordinates)) || !(span < 1e9))
    return "a coordinate is not a usable number. Save the mesh again from Gmsh";
  const boundary: number[] = [];
  return flatFault(mesh) ?? overlapFault(mesh, onward, boundary) ?? touchFault(mesh, boundary, span);
}
