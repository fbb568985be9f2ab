/** The leading peaks of a maximum, in place and in time. An optimizer needs a gradient of each once they tie. */

import type { Point } from "../../base/settings.js";
import { gapBetween } from "../../device/geometry/curve.js";
import { spanOf } from "../../device/geometry/mesh.js";
import { log, pow } from "../../numerics/kernels/elementary.js";
import type { Links } from "./samples.js";

/** So far below the top, times the sharpness, groups are twice as large. */
const HALF_AS_DENSE = 100;

/** A sample from one dip to the next: the stages that this lasts, and where in them it is highest. */
export interface Crest {
  sample: number;
  first: number;
  last: number;
  stage: number;
  value: number;
  /** Σ (value at a step / `value`)^p */
  sum: number;
}

/** Follows each sample over the steps, while it is above a floor. */
export class Crests {
  private readonly ended: Crest[] = [];
  private readonly open: (Crest | undefined)[];
  private readonly latest: Float64Array;

  constructor(
    count: number,
    private readonly sharpness: number,
    /** A value below this share of its crest adds nothing to the p-norm. */
    private readonly negligible: number,
  ) {
    this.open = new Array(count).fill(undefined);
    this.latest = new Float64Array(count);
  }

  observe(stage: number, values: Float64Array, floor: number): void {
    const { open, latest, sharpness, negligible } = this;
    for (let sample = 0; sample < values.length; sample++) {
      const value = values[sample];
      let crest = open[sample];
      if (crest && (value <= floor || (value > latest[sample] && latest[sample] < negligible * crest.value))) {
        if (crest.value > floor) this.ended.push(crest);
        crest = open[sample] = undefined;
      }
      latest[sample] = value;
      if (value <= floor) continue;
      if (!crest) open[sample] = { sample, first: stage, last: stage, stage, value, sum: 1 };
      else if (value > crest.value) {
        crest.sum = 1 + (crest.value > negligible * value ? crest.sum * pow(crest.value / value, sharpness) : 0);
        [crest.value, crest.stage, crest.last] = [value, stage, stage];
      } else {
        if (value > negligible * crest.value) crest.sum += pow(value / crest.value, sharpness);
        crest.last = stage;
      }
    }
  }

  /** The highest first. */
  above(floor: number): Crest[] {
    return [...this.ended, ...this.open]
      .filter((crest): crest is Crest => crest !== undefined && crest.value > floor)
      .sort((a, b) => b.value - a.value);
  }
}

const areAtOnce = (lower: Crest, higher: Crest): boolean =>
  (lower.stage >= higher.first && lower.stage <= higher.last) ||
  (higher.stage >= lower.first && higher.stage <= lower.last);

/** For each crest, the higher ones at the same time on neighbouring samples, the highest first. */
function higherNeighbours(crests: Crest[], { pairs = [], triangles = new Int32Array() }: Links): number[][] {
  const crestsOf: number[][] = [];
  crests.forEach(({ sample }, k) => {
    crestsOf[sample] = [...(crestsOf[sample] ?? []), k];
  });
  const higher = crests.map((): number[] => []);
  const link = (a: number, b: number): void => {
    if (!crestsOf[a] || !crestsOf[b]) return;
    for (const one of crestsOf[a])
      for (const other of crestsOf[b]) {
        const [high, low] = one < other ? [one, other] : [other, one];
        if (areAtOnce(crests[low], crests[high]) && !higher[low].includes(high)) higher[low].push(high);
      }
  };
  for (let k = 0; k < pairs.length; k += 2) link(pairs[k], pairs[k + 1]);
  for (let k = 0; k < triangles.length; k++) link(triangles[k], triangles[k % 3 === 2 ? k - 2 : k + 1]);
  return higher.map((own) => own.sort((a, b) => a - b));
}

/** A group runs downhill from its leader, for so many samples times each crest's `slack`. Gives each crest's leader. */
function leadersWithin(higher: number[][], slack: number[], samples: number): number[] {
  const [leaders, depths]: number[][] = [[], []];
  higher.forEach((own, k) => {
    const parent = own.find((other) => depths[other] < samples * slack[k]);
    [leaders[k], depths[k]] = parent === undefined ? [k, 0] : [leaders[parent], depths[parent] + 1];
  });
  return leaders;
}

/** Each summit joins the first that is within `reach` times its `slack`, and at the same time. */
function leadersNear(
  summits: number[],
  crests: Crest[],
  places: Point[],
  slack: number[],
  reach: number,
  most: number,
): Map<number, number> | undefined {
  const [leaderOf, leaders] = [new Map<number, number>(), [] as number[]];
  for (const k of summits) {
    const near = leaders.find(
      (other) => gapBetween(places[k], places[other]) <= reach * slack[k] && areAtOnce(crests[k], crests[other]),
    );
    // Where even the widest reach leaves too many, the lowest share the last group.
    if (near === undefined && leaders.length === most && reach < Infinity) return undefined;
    if (near === undefined && leaders.length < most) leaders.push(k);
    leaderOf.set(k, near ?? leaders[leaders.length - 1]);
  }
  return leaderOf;
}

/** The result for about the least argument in a range that gives one, or for an infinite one. */
function leastThatFits<T>([low, high]: Point, attempt: (argument: number) => T | undefined): T {
  let [tooLow, enough, found] = [low, high, attempt(Infinity) as T];
  while (enough > 1.15 * tooLow) {
    const middle = Math.sqrt(tooLow * enough);
    const own = attempt(middle);
    if (own) [found, enough] = [own, middle];
    else tooLow = middle;
  }
  return found;
}

/**
 * Divides crests, the highest first, into at most `most` groups that each begin with their highest. Every summit leads
 * one. Any that are left over are spread down the flanks and along the ridges, where the next summit may rise, and more
 * densely near the top. If there are too many summits, those that lie close together share a group.
 */
export function groupsOfCrests(
  crests: Crest[],
  samples: Links & { placeOf(sample: number): Point },
  sharpness: number,
  most: number,
): { crests: Crest[]; isFlank: boolean }[] {
  const higher = higherNeighbours(crests, samples);
  const slack = crests.map(({ value }) => 1 + (sharpness * log(crests[0].value / value)) / HALF_AS_DENSE);
  const summits = [...higher.keys()].filter((k) => higher[k].length === 0);
  let leaders: number[];
  if (summits.length <= most)
    leaders = leastThatFits([0.8, crests.length + 1], (length) => {
      const own = leadersWithin(higher, slack, length);
      return new Set(own).size <= most ? own : undefined;
    });
  else {
    const places: Point[] = [];
    for (const k of summits) places[k] = samples.placeOf(crests[k].sample);
    const span = spanOf(Float64Array.from(places.flat())) || 1;
    const merged = leastThatFits([span / 1e4, span], (reach) =>
      leadersNear(summits, crests, places, slack, reach, most),
    );
    leaders = leadersWithin(higher, slack, Infinity).map((summit) => merged.get(summit) as number);
  }
  const groups = new Map<number, Crest[]>();
  for (const [k, leader] of leaders.entries()) groups.get(leader)?.push(crests[k]) ?? groups.set(leader, [crests[k]]);
  return [...groups].map(([leader, own]) => ({ crests: own, isFlank: higher[leader].length > 0 }));
}
