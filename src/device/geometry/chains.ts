import { minus, turnBetween } from "./curve.js";
import { type Mesh, pointOf } from "./mesh.js";
import { outlineOf, pathsOf, regionLabels } from "./paths.js";

/** A polygon that turns by less than this goes straight on. */
export const STRAIGHT = 1e-7;

/** How far a path turns to the left at each node. */
export function turnsAlong(xy: Float64Array, path: number[]): number[] {
  const sides = path.slice(1).map((node, i) => minus(pointOf(xy, node), pointOf(xy, path[i])));
  return path.map((_, i) => (i > 0 && i < sides.length ? turnBetween(sides[i - 1], sides[i]) : 0));
}

/**
 * A mesh's boundaries, interfaces and named curves, cut into paths whose nodes lie on one smooth curve. A path ends
 * wherever the mesh does not vouch for that, unless it goes straight on, so a polygon stays a polygon.
 */
export function chainsOf(mesh: Mesh): number[][] {
  const { coordinates, triangles, curves, smooth } = mesh;
  const named = [...curves.values()];
  const curveEnds = new Set(named.flatMap((ends) => pathsOf(ends).flatMap((path) => [path[0], path[path.length - 1]])));
  const sides = [
    ...outlineOf(coordinates.length / 2, triangles, regionLabels(mesh)),
    ...named.flatMap((ends) => [...ends]),
  ];
  return pathsOf(sides, (node) => curveEnds.has(node)).flatMap((path) => {
    const turns = turnsAlong(coordinates, path).map(Math.abs);
    // A converter may have put a whole polygon into one curve. Its corners turn far more than the nodes beside them.
    const isKink = (i: number): boolean =>
      turns[i] > 1 || (turns[i] > 0.03 + 4 * Math.max(turns[i - 1], turns[i + 1]) && path.length > 3);
    const isBetweenLines = (i: number): boolean =>
      turns[i] < STRAIGHT && [i - 1, i + 1].every((k) => turns[k] < STRAIGHT || !smooth?.[path[k]] || isKink(k));
    const cuts = path.flatMap((node, i) =>
      i === 0 || i === path.length - 1 || (smooth?.[node] ? isKink(i) : !isBetweenLines(i)) ? [i] : [],
    );
    return cuts.slice(1).map((end, k) => path.slice(cuts[k], end + 1));
  });
}
