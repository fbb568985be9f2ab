/** Which two curves of a device run into each other first, as its dimensions change. */

import type { Point } from "../../base/settings.js";
import { dot, mapValues } from "../../base/vectors.js";
import { type Curve, gapBetween, minus, shareNearest, stationsOf } from "./curve.js";
import { type Dimensions, type Shape, spanOf } from "./mesh.js";

/** Motions are taken from this share of the way. */
const NUDGE = 1e-4;
/** They are not quite straight, so a gap that would close a little beyond the end counts too. */
const BEYOND = 1.3;

type Edges = { curve: Curve; names: string[] }[];

/** Two points of different edges that face each other. */
interface Facing {
  edges: [number, number];
  stations: Point;
  normal: Point;
  gap: number;
}

export interface Approach {
  /** The same twice, if a curve runs into itself. */
  curves: [string, string];
  /** The gap at the dimensions that the change began with, and its derivatives by each of them. */
  gap: number;
  slopes: Dimensions;
}

function* facingsOf(edges: Edges, touching: number): Generator<Facing> {
  const stations = edges.map(({ curve }) => stationsOf(curve, 0.05));
  const points = edges.map(({ curve }, edge) => stations[edge].map(curve));
  for (const [a, own] of points.entries())
    for (const [b, other] of points.entries())
      for (let i = 0; a !== b && i < own.length; i++) {
        let [gap, t] = [Infinity, 0];
        for (let k = 1; k < other.length; k++) {
          const [from, to] = [other[k - 1], other[k]];
          const share = shareNearest(from, to, ...own[i]);
          const distance = gapBetween(own[i], [
            from[0] + share * (to[0] - from[0]),
            from[1] + share * (to[1] - from[1]),
          ]);
          if (distance < gap) [gap, t] = [distance, stations[b][k - 1] + share * (stations[b][k] - stations[b][k - 1])];
        }
        const apart = minus(own[i], edges[b].curve(t));
        const length = gap < touching ? 0 : Math.hypot(...apart);
        yield {
          edges: [a, b],
          stations: [stations[a][i], t],
          normal: [apart[0] / length, apart[1] / length],
          gap: length,
        };
      }
}

const gapOn = (edges: Edges, { edges: [a, b], stations, normal }: Facing): number =>
  dot(normal, minus(edges[a].curve(stations[0]), edges[b].curve(stations[1])));

/** Undefined if no gap closes on the way, or if the curves are not known. Throws a SolveError if they cannot be drawn. */
export function firstApproach({ edgesAt, mesh }: Shape, from: Dimensions, to: Dimensions): Approach | undefined {
  if (!edgesAt) return undefined;
  const span = spanOf(mesh.coordinates);
  const edges = edgesAt(from);
  const ahead = edgesAt(mapValues(from, (value, name) => value + NUDGE * (to[name] - value)));
  const namesOf = (facing: Facing): [string, string] =>
    facing.edges.map((edge) => edges[edge].names.at(-1) ?? "an unnamed curve").sort() as [string, string];
  const [touchingCurves, touchingEdges] = [new Set<string>(), new Set<string>()];
  const closing: [Facing, share: number][] = [];
  for (const facing of facingsOf(edges, 1e-7 * span)) {
    if (facing.gap === 0) {
      touchingCurves.add(String(namesOf(facing)));
      touchingEdges.add(String(facing.edges.toSorted()));
    }
    const share = (NUDGE * facing.gap) / (facing.gap - gapOn(ahead, facing));
    if (share > 0 && share < BEYOND) closing.push([facing, share]);
  }
  // The curve on which two others end closes up with them, but they are what should be named.
  const rank = ([facing, share]: [Facing, number]): number => {
    const names = namesOf(facing);
    return share * (names[0] === names[1] || touchingCurves.has(String(names)) ? 1.05 : 1) + 1e-9 * (facing.gap / span);
  };
  const [first] =
    closing
      .filter(([facing]) => !touchingEdges.has(String(facing.edges.toSorted())))
      .sort((a, b) => rank(a) - rank(b))[0] ?? [];
  if (!first) return undefined;
  const slopes = mapValues(from, (value, name) => {
    const step = 1e-6 * Math.max(Math.abs(value), span / 100);
    return (gapOn(edgesAt({ ...from, [name]: value + step }), first) - first.gap) / step;
  });
  return { curves: namesOf(first), gap: first.gap, slopes };
}
