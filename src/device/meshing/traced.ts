import type { Point } from "../../base/settings.js";
import { times } from "../../base/vectors.js";
import { chainsOf, STRAIGHT, turnsAlong } from "../geometry/chains.js";
import { type Curve, closedSpline, cross, gapBetween, line, minus, spline } from "../geometry/curve.js";
import { centrePoint, type Dimensions, distance, type Mesh, pointOf, type Shape } from "../geometry/mesh.js";
import type { Edge, Outline, Sketch } from "../geometry/outline.js";
import { regionLabels } from "../geometry/paths.js";
import type { Demands } from "./sizes.js";

/** Nodes may slide past each other on a line, so only its ends count. */
export function curveThrough(points: Point[], mayBeStraight: boolean): Curve {
  const [first, last] = [points[0], points[points.length - 1]];
  if (gapBetween(first, last) === 0 && points.length > 3) return closedSpline(points);
  const isOnLine = (point: Point): boolean =>
    Math.abs(cross(minus(point, first), minus(last, first))) <= 1e-10 * gapBetween(first, last) ** 2;
  return mayBeStraight && points.every(isOnLine) ? line(first, last) : spline(points);
}

/** The outline that a mesh has along some paths of its nodes, if they are these curves. */
export function outlineAlong(mesh: Mesh, paths: number[][], curves: Curve[]): Outline {
  const { coordinates, triangles } = mesh;
  const count = coordinates.length / 2;
  const labels = regionLabels(mesh);
  const faces: string[][] = Array.from({ length: labels.reduce((a, b) => Math.max(a, b)) + 1 }, () => []);
  for (const [name, members] of mesh.regions)
    for (const label of new Set(members.map((t) => labels[t]))) faces[label].push(name);
  const faceLeftOf = new Map<number, number>();
  const starts = new Set(paths.flatMap((path) => path.slice(0, 2)));
  triangles.forEach((node, k) => {
    if (starts.has(node))
      faceLeftOf.set(node * count + triangles[k % 3 === 2 ? k - 2 : k + 1], labels[Math.floor(k / 3)]);
  });
  const sidesByName = [...mesh.curves].map(([name, ends]) => ({
    name,
    sides: new Set(Array.from(ends, (node, k) => node * count + ends[k ^ 1])),
  }));
  const vertices: Point[] = [];
  const vertexOf: number[] = [];
  const edges = paths.map((path, k): Edge => {
    const [forwards, backwards] = [path[0] * count + path[1], path[1] * count + path[0]];
    const corners = [path[0], path[path.length - 1]];
    for (const end of [0, 1]) vertexOf[corners[end]] ??= vertices.push(curves[k](end)) - 1;
    return {
      ends: [vertexOf[corners[0]], vertexOf[corners[1]]],
      curve: curves[k],
      names: sidesByName.filter(({ sides }) => sides.has(forwards)).map(({ name }) => name),
      faces: [faceLeftOf.get(forwards) ?? 0, faceLeftOf.get(backwards) ?? 0],
    };
  });
  return { vertices, edges, faces };
}

/** The sizes of a mesh's elements. Those of a slender one are taken by its length. */
export function elementSizes({ coordinates, triangles }: Mesh): Demands["spots"] {
  return times(triangles.length / 3, (t) => {
    const [, middle, longest] = [0, 1, 2]
      .map((k) => distance(coordinates, triangles[3 * t + k], triangles[3 * t + ((k + 1) % 3)]))
      .sort((a, b) => a - b);
    return { point: centrePoint(coordinates, triangles, t), size: (middle + longest) / 2 };
  });
}

/** The outline of a mesh whose nodes move, and the sizes that the mesh has along it. */
export function traced({ mesh, place }: Shape, dimensions: Dimensions): Sketch & Pick<Demands, "spots"> {
  const { coordinates } = mesh;
  const chains = chainsOf(mesh);
  const straight = chains.map((chain) => turnsAlong(coordinates, chain).every((turn) => Math.abs(turn) < STRAIGHT));
  const curvesAt = (own: Dimensions): Curve[] => {
    const xy = place(own);
    return chains.map((chain, k) =>
      curveThrough(
        chain.map((node) => pointOf(xy, node)),
        straight[k],
      ),
    );
  };
  const xy = place(dimensions);
  const spots = chains.flatMap((chain) =>
    chain.slice(1).map((node, i) => ({ point: pointOf(xy, node), size: distance(coordinates, node, chain[i]) })),
  );
  return { outline: outlineAlong(mesh, chains, curvesAt(dimensions)), curvesAt, fits: () => true, spots };
}
