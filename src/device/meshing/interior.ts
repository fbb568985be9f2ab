import { nextSide, type Triangulation } from "./triangulation.js";

/** A triangle is too large if its circumradius is over this share of the wanted size. An equilateral one has 0.58. */
const TOO_LARGE = 0.75;
/** A new point sees no wall under a wider angle than this cosine gives: 105°. */
const WIDEST = -0.26;

/**
 * The circumcentres of triangles that are too large, as x and y. No two of them change the same triangle,
 * so all can be added at once. Walls are never split, so this ends at any input angle.
 */
export function circumcentres(
  xy: Float64Array,
  sizes: number[],
  { triangles, twins, faceOf }: Triangulation,
): number[] {
  const circles = new Float64Array(triangles.length);
  const large: number[] = [];
  for (let t = 0; t < faceOf.length; t++) {
    if (faceOf[t] < 0) continue;
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    const bx = xy[2 * b] - xy[2 * a];
    const by = xy[2 * b + 1] - xy[2 * a + 1];
    const cx = xy[2 * c] - xy[2 * a];
    const cy = xy[2 * c + 1] - xy[2 * a + 1];
    const scale = 0.5 / (bx * cy - by * cx);
    const x = scale * (cy * (bx * bx + by * by) - by * (cx * cx + cy * cy));
    const y = scale * (bx * (cx * cx + cy * cy) - cx * (bx * bx + by * by));
    circles[3 * t] = xy[2 * a] + x;
    circles[3 * t + 1] = xy[2 * a + 1] + y;
    circles[3 * t + 2] = x * x + y * y;
    if (x * x + y * y > ((TOO_LARGE * (sizes[a] + sizes[b] + sizes[c])) / 3) ** 2) large.push(t);
  }
  large.sort((a, b) => circles[3 * b + 2] - circles[3 * a + 2]);

  const isTaken = new Uint8Array(faceOf.length);
  const seenBy = new Int32Array(faceOf.length).fill(-1);
  /** The triangles that the centre of one would replace; none if it may not be added. */
  const cavityOf = (first: number): number[] => {
    const x = circles[3 * first];
    const y = circles[3 * first + 1];
    const cavity = [first];
    seenBy[first] = first;
    for (let k = 0; k < cavity.length; k++) {
      if (isTaken[cavity[k]]) return [];
      for (let side = 3 * cavity[k]; side < 3 * cavity[k] + 3; side++) {
        if (twins[side] < 0) {
          const ax = xy[2 * triangles[side]] - x;
          const ay = xy[2 * triangles[side] + 1] - y;
          const bx = xy[2 * triangles[nextSide(side)]] - x;
          const by = xy[2 * triangles[nextSide(side)] + 1] - y;
          if (!(ax * by < ay * bx && ax * bx + ay * by > WIDEST * Math.sqrt((ax * ax + ay * ay) * (bx * bx + by * by))))
            return [];
          continue;
        }
        const other = (twins[side] / 3) | 0;
        if (
          seenBy[other] === first ||
          (circles[3 * other] - x) ** 2 + (circles[3 * other + 1] - y) ** 2 >= circles[3 * other + 2]
        )
          continue;
        seenBy[other] = first;
        cavity.push(other);
      }
    }
    return cavity;
  };
  const centres: number[] = [];
  for (const t of large) {
    const cavity = isTaken[t] ? [] : cavityOf(t);
    for (const own of cavity) isTaken[own] = 1;
    if (cavity.length > 0) centres.push(circles[3 * t], circles[3 * t + 1]);
  }
  return centres;
}
