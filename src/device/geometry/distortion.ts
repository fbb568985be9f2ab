import { sumOf } from "../../base/vectors.js";
import { maxNorm, slendernessRatios } from "../../numerics/kernels/routines.js";
import { type Dimensions, distance, type Mesh, type Shape, signedArea } from "./mesh.js";

/** A search does not go on from a mesh with a triangle this many times more slender than it was made. */
export const DISTORTION_WORN = 2.5;
/** Results on a morphed mesh are trusted up to this. */
export const DISTORTION_LIMIT = 4;
/** Beyond this a design is not solved at all. */
export const DISTORTION_REFUSED = 12;

/** How many times more slender each triangle is at `xy` than in the mesh as drawn. */
export function distortions({ coordinates, triangles }: Mesh, xy: Float64Array): Float64Array {
  return slendernessRatios(coordinates, xy, triangles);
}

/** Whether a mesh serves at some dimensions. Throws a SolveError if they give no device. */
export function canMorph(shape: Shape, dimensions: Dimensions, limit: number): boolean {
  if (shape.fits?.(dimensions) === false) return false;
  const xy = shape.place(dimensions);
  return xy === shape.mesh.coordinates || maxNorm(distortions(shape.mesh, xy)) <= limit;
}

/** nodes += weight · d ln(distortion of the triangle) / dX */
export function addLogDistortionSlope(
  xy: Float64Array,
  triangles: Int32Array,
  triangle: number,
  weight: number,
  nodes: Float64Array,
): void {
  const area = signedArea(xy, triangles, triangle);
  const squares = sumOf(
    [0, 1, 2].map((k) => distance(xy, triangles[3 * triangle + k], triangles[3 * triangle + ((k + 1) % 3)]) ** 2),
  );
  for (let k = 0; k < 3; k++) {
    const [a, b, c] = [0, 1, 2].map((turn) => 2 * triangles[3 * triangle + ((k + turn) % 3)]);
    nodes[a] += weight * ((2 * (2 * xy[a] - xy[b] - xy[c])) / squares - (xy[b + 1] - xy[c + 1]) / (2 * area));
    nodes[a + 1] += weight * ((2 * (2 * xy[a + 1] - xy[b + 1] - xy[c + 1])) / squares - (xy[c] - xy[b]) / (2 * area));
  }
}
