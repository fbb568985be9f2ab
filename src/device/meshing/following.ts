import { SolveError } from "../../base/errors.js";
import { axpy } from "../../numerics/kernels/routines.js";
import { type Dimensions, type Shape, spanOf } from "../geometry/mesh.js";
import { Interior } from "../geometry/morph.js";
import type { Sketch } from "../geometry/outline.js";
import type { Meshed } from "./mesher.js";

/** The step of a central difference of curves, as a share of a dimension's size. */
const NUDGE = 1e-5;

/** The dimensions on either side of these, between which a boundary's velocity is taken. */
export function nudged(dimensions: Dimensions, name: string, least: number): Dimensions[] {
  const step = NUDGE * Math.max(Math.abs(dimensions[name]), least);
  return [1, -1].map((sign) => ({ ...dimensions, [name]: dimensions[name] + sign * step }));
}

/** A mesh whose boundary nodes keep their places along the curves of a sketch, while the others follow. */
export function following({ mesh, seams }: Meshed, sketch: Sketch, meshedAt: Dimensions): Shape {
  const { outline } = sketch;
  const least = spanOf(mesh.coordinates) / 100;
  const isHeld = new Uint8Array(mesh.coordinates.length / 2);
  for (const { nodes } of seams) for (const node of nodes) isHeld[node] = 1;
  let interior: Interior | undefined;
  const boundaryAt = (dimensions: Dimensions): Float64Array => {
    const curves = sketch.curvesAt(dimensions);
    const xy = new Float64Array(mesh.coordinates.length);
    for (const { edge, nodes, stations } of seams)
      for (let i = 0; i < nodes.length; i++) xy.set(curves[edge](stations[i]), 2 * nodes[i]);
    return xy;
  };
  const moveBetween = (from: Float64Array, to: Float64Array, factor: number): Float64Array => {
    interior ??= new Interior(mesh.coordinates, mesh.triangles, isHeld);
    const [x, y] = interior.fill(
      [0, 1].map((axis) =>
        Float64Array.from(isHeld, (_, node) => factor * (to[2 * node + axis] - from[2 * node + axis])),
      ),
    );
    return from.map((_, k) => (k & 1 ? y : x)[k >> 1]);
  };
  /** A fillet may just fit, and then the difference is taken on one side. */
  const sideAt = (
    dimensions: Dimensions,
    fallback: Dimensions,
  ): { dimensions: Dimensions; xy: Float64Array; fault?: SolveError } => {
    try {
      return { dimensions, xy: boundaryAt(dimensions) };
    } catch (fault) {
      if (!(fault instanceof SolveError)) throw fault;
      return { dimensions: fallback, xy: boundaryAt(fallback), fault };
    }
  };
  const moving = new Set<string>();
  let rest: Float64Array | undefined;
  // All load cases ask for the same design in turn.
  let latest = { key: JSON.stringify(meshedAt), place: mesh.coordinates, velocities: new Map<string, Float64Array>() };
  const at = (dimensions: Dimensions): typeof latest => {
    const key = JSON.stringify(dimensions);
    if (key === latest.key) return latest;
    rest ??= boundaryAt(meshedAt);
    const place = mesh.coordinates.slice();
    axpy(place, 1, moveBetween(rest, boundaryAt(dimensions), 1));
    latest = { key, place, velocities: new Map() };
    return latest;
  };
  return {
    mesh,
    fits: (dimensions) => JSON.stringify(dimensions) === JSON.stringify(meshedAt) || sketch.fits(dimensions),
    edgesAt: (dimensions) =>
      sketch.curvesAt(dimensions).map((curve, edge) => ({ curve, names: outline.edges[edge].names })),
    place: (dimensions) => at(dimensions).place,
    velocity: (dimensions, name) => {
      const { velocities } = at(dimensions);
      if (!velocities.has(name)) {
        if (velocities.size === 0)
          sketch.foresee?.(
            (moving.size > 0 ? [...moving] : Object.keys(dimensions)).flatMap((key) => nudged(dimensions, key, least)),
          );
        moving.add(name);
        const [above, below] = nudged(dimensions, name, least).map((own) => sideAt(own, dimensions));
        if (above.dimensions === below.dimensions) throw above.fault;
        velocities.set(name, moveBetween(below.xy, above.xy, 1 / (above.dimensions[name] - below.dimensions[name])));
      }
      return velocities.get(name) as Float64Array;
    },
  };
}
