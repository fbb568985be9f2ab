import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import {
  axpy,
  gathered,
  graphOf,
  orderForElimination,
  putAt,
  regionNetwork,
  renumberedEnds,
} from "../../numerics/kernels/routines.js";
import { Cholesky } from "../../numerics/sparse/cholesky.js";
import { Network } from "../../numerics/sparse/network.js";
import { distance, type Mesh, nodesOfGroup, pointOf, type Shape } from "./mesh.js";
import { arcLengths, outlineOf, pathsOf, regionLabels } from "./paths.js";

/** A bend of more than 35° in an outline is a corner, which stays put unless it is moved by name. */
const CORNER_COSINE = Math.cos((35 * Math.PI) / 180);
/** Motion spreads this many times farther across its direction than along it, since shear spoils elements fastest. */
const ACROSS = 4;

export interface Motion {
  /** Curves or regions. */
  groups: string[];
  /** A unit vector. */
  direction: Point;
  /** Stretching holds the groups' rearmost point and moves the foremost in full. */
  stretch: boolean;
}

/** The velocity of every node when some groups move and the rest of the mesh follows. */
export function spread(mesh: Mesh, motion: Motion): Float64Array {
  const share = followers(mesh, motion);
  return new Float64Array(2 * share.length).map((_, k) => share[k >> 1] * motion.direction[k & 1]);
}

/** A given mesh whose nodes move along a fixed velocity for each dimension. */
export function morphing(mesh: Mesh, velocities: Record<string, Float64Array>): Shape {
  return {
    mesh,
    place: (dimensions) => {
      if (Object.values(dimensions).every((by) => by === 0)) return mesh.coordinates;
      const coordinates = mesh.coordinates.slice();
      for (const [name, velocity] of Object.entries(velocities)) axpy(coordinates, dimensions[name], velocity);
      return coordinates;
    },
    velocity: (_, name) => velocities[name],
  };
}

/** The share of the motion that each node takes. */
function followers(mesh: Mesh, { groups, direction, stretch }: Motion): Float64Array {
  const xy = mesh.coordinates;
  const share = new Float64Array(xy.length / 2).fill(Number.NaN);
  const moved = [...new Set(groups.flatMap((name) => [...nodesOfGroup(mesh, name)]))];
  const along = (node: number): number => xy[2 * node] * direction[0] + xy[2 * node + 1] * direction[1];
  const reach = moved.map(along);
  const rear = reach.reduce((a, b) => Math.min(a, b));
  const front = reach.reduce((a, b) => Math.max(a, b));
  if (stretch && !(front - rear > 1e-9)) throw new SolveError("has no extent in its direction; use move instead");
  moved.forEach((node, i) => {
    share[node] = stretch ? (reach[i] - rear) / (front - rear) : 1;
  });

  // Outlines follow in proportion to arc length between their corners, which keeps straight lines straight.
  // A line parallel to the motion stays the same line however its nodes slide, so they follow the interior instead.
  const isCorner = (node: number, [a, b]: number[]): boolean => {
    const [[x, y], [ax, ay], [bx, by]] = [node, a, b].map((at) => pointOf(xy, at));
    return (x - ax) * (bx - x) + (y - ay) * (by - y) < CORNER_COSINE * distance(xy, a, node) * distance(xy, node, b);
  };
  const outline = outlineOf(share.length, mesh.triangles, regionLabels(mesh));
  const named = [...mesh.curves.values()];
  const curveEnds = new Set(named.flatMap((ends) => pathsOf(ends).flatMap((path) => [path[0], path[path.length - 1]])));
  const breaksAt = (node: number, around: number[]): boolean =>
    !Number.isNaN(share[node]) || curveEnds.has(node) || isCorner(node, around);
  for (const path of pathsOf([...outline, ...named.flatMap((ends) => [...ends])], breaksAt)) {
    const arc = arcLengths(xy, path);
    const [first, last] = [share[path[0]] || 0, share[path[path.length - 1]] || 0];
    const length = arc[arc.length - 1];
    const slides = Math.abs(along(path[path.length - 1]) - along(path[0])) > length * (1 - 1e-12);
    path.forEach((node, i) => {
      if (!slides || i === 0 || i === path.length - 1) share[node] = first + ((last - first) * arc[i]) / length;
    });
  }
  const squeezed = xy.map((_, k) =>
    k & 1 ? (xy[k] * direction[0] - xy[k - 1] * direction[1]) / ACROSS : along(k >> 1),
  );
  const isHeld = Uint8Array.from(share, (value) => Number(!Number.isNaN(value)));
  return new Interior(squeezed, mesh.triangles, isHeld).fill([share])[0];
}

/** Solves Laplace problems for the nodes that are not held. Small triangles are stiffer, so they keep their shape. */
export class Interior {
  private readonly vertexOf: Int32Array;
  private readonly free: number;
  private readonly network: Network;
  private readonly cholesky: Cholesky;

  constructor(coordinates: Float64Array, triangles: Int32Array, isHeld: Uint8Array) {
    const size = isHeld.length;
    let free = 0;
    const freeNumber = Int32Array.from(isHeld, (held) => (held ? -1 : free++));
    const { position } = orderForElimination(
      graphOf(free, renumberedEnds(graphOf(size, triangles, 3), freeNumber), 2),
      new Uint8Array(free),
    );
    this.free = free;
    let held = free;
    this.vertexOf = freeNumber.map((number) => (number < 0 ? held++ : position[number]));
    const { graph, weights } = regionNetwork(coordinates, triangles, this.vertexOf, -1, 1, 1).network;
    this.network = new Network(graph, 1);
    this.network.weights[0].set(weights);
    this.cholesky = new Cholesky(this.network.graph, free);
    if (!this.cholesky.factor(weights))
      throw new SolveError("cannot be spread over this mesh; mend its worst elements");
  }

  /** Nodal values that agree with the given ones on the held nodes. */
  fill(known: Float64Array[]): Float64Array[] {
    const { vertexOf, network } = this;
    const [given, corrections] = [0, 1].map(() => known.map(() => new Float64Array(vertexOf.length)));
    for (const [k, values] of known.entries()) {
      putAt(given[k], vertexOf, values);
      given[k].fill(0, 0, this.free);
    }
    network.multiply(network.weights[0], given, corrections);
    this.cholesky.solve(corrections);
    return given.map((values, k) => {
      axpy(values, -1, corrections[k]);
      return gathered(values, vertexOf);
    });
  }
}
