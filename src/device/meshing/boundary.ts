import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { intervalOf } from "../../base/vectors.js";
import { type Curve, cross, gapBetween, line, minus, tangentOf } from "../geometry/curve.js";
import { describePoint } from "../geometry/mesh.js";
import type { Outline } from "../geometry/outline.js";
import { NearTree } from "./near-tree.js";
import type { SizeField } from "./sizes.js";

const MOST_BOUNDARY_NODES = 200_000;
const MOST_ROUNDS = 60;

/** Values of t between which a curve has sides of the wanted size. */
function spaced(curve: Curve, sizeAt: SizeField, least: number): number[] {
  const [stations, counts] = [[0], [0]];
  for (let t = 0, point = curve(0), size = sizeAt(...point); t < 1; ) {
    t = Math.min(1, t + Math.min(0.125, (0.5 * size) / Math.hypot(...tangentOf(curve, t))));
    const next = curve(t);
    const nextSize = sizeAt(...next);
    stations.push(t);
    counts.push(counts[counts.length - 1] + (2 * gapBetween(point, next)) / (size + nextSize));
    [point, size] = [next, nextSize];
    if (stations.length > 2 * MOST_BOUNDARY_NODES)
      throw new SolveError(
        `the mesh needs too many nodes near ${describePoint(point)}. Lower geometry.refinement, or simplify the drawing there`,
      );
  }
  const total = counts[counts.length - 1];
  const sides = Math.max(least, Math.round(total));
  return Array.from({ length: sides + 1 }, (_, k) => {
    const i = intervalOf(counts, (total * k) / sides);
    return k === sides
      ? 1
      : stations[i] +
          ((stations[i + 1] - stations[i]) * ((total * k) / sides - counts[i])) / (counts[i + 1] - counts[i]);
  });
}

function intersect([a, b]: [Point, Point], [c, d]: [Point, Point]): boolean {
  if (a === c || a === d || b === c || b === d) return (a === c && b === d) || (a === d && b === c);
  const sideOf = (from: Point, to: Point, point: Point): number => cross(minus(to, from), minus(point, from));
  const overlaps = (axis: number): boolean =>
    Math.max(a[axis], b[axis]) >= Math.min(c[axis], d[axis]) &&
    Math.max(c[axis], d[axis]) >= Math.min(a[axis], b[axis]);
  return overlaps(0) && overlaps(1) && sideOf(a, b, c) * sideOf(a, b, d) <= 0 && sideOf(c, d, a) * sideOf(c, d, b) <= 0;
}

/** The t of the nodes on each edge. Where curves run close, their polygons are refined until they no longer cross. */
export function boundaryStations({ vertices, edges }: Outline, sizeAt: SizeField): number[][] {
  const stations = edges.map(({ curve, ends }) => spaced(curve, sizeAt, ends[0] === ends[1] ? 3 : 1));
  for (let round = 0; ; round++) {
    const sides = edges.flatMap(({ curve, ends }, edge) => {
      const points = stations[edge].map((t) => (t === 0 || t === 1 ? vertices[ends[t]] : curve(t)));
      return points.slice(1).map((to, i) => {
        const middle = (stations[edge][i] + stations[edge][i + 1]) / 2;
        return { edge, middle, ends: [points[i], to] as [Point, Point] };
      });
    });
    const tree = new NearTree(sides.map(({ ends }) => ends));
    const bulgeOf = ({ edge, middle, ends }: (typeof sides)[number]): number =>
      gapBetween(edges[edge].curve(middle), line(...ends)(0.5));
    const split = new Set<(typeof sides)[number]>();
    for (const side of sides) {
      tree.least(...line(...side.ends)(0.5), 0.51 * gapBetween(...side.ends), (item) => {
        const other = sides[item];
        if (other !== side && intersect(side.ends, other.ends))
          split.add(bulgeOf(side) >= bulgeOf(other) ? side : other);
        return Infinity;
      });
    }
    if (split.size === 0) return stations;
    if (round === MOST_ROUNDS || sides.length > MOST_BOUNDARY_NODES) {
      const [{ ends }] = split;
      throw new SolveError(
        `curves cross or nearly coincide at ${describePoint(ends[0])}. Move them apart, or let them meet at a wider angle`,
      );
    }
    for (const { edge, middle } of split) stations[edge].push(middle);
    for (const own of stations) own.sort((a, b) => a - b);
  }
}
