import { SolveError } from "../base/errors.js";
import type { Point } from "../base/settings.js";
import { intervalOf } from "../base/vectors.js";
import type { System } from "../eqs/system.js";
import { arcLengths, curvePaths } from "../geometry/paths.js";
import { Peak, type Samples } from "./peak.js";
import { defineQuantity, type Partials } from "./quantity.js";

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
}

/**
 * The mean tangential field over each window that starts or ends on a node. The potential is linear between
 * nodes, so the largest mean over all windows is among these.
 */
class CurveWindows implements Samples {
  /** The curve's paths, one after another. */
  private readonly nodes: number[] = [];
  private readonly arc: number[] = [];
  private readonly windows: Window[] = [];
  private readonly dofs: number[];

  constructor(
    private readonly system: System,
    curve: string,
    private readonly width: number,
  ) {
    for (const path of curvePaths(system.device.shape.mesh, curve)) {
      this.addPath(path[0] === path[path.length - 1] ? [...path, ...path.slice(1)] : path);
    }
    if (this.windows.length === 0) throw new SolveError(`The curve ${curve} is shorter than its window.`);
    this.dofs = this.nodes.map((node) => system.discretization.dofOf[node]);
  }

  valuesAt(potential: Float64Array): Float64Array {
    const values = new Float64Array(this.windows.length);
    for (let k = 0; k < values.length; k++)
      values[k] = Math.abs(this.dropOver(this.windows[k], potential)) / this.width;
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
      const weight = (weights[k] * Math.sign(this.dropOver(window, potential))) / this.width;
      add(window.from, window.anchor, weight);
      add(window.to, window.anchor, -weight);
    });
    if (partials.nodes) this.addArcDerivatives(byArc, partials.nodes);
  }

  placeOf(sample: number): Point {
    const { index, share } = this.windows[sample].middle;
    const along = (axis: number): number =>
      (1 - share) * this.system.coordinates[2 * this.nodes[index] + axis] +
      share * this.system.coordinates[2 * this.nodes[index + 1] + axis];
    return [along(0), along(1)];
  }

  private addPath(path: number[]): void {
    const arc = arcLengths(this.system.coordinates, path);
    const last = path.length - 1;
    const latest = arc[last] - this.width;
    if (latest < -1e-9 * this.width) return;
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

  private dropOver({ from, to }: Window, potential: Float64Array): number {
    return this.potentialAt(from, potential) - this.potentialAt(to, potential);
  }

  private potentialAt({ index, share }: Station, potential: Float64Array): number {
    return (1 - share) * potential[this.dofs[index]] + share * potential[this.dofs[index + 1]];
  }

  /** A segment's length is part of the arc length of every node after it. */
  private addArcDerivatives(byArc: Float64Array, byCoordinate: Float64Array): void {
    const { nodes, arc } = this;
    const xy = this.system.coordinates;
    let later = 0;
    for (let i = arc.length - 1; i > 0; i--) {
      later = arc[i] === 0 ? 0 : later + byArc[i];
      for (let axis = 0; later !== 0 && axis < 2; axis++) {
        const pull = (later * (xy[2 * nodes[i] + axis] - xy[2 * nodes[i - 1] + axis])) / (arc[i] - arc[i - 1]);
        byCoordinate[2 * nodes[i] + axis] += pull;
        byCoordinate[2 * nodes[i - 1] + axis] -= pull;
      }
    }
  }
}

export const maxTangentialField = defineQuantity({
  doc: "The largest |φ(s) − φ(s + window)| / window along a curve, over all steps.",
  settings: {
    curve: { type: "curve", doc: "The interface." },
    window: { type: "length", above: 0, plausible: [0, 0.2], doc: "The length over which the field is averaged." },
  },
  dimension: "field",
  positive: true,
  maximum: true,
  create: ({ curve, window }, system, sharpness) => new Peak(new CurveWindows(system, curve, window), sharpness),
});
