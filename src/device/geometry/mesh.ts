import type { Point } from "../../base/settings.js";
import { boxAround, cornersOf } from "../../numerics/kernels/routines.js";
import { concatenate } from "../../numerics/sparse/graph.js";

/** Counter-clockwise linear triangles with named groups. Regions may overlap. */
export interface Mesh {
  /** x and y of each node, in metres. */
  coordinates: Float64Array;
  triangles: Int32Array;
  /** The triangles of each region. */
  regions: Map<string, Int32Array>;
  /** The node pairs of each curve. */
  curves: Map<string, Int32Array>;
  /** 1 for a node that is known to lie within a smooth curve, and not at its end. */
  smooth?: Uint8Array;
}

export const MOST_NODES = 1_500_000;

export type Axis = 0 | 1;
export type Dimensions = Record<string, number>;

/** A mesh whose nodes move smoothly with some dimensions while its connectivity stays fixed. */
export interface Shape {
  mesh: Mesh;
  place(dimensions: Dimensions): Float64Array;
  /** The derivative of `place` with respect to one dimension. */
  velocity(dimensions: Dimensions, name: string): Float64Array;
  /** False if `place` is no longer the device at these dimensions. Throws a SolveError if there is no such device. */
  fits?(dimensions: Dimensions): boolean;
  /** The true curves that the mesh follows, if they are known. */
  edgesAt?(dimensions: Dimensions): { curve: (t: number) => Point; names: string[] }[];
  /** The dimensions at which the mesh was made, unless it was given. */
  meshedAt?: Dimensions;
  /** Its finer mesh is itself with split triangles, and not a new one. */
  isSplitWhenFiner?: boolean;
}

/** How the plane becomes a volume: a turn about an axis, or a depth. */
export interface Symmetry {
  /** The coordinate that is the radius; undefined for a planar device. */
  radial: Axis | undefined;
  /** Volume per area (times the radius, if there is one), with all copies. */
  factor: number;
}

export function pointOf(coordinates: Float64Array, node: number): Point {
  return [coordinates[2 * node], coordinates[2 * node + 1]];
}

export function distance(coordinates: Float64Array, a: number, b: number): number {
  return Math.hypot(coordinates[2 * b] - coordinates[2 * a], coordinates[2 * b + 1] - coordinates[2 * a + 1]);
}

/** The integral over a side of the shape function of its end `a`, times the radius if there is one, per length. */
export function girthOf(xy: Float64Array, a: number, b: number, radial: Axis | undefined): number {
  return radial === undefined ? 0.5 : (2 * xy[2 * a + radial] + xy[2 * b + radial]) / 6;
}

export function signedArea(xy: Float64Array, triangles: Int32Array, triangle: number): number {
  const a = 2 * triangles[3 * triangle];
  const b = 2 * triangles[3 * triangle + 1];
  const c = 2 * triangles[3 * triangle + 2];
  return ((xy[b] - xy[a]) * (xy[c + 1] - xy[a + 1]) - (xy[c] - xy[a]) * (xy[b + 1] - xy[a + 1])) / 2;
}

/** The mean over a triangle's corners of one component of an interleaved nodal vector. */
export function centreOf(xy: Float64Array, triangles: Int32Array, triangle: number, axis: Axis): number {
  const at = 3 * triangle;
  return (xy[2 * triangles[at] + axis] + xy[2 * triangles[at + 1] + axis] + xy[2 * triangles[at + 2] + axis]) / 3;
}

export function centrePoint(xy: Float64Array, triangles: Int32Array, triangle: number): Point {
  return [centreOf(xy, triangles, triangle, 0), centreOf(xy, triangles, triangle, 1)];
}

/**
 * The corners of the elements of a region or, if there is none of this name, of a coating on the curve. Each side a–b
 * of that is two flat triangles, a b b and b a a, with half its volume each. So whatever sums or averages over three
 * corners serves for coatings too.
 */
export function cornersOfGroup({ triangles, regions, curves }: Mesh, name: string): Int32Array {
  const members = regions.get(name);
  if (members) return cornersOf(triangles, members);
  const ends = curves.get(name) ?? new Int32Array();
  return new Int32Array(3 * ends.length).map((_, k) => ends[Math.floor(k / 3) ^ Number(k % 3 > 0)]);
}

/** The corners of some regions or coatings: all end to end, and each one's own as a part of them. */
export function cornersIn(mesh: Mesh, names: string[]): { all: Int32Array; each: Int32Array[] } {
  const members = names.map((name) => cornersOfGroup(mesh, name));
  const all = concatenate(members);
  let end = 0;
  const each = members.map(({ length }) => {
    end += length;
    return all.subarray(end - length, end);
  });
  return { all, each };
}

/** For each triangle, the place of its region among these, or −1. */
export function regionIndices({ triangles, regions }: Mesh, names: string[]): Int32Array {
  const regionOf = new Int32Array(triangles.length / 3).fill(-1);
  for (const [index, name] of names.entries()) for (const t of regions.get(name) ?? []) regionOf[t] = index;
  return regionOf;
}

/** The sides of triangles as node pairs. Side k of a triangle joins its corners k and k + 1. */
export function sidesOf(triangles: Int32Array): Int32Array {
  const ends = new Int32Array(2 * triangles.length);
  for (let k = 0; k < triangles.length; k++) {
    ends[2 * k] = triangles[k];
    ends[2 * k + 1] = triangles[k % 3 === 2 ? k - 2 : k + 1];
  }
  return ends;
}

/** The nodes of the curve with this name or, if there is none, of the region. With repeats. */
export function nodesOfGroup(mesh: Mesh, name: string): Int32Array {
  return mesh.curves.get(name) ?? cornersOf(mesh.triangles, mesh.regions.get(name) ?? new Int32Array());
}

/** The range of x and the range of y. */
export function boundsOf(coordinates: Float64Array): [Point, Point] {
  const [left, bottom, right, top] = boxAround(coordinates);
  return [
    [left, right],
    [bottom, top],
  ];
}

export function spanOf(coordinates: Float64Array): number {
  return Math.max(...boundsOf(coordinates).map(([low, high]) => high - low));
}

/** A point for a message. */
export function describePoint(point: Point): string {
  return `(${point.map((value) => Number((1e3 * value).toPrecision(6))).join(", ")}) mm`;
}
