/**
 * A maximum within a box. Beside the samples inside, it counts the places where the box's sides cut between two
 * samples, and its corners. So the maximum does not jump when a node leaves the box, and converges as fast as the field.
 */

import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { times } from "../../base/vectors.js";
import { locate } from "../../device/geometry/locate.js";
import { describePoint } from "../../device/geometry/mesh.js";
import { positionIn } from "../../numerics/sparse/graph.js";
import type { Partials } from "./quantity.js";
import { type Links, neighboursOf, type Samples, type Summit } from "./samples.js";

export const withinSetting = {
  type: "box",
  optional: true,
  doc: "Two opposite corners of the box in which its place must lie.",
} as const;

/** A weighted mean of samples. `held` lists the box's coordinates that fix its place, with the weights' slopes along each. */
interface Blend {
  samples: number[];
  weights: number[];
  place: Point;
  held: { corner: number; axis: number; slopes: number[] }[];
}

/** A bit for each side of a box that a place lies beyond. */
function sidesPassed([a, b]: Point[], place: Point): number {
  // A box is often drawn right on a boundary, where rounding must not decide.
  const slack = 1e-9 * Math.hypot(b[0] - a[0], b[1] - a[1]);
  let sides = 0;
  for (let axis = 0; axis < 2; axis++) {
    if (!(place[axis] >= Math.min(a[axis], b[axis]) - slack)) sides |= 1 << axis;
    if (!(place[axis] <= Math.max(a[axis], b[axis]) + slack)) sides |= 4 << axis;
  }
  return sides;
}

export const isInBox = (box: Point[], place: Point): boolean => sidesPassed(box, place) === 0;

function crossingsBetween(first: number, second: number, places: Point[], box: Point[]): Blend[] {
  const [from, to] = [places[first], places[second]];
  return times(4, (side): Blend[] => {
    const [corner, axis] = [side >> 1, side & 1];
    const run = to[axis] - from[axis];
    const share = (box[corner][axis] - from[axis]) / run;
    if (!(share > 1e-6 && share < 1 - 1e-6)) return [];
    const place: Point = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
    const held = [{ corner, axis, slopes: [-1 / run, 1 / run] }];
    return isInBox(box, place) ? [{ samples: [first, second], weights: [1 - share, share], place, held }] : [];
  }).flat();
}

export const emptyZone = (box: Point[], what: string): SolveError =>
  new SolveError(
    `no part of ${what} lies within the box from ${box.map(describePoint).join(" to ")}. Move the box, and check its unit`,
  );

/** All that counts within a box. */
export function blendsIn(box: Point[], places: Point[], { pairs = [], triangles = new Int32Array() }: Links): Blend[] {
  const beyond = places.map((place) => sidesPassed(box, place));
  const isInside = beyond.map((sides) => sides === 0);
  const blends = places.flatMap((place, k): Blend[] =>
    isInside[k] ? [{ samples: [k], weights: [1], place, held: [] }] : [],
  );
  const seen = new Set<number>();
  const cut = (a: number, b: number): void => {
    if ((isInside[a] && isInside[b]) || beyond[a] & beyond[b]) return;
    const key = Math.min(a, b) * places.length + Math.max(a, b);
    const crossings = crossingsBetween(a, b, places, box);
    if (crossings.length === 0 || seen.has(key)) return;
    seen.add(key);
    blends.push(...crossings);
  };
  for (let k = 0; k < pairs.length; k += 2) cut(pairs[k], pairs[k + 1]);
  for (let k = 0; k < triangles.length; k++) cut(triangles[k], triangles[k % 3 === 2 ? k - 2 : k + 1]);
  const xy = Float64Array.from(places.flat());
  for (let vertex = 0; triangles.length > 0 && vertex < 4; vertex++) {
    const corners = [vertex >> 1, vertex & 1];
    const place = corners.map((corner, axis) => box[corner][axis]) as Point;
    const found = locate(xy, triangles, place);
    // On a side or a node, it is there already.
    if (!found?.weights.every((weight) => weight > 1e-6)) continue;
    const held = corners.map((corner, axis) => ({ corner, axis, slopes: found.slopes.map((slope) => slope[axis]) }));
    blends.push({ samples: found.nodes, weights: found.weights, place, held });
  }
  return blends;
}

class Zone implements Samples {
  readonly count: number;
  private readonly blends: Blend[];
  /** The samples inside, in rising order. They are the first blends. */
  private readonly inner: Int32Array;
  private latest: Float64Array = new Float64Array();

  constructor(
    private readonly all: Samples,
    box: Point[],
  ) {
    this.blends = blendsIn(
      box,
      times(all.count, (k) => all.placeOf(k)),
      all.links(),
    );
    this.count = this.blends.length;
    if (this.count === 0) throw emptyZone(box, "what a maximum is taken over");
    const [inner, rim] = [true, false].map((isInner) =>
      this.blends.flatMap(({ samples }) => ((samples.length === 1) === isInner ? samples : [])),
    );
    this.inner = Int32Array.from(inner);
    all.confine?.(inner, rim);
  }

  valuesAt(potential: Float64Array, known: number, share: number): Float64Array {
    const values = this.all.valuesAt(potential, known, share);
    this.latest = values;
    const { inner, blends } = this;
    const own = new Float64Array(this.count);
    for (let b = 0; b < inner.length; b++) own[b] = values[inner[b]];
    for (let b = inner.length; b < own.length; b++)
      own[b] = blends[b].samples.reduce((sum, sample, k) => sum + blends[b].weights[k] * values[sample], 0);
    return own;
  }

  summitsAbove(floor: number): Summit[] {
    const inner = { start: Int32Array.of(0, this.inner.length), items: this.inner };
    const blendOf = (sample: number): number => positionIn(inner, 0, sample);
    const summits = this.all.summitsAbove?.(floor) ?? [];
    return summits.map(({ from, sample, value }) => ({ from: blendOf(from), sample: blendOf(sample), value }));
  }

  addDerivatives(potential: Float64Array, weights: Float64Array, partials: Partials): void {
    const spread = new Float64Array(this.all.count);
    const { nodes, points } = partials;
    this.blends.forEach(({ samples, weights: shares, held }, b) => {
      if (weights[b] === 0) return;
      for (const [k, sample] of samples.entries()) spread[sample] += weights[b] * shares[k];
      for (const { corner, axis, slopes } of nodes ? held : []) {
        const slope = weights[b] * samples.reduce((sum, sample, k) => sum + slopes[k] * this.latest[sample], 0);
        points[corner][axis] += slope;
        for (const [k, sample] of samples.entries())
          this.all.addByPlace?.(sample, axis, -slope * shares[k], nodes as Float64Array);
      }
    });
    this.all.addDerivatives(potential, spread, partials);
  }

  /** Two blends are neighbours if they share a sample, or have samples that are. */
  links(): Links {
    const { pairs = [], triangles = new Int32Array() } = neighboursOf(this.all);
    const [blendOf, own] = [new Map<number, number>(), [] as number[]];
    const link = (a?: number, b?: number): void => {
      if (a !== undefined && b !== undefined && a !== b) own.push(a, b);
    };
    for (const [b, { samples }] of this.blends.entries())
      for (const sample of samples) {
        link(blendOf.get(sample), b);
        blendOf.set(sample, blendOf.get(sample) ?? b);
      }
    for (let k = 0; k < pairs.length; k += 2) link(blendOf.get(pairs[k]), blendOf.get(pairs[k + 1]));
    for (let k = 0; k < triangles.length; k++)
      link(blendOf.get(triangles[k]), blendOf.get(triangles[k % 3 === 2 ? k - 2 : k + 1]));
    return { pairs: own };
  }

  placeOf(sample: number): Point {
    return this.blends[sample].place;
  }
}

/** Without a box, all of them. */
export const samplesWithin = (box: Point[] | undefined, samples: Samples): Samples =>
  box ? new Zone(samples, box) : samples;
