import type { Point } from "../../base/settings.js";
import { extent, maxAbs, quantile, sumOf } from "../../base/vectors.js";
import { gapBetween } from "../../device/geometry/curve.js";
import { boundsOf, pointOf, signedArea, spanOf } from "../../device/geometry/mesh.js";
import { outlineOf } from "../../device/geometry/paths.js";
import { type Drawing, unpackIntegers, unpackReals } from "../../formats/run/fields.js";
import {
  connectedParts,
  innerProduct,
  meansAtCorners,
  meansAtNodes,
  trianglesNear,
} from "../../numerics/kernels/routines.js";
import type { Panel, Picture } from "../document.js";
import { spacingsOf } from "./spacing.js";

export const [COATING_COLOUR, OPEN_COLOUR] = ["#ff4fc3", "#7fdcff"];
/** A part that is so many times longer than wide is stretched across. */
const SLENDER = 12;
/** So many conductors are a stack, if each is within this share of the view from the next. */
const STACK = { fewest: 4, spacing: 1 / 150 };

export function axesOf(radial: Drawing["radial"], turned: boolean): Pick<Picture, "x" | "y"> {
  const names = radial === undefined ? ["x", "y"] : radial === 0 ? ["r", "z"] : ["z", "r"];
  const [x, y] = (turned ? names.reverse() : names).map((name) => ({ label: `${name} (mm)` }));
  return { x, y };
}

/** A drawing in millimetres, turned so that its long side is level. */
export class DrawingSheet {
  readonly xy: Float64Array;
  readonly triangles: Int32Array;
  readonly regionOf: Int32Array;
  readonly axes: Pick<Picture, "x" | "y">;
  readonly lines: NonNullable<Panel["lines"]>;
  private fans: number[][] | undefined;
  private junctions: Map<number, string> | undefined;

  constructor(
    readonly drawing: Drawing,
    readonly turned: boolean,
  ) {
    const coordinates = unpackReals(drawing.coordinates);
    this.xy = coordinates.map((_, k) => 1e3 * coordinates[turned ? k ^ 1 : k]);
    this.triangles = unpackIntegers(drawing.triangles);
    this.regionOf = unpackIntegers(drawing.regionOf);
    this.axes = axesOf(drawing.radial, turned);
    const conductors = drawing.electrodes.map(({ ends }) => unpackIntegers(ends));
    const spacings = spacingsOf(this.xy, conductors);
    this.lines = [
      { ends: outlineOf(this.xy.length / 2, this.triangles, this.regionOf), colour: "#9a9a9a", width: 1.5 },
      ...conductors.map((ends, k) => ({ ends, colour: "#000000", width: 3.5, spacing: spacings[k] })),
      ...(drawing.coatings ?? []).map(({ ends }) => ({
        ends: unpackIntegers(ends),
        colour: COATING_COLOUR,
        width: 3.5,
      })),
      ...(drawing.open ?? []).map(({ ends }) => ({ ends: unpackIntegers(ends), colour: OPEN_COLOUR, width: 3.5 })),
    ];
  }

  /** For a caption: what its coloured lines are. */
  get key(): string {
    const { coatings, open } = this.drawing;
    return `${coatings ? " Coatings are pink." : ""}${open ? " Space goes on beyond the light blue edges." : ""}`;
  }

  place([x, y]: Point): Point {
    return this.turned ? [1e3 * y, 1e3 * x] : [1e3 * x, 1e3 * y];
  }

  /** The coordinates of the corners of the triangles that `chosen` holds for. */
  cornersWhere(chosen: (triangle: number) => boolean, xy: Float64Array = this.xy): Float64Array {
    const nodes = this.triangles.filter((_, k) => chosen(Math.floor(k / 3)));
    return new Float64Array(2 * nodes.length).map((_, k) => xy[2 * nodes[k >> 1] + (k & 1)]);
  }

  /** The whole device or, if one region such as the air fills most of it, the surroundings of the others and of small conductors. */
  get view(): Panel["view"] {
    const whole = boundsOf(this.xy);
    const areas = this.drawing.regions.map(() => 0);
    this.regionOf.forEach((region, t) => {
      areas[region] += Math.abs(signedArea(this.xy, this.triangles, t));
    });
    const largest = areas.indexOf(Math.max(...areas));
    if (areas.length < 2 || areas[largest] < 0.9 * areas.reduce((sum, area) => sum + area)) return whole;
    const solids = this.cornersWhere((t) => this.regionOf[t] !== largest);
    const span = spanOf(solids);
    // An enclosure or a ground plane is larger.
    const fittings = this.lines
      .slice(1, 1 + this.drawing.electrodes.length)
      .map(({ ends }) => Float64Array.from(Array.from(ends).flatMap((node) => pointOf(this.xy, node))))
      .filter((own) => spanOf(own) > 0 && spanOf(own) < 0.5 * span);
    const bounds = [solids, ...fittings].map(boundsOf);
    const inner = [0, 1].map((axis) => extent(bounds.flatMap((own) => own[axis])));
    const margin = 0.12 * span;
    return inner.map(([low, high], axis) => [
      Math.max(whole[axis][0], low - margin),
      Math.min(whole[axis][1], high + margin),
    ]) as Panel["view"];
  }

  /** The coordinates of the conductors that lie too close together to be told apart in the view, as a bushing's foils do. */
  get stack(): number[] {
    const closest = STACK.spacing * Math.max(...this.view.map(([low, high]) => high - low));
    const close = this.lines.filter(({ spacing }) => spacing && Math.hypot(...spacing) < closest);
    if (close.length < STACK.fewest) return [];
    const points = close.map(({ ends }) => Array.from(ends).flatMap((node) => pointOf(this.xy, node)));
    // The conductor or the flange beside a stack is close to it too, and reaches far across.
    const widths = points.map((own) => Math.min(...boundsOf(Float64Array.from(own)).map(([low, high]) => high - low)));
    const widest = 2 * quantile(widths, 0.5) + closest;
    return points.filter((_, k) => widths[k] <= widest).flat();
  }

  get isCropped(): boolean {
    return String(this.view) !== String(boundsOf(this.xy));
  }

  /** Each node's mean over the triangles about it that have a value, by area. */
  atNodes(values: Float64Array): Float64Array {
    return meansAtNodes(this.xy, this.triangles, values);
  }

  /** Values of triangles as a smooth field: at each corner, the mean about its node within its own region. */
  recovered(values: Float64Array): Pick<Panel, "xy" | "triangles" | "values" | "nodal"> {
    const { xy, triangles, regionOf } = this;
    const corners = meansAtCorners(xy, triangles, values, regionOf);
    this.fans ??= this.fansAtConductors();
    for (const fan of this.fans) {
      const areas = fan.map((k) => Math.abs(signedArea(xy, triangles, (k / 3) | 0)));
      const mean =
        innerProduct(
          areas,
          fan.map((k) => values[(k / 3) | 0]),
        ) / sumOf(areas);
      for (const k of fan) corners[k] = mean;
    }
    return { xy, triangles, values: corners, nodal: "corners" };
  }

  /** The corners at each node of a conductor, in groups that neither it nor an interface parts. The field jumps across a foil. */
  private fansAtConductors(): number[][] {
    const { triangles, regionOf } = this;
    const count = this.xy.length / 2;
    const ends = this.drawing.electrodes.flatMap((electrode) => [...unpackIntegers(electrode.ends)]);
    const [nodes, walls] = [new Set(ends), new Set(ends.map((node, k) => node * count + ends[k ^ 1]))];
    const cornerAtSide = new Map<number, number>();
    const [joined, corners]: number[][] = [[], []];
    for (let k = 0; k < triangles.length; k++) {
      if (!nodes.has(triangles[k])) continue;
      corners.push(k);
      for (const turn of [1, 2]) {
        const side = triangles[k] * count + triangles[k - (k % 3) + ((k + turn) % 3)];
        const other = cornerAtSide.get(side) ?? k;
        if (!walls.has(side) && regionOf[(other / 3) | 0] === regionOf[(k / 3) | 0]) joined.push(k, other);
        cornerAtSide.set(side, k);
      }
    }
    const fans = new Map<number, number[]>();
    const fanOf = connectedParts(triangles.length, joined, 2);
    for (const k of corners) fans.set(fanOf[k], [...(fans.get(fanOf[k]) ?? []), k]);
    return [...fans.values()];
  }

  /** The triangles at a point or right beside it. */
  trianglesAt(point: Point): Int32Array {
    return trianglesNear(this.xy, this.triangles, ...point, 1e-6 * maxAbs(this.xy));
  }

  /** The nodes where a conductor meets two materials, each with a text that tells which these are. */
  get triplePoints(): Map<number, string> {
    this.junctions ??= new Map(this.findTriplePoints());
    return this.junctions;
  }

  /** Where this design has the triple point that another, perhaps on another mesh, has at `node`. */
  partnerOf(node: number, other: DrawingSheet): Point {
    const [own, theirs] = [this, other].map(({ triplePoints }) =>
      [...triplePoints.keys()].filter((alike) => triplePoints.get(alike) === other.triplePoints.get(node)),
    );
    const pairs = theirs.flatMap((from) =>
      own.map((to) => ({ from, to, gap: gapBetween(pointOf(other.xy, from), pointOf(this.xy, to)) })),
    );
    // The closest pairs are made first, so that a point that moved far does not take one that stayed.
    const partners = new Map<number, number>();
    for (const { from, to } of pairs.sort((a, b) => a.gap - b.gap))
      if (!partners.has(from) && ![...partners.values()].includes(to)) partners.set(from, to);
    const partner = partners.get(node);
    return partner === undefined ? pointOf(other.xy, node) : pointOf(this.xy, partner);
  }

  private findTriplePoints(): [number, string][] {
    const first = new Int32Array(this.xy.length / 2).fill(-1);
    const mixed = new Map<number, Set<number>>();
    this.triangles.forEach((node, k) => {
      const region = this.regionOf[Math.floor(k / 3)];
      if (first[node] < 0) first[node] = region;
      else if (first[node] !== region) mixed.set(node, (mixed.get(node) ?? new Set([first[node]])).add(region));
    });
    // Along a foil between two materials only its ends count, where the field is singular.
    return this.drawing.electrodes.flatMap(({ name, ends }) => {
      const pairs = unpackIntegers(ends);
      const mixedNeighbours = (node: number): number =>
        pairs.filter((end, k) => end === node && mixed.has(pairs[k ^ 1])).length;
      return [...new Set(pairs)]
        .filter((node) => mixed.has(node) && mixedNeighbours(node) < 2)
        .map((node): [number, string] => [node, String([name, [...(mixed.get(node) ?? [])].sort()])]);
    });
  }
}

export function sheetsOf(drawings: Drawing[]): DrawingSheet[] {
  const [[left, right], [bottom, top]] = new DrawingSheet(drawings[0], false).view;
  return drawings.map((drawing) => new DrawingSheet(drawing, top - bottom > 1.2 * (right - left)));
}

export function padded(views: Panel["view"][]): Panel["view"] {
  const [x, y] = [0, 1].map((axis) => extent(views.flatMap((view) => view[axis])));
  const margin = 0.008 * Math.max(x[1] - x[0], y[1] - y[0]);
  return [x, y].map(([low, high]) => [low - margin, high + margin]) as Panel["view"];
}

/** A view of a part of a device. `note` is for its caption. */
export interface Framing {
  view: Panel["view"];
  trueShape: boolean;
  note: string;
}

/** Some bounds with their surroundings, as far as the `whole` device has any. */
export function framing(bounds: Panel["view"], whole: Panel["view"]): Framing {
  const sizes = bounds.map(([low, high]) => high - low);
  const [short, long] = extent(sizes);
  const trueShape = !(long > SLENDER * short && short > 1e-4 * long);
  const view = bounds.map(([low, high], axis) => {
    const margin = trueShape ? 0.2 * (long || whole[axis][1] - whole[axis][0]) : 0.12 * sizes[axis];
    const rim = 0.1 * margin;
    return [Math.max(low - margin, whole[axis][0] - rim), Math.min(high + margin, whole[axis][1] + rim)];
  }) as Panel["view"];
  return { view, trueShape, note: trueShape ? "" : " The two axes are not drawn to the same scale." };
}
