/**
 * For a function of the nodes that is costly, and smooth on a scale far above their spacing. It is taken at one node in
 * each square of a grid, which leads the others there. Its exact summits are then found by climbing from node to node.
 */

import { graphOf, type Lists } from "../../numerics/kernels/routines.js";
import { collect } from "../../numerics/sparse/graph.js";
import type { Summit } from "./samples.js";

/** A ridge that is level all along has a summit at every other leader, and its highest few tell as much as all. */
const MOST_CLIMBS = 48;
/** A climb ends when it has looked about so many nodes in vain. That takes it along a ridge that no edge follows. */
const PATIENCE = 12;
/** A leader whose neighbours are this close to it stands on a plain. */
const LEVEL = 1e-9;

/** About an inner node, each neighbour comes once after it in a triangle and once before it. */
function areOnBoundary(count: number, triangles: Int32Array): Int32Array {
  const balance = new Int32Array(count);
  for (let k = 0; k < triangles.length; k += 3)
    for (let c = 0; c < 3; c++)
      balance[triangles[k + c]] += triangles[k + ((c + 1) % 3)] - triangles[k + ((c + 2) % 3)];
  return balance;
}

/** The node nearest to the middle of each square leads it. A maximum on the boundary has a slope, so nodes there lead themselves. */
function leadersOf(xy: Float64Array, triangles: Int32Array, side: number, nodes: Iterable<number>): Int32Array {
  const count = xy.length / 2;
  const isOnBoundary = areOnBoundary(count, triangles);
  const squareOf = (node: number): number =>
    Math.floor((xy[2 * node] - xy[0]) / side) * 2 ** 26 + Math.floor((xy[2 * node + 1] - xy[1]) / side);
  const offsetOf = (node: number, axis: number): number => {
    const along = (xy[2 * node + axis] - xy[axis]) / side;
    return along - Math.floor(along) - 0.5;
  };
  const gapOf = (node: number): number => offsetOf(node, 0) ** 2 + offsetOf(node, 1) ** 2;
  const nearest = new Map<number, number>();
  const leaders = new Int32Array(count).fill(count);
  for (const node of nodes) {
    leaders[node] = node;
    if (isOnBoundary[node]) continue;
    const known = nearest.get(squareOf(node));
    if (known === undefined || gapOf(node) < gapOf(known)) nearest.set(squareOf(node), node);
  }
  for (let node = 0; node < count; node++)
    if (leaders[node] === node && !isOnBoundary[node]) leaders[node] = nearest.get(squareOf(node)) as number;
  return leaders;
}

export class Thinning {
  /** Of each node. One that does not count has the number of nodes instead. */
  readonly leaders: Int32Array;
  /** The leaders that are neighbours, two by two. */
  readonly pairs: Int32Array;
  private readonly trianglesAt: Lists;

  /** Only the `nodes` count. `xy` are the places before any move, so that the leaders stay the same while the shape changes. */
  constructor(
    xy: Float64Array,
    private readonly triangles: Int32Array,
    side: number,
    nodes: Iterable<number>,
  ) {
    const leaders = leadersOf(xy, triangles, side, nodes);
    const among = triangles.map((node) => leaders[node]);
    const { start, items } = graphOf(leaders.length, among, 3);
    this.leaders = leaders;
    this.pairs = new Int32Array(2 * start[leaders.length]);
    for (let node = 0; node < leaders.length; node++)
      for (let k = start[node]; k < start[node + 1]; k++) [this.pairs[2 * k], this.pairs[2 * k + 1]] = [node, items[k]];
    this.trianglesAt = collect(leaders.length, (add) => {
      for (let k = 0; k < triangles.length; k++) add(triangles[k], k - (k % 3));
    });
  }

  /** The summits that may reach a floor. `values` are those of the leaders, or 0 where they are known to be far below it. */
  summitsAbove(floor: number, values: Float64Array, heightOf: (node: number) => number): Summit[] {
    const { pairs, leaders } = this;
    const isBelow = new Uint8Array(values.length);
    // One that has no neighbours keeps −1, and nothing is known of what lies about it.
    const drops = new Float64Array(values.length).fill(-1);
    for (let k = 0; k < pairs.length; k += 2) {
      const first = values[pairs[k]] >= values[pairs[k + 1]] ? 0 : 1;
      const [high, low] = [pairs[k + first], pairs[k + 1 - first]];
      isBelow[low] = 1;
      drops[high] = Math.max(drops[high], values[high] - values[low]);
    }
    // Between leaders, a smooth function rises above the highest by less than it falls to the lowest.
    const starts: number[] = [];
    for (let node = 0; node < values.length; node++) {
      if (leaders[node] !== node || isBelow[node] || values[node] === 0) continue;
      const drop = drops[node] < 0 ? Infinity : drops[node];
      if (drop > LEVEL * values[node] && values[node] + drop >= floor) starts.push(node);
    }
    const highest = starts.sort((a, b) => values[b] - values[a]).slice(0, MOST_CLIMBS);
    const summits = highest.map((from) => this.climb(from, values[from], (node) => values[node] || heightOf(node)));
    return summits.filter(({ sample }, k) => summits.findIndex((other) => other.sample === sample) === k);
  }

  /** Looks about the highest node that it has not yet looked about, again and again. */
  private climb(from: number, height: number, heightOf: (node: number) => number): Summit {
    const { triangles, leaders, trianglesAt } = this;
    const summit = { from, sample: from, value: height };
    const [seen, open] = [new Set([from]), [{ node: from, value: height }]];
    for (let vain = 0; vain < PATIENCE && open.length > 0; vain++) {
      const { node } = open.sort((a, b) => a.value - b.value).pop() as (typeof open)[number];
      for (let k = trianglesAt.start[node]; k < trianglesAt.start[node + 1]; k++)
        for (let c = 0; c < 3; c++) {
          const next = triangles[trianglesAt.items[k] + c];
          if (seen.has(next) || leaders[next] === leaders.length) continue;
          const value = heightOf(next);
          seen.add(next);
          open.push({ node: next, value });
          if (value > summit.value) [summit.sample, summit.value, vain] = [next, value, -1];
        }
    }
    return summit;
  }
}
