/** All pieces and branches of a curve, one after another on one axis of distance. */

import { largestAt, sumOf } from "../../base/vectors.js";
import { distance, pointOf } from "../../device/geometry/mesh.js";
import { arcLengths, isClosed, pathsOf } from "../../device/geometry/paths.js";
import type { AlongCurve } from "../../formats/run/fields.js";

/** A wider gap between two pieces is shortened to this share of their mean length, to leave the axis to them. */
const WIDEST_GAP = 0.25;

/** A stretch of curve without junctions. It begins at `offset` on the axis, and `arc` counts from there. */
export interface LaidPath {
  nodes: number[];
  arc: Float64Array;
  length: number;
  offset: number;
}

const heightOf = (xy: Float64Array, node: number): number => xy[2 * node] + xy[2 * node + 1];

/** Towards rising x or y, or anticlockwise from the lower left, so that two meshes of one device agree. */
function directed(xy: Float64Array, path: number[]): number[] {
  if (!isClosed(path)) return heightOf(xy, path[0]) > heightOf(xy, path[path.length - 1]) ? path.toReversed() : path;
  const area = sumOf(path.slice(1).map((b, i) => xy[2 * path[i]] * xy[2 * b + 1] - xy[2 * b] * xy[2 * path[i] + 1]));
  return area < 0 ? path.toReversed() : path;
}

function fromLowest(xy: Float64Array, loop: number[]): number[] {
  const first = largestAt(loop.map((node) => -heightOf(xy, node)));
  return [...loop.slice(first, -1), ...loop.slice(0, first + 1)];
}

/** Each path is followed by the one that begins nearest to its end, and of several by the longest. `ends` are node pairs. */
export function layOut(xy: Float64Array, ends: ArrayLike<number>): LaidPath[] {
  const paths = pathsOf(ends);
  const isLone = (path: number[]): boolean =>
    paths.every((other) => other === path || (other[0] !== path[0] && other.at(-1) !== path[0]));
  const left = paths
    .map((path): LaidPath => {
      const nodes = directed(xy, isClosed(path) && isLone(path) ? fromLowest(xy, path) : path);
      const arc = arcLengths(xy, nodes);
      return { nodes, arc, length: arc[arc.length - 1], offset: 0 };
    })
    .sort((a, b) => b.length - a.length);
  const widest = (WIDEST_GAP * sumOf(left.map(({ length }) => length))) / left.length;
  const laid: LaidPath[] = [];
  while (left.length > 0) {
    const last = laid.at(-1);
    const ways = left.map(({ nodes: [first] }) =>
      last ? distance(xy, last.nodes[last.nodes.length - 1], first) : heightOf(xy, first),
    );
    const next = largestAt(ways.map((way) => -way));
    const offset = last ? last.offset + last.length + Math.min(ways[next], widest) : 0;
    laid.push({ ...left.splice(next, 1)[0], offset });
  }
  return laid;
}

/** `places` has some arc lengths on each path. */
export function alongCurve(xy: Float64Array, curve: string, paths: LaidPath[], places: number[][]): AlongCurve {
  return {
    curve,
    positions: paths.flatMap(({ offset }, p) => places[p].map((place) => offset + place)),
    pieces: paths.map(({ nodes, offset }, p) => ({
      count: places[p].length,
      offset,
      from: pointOf(xy, nodes[0]),
      to: pointOf(xy, nodes[nodes.length - 1]),
    })),
  };
}
