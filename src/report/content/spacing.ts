import type { Point } from "../../base/settings.js";
import { times } from "../../base/vectors.js";
import { shareNearest } from "../../device/geometry/curve.js";
import { pointOf } from "../../device/geometry/mesh.js";

const PROBES = 3;

function wayToNearest(xy: Float64Array, [x, y]: Point, others: ArrayLike<number>[]): Point {
  let [least, way]: [number, Point] = [Infinity, [Infinity, Infinity]];
  for (const ends of others)
    for (let k = 0; k < ends.length; k += 2) {
      const [ax, ay, bx, by] = [xy[2 * ends[k]], xy[2 * ends[k] + 1], xy[2 * ends[k + 1]], xy[2 * ends[k + 1] + 1]];
      // Nearly all sides are too far off to be worth the exact way.
      if (Math.min(ax, bx) - x > least || x - Math.max(ax, bx) > least) continue;
      if (Math.min(ay, by) - y > least || y - Math.max(ay, by) > least) continue;
      const share = shareNearest([ax, ay], [bx, by], x, y);
      const own: Point = [ax + share * (bx - ax) - x, ay + share * (by - ay) - y];
      if (Math.hypot(...own) < least) [least, way] = [Math.hypot(...own), own];
    }
  return way;
}

/** For each line of node pairs, the typical way from it to the nearest of the others. */
export function spacingsOf(xy: Float64Array, lines: ArrayLike<number>[]): (Point | undefined)[] {
  return lines.map((ends) => {
    const others = lines.filter((other) => other !== ends && other.length > 0);
    if (ends.length === 0 || others.length === 0) return undefined;
    const ways = times(PROBES, (k) =>
      wayToNearest(xy, pointOf(xy, ends[Math.floor(((k + 0.5) * ends.length) / PROBES)]), others),
    );
    // Lines that touch are parts of one conductor.
    const way = ways.sort((a, b) => Math.hypot(...a) - Math.hypot(...b))[PROBES >> 1];
    return Math.hypot(...way) > 0 ? way : undefined;
  });
}
