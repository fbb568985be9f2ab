import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import { SolveError } from "../../base/errors.js";
import { centrePoint, describePoint, pointOf, signedArea } from "../geometry/mesh.js";

/** A side of the boundary's polygon, with the faces to its left and right. −1 is a face that is not meshed. */
export interface Wall {
  from: number;
  to: number;
  faces: [number, number];
}

export const nextSide = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);

/** The constrained Delaunay triangulation of some points, whose hull must hold all walls. Its triangles run clockwise. */
export class Triangulation {
  readonly triangles: Int32Array;
  /** The same side as its other triangle has it, or −1 across a wall or the hull. */
  readonly twins: Int32Array;
  readonly faceOf: Int32Array;

  constructor(xy: Float64Array, walls: Wall[]) {
    const delaunay = new Delaunator(xy);
    const constrained = new Constrainautor(delaunay);
    const sides = walls.map(({ from, to }) => {
      try {
        return constrained.constrainOne(from, to);
      } catch {
        throw new SolveError(
          `curves cross or nearly coincide at ${describePoint(pointOf(xy, from))}. Move them apart, or let them meet at a wider angle`,
        );
      }
    });
    const { triangles, halfedges } = delaunay;
    this.triangles = new Int32Array(triangles.buffer, 0, triangles.length);
    this.twins = halfedges;
    this.faceOf = new Int32Array(triangles.length / 3).fill(-1);
    const seeds: number[] = [];
    walls.forEach(({ from, to, faces }, k) => {
      // Constraining a later wall can renumber the sides of an earlier one.
      const known = Math.abs(sides[k]);
      const side =
        triangles[known] === from && triangles[nextSide(known)] === to ? known : constrained.findEdge(from, to);
      seeds.push(halfedges[side], faces[0], side, faces[1]);
    });
    for (let k = 0; k < seeds.length; k += 2) halfedges[seeds[k]] = -1;
    for (let k = 0; k < seeds.length; k += 2)
      if (seeds[k + 1] >= 0) this.flood(xy, Math.floor(seeds[k] / 3), seeds[k + 1]);
    for (let k = 0; k < seeds.length; k += 2) if (seeds[k + 1] < 0) this.expect(xy, Math.floor(seeds[k] / 3), -1);
  }

  private flood(xy: Float64Array, first: number, face: number): void {
    const { faceOf, twins } = this;
    if (faceOf[first] >= 0) {
      this.expect(xy, first, face);
      return;
    }
    faceOf[first] = face;
    for (const ahead = [first]; ahead.length > 0; ) {
      const triangle = ahead.pop() as number;
      for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
        const other = (twins[side] / 3) | 0;
        if (twins[side] < 0 || faceOf[other] >= 0) continue;
        faceOf[other] = face;
        ahead.push(other);
      }
    }
  }

  private expect(xy: Float64Array, triangle: number, face: number): void {
    if (this.faceOf[triangle] !== face)
      throw new SolveError(
        `regions overlap at ${describePoint(centrePoint(xy, this.triangles, triangle))}. Move their curves apart`,
      );
  }

  /** Moves each point from `first` on to the mean of its neighbours, unless that would fold a triangle. */
  smooth(xy: Float64Array, first: number): void {
    const { triangles } = this;
    const sums = new Float64Array(1.5 * xy.length);
    for (let side = 0; side < triangles.length; side++) {
      const [at, other] = [3 * triangles[side], 2 * triangles[nextSide(side)]];
      sums[at] += xy[other];
      sums[at + 1] += xy[other + 1];
      sums[at + 2]++;
    }
    const before = xy.slice();
    for (let k = 2 * first; k < xy.length; k++)
      xy[k] = sums[3 * (k >> 1) + (k & 1)] / sums[3 * (k >> 1) + 2] || before[k];
    for (let folded = true; folded; ) {
      folded = false;
      for (let t = 0; 3 * t < triangles.length; t++) {
        if (signedArea(xy, triangles, t) <= 0.2 * signedArea(before, triangles, t)) continue;
        for (let k = 0; k < 6; k++) {
          const at = 2 * triangles[3 * t + (k >> 1)] + (k & 1);
          folded ||= xy[at] !== before[at];
          xy[at] = before[at];
        }
      }
    }
  }
}
