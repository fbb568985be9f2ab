/** The leading peaks of a maximum, in place and in time. An optimizer needs a gradient of each once they tie. */

import type { Point } from "../../base/settings.js";
import { extent } from "../../base/vectors.js";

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
        crest.sum = 1 + (crest.value > negligible * value ? crest.sum * (crest.value / value) ** sharpness : 0);
        [crest.value, crest.stage, crest.last] = [value, stage, stage];
      } else {
        if (value > negligible * crest.value) crest.sum += (value / crest.value) ** sharpness;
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

/** Each crest joins the first leader that is within `reach` and at the same time. Undefined if that takes too many leaders. */
function groupedWithin(crests: Crest[], places: Point[], reach: number, most: number): Crest[][] | undefined {
  const [groups, leaders]: [Crest[][], number[]] = [[], []];
  for (let k = 0; k < crests.length; k++) {
    const [crest, [x, y]] = [crests[k], places[k]];
    let g = 0;
    for (; g < leaders.length; g++) {
      const [leader, place] = [crests[leaders[g]], places[leaders[g]]];
      const isAtOnce =
        crest.first <= leader.last &&
        leader.first <= crest.last &&
        (crest.stage >= leader.first || leader.stage >= crest.first) &&
        (crest.stage <= leader.last || leader.stage <= crest.last);
      if (isAtOnce && (x - place[0]) ** 2 + (y - place[1]) ** 2 <= reach * reach) break;
    }
    if (g < leaders.length) groups[g].push(crest);
    else if (g === most) return undefined;
    else [groups[g], leaders[g]] = [[crest], k];
  }
  return groups;
}

/**
 * Divides crests, the highest first, into at most `most` groups of neighbours. The groups are as small as that allows,
 * so separate peaks get one each, and a flat ridge gets several along its length. Each begins with its highest.
 */
export function groupsOfCrests(crests: Crest[], placeOf: (sample: number) => Point, most: number): Crest[][] {
  const places = crests.map(({ sample }) => placeOf(sample));
  const span = Math.hypot(...[0, 1].map((axis) => extent(places.map((place) => place[axis])).reduce((a, b) => b - a)));
  let groups = groupedWithin(crests, places, 2 * span, Infinity) as Crest[][];
  // More crests in time than there is room for: the lowest share a group.
  if (groups.length > most) return [...groups.slice(0, most - 1), groups.slice(most - 1).flat()];
  let [tooShort, enough] = [span / 1000, 2 * span];
  while (enough > 1.15 * tooShort) {
    const reach = Math.sqrt(tooShort * enough);
    const found = groupedWithin(crests, places, reach, most);
    if (found) [groups, enough] = [found, reach];
    else tooShort = reach;
  }
  return groups;
}
