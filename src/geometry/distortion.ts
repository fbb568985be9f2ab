import type { Dimensions, Shape } from "./mesh.js";
import { type Mesh, signedArea } from "./mesh.js";

/** A search does not go on from a mesh with a triangle this many times more slender than it was made. */
export const DISTORTION_WORN = 2.5;
/** Results on a morphed mesh are trusted up to this. */
export const DISTORTION_LIMIT = 4;
/** Beyond this a design is not solved at all. */
export const DISTORTION_REFUSED = 12;

/** The sum of squared sides over the area: least for an equilateral triangle, infinite for a flat or flipped one. */
function slenderness(xy: Float64Array, triangles: Int32Array, triangle: number): number {
  let squares = 0;
  for (let k = 0; k < 3; k++) {
    const a = 2 * triangles[3 * triangle + k];
    const b = 2 * triangles[3 * triangle + ((k + 1) % 3)];
    squares += (xy[a] - xy[b]) ** 2 + (xy[a + 1] - xy[b + 1]) ** 2;
  }
  return squares / Math.max(signedArea(xy, triangles, triangle), 0);
}

/** How many times more slender each triangle is at `xy` than in the mesh as drawn. */
export function distortions({ coordinates, triangles }: Mesh, xy: Float64Array): Float64Array {
  return new Float64Array(triangles.length / 3).map(
    (_, triangle) => slenderness(xy, triangles, triangle) / slenderness(coordinates, triangles, triangle),
  );
}

/** Whether a mesh serves at some dimensions. Throws a SolveError if they give no device. */
export function canMorph(shape: Shape, dimensions: Dimensions, limit: number): boolean {
  if (shape.fits?.(dimensions) === false) return false;
  const xy = shape.place(dimensions);
  return xy === shape.mesh.coordinates || distortions(shape.mesh, xy).every((distortion) => distortion <= limit);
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
  const squares = slenderness(xy, triangles, triangle) * area;
  for (let k = 0; k < 3; k++) {
    const [a, b, c] = [0, 1, 2].map((turn) => 2 * triangles[3 * triangle + ((k + turn) % 3)]);
    nodes[a] += weight * ((2 * (2 * xy[a] - xy[b] - xy[c])) / squares - (xy[b + 1] - xy[c + 1]) / (2 * area));
    nodes[a + 1] += weight * ((2 * (2 * xy[a + 1] - xy[b + 1] - xy[c + 1])) / squares - (xy[c] - xy[b]) / (2 * area));
  }
}
