/** The windows over which the tangential field is averaged for a chart. Like a quantity's, they run on through junctions. */

import { clamp, decimated, intervalOf, sumOf } from "../../base/vectors.js";
import { isShorter } from "../../device/geometry/paths.js";
import type { LaidPath } from "./curve-layout.js";

const [MOST_PLACES, FEWEST_ON_A_PATH] = [240, 12];

/** One end of a window: between two nodes, and `way` from the window's middle. */
interface Station {
  nodes: [number, number];
  share: number;
  way: number;
}

/** A window's middle on its path, and where it may begin and end. */
export interface Window {
  place: number;
  starts: Station[];
  ends: Station[];
}

/** The first or the last node of a path. */
type Tip = [path: LaidPath, side: number];

const nodeAt = ([{ nodes }, side]: Tip): number => nodes[side ? nodes.length - 1 : 0];

function stationOn({ nodes, arc }: LaidPath, place: number, way: number): Station {
  const i = intervalOf(arc, place);
  return { nodes: [nodes[i], nodes[i + 1]], share: (place - arc[i]) / (arc[i + 1] - arc[i]), way };
}

/** The windows of each path. Those that would overhang a free end are held there. */
export function windowsOn(paths: LaidPath[], width: number): Window[][] {
  const meeting = new Map<number, Tip[]>();
  for (const tip of paths.flatMap((path) => [0, 1].map((side): Tip => [path, side])))
    meeting.set(nodeAt(tip), [...(meeting.get(nodeAt(tip)) ?? []), tip]);
  const beyond = (tip: Tip): Tip[] =>
    (meeting.get(nodeAt(tip)) ?? []).filter(([path, side]) => path !== tip[0] || side !== tip[1]);

  /** Half a window from a place, towards one side. A dead end counts only if no route is long enough. */
  const stationsFrom = (own: LaidPath, place: number, towards: number): Station[] => {
    const [full, short]: Station[][] = [[], []];
    const passed = new Set<number>();
    const walks = [{ path: own, from: place, side: towards, way: 0 }];
    for (const { path, from, side, way } of walks) {
      const atTip = way + (side ? path.length - from : from);
      const onward = beyond([path, side]);
      if (!isShorter(atTip, width / 2))
        full.push(stationOn(path, from + (2 * side - 1) * (width / 2 - way), width / 2));
      else if (onward.length === 0 || passed.has(nodeAt([path, side])))
        short.push(stationOn(path, side * path.length, atTip));
      else {
        passed.add(nodeAt([path, side]));
        for (const [next, entry] of onward)
          walks.push({ path: next, from: entry * next.length, side: 1 - entry, way: atTip });
      }
    }
    return full.length > 0 ? full : short;
  };

  const nodeCount = sumOf(paths.map(({ nodes }) => nodes.length));
  return paths.map((path) => {
    const [first, spare] = [0, 1].map((side) => (beyond([path, side]).length > 0 ? 0 : width / 2));
    const last = path.length - spare;
    const about = (place: number): Window => ({
      place,
      starts: stationsFrom(path, place, 0),
      ends: stationsFrom(path, place, 1),
    });
    if (!isShorter(first, last)) {
      // There is room for one window at most. Its mean is shown along all of the path, since a line needs two points.
      const only = about(spare === 0 ? path.length : first === 0 ? 0 : path.length / 2);
      return [0, path.length].map((place) => ({ ...only, place }));
    }
    const places = new Set(Array.from(path.arc, (place) => clamp(place, first, last)));
    return decimated([...places], Math.max(FEWEST_ON_A_PATH, (MOST_PLACES * path.nodes.length) / nodeCount)).map(about);
  });
}

/** The mean field along the path's direction, by the route on which it is strongest. */
export function meanFieldOver({ starts, ends }: Window, potentialAt: (node: number) => number): number {
  const at = ({ nodes: [a, b], share }: Station): number => potentialAt(a) + share * (potentialAt(b) - potentialAt(a));
  let strongest = 0;
  for (const start of starts)
    for (const end of ends) {
      const field = (at(start) - at(end)) / (start.way + end.way);
      if (Math.abs(field) > Math.abs(strongest)) strongest = field;
    }
  return strongest;
}
