import type { Point } from "../../base/settings.js";
import { atan2 } from "../../numerics/kernels/elementary.js";
import { type Curve, gapBetween, minus } from "./curve.js";
import type { Dimensions } from "./mesh.js";

/** A smooth stretch of boundary between two vertices. Edges meet at vertices only. */
export interface Edge {
  ends: [from: number, to: number];
  curve: Curve;
  /** The named curves that it is part of. */
  names: string[];
  faces: [left: number, right: number];
}

/** A device's cross-section, without a mesh. */
export interface Outline {
  vertices: Point[];
  edges: Edge[];
  /** The regions that each face is in. One without any is not meshed. */
  faces: string[][];
}

/** An outline at some dimensions, and how its edges move with them. */
export interface Sketch {
  outline: Outline;
  /** Each edge's curve, which changes smoothly with the dimensions. */
  curvesAt(dimensions: Dimensions): Curve[];
  /** Whether those curves are the device at these dimensions. They are not once its curves meet in another way. */
  fits(dimensions: Dimensions): boolean;
  /** Is told which curves will be asked for, if it is cheaper to get them together. */
  foresee?(sets: Dimensions[]): void;
}

export const isMeshed = ({ faces }: Outline, edge: Edge): boolean => edge.faces.some((face) => faces[face].length > 0);

/** An edge as it leaves a vertex: from its start if `end` is 0, and backwards from its end if 1. */
export interface Spoke {
  edge: number;
  end: number;
  angle: number;
}

/** The edges at each vertex, counter-clockwise. The face after a spoke is `faces[end]` of its edge. */
export function spokesOf(vertices: Point[], edges: Pick<Edge, "ends" | "curve">[]): Spoke[][] {
  const spokes = vertices.map((): (Spoke & { speed: number })[] => []);
  edges.forEach(({ ends, curve }, edge) => {
    for (const end of [0, 1])
      spokes[ends[end]].push({ edge, end, angle: 0, speed: 1e3 * gapBetween(curve(end), curve(Math.abs(end - 1e-3))) });
  });
  return spokes.map((own) => {
    // At one small distance from the vertex, so that tangent curves are told apart by how they bend.
    const reach = 0.01 * Math.min(...own.map(({ speed }) => speed));
    for (const spoke of own) {
      const { curve } = edges[spoke.edge];
      const [x, y] = minus(curve(Math.abs(spoke.end - reach / spoke.speed)), curve(spoke.end));
      spoke.angle = atan2(y, x);
    }
    return own.sort((a, b) => a.angle - b.angle);
  });
}
