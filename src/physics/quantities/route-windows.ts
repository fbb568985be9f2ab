import type { Point } from "../../base/settings.js";
import { intervalOf } from "../../base/vectors.js";
import { pointOf } from "../../device/geometry/mesh.js";
import { addArcDerivatives } from "../../device/geometry/paths.js";
import { endOf, type Leg, longestOf, type RouteBranch, routesOf } from "../../device/geometry/routes.js";
import type { System } from "../electric/system.js";
import type { Partials } from "./quantity.js";
import type { Links, Samples } from "./samples.js";

/** A window from node `start` of the branch `first` to a place on `last`, with the drop over it. */
interface Window {
  first: RouteBranch;
  start: number;
  last: Leg;
  drop: number;
}

const sizeOf = (window: Window | undefined): number => Math.abs(window?.drop ?? 0);

/** The side of a branch that holds an arc length, and the share of it. Beyond the branch, that is its end. */
function stationOn({ arc, length }: RouteBranch, position: number): [number, number] {
  const i = intervalOf(arc, position);
  return [i, (Math.min(position, length) - arc[i]) / (arc[i + 1] - arc[i])];
}

/**
 * The mean tangential field on a piece of a curve with junctions. A sample is the strongest of the windows that leave
 * one node by one side, so that the number of samples stays the same when a window's end passes a junction.
 *
 * A route from dead end to dead end that is shorter than the window counts with its whole drop. Otherwise the
 * maximum would jump when such a route grows to the window's length.
 */
export class RouteWindows implements Samples {
  readonly count: number;
  private readonly routes: Leg[][];
  private readonly longest: Leg;
  /** What drops are divided by: the window, or the longest route if that is shorter. */
  private readonly length: number;
  /** The window of each sample at the last potential, and at the one that gave the sample its largest value. */
  private latest: (Window | undefined)[] = [];
  private readonly strongest: (Window | undefined)[] = [];

  constructor(
    private readonly system: System,
    piece: number[][],
    private readonly width: number,
  ) {
    this.routes = routesOf(system.coordinates, piece, width);
    this.longest = longestOf(this.routes);
    this.length = Math.min(width, endOf(this.longest));
    this.count = piece.reduce((sum, path) => sum + 2 * (path.length - 1), 0);
  }

  valuesAt(potential: Float64Array): Float64Array {
    const found = this.routes.flatMap((legs) =>
      legs[0].branch.nodes.slice(1).map((_, start) => this.windowsFrom(legs, start, potential)),
    );
    let top: Window | undefined;
    for (const { full } of found) if (sizeOf(full) > sizeOf(top)) top = full;
    // A window that overhangs a dead end stays in the p-norm, which would otherwise jump, but never sets the maximum.
    this.latest = found.map(({ full, overhanging }) => {
      if (sizeOf(overhanging) <= sizeOf(full)) return full;
      return sizeOf(overhanging) < sizeOf(top) ? overhanging : top;
    });
    this.latest.forEach((window, k) => {
      if (sizeOf(window) > sizeOf(this.strongest[k])) this.strongest[k] = window;
    });
    return Float64Array.from(this.latest, (window) => sizeOf(window) / this.length);
  }

  addDerivatives(potential: Float64Array, weights: Float64Array, partials: Partials): void {
    const { coordinates, discretization } = this.system;
    const { dofOf } = discretization;
    const byArc = new Map<RouteBranch, Float64Array>();
    const addByArc = (branch: RouteBranch, node: number, amount: number): void => {
      const own = byArc.get(branch) ?? new Float64Array(branch.arc.length);
      own[node] += amount;
      byArc.set(branch, own);
    };
    const addByRoute = (last: Leg | undefined, amount: number): void => {
      for (let leg = last; leg; leg = leg.before) addByArc(leg.branch, leg.branch.arc.length - 1, amount);
    };
    let byLength = 0;
    this.latest.forEach((window, k) => {
      if (!window || weights[k] === 0) return;
      const { first, start, last, drop } = window;
      const weight = (weights[k] * Math.sign(drop)) / this.length;
      const { branch } = last;
      const position = first.arc[start] + this.width - last.offset;
      const [i, share] = stationOn(branch, position);
      const [near, far] = [dofOf[branch.nodes[i]], dofOf[branch.nodes[i + 1]]];
      partials.potential[dofOf[first.nodes[start]]] += weight;
      partials.potential[near] -= weight * (1 - share);
      partials.potential[far] -= weight * share;
      byLength -= (weight * drop) / this.length;
      if (!partials.nodes || position >= branch.length) return;
      // Every side that the window covers pulls its far end back as it grows.
      const slope = (weight * (potential[far] - potential[near])) / (branch.arc[i + 1] - branch.arc[i]);
      addByArc(first, start, -slope);
      addByRoute(last.before, slope);
      addByArc(branch, i, slope * (1 - share));
      addByArc(branch, i + 1, slope * share);
    });
    if (!partials.nodes) return;
    if (this.length < this.width) addByRoute(this.longest, byLength);
    for (const [{ nodes, arc }, own] of byArc) addArcDerivatives(coordinates, nodes, arc, own, partials.nodes);
  }

  /** Those that leave the nodes of one branch in one direction follow each other. */
  links(): Links {
    const firsts = this.routes.flatMap(([{ branch }]) => branch.nodes.slice(1).map((_, start) => start === 0));
    return { pairs: firsts.flatMap((isFirst, k) => (isFirst ? [] : [k - 1, k])) };
  }

  placeOf(sample: number): Point {
    const xy = this.system.coordinates;
    const window = this.strongest[sample];
    if (!window) return pointOf(xy, this.longest.branch.nodes[0]);
    const from = window.first.arc[window.start];
    const middle = (from + Math.min(from + this.width, endOf(window.last))) / 2;
    let leg = window.last;
    while (leg.before && leg.offset > middle) leg = leg.before;
    const [i, share] = stationOn(leg.branch, middle - leg.offset);
    const [near, far] = [i, i + 1].map((k) => pointOf(xy, leg.branch.nodes[k]));
    return [near[0] + share * (far[0] - near[0]), near[1] + share * (far[1] - near[1])];
  }

  /** The strongest window from a node of the routes' first branch, and the strongest that a dead end cuts short. */
  private windowsFrom(legs: Leg[], start: number, potential: Float64Array): { full?: Window; overhanging?: Window } {
    const { dofOf } = this.system.discretization;
    const first = legs[0].branch;
    const own = potential[dofOf[first.nodes[start]]];
    const reach = first.arc[start] + this.width;
    const best: { full?: Window; overhanging?: Window } = {};
    for (const last of legs) {
      const { branch, offset, returns, ending } = last;
      if (offset > reach) break;
      const fits = reach < endOf(last);
      if (returns ? reach - offset >= first.arc[start] : !fits && !ending) continue;
      const [i, share] = stationOn(branch, reach - offset);
      const drop =
        own - (1 - share) * potential[dofOf[branch.nodes[i]]] - share * potential[dofOf[branch.nodes[i + 1]]];
      const kind = fits || ending === "merged" || (ending === "whole" && start === 0) ? "full" : "overhanging";
      if (Math.abs(drop) > sizeOf(best[kind])) best[kind] = { first, start, last, drop };
    }
    return best;
  }
}
