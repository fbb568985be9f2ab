/**
 * Cuts the pieces of a drawing wherever they cross or touch, so that edges meet at vertices alone.
 *
 * Two curves meet where the signed distance from one to the other is zero. It is sampled at stations, and then bisected
 * at each change of sign and searched at each dip, which finds tangents too. Each vertex remembers which pieces made
 * it, so that it can be found again when the dimensions change.
 */

import type { Point } from "../../base/settings.js";
import { clamp } from "../../base/vectors.js";
import {
  type Curve,
  cross,
  crossingOf,
  footOn,
  gapBetween,
  minus,
  normalOf,
  shareNearest,
  stationsOf,
  subcurve,
} from "../geometry/curve.js";
import { boundsOf, spanOf } from "../geometry/mesh.js";
import type { Edge } from "../geometry/outline.js";
import type { Piece } from "./strokes.js";

/** Points closer than this share of the drawing's size are one. */
const TOUCHING = 1e-6;

/** A piece and a t on it. */
type Station = [piece: number, t: number];

/** Pieces, cut where they meet. Vertices and edges remember their pieces, so that they can follow them. */
export interface Arrangement {
  vertices: Point[];
  edges: Omit<Edge, "faces">[];
  /** Each vertex is at a station, or where the pieces of two cross. */
  origins: [Station, Station?][];
  spans: { piece: number; from: number; to: number }[];
  /** The pieces that pass through or end at each vertex. */
  visitors: number[][];
  tolerance: number;
}

/** A curve with a polygon, to search it by. */
export class Track {
  readonly stations: number[];
  readonly points: Point[];
  readonly bounds: [Point, Point];
  readonly length: number;

  constructor(readonly curve: Curve) {
    this.stations = stationsOf(curve, 0.1);
    this.points = this.stations.map(curve);
    this.bounds = boundsOf(Float64Array.from(this.points.flat()));
    this.length = this.points.reduce((sum, point, i) => sum + gapBetween(point, this.points[Math.max(0, i - 1)]), 0);
  }

  mayMeet(bounds: Point[], tolerance: number): boolean {
    const margin = tolerance + (this.stations.length > 2 ? 0.01 * this.length : 0);
    return bounds.every(
      ([low, high], axis) => low <= this.bounds[axis][1] + margin && high >= this.bounds[axis][0] - margin,
    );
  }

  /** The t of the nearest point, which may lie a little beyond an end. */
  footOf(point: Point): number {
    const { points, stations } = this;
    let [least, guess] = [Infinity, 0];
    for (let i = 1; i < points.length; i++) {
      const share = shareNearest(points[i - 1], points[i], ...point);
      const near = (axis: number): number => points[i - 1][axis] + share * (points[i][axis] - points[i - 1][axis]);
      const gap = gapBetween(point, [near(0), near(1)]);
      if (gap < least) [least, guess] = [gap, stations[i - 1] + share * (stations[i] - stations[i - 1])];
    }
    const foot = footOn(this.curve, point, guess);
    return gapBetween(point, this.curve(foot)) <= gapBetween(point, this.curve(guess)) ? foot : guess;
  }

  gapTo(point: Point): number {
    return gapBetween(point, this.curve(clamp(this.footOf(point), 0, 1)));
  }
}

/** The t at which a curve crosses or touches another. */
function meetingsOf(own: Track, other: Track, tolerance: number): number[] {
  const offsetAt = (t: number): number => {
    const point = own.curve(t);
    const foot = clamp(other.footOf(point), 0, 1);
    const [[x, y], [nx, ny]] = [minus(point, other.curve(foot)), normalOf(other.curve, foot)];
    return x * nx + y * ny;
  };
  const zeroBetween = (from: number, to: number): number => {
    const sign = Math.sign(offsetAt(from));
    let [low, high] = [from, to];
    for (let round = 0; round < 45; round++) {
      if (Math.sign(offsetAt((low + high) / 2)) === sign) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return low;
  };
  // The other curve's own stations count too, or a small circle would slip between those of a long line.
  const feet = other.stations.length > 2 ? other.points.map((point) => clamp(own.footOf(point), 0, 1)) : [];
  const stations = [...own.stations, ...feet]
    .sort((a, b) => a - b)
    .filter((t, i, all) => i === 0 || t > all[i - 1] + 1e-9);
  const offsets = stations.map(offsetAt);
  const meetings = stations
    .flatMap((t, i) => {
      const [before, after] = [Math.max(0, i - 1), Math.min(stations.length - 1, i + 1)];
      if (offsets[i] * offsets[after] < 0) return [zeroBetween(t, stations[after])];
      if (offsets[i] === 0 && offsets[before] * offsets[after] < 0) return [t];
      const size = Math.abs(offsets[i]);
      const isDip =
        size <= Math.abs(offsets[before]) && size <= Math.abs(offsets[after]) && offsets[i] * offsets[before] >= 0;
      const reach = gapBetween(own.curve(stations[before]), own.curve(stations[after]));
      if (!isDip || stations.length < 3 || size > 0.1 * reach) return [];
      const sign = Math.sign(offsets[before] + offsets[after]);
      let [low, high] = [stations[before], stations[after]];
      for (let round = 0; round < 40; round++) {
        const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
        if (sign * offsetAt(a) < sign * offsetAt(b)) high = b;
        else low = a;
      }
      if (sign * offsetAt(low) >= -tolerance) return [low];
      return [zeroBetween(stations[before], low), zeroBetween(low, stations[after])];
    })
    .filter((t) => other.gapTo(own.curve(t)) <= tolerance);
  // Rounded numbers make tangent curves cross twice. They touch between the two, where their directions agree.
  const grazes = meetings.slice(1).flatMap((to, k) => {
    const middle = (meetings[k] + to) / 2;
    const depth = Math.abs(offsetAt(middle));
    return depth > 1e-4 * tolerance && depth <= tolerance && other.gapTo(own.curve(middle)) <= tolerance
      ? [middle]
      : [];
  });
  return [...grazes, ...meetings];
}

export function arrange(pieces: Piece[]): Arrangement {
  const tracks = pieces.map(({ curve }) => new Track(curve));
  const tolerance = TOUCHING * spanOf(Float64Array.from(tracks.flatMap(({ points }) => points.flat())));
  const live = tracks.flatMap((track, piece) => (track.length > 2 * tolerance ? [piece] : []));
  const vertices: Point[] = [];
  const origins: Arrangement["origins"] = [];
  const cuts = pieces.map((): { t: number; vertex: number }[] => []);
  const cutAt = (vertex: number, piece: number): void => {
    const [track, point] = [tracks[piece], vertices[vertex]];
    if (
      cuts[piece].some((cut) => cut.vertex === vertex) ||
      !track.mayMeet(
        point.map((at) => [at, at]),
        tolerance,
      )
    )
      return;
    const t = clamp(track.footOf(point), 0, 1);
    if (gapBetween(point, track.curve(t)) <= tolerance) cuts[piece].push({ t, vertex });
  };
  const vertexAt = (origin: Arrangement["origins"][number]): number => {
    const point = pieces[origin[0][0]].curve(origin[0][1]);
    const known = vertices.findIndex((vertex) => gapBetween(vertex, point) <= 2 * tolerance);
    if (known >= 0) return known;
    origins.push(origin);
    return vertices.push(point) - 1;
  };

  for (const piece of live) for (const t of [0, 1]) cuts[piece].push({ t, vertex: vertexAt([[piece, t]]) });
  for (const piece of live) for (let vertex = 0; vertex < vertices.length; vertex++) cutAt(vertex, piece);
  for (const [k, a] of live.entries()) {
    for (const b of live.slice(k + 1)) {
      if (!tracks[a].mayMeet(tracks[b].bounds, tolerance + 0.01 * tracks[b].length)) continue;
      for (const t of meetingsOf(tracks[a], tracks[b], tolerance)) {
        // Curves that are tangent, or lie on each other, stay close for a stretch. That is one meeting.
        const runsAlong = ({ t: from, vertex }: { t: number; vertex: number }): boolean =>
          cuts[b].some((cut) => cut.vertex === vertex) &&
          [0.3, 0.7].every((share) => tracks[b].gapTo(pieces[a].curve(from + share * (t - from))) <= 2 * tolerance);
        if (cuts[a].some(runsAlong)) continue;
        const foot = clamp(tracks[b].footOf(pieces[a].curve(t)), 0, 1);
        const crosses = Math.abs(cross(normalOf(pieces[a].curve, t), normalOf(pieces[b].curve, foot))) > 1e-4;
        const vertex = vertexAt(
          crosses
            ? [
                [a, t],
                [b, foot],
              ]
            : [[a, t]],
        );
        for (const piece of live) cutAt(vertex, piece);
      }
    }
  }

  const [edges, spans]: [Arrangement["edges"], Arrangement["spans"]] = [[], []];
  const visitors = vertices.map((): number[] => []);
  for (const piece of live) {
    const { name, copyOf, curve } = pieces[piece];
    const names = copyOf === undefined ? [name] : [copyOf, name];
    const own = cuts[piece].sort((a, b) => a.t - b.t);
    for (const { vertex } of own) visitors[vertex].push(piece);
    own.slice(1).forEach(({ t: to, vertex }, i) => {
      const ends: Edge["ends"] = [own[i].vertex, vertex];
      const part = pinned(subcurve(curve, own[i].t, to), vertices[ends[0]], vertices[vertex]);
      if (ends[0] === vertex && gapBetween(part(0), part(0.5)) <= 4 * tolerance) return;
      const twin = edges.find(
        (edge) =>
          edge.ends.includes(ends[0]) &&
          edge.ends.includes(vertex) &&
          new Track(edge.curve).gapTo(part(0.5)) <= 2 * tolerance,
      );
      if (twin) twin.names = [...new Set([...twin.names, ...names])];
      else {
        edges.push({ ends, curve: part, names });
        spans.push({ piece, from: own[i].t, to });
      }
    });
  }
  return { vertices, edges, origins, spans, visitors, tolerance };
}

/** The curve, shifted evenly so that it ends exactly at two points. */
export function pinned(curve: Curve, from: Point, to: Point): Curve {
  const [first, last] = [minus(from, curve(0)), minus(to, curve(1))];
  return (t) => {
    const [x, y] = curve(t);
    return [x + first[0] + t * (last[0] - first[0]), y + first[1] + t * (last[1] - first[1])];
  };
}

/** The edges' curves when the pieces have moved, and still meet in the same way. */
export function rearranged({ origins, spans, edges }: Arrangement, pieces: Piece[]): Curve[] {
  const vertices = origins.map(([[piece, t], other]) => {
    const { curve } = pieces[piece];
    return curve((other && crossingOf(curve, pieces[other[0]].curve, [t, other[1]])?.[0]) ?? t);
  });
  return spans.map(({ piece, from, to }, edge) => {
    const { curve } = pieces[piece];
    const [first, last] = edges[edge].ends.map((vertex) => vertices[vertex]);
    return pinned(subcurve(curve, footOn(curve, first, from), footOn(curve, last, to)), first, last);
  });
}

/** How far a vertex is from the edges that do not end at it, as a share of the drawing's size. */
export function gapAt({ vertices, edges, tolerance }: Arrangement, vertex: number): number {
  const gaps = edges
    .filter(({ ends }) => !ends.includes(vertex))
    .map(({ curve }) => new Track(curve).gapTo(vertices[vertex]));
  return (Math.min(...gaps) * TOUCHING) / tolerance;
}
