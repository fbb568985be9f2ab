import type { Point } from "../../base/settings.js";
import { intervalOf } from "../../base/vectors.js";
import { addArcDerivatives, arcLengths, isClosed, isShorter } from "../../device/geometry/paths.js";
import type { System } from "../electric/system.js";
import type { Partials } from "./quantity.js";
import type { Links, Samples } from "./samples.js";

/** A place on the curve: `share` of the way from node `index` to the next. */
interface Station {
  index: number;
  share: number;
}

/** A window, tied to the node whose arc length moves it. */
interface Window {
  anchor: number;
  from: Station;
  middle: Station;
  to: Station;
  /** On a path that is shorter than the window: the path's length, over which the mean is taken instead. */
  length?: number;
}

/**
 * The mean tangential field on paths without junctions, over each window that starts or ends on a node. The potential
 * is linear between nodes, so the largest mean over all windows is among these.
 */
export class PathWindows implements Samples {
  /** The paths, one after another. */
  private readonly nodes: number[] = [];
  private readonly arc: number[] = [];
  private readonly windows: Window[] = [];
  private readonly dofs: number[];

  constructor(
    private readonly system: System,
    paths: number[][],
    private readonly width: number,
  ) {
    for (const path of paths) {
      const arc = arcLengths(system.coordinates, path);
      if (!isShorter(arc[path.length - 1], width)) this.addPath(isClosed(path) ? [...path, ...path.slice(1)] : path);
      // All the way round a loop there is no drop.
      else if (!isClosed(path)) this.addShortPath(path, arc);
    }
    this.dofs = this.nodes.map((node) => system.discretization.dofOf[node]);
  }

  get count(): number {
    return this.windows.length;
  }

  valuesAt(potential: Float64Array): Float64Array {
    const values = new Float64Array(this.windows.length);
    for (let k = 0; k < values.length; k++)
      values[k] = Math.abs(this.dropOver(this.windows[k], potential)) / (this.windows[k].length ?? this.width);
    return values;
  }

  addDerivatives(potential: Float64Array, weights: Float64Array, partials: Partials): void {
    const { dofs, arc } = this;
    const byArc = new Float64Array(arc.length);
    const add = ({ index, share }: Station, anchor: number, weight: number): void => {
      partials.potential[dofs[index]] += weight * (1 - share);
      partials.potential[dofs[index + 1]] += weight * share;
      const slope = (weight * (potential[dofs[index + 1]] - potential[dofs[index]])) / (arc[index + 1] - arc[index]);
      byArc[anchor] += slope;
      byArc[index] -= slope * (1 - share);
      byArc[index + 1] -= slope * share;
    };
    this.windows.forEach((window, k) => {
      if (weights[k] === 0) return;
      const { anchor, from, to, length } = window;
      const drop = this.dropOver(window, potential);
      const weight = (weights[k] * Math.sign(drop)) / (length ?? this.width);
      add(from, anchor, weight);
      add(to, length ? to.index + 1 : anchor, -weight);
      if (length) byArc[to.index + 1] -= (weight * drop) / length;
    });
    if (partials.nodes) addArcDerivatives(this.system.coordinates, this.nodes, arc, byArc, partials.nodes);
  }

  placeOf(sample: number): Point {
    const { index, share } = this.windows[sample].middle;
    const along = (axis: number): number =>
      (1 - share) * this.system.coordinates[2 * this.nodes[index] + axis] +
      share * this.system.coordinates[2 * this.nodes[index + 1] + axis];
    return [along(0), along(1)];
  }

  /** Between two windows that follow each other, the drop changes along a straight line. */
  links(): Links {
    const { windows, arc } = this;
    const position = (k: number): number => windows[k].middle.index + windows[k].middle.share;
    const order = [...windows.keys()].sort((a, b) => position(a) - position(b));
    let count = 0;
    const pathOf = arc.map((length) => (length === 0 ? ++count : count));
    const pathAt = (k: number): number => pathOf[windows[k].middle.index];
    return {
      pairs: order.flatMap((own, k) => (k > 0 && pathAt(order[k - 1]) === pathAt(own) ? [order[k - 1], own] : [])),
    };
  }

  addByPlace(sample: number, axis: number, amount: number, nodes: Float64Array): void {
    const { nodes: path, arc } = this;
    const xy = this.system.coordinates;
    const {
      anchor,
      middle: { index, share },
    } = this.windows[sample];
    const [near, far] = [2 * path[index] + axis, 2 * path[index + 1] + axis];
    nodes[near] += amount * (1 - share);
    nodes[far] += amount * share;
    const slope = (amount * (xy[far] - xy[near])) / (arc[index + 1] - arc[index]);
    const byArc = new Float64Array(arc.length);
    byArc[anchor] += slope;
    byArc[index] -= slope * (1 - share);
    byArc[index + 1] -= slope * share;
    addArcDerivatives(xy, path, arc, byArc, nodes);
  }

  private addPath(path: number[]): void {
    const arc = arcLengths(this.system.coordinates, path);
    const last = path.length - 1;
    const latest = arc[last] - this.width;
    const offset = this.nodes.length;
    const stationAt = (position: number): Station => {
      const i = intervalOf(arc, position);
      return { index: offset + i, share: (position - arc[i]) / (arc[i + 1] - arc[i]) };
    };
    path.forEach((node, i) => {
      this.nodes.push(node);
      this.arc.push(arc[i]);
      for (const wanted of [arc[i], arc[i] - this.width]) {
        // Windows that would overhang are held at the end, not dropped, so that the p-norm has no jumps.
        const [anchor, start] = wanted < 0 ? [0, 0] : wanted > latest ? [last, latest] : [i, wanted];
        const [from, middle, to] = [0, 0.5, 1].map((share) => stationAt(start + share * this.width));
        this.windows.push({ anchor: offset + anchor, from, middle, to });
      }
    });
  }

  /** It has as many windows as a longer path, so that the p-norm has no jump where a path outgrows the window. */
  private addShortPath(path: number[], arc: Float64Array): void {
    const [offset, last] = [this.nodes.length, path.length - 1];
    const i = intervalOf(arc, arc[last] / 2);
    const whole: Window = {
      anchor: offset,
      from: { index: offset, share: 0 },
      middle: { index: offset + i, share: (arc[last] / 2 - arc[i]) / (arc[i + 1] - arc[i]) },
      to: { index: offset + last - 1, share: 1 },
      length: arc[last],
    };
    path.forEach((node, k) => {
      this.nodes.push(node);
      this.arc.push(arc[k]);
      this.windows.push(whole, whole);
    });
  }

  private dropOver({ from, to }: Window, potential: Float64Array): number {
    return this.potentialAt(from, potential) - this.potentialAt(to, potential);
  }

  private potentialAt({ index, share }: Station, potential: Float64Array): number {
    return (1 - share) * potential[this.dofs[index]] + share * potential[this.dofs[index + 1]];
  }
}
