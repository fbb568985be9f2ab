/**
 * Meshes an outline by constrained Delaunay triangulation. The edges are divided first, by the wanted sizes, and are
 * never split again. Circumcentres of triangles that are too large then fill the faces, round by round, and the inner
 * nodes are smoothed.
 */

import { SolveError } from "../../base/errors.js";
import {
  boundsOf,
  centrePoint,
  describePoint,
  distance,
  type Mesh,
  MOST_NODES,
  signedArea,
  spanOf,
} from "../geometry/mesh.js";
import { isMeshed, type Outline } from "../geometry/outline.js";
import { boundaryStations } from "./boundary.js";
import { circumcentres } from "./interior.js";
import type { Tensor } from "./metric.js";
import { checkForecast, forecastOn, inMillions, TooManyNodes } from "./node-count.js";
import { type Demands, type SizeField, sizeFieldOf } from "./sizes.js";
import { Triangulation, type Wall } from "./triangulation.js";

/** The points of a frame about the device come first, so that no wall lies on the hull. */
const FRAME = 4;
const MOST_ROUNDS = 80;
/** Filling stops once a round adds less than this share of the points. */
const FILLED = 0.002;
/** From this refinement on, a mesh is first made at a low one, which costs little beside it and foretells its nodes. */
const PILOT = { from: 2, refinement: 0.25 };

/** The nodes along one edge of an outline, and the t of each. */
export interface Seam {
  edge: number;
  nodes: number[];
  stations: number[];
}

/** The triangles in an outline's faces. It is plain data, so that it can be stored and sent to another thread. */
export interface Tiling {
  /** x and y of each node. */
  points: number[];
  /** Three nodes for each triangle, counter-clockwise, and its face. */
  corners: number[];
  faces: number[];
  seams: Seam[];
  /** If it was made to a metric, that at each node. */
  metrics?: Tensor[];
}

export interface Meshed {
  mesh: Mesh;
  seams: Seam[];
}

/** Fills the walls with points of the wanted spacing. */
function filled(points: number[], walls: Wall[], sizeAt: SizeField): [Float64Array, Triangulation] {
  const fixed = points.length / 2;
  const sizes: number[] = [];
  let xy = Float64Array.from(points);
  let triangulation = new Triangulation(xy, walls);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (let node = sizes.length; 2 * node < xy.length; node++) sizes.push(sizeAt(xy[2 * node], xy[2 * node + 1]));
    const added = circumcentres(xy, sizes, triangulation);
    if (added.length === 0) break;
    if (sizes.length + added.length / 2 - FRAME > MOST_NODES)
      throw new TooManyNodes(`over ${inMillions(MOST_NODES)}`, "Lower geometry.refinement");
    const grown = new Float64Array(xy.length + added.length);
    grown.set(xy);
    grown.set(added, xy.length);
    xy = grown;
    triangulation = new Triangulation(xy, walls);
    if (added.length < FILLED * xy.length && round > 8) break;
  }
  for (let pass = 0; pass < 3; pass++) triangulation.smooth(xy, fixed);
  triangulation = new Triangulation(xy, walls);
  for (let pass = 0; pass < 2; pass++) triangulation.smooth(xy, fixed);
  return [xy, triangulation];
}

/** Throws if the sizes that are demanded would give far too many nodes. */
function checkedSizes(outline: Outline, demands: Demands): SizeField {
  const { refinement } = demands;
  const sizeAt = sizeFieldOf(outline, demands);
  if (refinement < PILOT.from) return sizeAt;
  let pilot: Tiling;
  try {
    pilot = tile(outline, () => (x, y) => (sizeAt(x, y) * refinement) / PILOT.refinement);
  } catch (error) {
    // Curves that run close may defeat a coarse mesh, and yet not a fine one.
    if (error instanceof SolveError && !(error instanceof TooManyNodes)) return sizeAt;
    throw error;
  }
  checkForecast(forecastOn(pilot, sizeAt), refinement);
  return sizeAt;
}

/** A mesh of an outline's regions. Without demands, it has no inner nodes, and serves for a picture. */
export function meshOutline(outline: Outline, demands?: Demands): Meshed {
  const none = { conductors: [], nonlinear: [], windows: {}, discs: {}, spots: [], refinement: 1 };
  return meshOf(
    outline,
    tile(outline, (own) => checkedSizes(own, demands ?? none), demands !== undefined),
  );
}

/** `sizesFor` is given the outline without the edges that border no region. */
export function tile(whole: Outline, sizesFor: (outline: Outline) => SizeField, fills: boolean = true): Tiling {
  const kept = whole.edges.flatMap((edge, index) => (isMeshed(whole, edge) ? [index] : []));
  const outline = { ...whole, edges: kept.map((index) => whole.edges[index]) };
  const sizeAt = sizesFor(outline);
  const points = new Array<number>(2 * FRAME).fill(0);
  const add = (point: number[]): number => points.push(...point) / 2 - 1;
  const nodeOf: number[] = [];
  const seams = boundaryStations(outline, sizeAt).map((stations, k): Seam => {
    const { ends, curve } = outline.edges[k];
    for (const vertex of ends) nodeOf[vertex] ??= add(outline.vertices[vertex]);
    return {
      edge: kept[k],
      stations,
      nodes: stations.map((t) => (t === 0 || t === 1 ? nodeOf[ends[t]] : add(curve(t)))),
    };
  });
  const onBoundary = Float64Array.from(points.slice(2 * FRAME));
  const [[[left, right], [bottom, top]], span] = [boundsOf(onBoundary), spanOf(onBoundary)];
  const [x0, x1, y0, y1] = [left - span, right + span, bottom - span, top + span];
  points.splice(0, 2 * FRAME, x0, y0, x1, y0, x1, y1, x0, y1);
  const walls = seams.flatMap(({ edge, nodes }) => {
    const faces = whole.edges[edge].faces.map((face) => (whole.faces[face].length > 0 ? face : -1)) as Wall["faces"];
    return nodes.slice(1).map((to, i) => ({ from: nodes[i], to, faces }));
  });
  const [xy, { triangles, faceOf }] = filled(points, walls, fills ? sizeAt : () => Infinity);
  for (const seam of seams) seam.nodes = seam.nodes.map((node) => node - FRAME);
  const tiling: Tiling = { points: Array.from(xy.subarray(2 * FRAME)), corners: [], faces: [], seams };
  faceOf.forEach((face, t) => {
    if (face < 0) return;
    tiling.faces.push(face);
    tiling.corners.push(triangles[3 * t] - FRAME, triangles[3 * t + 2] - FRAME, triangles[3 * t + 1] - FRAME);
  });
  return tiling;
}

/** A tiling with the names of its outline's regions and curves. */
export function meshOf({ edges, faces }: Outline, { points, corners, faces: faceOf, seams }: Tiling): Meshed {
  const coordinates = Float64Array.from(points);
  const [regions, curves] = [new Map<string, number[]>(), new Map<string, number[]>()];
  const listIn = (groups: Map<string, number[]>, name: string): number[] =>
    groups.get(name) ?? (groups.set(name, []).get(name) as number[]);
  const lists = faces.map((names) => names.map((name) => listIn(regions, name)));
  faceOf.forEach((face, t) => {
    for (const list of lists[face]) list.push(t);
  });
  const smooth = new Uint8Array(coordinates.length / 2);
  for (const { edge, nodes } of seams) {
    for (let i = 1; i < nodes.length; i++) {
      for (const name of edges[edge].names) listIn(curves, name).push(nodes[i - 1], nodes[i]);
      if (i > 1) smooth[nodes[i - 1]] = 1;
    }
  }
  const triangles = Int32Array.from(corners);
  for (let t = 0; 3 * t < triangles.length; t++) {
    const longest = Math.max(
      distance(coordinates, triangles[3 * t], triangles[3 * t + 1]),
      distance(coordinates, triangles[3 * t], triangles[3 * t + 2]),
    );
    if (!(signedArea(coordinates, triangles, t) > 1e-9 * longest ** 2))
      throw new SolveError(
        `the sliver at ${describePoint(centrePoint(coordinates, triangles, t))} is too thin to mesh. Widen it, or close it`,
      );
  }
  const packed = (groups: Map<string, number[]>): Mesh["regions"] =>
    new Map([...groups].map(([name, items]) => [name, Int32Array.from(items)]));
  return { seams, mesh: { coordinates, triangles, regions: packed(regions), curves: packed(curves), smooth } };
}
