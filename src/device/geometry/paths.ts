import { compacted, edgesOfSides, graphOf, lookUp, outerEnds } from "../../numerics/kernels/routines.js";
import { distance, type Mesh } from "./mesh.js";

/**
 * Orders node pairs into paths. A path ends where the curve ends or branches, and at nodes for which
 * `breaksAt` holds. A closed path repeats its first node.
 */
export function pathsOf(
  ends: ArrayLike<number>,
  breaksAt: (node: number, neighbours: number[]) => boolean = () => false,
): number[][] {
  const unwalked = new Map<number, Set<number>>();
  for (let k = 0; k < ends.length; k++) {
    if (ends[k] !== ends[k ^ 1]) unwalked.set(ends[k], (unwalked.get(ends[k]) ?? new Set<number>()).add(ends[k ^ 1]));
  }
  const nodes = [...unwalked.keys()].sort((a, b) => a - b);
  const neighboursOf = (node: number): number[] => [...(unwalked.get(node) ?? [])];
  const stops = new Set(nodes.filter((node) => neighboursOf(node).length !== 2 || breaksAt(node, neighboursOf(node))));
  const paths: number[][] = [];
  for (const first of [...stops, ...nodes]) {
    while (neighboursOf(first).length > 0) {
      const path = [first];
      let at = first;
      do {
        const [next] = neighboursOf(at);
        unwalked.get(at)?.delete(next);
        unwalked.get(next)?.delete(at);
        path.push(next);
        at = next;
      } while (!stops.has(at) && at !== first);
      paths.push(path);
    }
  }
  return paths;
}

/** The paths of a named curve, each running towards rising x or y. */
export function curvePaths(mesh: Mesh, name: string): number[][] {
  const reach = (node: number): number => mesh.coordinates[2 * node] + mesh.coordinates[2 * node + 1];
  return pathsOf(mesh.curves.get(name) ?? []).map((path) =>
    reach(path[0]) > reach(path[path.length - 1]) ? path.reverse() : path,
  );
}

/** The paths of a named curve, grouped into its connected pieces. A piece of several paths has junctions. */
export function curvePieces(mesh: Mesh, name: string): number[][][] {
  const paths = curvePaths(mesh, name);
  const endsOf = (path: number[]): number[] => [path[0], path[path.length - 1]];
  const meeting = new Map<number, number[][]>();
  for (const path of paths) for (const end of endsOf(path)) meeting.set(end, [...(meeting.get(end) ?? []), path]);
  const left = new Set(paths);
  const pieces: number[][][] = [];
  for (const first of left) {
    const piece = new Set([first]);
    for (const path of piece) {
      left.delete(path);
      for (const other of endsOf(path).flatMap((end) => meeting.get(end) ?? [])) piece.add(other);
    }
    pieces.push([...piece]);
  }
  return pieces;
}

export function arcLengths(coordinates: Float64Array, path: number[]): Float64Array {
  const arc = new Float64Array(path.length);
  for (let i = 1; i < path.length; i++) arc[i] = arc[i - 1] + distance(coordinates, path[i - 1], path[i]);
  return arc;
}

export const isClosed = (path: number[]): boolean => path[0] === path[path.length - 1];

/** Shorter by more than the rounding of a sum of sides. */
export const isShorter = (length: number, other: number): boolean => length - other < -1e-9 * other;

/**
 * Turns derivatives by the arc lengths into ones by the coordinates: a side's length is part of the arc length of
 * every node after it. Several paths may follow one another, each from an arc length of 0.
 */
export function addArcDerivatives(
  xy: Float64Array,
  nodes: number[],
  arc: ArrayLike<number>,
  byArc: Float64Array,
  byCoordinate: Float64Array,
): void {
  let later = 0;
  for (let i = arc.length - 1; i > 0; i--) {
    later = arc[i] === 0 ? 0 : later + byArc[i];
    for (let axis = 0; later !== 0 && axis < 2; axis++) {
      const pull = (later * (xy[2 * nodes[i] + axis] - xy[2 * nodes[i - 1] + axis])) / (arc[i] - arc[i - 1]);
      byCoordinate[2 * nodes[i] + axis] += pull;
      byCoordinate[2 * nodes[i - 1] + axis] -= pull;
    }
  }
}

/** The node pairs on the outer boundary and between triangles with different labels. */
export function outlineOf(nodeCount: number, triangles: Int32Array, labels: ArrayLike<number> = []): number[] {
  const graph = graphOf(nodeCount, triangles, 3);
  return [...outerEnds(graph, edgesOfSides(graph, triangles), labels)];
}

/** For each triangle a label that is equal for triangles in the same set of regions. */
export function regionLabels(mesh: Mesh): Int32Array {
  const labels = new Int32Array(mesh.triangles.length / 3);
  let used = 0;
  for (const triangles of mesh.regions.values()) {
    const { members, places } = compacted(lookUp(labels, triangles));
    for (let k = 0; k < triangles.length; k++) labels[triangles[k]] = used + 1 + places[k];
    used += members.length;
  }
  return labels;
}
