/**
 * How space goes on beyond an open curve. A ray leaves each of the curve's nodes. Where an electrode, an interface, the
 * axis or a mirror line ends on the curve, the ray continues it, and the others fan out evenly between those.
 */

import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { atan2, cos, sin } from "../../numerics/kernels/elementary.js";
import { cross, minus, turnBetween } from "./curve.js";
import { Neighbourhood } from "./curve-sides.js";
import { type Axis, boundsOf, describePoint, type Mesh, nodesOfGroup, pointOf, regionIndices, spanOf } from "./mesh.js";

/** Where the lines that end on a curve do not fix the middle of its fan, this pulls it to the middle of the device. */
const CENTRING = 1e-4;
const PARALLEL = 1e-6;

/** A ray's direction is `base` plus a weighted sum of the places of some nodes, so that it turns with the line that it continues. */
export interface Ray {
  node: number;
  base: Point;
  terms: [node: number, weight: number][];
  /** The conductor that it continues. */
  electrode?: string;
}

/** One connected stretch of open curve, counter-clockwise about the device. A closed one repeats its first ray. */
export interface Opening {
  rays: Ray[];
  /** The region that goes on beyond each side. */
  regions: string[];
  /** Whether its far end is the infinity of space, at 0 V, and not that of a plane, a channel or an endless conductor. */
  isEarthed: boolean;
}

export interface OpenDevice {
  mesh: Mesh;
  /** The names of the open curves, of the regions with a material, and of the electrodes. */
  open: string[];
  regions: string[];
  electrodes: string[];
  radial: Axis | undefined;
}

export const directionOf = ({ base, terms }: Ray, xy: Float64Array): Point =>
  base.map((part, axis) => terms.reduce((sum, [node, weight]) => sum + weight * xy[2 * node + axis], part)) as Point;

/** The point that is nearest to all of some lines, each given by two points. */
function meetingOf(lines: [Point, Point][], middle: Point): Point {
  let [xx, xy, yy, x, y] = [CENTRING, 0, CENTRING, CENTRING * middle[0], CENTRING * middle[1]];
  for (const [from, to] of lines) {
    const [dx, dy] = minus(to, from);
    const [nx, ny] = [-dy / Math.hypot(dx, dy), dx / Math.hypot(dx, dy)];
    const offset = nx * to[0] + ny * to[1];
    [xx, xy, yy, x, y] = [xx + nx * nx, xy + nx * ny, yy + ny * ny, x + nx * offset, y + ny * offset];
  }
  return [(yy * x - xy * y) / (xx * yy - xy * xy), (xx * y - xy * x) / (xx * yy - xy * xy)];
}

class Openings {
  private readonly around: Neighbourhood;
  private readonly electrodeOf = new Map<number, string>();
  private readonly electrodeSides = new Set<number>();
  /** The next node along the open curves, with the material to the left. */
  private readonly next = new Map<number, number>();
  private readonly neighbours = new Map<number, Set<number>>();

  constructor(private readonly device: OpenDevice) {
    const { mesh, open, regions, electrodes } = device;
    const all = Int32Array.from(open.flatMap((name) => [...(mesh.curves.get(name) ?? [])]));
    this.around = new Neighbourhood(mesh, regionIndices(mesh, regions), all);
    for (const name of electrodes) {
      for (const node of nodesOfGroup(mesh, name)) this.electrodeOf.set(node, name);
      const ends = mesh.curves.get(name) ?? new Int32Array();
      for (const [k, node] of ends.entries()) this.electrodeSides.add(this.around.keyOf(node, ends[k ^ 1]));
    }
    for (const name of open) this.addCurve(name);
    for (const node of all) this.neighbours.set(node, new Set());
    mesh.triangles.forEach((node, k) => {
      for (const turn of [1, 2]) this.neighbours.get(node)?.add(mesh.triangles[k - (k % 3) + ((k + turn) % 3)]);
    });
  }

  all(): Opening[] {
    const { next } = this;
    const reached = new Set(next.values());
    const nodes = [...next.keys()].sort((a, b) => a - b);
    const firsts = [...nodes.filter((node) => !reached.has(node)), ...nodes.filter((node) => this.lineAt(node) >= 0)];
    const left = new Set(nodes);
    return [...firsts, ...nodes].flatMap((first) => {
      const path = [first];
      while (left.delete(path[path.length - 1])) path.push(next.get(path[path.length - 1]) as number);
      return path.length > 1 ? [this.openingOf(path)] : [];
    });
  }

  private addCurve(name: string): void {
    const { around, device } = this;
    const { mesh, radial } = device;
    const ends = mesh.curves.get(name) ?? new Int32Array();
    const sides = Array.from(ends, (node, k) => [node, ends[k ^ 1]]).filter(([a, b]) => this.regionLeftOf(a, b) >= 0);
    const rounding = 1e-9 * spanOf(mesh.coordinates);
    const isOnAxis = (node: number): boolean => radial !== undefined && mesh.coordinates[2 * node + radial] < rounding;
    if (sides.length === 0) throw new SolveError(`"${name}" borders no material. Name a curve on the outside of one`);
    for (const [a, b] of sides) {
      const where = describePoint(pointOf(mesh.coordinates, a));
      if (this.regionLeftOf(b, a) >= 0)
        throw new SolveError(`"${name}" has material on both sides at ${where}. Name curves on the outside alone`);
      if (this.electrodeSides.has(around.keyOf(a, b)))
        throw new SolveError(`"${name}" is also an electrode at ${where}. Let it end where the electrode begins`);
      // The axis goes on by itself, so an outline that includes it means the rest.
      if (!isOnAxis(a) || !isOnAxis(b)) this.next.set(a, b);
    }
    if (sides.every((side) => side.every(isOnAxis)))
      throw new SolveError(`"${name}" lies on the axis, which has nothing beyond it. Name the outer curve`);
  }

  private regionLeftOf(from: number, to: number): number {
    return this.around.regionOf[this.around.leftOf(from, to) ?? -1] ?? -1;
  }

  /** The last node but one of the line that ends at a node of the open curve, or −1. */
  private lineAt(node: number): number {
    const isOpen = (other: number): boolean => this.next.get(node) === other || this.next.get(other) === node;
    const others = [...(this.neighbours.get(node) ?? [])].filter((other) => !isOpen(other));
    return (
      others.find((other) => this.regionLeftOf(node, other) < 0 !== this.regionLeftOf(other, node) < 0) ??
      others.find((other) => this.electrodeSides.has(this.around.keyOf(node, other))) ??
      others.find((other) => this.regionLeftOf(node, other) !== this.regionLeftOf(other, node)) ??
      -1
    );
  }

  private openingOf(path: number[]): Opening {
    const { mesh, regions, radial } = this.device;
    const xy = mesh.coordinates;
    const inner = path.map((node) => this.lineAt(node));
    const held = [...path.keys()].filter((i) => inner[i] >= 0);
    const lineOf = (i: number): [Point, Point] => [pointOf(xy, inner[i]), pointOf(xy, path[i])];
    const stepOf = (i: number): Point => minus(lineOf(i)[1], lineOf(i)[0]);
    const centre = meetingOf(held.map(lineOf), boundsOf(xy).map(([low, high]) => (low + high) / 2) as Point);
    const spokes = path.map((node) => minus(pointOf(xy, node), centre));
    const angles = [atan2(spokes[0][1], spokes[0][0])];
    for (let i = 1; i < path.length; i++) angles.push(angles[i - 1] + turnBetween(spokes[i - 1], spokes[i]));

    const turnAt = (i: number): number => (inner[i] < 0 ? angles[i] : angles[i] + turnBetween(spokes[i], stepOf(i)));
    const turn = turnAt(path.length - 1) - turnAt(0);
    // In a channel, a disturbance dies away within the channel's width.
    const width = spanOf(Float64Array.from(spokes.flat()));
    const lengths = spokes.map((spoke) => Math.max(Math.hypot(...spoke), width * (1 - turn / (Math.PI / 2))));

    const rays = path.map((node, i): Ray => {
      const [before, after] = [held.findLast((k) => k <= i), held.find((k) => k >= i)];
      if (before === undefined || after === undefined) return { node, base: spokes[i], terms: [] };
      const share = before === after ? 0 : (angles[i] - angles[before]) / (angles[after] - angles[before]);
      const ends = [before, after].map((k, end) => ({ k, weight: end ? share : 1 - share }));
      const angle = ends.reduce((sum, { k, weight }) => sum + weight * turnBetween(spokes[k], stepOf(k)), angles[i]);
      const terms = ends.flatMap(({ k, weight }): Ray["terms"] => {
        const stretch = (weight * lengths[k]) / Math.hypot(...stepOf(k));
        return [
          [path[k], stretch],
          [inner[k], -stretch],
        ];
      });
      const wanted = [cos(angle), sin(angle)].map((part) => part * lengths[i]) as Point;
      const base = minus(wanted, directionOf({ node, base: [0, 0], terms }, xy));
      return { node, base, terms, electrode: inner[i] >= 0 ? this.electrodeOf.get(node) : undefined };
    });
    if (path[0] === path[path.length - 1]) rays[rays.length - 1] = rays[0];

    const directions = rays.map((ray) => directionOf(ray, xy));
    this.checkFan(path, directions);
    const isAlongAxis = (own: Point): boolean => Math.abs(own[radial as Axis]) < PARALLEL * Math.hypot(...own);
    return {
      rays,
      regions: path.slice(1).map((node, i) => regions[this.regionLeftOf(path[i], node)]),
      isEarthed:
        radial !== undefined &&
        turn > PARALLEL &&
        rays.every(({ electrode }, i) => electrode === undefined || isAlongAxis(directions[i])),
    };
  }

  /** The rays must leave the device, and meet neither each other nor the axis. */
  private checkFan(path: number[], directions: Point[]): void {
    const { mesh, radial } = this.device;
    for (let i = 1; i < path.length; i++) {
      const [from, to] = [path[i - 1], path[i]].map((node) => pointOf(mesh.coordinates, node));
      const own = [directions[i - 1], directions[i]];
      const leaves = own.every(
        (ray) => cross(ray, minus(to, from)) > PARALLEL * Math.hypot(...ray) * Math.hypot(...minus(to, from)),
      );
      const parts = turnBetween(own[0], own[1]) > -PARALLEL;
      const keepsOffAxis = radial === undefined || own.every((ray) => ray[radial] > -PARALLEL * Math.hypot(...ray));
      if (!(leaves && parts && keepsOffAxis))
        throw new SolveError(
          `space cannot go on beyond ${describePoint(from)}. Draw the open curve as a box or an arc about the device, from end to end, and let the lines that end on it run parallel or apart`,
        );
    }
  }
}

/** Throws a SolveError if space cannot go on beyond these curves. */
export const openingsOf = (device: OpenDevice): Opening[] => new Openings(device).all();
