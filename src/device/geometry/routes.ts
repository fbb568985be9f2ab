import { clamp } from "../../base/vectors.js";
import { arcLengths } from "./paths.js";

/** The legs that all routes of a piece should stay within, and how many routes may lead from one start into a branch. */
const [MOST_LEGS, FEWEST_ARRIVALS, MOST_ARRIVALS] = [1e5, 2, 64];

/** A path between junctions or ends, in one of its two directions. */
export interface RouteBranch {
  nodes: number[];
  arc: Float64Array;
  length: number;
  /** The same for both directions. */
  path: number;
}

/** The last branch of a route. A route runs along no path twice. */
export interface Leg {
  branch: RouteBranch;
  before: Leg | undefined;
  /** The length of the route up to this branch. */
  offset: number;
  /** It has come round to its first branch again, which is free only up to where the route began. */
  returns: boolean;
  /**
   * Why a route ends here. `open`: at a dead end, but it could have begun further back. `whole`: at a dead end, and it
   * began at one. `merged`: enough shorter routes go on from this junction.
   */
  ending?: "open" | "whole" | "merged";
}

export const endOf = ({ offset, branch }: Leg): number => offset + branch.length;

function runsAlong(leg: Leg, path: number): boolean {
  for (let own: Leg | undefined = leg; own; own = own.before) if (own.branch.path === path) return true;
  return false;
}

/** Keeps the legs in falling order of their offsets. */
function enqueue(queue: Leg[], leg: Leg): void {
  let [low, high] = [0, queue.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (queue[middle].offset > leg.offset) low = middle + 1;
    else high = middle;
  }
  queue.splice(low, 0, leg);
}

function legsFrom(first: RouteBranch, leaving: Map<number, RouteBranch[]>, reach: number, mostArrivals: number): Leg[] {
  const legs: Leg[] = [];
  const arrivals = new Map<RouteBranch, number>();
  const queue: Leg[] = [{ branch: first, before: undefined, offset: 0, returns: false, ending: undefined }];
  const branchesAt = (node: number): RouteBranch[] => leaving.get(node) ?? [];
  for (let leg = queue.pop(); leg; leg = queue.pop()) {
    const { branch, before } = leg;
    if (before) {
      const earlier = arrivals.get(branch) ?? 0;
      arrivals.set(branch, earlier + 1);
      if (earlier >= mostArrivals) {
        before.ending = "merged";
        continue;
      }
    }
    legs.push(leg);
    const offset = endOf(leg);
    if (leg.returns || offset > first.length + reach) continue;
    const isFree = ({ path }: RouteBranch): boolean => !runsAlong(leg, path);
    const onward = branchesAt(branch.nodes[branch.nodes.length - 1]).filter((next) => next === first || isFree(next));
    if (onward.length === 0) leg.ending = branchesAt(first.nodes[0]).some(isFree) ? "open" : "whole";
    for (const next of onward)
      enqueue(queue, { branch: next, before: leg, offset, returns: next === first, ending: undefined });
  }
  return legs;
}

/**
 * For each branch of a connected piece, the routes that begin on it and go up to `reach` beyond it, shortest first.
 * Among loops their number would grow exponentially, so only the shortest few are followed into any one branch. How
 * many depends on the number of branches alone, which moving nodes do not change.
 */
export function routesOf(xy: Float64Array, piece: number[][], reach: number): Leg[][] {
  const branches = piece.flatMap((forwards, path) =>
    [forwards, [...forwards].reverse()].map((nodes): RouteBranch => {
      const arc = arcLengths(xy, nodes);
      return { nodes, arc, length: arc[arc.length - 1], path };
    }),
  );
  const leaving = new Map<number, RouteBranch[]>();
  for (const branch of branches) leaving.set(branch.nodes[0], [...(leaving.get(branch.nodes[0]) ?? []), branch]);
  const mostArrivals = clamp(Math.floor(MOST_LEGS / branches.length ** 2), FEWEST_ARRIVALS, MOST_ARRIVALS);
  return branches.map((first) => legsFrom(first, leaving, reach, mostArrivals));
}

export function longestOf(routes: Leg[][]): Leg {
  let [[longest]] = routes;
  for (const legs of routes) for (const leg of legs) if (!leg.returns && endOf(leg) > endOf(longest)) longest = leg;
  return longest;
}

/** The length of a piece's longest route, or `most` if that is less. */
export function lengthUpTo(xy: Float64Array, piece: number[][], most: number): number {
  return Math.min(most, endOf(longestOf(routesOf(xy, piece, most))));
}
