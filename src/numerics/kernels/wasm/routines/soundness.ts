// AssemblyScript: searches for the faults of a mesh of counter-clockwise triangles.

import {
  copyOf,
  type Ints,
  type IntsInOut,
  ints,
  pairAt,
  type Reals,
  roomForInts,
  sumOfPair,
  truncated,
} from "./arrays";
import { roomForLists } from "./graph";
import { boxAround, depthIn, ON_EDGE } from "./triangles";

/** Lists of integers packed end to end: list i is items[start[i] … start[i + 1]). */
export class Lists {
  constructor(
    public start: Ints,
    public items: Ints,
  ) {}
}

/** The corner that follows another in its triangle. */
// @inline
function after(corner: i32): i32 {
  return corner % 3 === 2 ? corner - 2 : corner + 1;
}

/** For each node, the nodes that follow it in a triangle. */
export function onwardNodes(nodeCount: i32, corners: Ints): Lists {
  const start = ints(nodeCount + 1);
  for (let k = 0, n = corners.length; k < n; k++) start[corners[k] + 1] += 1;
  const items = roomForLists(start);
  const cursor = copyOf(start);
  for (let k = 0, n = corners.length; k < n; k++) items[cursor[corners[k]]++] = corners[after(k)];
  return new Lists(start, items);
}

function countIn(lists: Lists, list: i32, item: i32): i32 {
  const items = lists.items;
  let count = 0;
  for (let k = lists.start[list], end = lists.start[list + 1]; k < end; k++) count += items[k] === item ? 1 : 0;
  return count;
}

export class MeshBoundary {
  constructor(
    /** The corners at which a side without a neighbour begins. */
    public corners: Ints,
    /** The first triangle that shares a side with another that runs the same way, or −1. The search ends there. */
    public overlapping: i32,
  ) {}
}

export function boundaryOf(onward: Lists, corners: Ints): MeshBoundary {
  const boundary = new MeshBoundary(roomForInts(corners.length), -1);
  let count = 0;
  for (let k = 0, n = corners.length; k < n && boundary.overlapping < 0; k++) {
    const next = corners[after(k)];
    if (countIn(onward, corners[k], next) > 1) boundary.overlapping = k / 3;
    if (countIn(onward, next, corners[k]) === 0) boundary.corners[count++] = k;
  }
  truncated(boundary.corners, count);
  return boundary;
}

/** Some nodes, filed in a square grid by columns. */
class Grid {
  private readonly box: Reals;
  private readonly perLength: f64;
  private readonly rows: i32;
  private readonly start: Ints;
  private readonly items: Ints;

  constructor(xy: Reals, nodes: Ints) {
    const box = boxAround(xy);
    const width = box[2] - box[0];
    const height = box[3] - box[1];
    const perLength = 1 / max(sqrt((width * height) / (16 * nodes.length + 1)), max(width, height) / 4096);
    const rows = <i32>(height * perLength) + 1;
    const start = ints((<i32>(width * perLength) + 1) * rows + 1);
    const cells = roomForInts(nodes.length);
    for (let k = 0; k < nodes.length; k++) {
      cells[k] =
        <i32>((xy[2 * nodes[k]] - box[0]) * perLength) * rows + <i32>((xy[2 * nodes[k] + 1] - box[1]) * perLength);
      start[cells[k] + 1] += 1;
    }
    const items = roomForLists(start);
    for (let k = 0, cursor = copyOf(start); k < nodes.length; k++) items[cursor[cells[k]]++] = nodes[k];
    this.box = box;
    this.perLength = perLength;
    this.rows = rows;
    this.start = start;
    this.items = items;
  }

  /** One of the nodes that lies on or in a triangle without being its corner, or −1. */
  touching(xy: Reals, corners: Ints, triangle: i32): i32 {
    const a = corners[3 * triangle];
    const b = corners[3 * triangle + 1];
    const c = corners[3 * triangle + 2];
    const low = f64x2.pmin(f64x2.pmin(pairAt(xy, 2 * a), pairAt(xy, 2 * b)), pairAt(xy, 2 * c));
    const high = f64x2.pmax(f64x2.pmax(pairAt(xy, 2 * a), pairAt(xy, 2 * b)), pairAt(xy, 2 * c));
    const margin = f64x2.splat(-2 * ON_EDGE * sumOfPair(f64x2.sub(high, low)));
    const first = this.cellOf(f64x2.pmax(f64x2.sub(low, margin), pairAt(this.box, 0)));
    const last = this.cellOf(f64x2.pmin(f64x2.add(high, margin), pairAt(this.box, 2)));
    for (let column = i32x4.extract_lane(first, 0); column <= i32x4.extract_lane(last, 0); column++) {
      const end = this.start[column * this.rows + i32x4.extract_lane(last, 1) + 1];
      for (let k = this.start[column * this.rows + i32x4.extract_lane(first, 1)]; k < end; k++) {
        const node = this.items[k];
        if (node === a || node === b || node === c) continue;
        if (depthIn(xy, corners, triangle, xy[2 * node], xy[2 * node + 1]) > ON_EDGE) return node;
      }
    }
    return -1;
  }

  private cellOf(point: v128): v128 {
    return i32x4.trunc_sat_f64x2_s_zero(f64x2.mul(f64x2.sub(point, pairAt(this.box, 0)), f64x2.splat(this.perLength)));
  }
}

/** One of these nodes and a triangle that it touches without being its corner. Empty if there is none. */
export function firstTouch(xy: Reals, corners: Ints, nodes: Ints): Ints {
  const grid = new Grid(xy, nodes);
  for (let triangle = 0, n = corners.length / 3; triangle < n; triangle++) {
    const node = grid.touching(xy, corners, triangle);
    if (node >= 0) return [node, triangle];
  }
  return ints(0);
}

/** Gives some triangles or nodes an owner. Returns the last other one that any of them had, or −1. */
export function claim(ownerOf: IntsInOut, members: Ints, owner: i32): i32 {
  let rival = -1;
  for (let k = 0, n = members.length; k < n; k++) {
    if (ownerOf[members[k]] >= 0 && ownerOf[members[k]] !== owner) rival = ownerOf[members[k]];
    ownerOf[members[k]] = owner;
  }
  return rival;
}
