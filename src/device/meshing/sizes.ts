/**
 * The sizes of a mesh that does not adapt. Rules look at the outline alone: at curvature, the width of each face,
 * singular points and what is measured. Each puts a wanted size at some place, and sizes grow with the distance from
 * all those places.
 */

import type { Point } from "../../base/settings.js";
import { clamp, maxAbs, sumOf, times } from "../../base/vectors.js";
import {
  type Curve,
  gapBetween,
  minus,
  normalOf,
  stationsOf,
  tangentOf,
  turnBetween,
  wayToSegment,
} from "../geometry/curve.js";
import { type Axis, spanOf } from "../geometry/mesh.js";
import { type Edge, type Outline, type Spoke, spokesOf } from "../geometry/outline.js";
import { NearTree } from "./near-tree.js";
import { checkCurves } from "./node-count.js";

/** What the mesher is told of the physics. */
export interface Demands {
  conductors: string[];
  nonlinear: string[];
  coatings?: string[];
  /** By curve, the length over which its field is averaged; 0 if it is read point by point. */
  windows: Record<string, number>;
  /** By region, the radius over which its field is averaged. */
  discs: Record<string, number>;
  spots: { point: Point; size: number }[];
  radial?: Axis;
  /** Divides all sizes. */
  refinement: number;
}

/** The wanted length of an element's side. */
export type SizeField = (x: number, y: number) => number;

/** How fast sizes grow with distance, and the largest as a share of the device. */
const [GROWTH, LARGEST] = [0.22, 1 / 20];
/** The field on a curve is only as right as that in the space before it, so sizes grow more slowly from there. */
const GROWTH_FROM_READ = 0.09;
/** The angle that one side may turn through: on a curve whose field is read, on a conductor, and elsewhere. */
const TURN = { read: 0.028, conductor: 0.08, other: 0.15 };
/** The turn about the axis is exact, so only the field's decay needs resolving, and elements may be this much larger. */
const AROUND_AXIS = 2;
/** The elements across a layer. */
/** The least number of elements along an edge with a coating. */
const ALONG_COATING = 40;
const ACROSS = { nonlinear: 2.5, linear: 1.2 };
/** How many times smaller elements are at a point where the field is singular, strongly or weakly. */
const SINGULAR = { strong: 24, weak: 4 };
/** And smaller again at a strong one on a curve with a window, whose mean field errs in proportion to their size. */
const IN_WINDOW = 4;
/** A layer is not resolved below this share of the device, or it would take too many nodes. */
const THINNEST = 1e-4;
/** Once the edges have asked for so many sizes, all of them are looked over, each in so many stretches. */
const SURVEY = { after: 20_000, stretches: 24 };

class Sizer {
  readonly sources: Demands["spots"] = [];
  /** Those on a bent curve whose field is read. */
  readonly read: Demands["spots"] = [];
  readonly span: number;
  private readonly sides: { edge: number; ends: [Point, Point] }[];
  private readonly lengths: number[];
  private readonly tree: NearTree;

  constructor(
    private readonly outline: Outline,
    private readonly demands: Demands,
  ) {
    const polygons = outline.edges.map(({ curve }) => stationsOf(curve, 0.02).map(curve));
    this.sides = polygons.flatMap((points, edge) =>
      points.slice(1).map((to, i) => ({ edge, ends: [points[i], to] as [Point, Point] })),
    );
    this.lengths = polygons.map((points) => points.slice(1).reduce((sum, to, i) => sum + gapBetween(points[i], to), 0));
    this.tree = new NearTree(this.sides.map(({ ends }) => ends));
    this.span = spanOf(Float64Array.from(polygons.flat(2)));
  }

  addEdge(index: number): void {
    const { curve } = this.outline.edges[index];
    const ruleAt = this.rulesOf(index);
    for (let t = 0; t <= 1; ) {
      const { size, read } = ruleAt(t);
      this.sources.push({ point: curve(t), size });
      if (read) this.read.push({ point: curve(t), size: read });
      t = t === 1 ? 2 : Math.min(1, t + (0.7 * size) / Math.hypot(...tangentOf(curve, t)));
    }
  }

  /** The least number of nodes on an edge, from a few places. Those are uneven, so that they do not keep step with a pattern. */
  leastNodesOn(index: number): number {
    const { curve } = this.outline.edges[index];
    const ruleAt = this.rulesOf(index);
    const stations = times(SURVEY.stretches + 1, (k) => (k + ((k * k * Math.SQRT2) % 1)) / (SURVEY.stretches + 1));
    const sizes = stations.map((t) => ruleAt(t).size / this.demands.refinement);
    return sumOf(
      times(
        SURVEY.stretches,
        (k) => gapBetween(curve(stations[k]), curve(stations[k + 1])) / Math.max(sizes[k], sizes[k + 1]),
      ),
    );
  }

  /** The size that an edge asks for at some t and, if it is bent and its field is read, the size for the space before it. */
  private rulesOf(index: number): (t: number) => { size: number; read?: number } {
    const { demands, outline } = this;
    const edge = outline.edges[index];
    const { curve, names, faces } = edge;
    const window = Math.min(...names.map((name) => demands.windows[name] ?? Infinity));
    const turn = window === 0 ? TURN.read : this.conducts(edge) ? TURN.conductor : TURN.other;
    const cap = Math.min(
      LARGEST * this.span,
      this.lengths[index] / (this.isCoated(edge) ? ALONG_COATING : 1),
      Math.max((window || Infinity) / 2, this.span / 1500),
    );
    const disc = this.discBeside(edge);
    return (t) => {
      const radius = radiusOf(curve, t);
      const hoop = Math.max(this.hoopRadiusOf(curve, t), this.span / 200);
      const bent = Math.min(radius, hoop);
      let size = Math.min(cap, turn * radius, AROUND_AXIS * turn * hoop, Math.max(disc, (turn * bent) / 3));
      faces.forEach((face, side) => {
        if (!this.isFilled(face)) return;
        const isNonlinear = outline.faces[face].some((name) => demands.nonlinear.includes(name));
        const across = (isNonlinear ? ACROSS.nonlinear : ACROSS.linear) * (window === 0 ? 2 : 1);
        size = Math.min(size, this.sizeForGap(index, t, side, across, size));
      });
      size = Math.max(size, 1e-3 * THINNEST * this.span);
      return { size, read: window === 0 && bent < this.span ? Math.max(size, turn * bent) : undefined };
    };
  }

  /** `around` is the size that the edges ask for there. */
  addVertex(point: Point, spokes: Spoke[], around: number): void {
    const edges = spokes.map(({ edge }) => this.outline.edges[edge]);
    const others = (side: number): number =>
      spokes.some(({ edge }) => edge === this.sides[side].edge)
        ? Infinity
        : wayToSegment(...this.sides[side].ends, point)[0];
    const clear = Math.max(THINNEST * this.span, this.tree.least(...point, Infinity, others));
    const strength = this.singularityAt(spokes);
    const windows = edges.flatMap((edge) => [
      this.discBeside(edge),
      ...edge.names.map((name) => this.demands.windows[name] || Infinity),
    ]);
    const isRead = strength === "strong" && edges.some(({ names }) => names.some((name) => this.demands.windows[name]));
    const size = strength ? Math.min(around, clear, ...windows) / SINGULAR[strength] / (isRead ? IN_WINDOW : 1) : clear;
    this.sources.push({ point, size: Math.max(size, 0.05 * THINNEST * this.span) });
  }

  /** The field is singular at a triple point, at a corner that juts out, and where a conductor ends on a wide angle. */
  private singularityAt(spokes: Spoke[]): keyof typeof SINGULAR | undefined {
    const { edges } = this.outline;
    const isWall = ({ edge }: Spoke): boolean =>
      this.conducts(edges[edge]) || !edges[edge].faces.every((face) => this.isFilled(face));
    const angleAfter = (k: number): number =>
      (spokes[(k + 1) % spokes.length].angle - spokes[k].angle + 2 * Math.PI) % (2 * Math.PI) || 2 * Math.PI;
    const onConductor = spokes.some(({ edge }) => this.conducts(edges[edge]));
    if (onConductor && !spokes.every(isWall)) return "strong";
    const excess = Math.max(
      ...spokes.map(({ edge, end }, k) => {
        const isMixed = this.conducts(edges[edge]) !== this.conducts(edges[spokes[(k + 1) % spokes.length].edge]);
        return this.isFilled(edges[edge].faces[end]) ? angleAfter(k) / (isMixed ? Math.PI / 2 : Math.PI) : 0;
      }),
    );
    if (excess > 1.2 && onConductor) return "strong";
    return excess > 1.08 || spokes.length > 2 ? "weak" : undefined;
  }

  /** The size that the width of the face on one side of an edge asks for. */
  private sizeForGap(edge: number, t: number, side: number, across: number, limit: number): number {
    const { edges, vertices } = this.outline;
    const point = edges[edge].curve(t);
    const [nx, ny] = normalOf(edges[edge].curve, t).map((part) => (side === 0 ? part : -part));
    const width = this.tree.least(...point, limit * across, (item) => {
      const [gap, dx, dy] = wayToSegment(...this.sides[item].ends, point);
      const other = this.sides[item].edge;
      if (!(dx * nx + dy * ny > 0.7 * gap) || (other === edge && gap < 0.02 * radiusOf(edges[edge].curve, t)))
        return Infinity;
      const shared = other === edge ? [] : edges[other].ends.filter((vertex) => edges[edge].ends.includes(vertex));
      if (shared.length === 0) return gap;
      // A wedge narrows to nothing, so towards its tip sizes follow the distance from there.
      const fromTip = Math.min(...shared.map((vertex) => gapBetween(point, vertices[vertex])));
      return gap > 0.5 * fromTip
        ? Infinity
        : Math.max(gap, 0.1 * across * fromTip, (across * this.lengths[edge]) / 200);
    });
    return Math.max(width / across, THINNEST * this.span);
  }

  /** The other radius of curvature that a surface has by turning about the axis. */
  private hoopRadiusOf(curve: Curve, t: number): number {
    const { radial } = this.demands;
    if (radial === undefined || curve(0.5)[radial] < 1e-9 * this.span) return Infinity;
    const within = clamp(t, 0.01, 0.99);
    return curve(within)[radial] / Math.abs(normalOf(curve, within)[radial]);
  }

  private regionsBeside({ faces }: Edge): string[] {
    return faces.flatMap((face) => this.outline.faces[face]);
  }

  private conducts(edge: Edge): boolean {
    return [...edge.names, ...this.regionsBeside(edge)].some((name) => this.demands.conductors.includes(name));
  }

  private isCoated({ names }: Edge): boolean {
    return names.some((name) => this.demands.coatings?.includes(name));
  }

  private isFilled(face: number): boolean {
    const names = this.outline.faces[face];
    return names.length > 0 && !names.some((name) => this.demands.conductors.includes(name));
  }

  private discBeside(edge: Edge): number {
    return Math.min(...this.regionsBeside(edge).map((name) => this.demands.discs[name] ?? Infinity));
  }
}

function radiusOf(curve: Curve, t: number): number {
  const [before, after] = [minus(curve(t), curve(t - 1e-3)), minus(curve(t + 1e-3), curve(t))];
  return Math.hypot(...after) / Math.abs(turnBetween(before, after));
}

/** Sizes that grow with the distance from some places, up to a cap. */
export function gradedSizes(sources: Demands["spots"], growth: number, cap: SizeField): SizeField {
  if (sources.length === 0) return cap;
  const [xs, ys, sizes] = [
    sources.map(({ point }) => point[0]),
    sources.map(({ point }) => point[1]),
    sources.map(({ size }) => size),
  ];
  const tree = new NearTree(
    sources.map(({ point }) => [point, point]),
    growth,
    sizes,
  );
  return (x, y) =>
    tree.least(x, y, cap(x, y), (k) => sizes[k] + growth * Math.sqrt((xs[k] - x) ** 2 + (ys[k] - y) ** 2));
}

/** Sizes from curvature, thin layers, singular points and what is measured. Every edge must border a meshed face. */
export function sizeFieldOf(outline: Outline, demands: Demands): SizeField {
  const sizer = new Sizer(outline, demands);
  const largest = (): number => LARGEST * sizer.span;
  let isSurveyed = false;
  for (let edge = 0; edge < outline.edges.length; edge++) {
    sizer.addEdge(edge);
    if (isSurveyed || sizer.sources.length < SURVEY.after) continue;
    // Following many thin layers takes minutes by itself.
    const counts = outline.edges.map((_, own) => sizer.leastNodesOn(own));
    checkCurves(sumOf(counts), outline.edges[counts.indexOf(maxAbs(counts))].curve(0.5));
    isSurveyed = true;
  }
  const alongEdges = gradedSizes(sizer.sources, GROWTH, largest);
  spokesOf(outline.vertices, outline.edges).forEach((spokes, vertex) => {
    const point = outline.vertices[vertex];
    if (spokes.length > 0) sizer.addVertex(point, spokes, alongEdges(...point));
  });
  const sizeAt = gradedSizes(
    [...sizer.sources, ...demands.spots],
    GROWTH,
    gradedSizes(sizer.read, GROWTH_FROM_READ, largest),
  );
  return (x, y) => sizeAt(x, y) / demands.refinement;
}
