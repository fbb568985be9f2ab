// AssemblyScript: the geometry of a mesh's triangles. `xy` has two entries per node, and `corners` three per triangle.

import {
  type Ints,
  type IntsInOut,
  ints,
  pairAt,
  type Reals,
  type RealsOut,
  reals,
  roomForInts,
  truncated,
} from "./arrays";
import { spanOfIndices } from "./indices";

/** The sides of a triangle from its first corner to the other two. */
export class Sides {
  x1: f64 = 0;
  y1: f64 = 0;
  x2: f64 = 0;
  y2: f64 = 0;
  twiceArea: f64 = 0;

  constructor(
    private xy: Reals,
    private corners: Ints,
  ) {}

  take(triangle: i32): Sides {
    const xy = this.xy;
    const origin = 2 * this.corners[3 * triangle];
    const first = 2 * this.corners[3 * triangle + 1];
    const second = 2 * this.corners[3 * triangle + 2];
    this.x1 = xy[first] - xy[origin];
    this.y1 = xy[first + 1] - xy[origin + 1];
    this.x2 = xy[second] - xy[origin];
    this.y2 = xy[second + 1] - xy[origin + 1];
    this.twiceArea = this.x1 * this.y2 - this.x2 * this.y1;
    return this;
  }

  /** The sum of squared sides over the area: least for an equilateral triangle, infinite for a flat or flipped one. */
  get slenderness(): f64 {
    const squares =
      this.x1 * (this.x1 - this.x2) + this.x2 * this.x2 + this.y1 * (this.y1 - this.y2) + this.y2 * this.y2;
    return (4 * squares) / max(this.twiceArea, 0);
  }
}

/** `radial` is the coordinate that is the radius, or −1. */
// @inline
export function radiusOf(xy: Reals, corners: Ints, triangle: i32, radial: i32): f64 {
  if (radial < 0) return 1;
  const at = 3 * triangle;
  return (xy[2 * corners[at] + radial] + xy[2 * corners[at + 1] + radial] + xy[2 * corners[at + 2] + radial]) / 3;
}

/** The corner nodes of the chosen triangles, three each. */
export function cornersOf(triangles: Ints, chosen: Ints): Ints {
  const corners = roomForInts(3 * chosen.length);
  for (let e = 0, n = chosen.length; e < n; e++) {
    corners[3 * e] = triangles[3 * chosen[e]];
    corners[3 * e + 1] = triangles[3 * chosen[e] + 1];
    corners[3 * e + 2] = triangles[3 * chosen[e] + 2];
  }
  return corners;
}

/** The least x and y, and then the greatest. */
export function boxAround(xy: Reals): Reals {
  let low = f64x2.splat(Infinity);
  let high = f64x2.splat(-Infinity);
  for (let k = 0, n = xy.length; k < n; k += 2) {
    low = f64x2.pmin(low, pairAt(xy, k));
    high = f64x2.pmax(high, pairAt(xy, k));
  }
  return [
    f64x2.extract_lane(low, 0),
    f64x2.extract_lane(low, 1),
    f64x2.extract_lane(high, 0),
    f64x2.extract_lane(high, 1),
  ];
}

/** Fills in each triangle's volume, and the gradients at its corners 1 and 2. Gives the first that is folded, or −1. */
export function measureTriangles(
  xy: Reals,
  corners: Ints,
  radial: i32,
  factor: f64,
  volume: RealsOut,
  slopes: RealsOut,
): i32 {
  const sides = new Sides(xy, corners);
  for (let e = 0, n = volume.length; e < n; e++) {
    const twiceArea = sides.take(e).twiceArea;
    volume[e] = ((factor * twiceArea) / 2) * radiusOf(xy, corners, e, radial);
    if (!(twiceArea > 0 && volume[e] > 0)) return e;
    slopes[4 * e] = sides.y2 / twiceArea;
    slopes[4 * e + 1] = -sides.x2 / twiceArea;
    slopes[4 * e + 2] = -sides.y1 / twiceArea;
    slopes[4 * e + 3] = sides.x1 / twiceArea;
  }
  return -1;
}

/** The length of the gradient of nodal values on each triangle. */
export function steepnessOf(xy: Reals, corners: Ints, values: Reals): Reals {
  const steepness = reals(corners.length / 3);
  const sides = new Sides(xy, corners);
  for (let e = 0, n = steepness.length; e < n; e++) {
    const rise1 = values[corners[3 * e + 1]] - values[corners[3 * e]];
    const rise2 = values[corners[3 * e + 2]] - values[corners[3 * e]];
    const x = sides.take(e).y2 * rise1 - sides.y1 * rise2;
    const y = sides.x1 * rise2 - sides.x2 * rise1;
    steepness[e] = sqrt(x * x + y * y) / sides.twiceArea;
  }
  return steepness;
}

/** How many times more slender each triangle is at `moved` than at `xy`. */
export function slendernessRatios(xy: Reals, moved: Reals, corners: Ints): Reals {
  const ratios = reals(corners.length / 3);
  const before = new Sides(xy, corners);
  const after = new Sides(moved, corners);
  for (let e = 0, n = ratios.length; e < n; e++) ratios[e] = after.take(e).slenderness / before.take(e).slenderness;
  return ratios;
}

export function turnCounterClockwise(xy: Reals, corners: IntsInOut): void {
  const sides = new Sides(xy, corners);
  for (let e = 0, n = corners.length / 3; e < n; e++) {
    if (sides.take(e).twiceArea >= 0) continue;
    const second = corners[3 * e + 1];
    corners[3 * e + 1] = corners[3 * e + 2];
    corners[3 * e + 2] = second;
  }
}

/** The first triangle whose area is not above `share` of its first two sides' squares, or −1. */
export function firstFlat(xy: Reals, corners: Ints, share: f64): i32 {
  const sides = new Sides(xy, corners);
  for (let e = 0, n = corners.length / 3; e < n; e++) {
    const size = sides.take(e).x1 * sides.x1 + sides.y1 * sides.y1 + sides.x2 * sides.x2 + sides.y2 * sides.y2;
    if (!(sides.twiceArea / 2 > share * size)) return e;
  }
  return -1;
}

/** How far outside a triangle, as a share of its height, a point still counts as on its edge. */
export const ON_EDGE: f64 = -1e-6;

/** The least shape function of a triangle at a point: positive inside it. */
export function depthIn(xy: Reals, corners: Ints, triangle: i32, x: f64, y: f64): f64 {
  const a = 2 * corners[3 * triangle];
  const b = 2 * corners[3 * triangle + 1];
  const c = 2 * corners[3 * triangle + 2];
  const facingA = (xy[b] - x) * (xy[c + 1] - y) - (xy[c] - x) * (xy[b + 1] - y);
  const facingB = (xy[c] - x) * (xy[a + 1] - y) - (xy[a] - x) * (xy[c + 1] - y);
  const facingC = (xy[a] - x) * (xy[b + 1] - y) - (xy[b] - x) * (xy[a + 1] - y);
  return min(min(facingA, facingB), facingC) / (facingA + facingB + facingC);
}

/** The triangle in which a point lies deepest, or −1 if it is outside the mesh. */
export function triangleAt(xy: Reals, corners: Ints, x: f64, y: f64): i32 {
  let best = -1;
  let deepest = ON_EDGE;
  for (let triangle = 0, n = corners.length / 3; triangle < n; triangle++) {
    const a = xy[2 * corners[3 * triangle]] - x;
    const b = xy[2 * corners[3 * triangle + 1]] - x;
    const c = xy[2 * corners[3 * triangle + 2]] - x;
    // Most lie further to one side than they are wide.
    if (abs(a) > 2 * (abs(b - a) + abs(c - a))) continue;
    const depth = depthIn(xy, corners, triangle, x, y);
    if (!(depth > deepest)) continue;
    deepest = depth;
    best = triangle;
  }
  return best;
}

/** The triangles whose boxes meet the square with sides `reach` from a point. */
export function trianglesNear(xy: Reals, corners: Ints, x: f64, y: f64, reach: f64): Ints {
  const near = roomForInts(corners.length / 3);
  const low = f64x2(x - reach, y - reach);
  const high = f64x2(x + reach, y + reach);
  let count = 0;
  for (let e = 0, n = near.length; e < n; e++) {
    const a = pairAt(xy, 2 * corners[3 * e]);
    const b = pairAt(xy, 2 * corners[3 * e + 1]);
    const c = pairAt(xy, 2 * corners[3 * e + 2]);
    const meets = v128.and(
      f64x2.lt(f64x2.pmin(f64x2.pmin(a, b), c), high),
      f64x2.gt(f64x2.pmax(f64x2.pmax(a, b), c), low),
    );
    if (i64x2.all_true(meets)) near[count++] = e;
  }
  return truncated(near, count);
}

/** Each node's mean, by area, over the triangles about it whose value is not NaN. */
export function meansAtNodes(xy: Reals, corners: Ints, values: Reals): Reals {
  return meansWithin(xy, corners, values, ints(values.length), 0, reals(xy.length / 2), reals(xy.length / 2));
}

/** At each corner, that mean over the triangles of its own region. */
export function meansAtCorners(xy: Reals, corners: Ints, values: Reals, regionOf: Ints): Reals {
  const result = reals(corners.length);
  const means = reals(xy.length / 2);
  const areas = reals(xy.length / 2);
  for (let region = 0, end = spanOfIndices(regionOf).end; region < end; region++) {
    meansWithin(xy, corners, values, regionOf, region, means.fill(0), areas.fill(0));
    for (let k = 0, n = corners.length; k < n; k++) if (regionOf[k / 3] === region) result[k] = means[corners[k]];
  }
  return result;
}

function meansWithin(
  xy: Reals,
  corners: Ints,
  values: Reals,
  regionOf: Ints,
  region: i32,
  sums: Reals,
  areas: Reals,
): Reals {
  const sides = new Sides(xy, corners);
  for (let e = 0, n = values.length; e < n; e++) {
    if (regionOf[e] !== region || Number.isNaN(values[e])) continue;
    const area = abs(sides.take(e).twiceArea);
    for (let k = 3 * e; k < 3 * e + 3; k++) {
      sums[corners[k]] += area * values[e];
      areas[corners[k]] += area;
    }
  }
  for (let node = 0, n = sums.length; node < n; node++) sums[node] /= areas[node];
  return sums;
}
