import type { Point } from "../../base/settings.js";
import { minus, turnBetween } from "./curve.js";
import { type Mesh, pointOf } from "./mesh.js";

/** The triangles of one region about one node of a curve, on one side of it. */
export interface Fan {
  node: number;
  triangles: number[];
  angle: number;
  /** The far ends of the two sides that bound it. */
  rims: [before: number, after: number];
}

/** One side of a stretch of curve: a fan at each node, with the region to the left. A closed one does not repeat its first. */
export interface CurveSide {
  fans: Fan[];
  isClosed: boolean;
}

/** The triangles of some regions, found by their sides. */
export class Neighbourhood {
  private readonly bySide = new Map<number, number>();
  private readonly count: number;

  /** Only triangles within two rings of `nodes` are known. `regionOf` is negative for those to leave out. */
  constructor(
    private readonly mesh: Mesh,
    readonly regionOf: Int32Array,
    nodes: Int32Array,
  ) {
    const { triangles, coordinates } = mesh;
    this.count = coordinates.length / 2;
    const ring = new Uint8Array(this.count);
    for (const node of nodes) ring[node] = 2;
    const touches = (t: number, least: number): boolean =>
      regionOf[t] >= 0 &&
      Math.max(ring[triangles[3 * t]], ring[triangles[3 * t + 1]], ring[triangles[3 * t + 2]]) >= least;
    for (let t = 0; t < regionOf.length; t++)
      if (touches(t, 2)) for (let k = 0; k < 3; k++) ring[triangles[3 * t + k]] ||= 1;
    for (let t = 0; t < regionOf.length; t++)
      if (touches(t, 1))
        for (let k = 0; k < 3; k++)
          this.bySide.set(this.keyOf(triangles[3 * t + k], triangles[3 * t + ((k + 1) % 3)]), t);
  }

  keyOf(from: number, to: number): number {
    return from * this.count + to;
  }

  leftOf(from: number, to: number): number | undefined {
    return this.bySide.get(this.keyOf(from, to));
  }

  /** Turns about a node from its side to `first`, within one region, until a side `stops` it or it is round. */
  fanFrom(node: number, first: number, clockwise: boolean, stops: (rim: number) => boolean): Fan {
    const { triangles, coordinates } = this.mesh;
    const beyond = (rim: number): number | undefined => (clockwise ? this.leftOf(rim, node) : this.leftOf(node, rim));
    const towards = (other: number): Point => minus(pointOf(coordinates, other), pointOf(coordinates, node));
    const fan: Fan = { node, triangles: [], angle: 0, rims: [first, first] };
    const region = this.regionOf[beyond(first) as number];
    let rim = first;
    for (
      let t = beyond(rim);
      t !== undefined && this.regionOf[t] === region;
      t = rim === first || stops(rim) ? undefined : beyond(rim)
    ) {
      const next = triangles[3 * t] + triangles[3 * t + 1] + triangles[3 * t + 2] - node - rim;
      fan.triangles.push(t);
      fan.angle += Math.abs(turnBetween(towards(rim), towards(next)));
      rim = next;
    }
    fan.rims[clockwise ? 1 : 0] = rim;
    return fan;
  }

  /** The banks of a curve, given as node pairs. `isWall` marks other sides that a fan does not pass. */
  sidesAlong(ends: Int32Array, isWall: (a: number, b: number) => boolean): CurveSide[] {
    const onCurve = new Set(Array.from(ends, (node, k) => this.keyOf(node, ends[k ^ 1])));
    const fanAt = (node: number, rim: number, clockwise: boolean): Fan =>
      this.fanFrom(node, rim, clockwise, (other) => onCurve.has(this.keyOf(node, other)) || isWall(node, other));
    const sides = Array.from(ends, (node, k) => [node, ends[k ^ 1]]).filter(
      ([from, to]) => this.leftOf(from, to) !== undefined,
    );
    const firsts = sides.filter(([from, to]) => !onCurve.has(this.keyOf(from, fanAt(from, to, false).rims[0])));
    const walked = new Set<number>();
    return [...firsts, ...sides].flatMap((side, k) => {
      const isClosed = k >= firsts.length;
      const fans = isClosed ? [] : [fanAt(side[0], side[1], false)];
      for (let [from, to] = side; onCurve.has(this.keyOf(from, to)) && !walked.has(this.keyOf(from, to)); ) {
        walked.add(this.keyOf(from, to));
        fans.push(fanAt(to, from, true));
        [from, to] = [to, fans[fans.length - 1].rims[1]];
      }
      return fans.length > 1 ? [{ fans, isClosed }] : [];
    });
  }
}

/** A triangle at each side of a curve. One in a region that `regionOf` leaves out does not count; −1 stands for none. */
export function trianglesBeside(
  mesh: Mesh,
  ends: Int32Array,
  regionOf: Int32Array = new Int32Array(mesh.triangles.length / 3),
): Int32Array {
  const around = new Neighbourhood(mesh, regionOf, ends);
  return new Int32Array(ends.length / 2).map(
    (_, k) => around.leftOf(ends[2 * k], ends[2 * k + 1]) ?? around.leftOf(ends[2 * k + 1], ends[2 * k]) ?? -1,
  );
}
