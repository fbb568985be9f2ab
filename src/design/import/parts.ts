/** The pieces of another program's drawing while they are put in order. Lengths stay in the file's own unit. */

import type { Point } from "../../base/settings.js";
import { extent } from "../../base/vectors.js";
import { pinned, Track } from "../../device/drawing/arrangement.js";
import { arcThrough, type Form } from "../../device/drawing/forms.js";
import { type Curve, gapBetween, line, minus, subcurve, turnBetween } from "../../device/geometry/curve.js";

/** These are shares of the drawing's size. Points this close are one already, also after rounding. */
export const COINCIDENT = 3e-7;
/** No layer is this thin, and no piece this short. */
export const HAIRLINE = 5e-6;
/** Curves with a loose end are doubles if they run this close. The foils of a long bushing are hardly further apart. */
export const ALONGSIDE = 1e-4;
/** A loose end is joined to what lies this near. */
export const REACH = 3e-4;

/** A curve can cross itself, or end where it began, only if its direction changes by more than half a turn. */
const WIDEST_TURN = Math.PI + 0.2;

export class Part {
  readonly track: Track;
  /** The middle of its box, and half the width and the height. Every pair of parts is compared by them. */
  private readonly x: number;
  private readonly y: number;
  private readonly across: number;
  private readonly up: number;

  /** A part without `names` has still to get one. */
  constructor(
    readonly curve: Curve,
    readonly kind: Form["kind"],
    readonly names: string[],
  ) {
    this.track = new Track(curve);
    // A curve bulges a little beyond its polygon.
    const margin = kind === "line" ? 0 : 0.003 * this.track.length;
    const [[left, right], [bottom, top]] = this.track.bounds;
    this.x = (left + right) / 2;
    this.y = (bottom + top) / 2;
    this.across = (right - left) / 2 + margin;
    this.up = (top - bottom) / 2 + margin;
  }

  get length(): number {
    return this.track.length;
  }

  between(from: number, to: number): Part {
    return from === 0 && to === 1 ? this : new Part(subcurve(this.curve, from, to), this.kind, this.names);
  }

  /** A line stays a line, and an arc an arc. */
  withEnds(from: Point, to: Point): Part {
    const { curve, kind } = this;
    if (gapBetween(from, curve(0)) + gapBetween(to, curve(1)) <= 1e-12 * this.length) return this;
    const moved = {
      line: () => line(from, to),
      arc: () => arcThrough(from, curve(0.5), to),
      spline: () => pinned(curve, from, to),
    };
    return new Part(moved[kind](), kind, this.names);
  }

  mayMeet(other: Part, within: number): boolean {
    return (
      Math.abs(this.x - other.x) <= this.across + other.across + within &&
      Math.abs(this.y - other.y) <= this.up + other.up + within
    );
  }

  /** The distance to a point, or Infinity if that is more than `within`. */
  gapTo(point: Point, within: number): number {
    if (Math.abs(point[0] - this.x) > this.across + within || Math.abs(point[1] - this.y) > this.up + within)
      return Infinity;
    const gap = this.track.gapTo(point);
    return gap <= within ? gap : Infinity;
  }

  /** Itself in halves, quarters and so on, none of which turns far. */
  unwound(depth: number = 0): Part[] {
    const { points } = this.track;
    const sides = points.slice(1).map((point, i) => minus(point, points[i]));
    const directions = [0];
    for (let i = 1; i < sides.length; i++) directions.push(directions[i - 1] + turnBetween(sides[i - 1], sides[i]));
    const [least, most] = extent(directions);
    return most - least <= WIDEST_TURN || depth > 6
      ? [this]
      : [this.between(0, 0.5), this.between(0.5, 1)].flatMap((half) => half.unwound(depth + 1));
  }
}

/** The longer side of the box around some points. */
export const sizeAround = (points: Point[]): number =>
  Math.max(...[0, 1].map((axis) => extent(points.map((point) => point[axis]))).map(([low, high]) => high - low));

export const sizeOfParts = (parts: Part[]): number => sizeAround(parts.flatMap(({ track }) => track.points));

/** Where parts end. */
export interface Junctions {
  points: Point[];
  /** For each part, the junctions at its start and its end. */
  ends: number[][];
  /** For each junction, the parts that end there. */
  visitors: number[][];
}

export function junctionsOf(parts: Part[], within: number): Junctions {
  const [points, visitors]: [Point[], number[][]] = [[], []];
  const ends = parts.map(({ curve }, part) =>
    [curve(0), curve(1)].map((point) => {
      const known = points.findIndex(
        (own) => Math.abs(own[0] - point[0]) <= within && gapBetween(own, point) <= within,
      );
      const junction = known >= 0 ? known : points.push(point) - 1;
      visitors[junction] = [...(visitors[junction] ?? []), part];
      return junction;
    }),
  );
  return { points, ends, visitors };
}

/** Something that was changed, where, and by how much. */
export interface Change {
  at: Point;
  by: number;
}
