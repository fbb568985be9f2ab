import type { Point } from "../../base/settings.js";
import { connectedParts } from "../../numerics/kernels/routines.js";
import { type Curve, stationsOf } from "../geometry/curve.js";
import { type Edge, spokesOf } from "../geometry/outline.js";
import type { Arrangement } from "./arrangement.js";

/** Rays run at this odd angle, so that they miss the vertices of a drawing with round numbers. */
const [RAY_X, RAY_Y] = [Math.cos(0.7137), Math.sin(0.7137)];

export const OUTSIDE = 0;

interface Hit {
  edge: number;
  along: number;
  /** 2 · edge for the edge's left side and one more for its right: the side that the ray comes from. */
  side: number;
}

/** Where the edges cross the line of the ray through a point, in their order along it. */
function hitsFrom([x, y]: Point, curves: Curve[], stations: number[][]): Hit[] {
  const hits = curves.flatMap((curve, edge) => {
    const isLeftAt = (t: number): boolean => (curve(t)[1] - y) * RAY_X > (curve(t)[0] - x) * RAY_Y;
    const sides = stations[edge].map(isLeftAt);
    return stations[edge].flatMap((t, i) => {
      if (i === 0 || sides[i] === sides[i - 1]) return [];
      let [low, high] = [stations[edge][i - 1], t];
      for (let round = 0; round < 50; round++) {
        if (isLeftAt((low + high) / 2) === sides[i]) high = (low + high) / 2;
        else low = (low + high) / 2;
      }
      const [hitX, hitY] = curve(low);
      return [{ edge, along: (hitX - x) * RAY_X + (hitY - y) * RAY_Y, side: 2 * edge + (sides[i] ? 0 : 1) }];
    });
  });
  return hits.sort((a, b) => a.along - b.along);
}

/** The faces that the edges enclose. */
export class Faces {
  readonly edges: Edge[];
  readonly count: number;
  private readonly curves: Curve[];
  private readonly stations: number[][];
  private readonly tolerance: number;

  constructor({ vertices, edges, tolerance }: Arrangement) {
    this.tolerance = tolerance;
    this.curves = edges.map(({ curve }) => curve);
    this.stations = this.curves.map((curve) => stationsOf(curve, 0.02));
    const outside = 2 * edges.length;
    /** Pairs of sides that face the same face. */
    const joined: number[] = [];
    for (const spokes of spokesOf(vertices, edges)) {
      spokes.forEach(({ edge, end }, k) => {
        const next = spokes[(k + 1) % spokes.length];
        joined.push(2 * edge + end, 2 * next.edge + 1 - next.end);
      });
    }
    const parts = connectedParts(
      vertices.length,
      edges.flatMap(({ ends }) => ends),
      2,
    );
    // Each connected part lies in the face that a ray is in just before it first meets that part.
    const partOf = (edge: number): number => parts[edges[edge].ends[0]];
    for (const [part, edge] of new Map(edges.map((_, index) => [partOf(index), index]))) {
      const hits = hitsFrom(this.curves[edge](0.4321), this.curves, this.stations);
      const first = hits.findIndex((hit) => partOf(hit.edge) === part);
      if (first >= 0) joined.push(hits[first].side, first > 0 ? hits[first - 1].side ^ 1 : outside);
    }
    const sides = connectedParts(outside + 1, joined, 2);
    const numbers = new Map([[sides[outside], OUTSIDE]]);
    const numberOf = (side: number): number =>
      numbers.get(sides[side]) ?? numbers.set(sides[side], numbers.size).size - 1;
    this.edges = edges.map((edge, k) => ({ ...edge, faces: [numberOf(2 * k), numberOf(2 * k + 1)] }));
    this.count = numbers.size;
  }

  /** Undefined for a point on an edge. */
  at(point: Point): number | undefined {
    const hit = hitsFrom(point, this.curves, this.stations).find(({ along }) => along > -this.tolerance);
    if (!hit) return OUTSIDE;
    return hit.along > this.tolerance ? this.edges[hit.edge].faces[hit.side & 1] : undefined;
  }

  /** A point well inside a face. */
  pointIn(face: number): Point {
    let [widest, best] = [0, [0, 0] as Point];
    for (const { curve } of this.edges.filter(({ faces }) => faces.includes(face)).slice(0, 12)) {
      const [x, y] = curve(0.4321);
      hitsFrom([x, y], this.curves, this.stations).forEach(({ edge, side, along }, k, hits) => {
        const width = k > 0 && this.edges[edge].faces[side & 1] === face ? along - hits[k - 1].along : 0;
        if (width > widest)
          [widest, best] = [width, [x + (along - width / 2) * RAY_X, y + (along - width / 2) * RAY_Y]];
      });
    }
    return best;
  }
}
