/**
 * The elements beyond the open curves. They are no part of the mesh, so nothing that sizes, moves or draws it sees them.
 *
 * A point out there is B + (1/ξ − 1) D, where B runs along the curve, D is the direction of its ray, and ξ falls from 1
 * on the curve to 0 at infinity. The triangles are even in ξ, in which the field of a distant charge is linear. Each is
 * taken for the flat triangle that it is at its centre, so it needs no new kind of element.
 */

import { times } from "../../base/vectors.js";
import type { Symmetry } from "../../device/geometry/mesh.js";
import { directionOf, type Opening, openingsOf, type Ray } from "../../device/geometry/open-space.js";
import type { ArenaGroup } from "../../numerics/kernels/arena.js";
import { Elements } from "../terms/elements.js";
import { bulkNames, type Device } from "./device.js";

/** The layers grow with the number of sides, so that a split mesh shows their error too. */
const [SIDES_PER_LAYER, LEAST_LAYERS, MOST_LAYERS] = [3, 3, 64];

/** The corners of the two triangles of a cell, as steps along the curve and outwards. */
const CELL = [
  [
    [0, 0],
    [0, 1],
    [1, 1],
  ],
  [
    [0, 0],
    [1, 1],
    [1, 0],
  ],
];

/** The triangles beyond one side of an open curve. */
export interface ExteriorColumn {
  rays: [Ray, Ray];
  layers: number;
}

/** The columns beyond one region. Their corners are mesh nodes on the curve, and further ones after those. */
export interface ExteriorRegion {
  name: string;
  columns: ExteriorColumn[];
  corners: Int32Array;
}

export const openingsIn = (device: Device): Opening[] =>
  device.open
    ? openingsOf({
        mesh: device.shape.mesh,
        open: device.open,
        regions: bulkNames(device),
        electrodes: device.electrodes.map(({ name }) => name),
        radial: device.symmetry.radial,
      })
    : [];

export class Exterior {
  readonly regions: ExteriorRegion[] = [];
  /** The mesh's nodes and its own. */
  readonly nodeCount: number;
  /** Its own nodes that belong to an electrode, and those at an infinity of 0 V. */
  readonly conducting = new Map<string, number[]>();
  readonly earthed: number[] = [];

  constructor(device: Device) {
    let count = device.shape.mesh.coordinates.length / 2;
    const byRegion = new Map<string, { columns: ExteriorColumn[]; corners: number[] }>();
    for (const { rays, regions, isEarthed } of openingsIn(device)) {
      const layers = Math.min(MOST_LAYERS, LEAST_LAYERS + Math.floor(regions.length / SIDES_PER_LAYER));
      const nodesOf = new Map([...new Set(rays)].map((ray) => [ray, [ray.node, ...times(layers, () => count++)]]));
      for (const [{ electrode }, nodes] of nodesOf) {
        if (electrode !== undefined)
          this.conducting.set(electrode, [...(this.conducting.get(electrode) ?? []), ...nodes.slice(1)]);
        else if (isEarthed) this.earthed.push(nodes[layers]);
      }
      regions.forEach((name, i) => {
        const own = byRegion.get(name) ?? { columns: [], corners: [] };
        const sides = [rays[i], rays[i + 1]].map((ray) => nodesOf.get(ray) as number[]);
        own.columns.push({ rays: [rays[i], rays[i + 1]], layers });
        for (let layer = 0; layer < layers; layer++)
          for (const [along, out] of CELL.flat()) own.corners.push(sides[along][layer + out]);
        byRegion.set(name, own);
      });
    }
    for (const [name, { columns, corners }] of byRegion)
      this.regions.push({ name, columns, corners: Int32Array.from(corners) });
    this.nodeCount = count;
  }
}

/** Visits each corner of a column's flat triangles, with its weights on the two nodes and on their two directions. */
function forEachCorner(
  { layers }: ExteriorColumn,
  visit: (a: number, b: number, ofA: number, ofB: number) => void,
): void {
  for (let layer = 0; layer < layers; layer++)
    for (const corners of CELL) {
      const along = (corners[0][0] + corners[1][0] + corners[2][0]) / 3;
      const out = (corners[0][1] + corners[1][1] + corners[2][1]) / 3;
      const nearness = 1 - (layer + out) / layers;
      const reach = 1 / nearness - 1;
      for (const [t, k] of corners) {
        const further = (k - out) / (layers * nearness * nearness);
        visit(1 - t, t, reach * (1 - t) + further * (1 - along), reach * t + further * along);
      }
    }
}

/** The corners of all flat triangles for these places of the nodes or, with `isMotion`, their velocities. */
function cornersAt(columns: ExteriorColumn[], xy: Float64Array, isMotion: boolean): Float64Array {
  const corners = new Float64Array(columns.reduce((sum, { layers }) => sum + 12 * layers, 0));
  let at = 0;
  for (const column of columns) {
    const [first, second] = column.rays;
    const [outA, outB] = column.rays.map((ray) => directionOf(isMotion ? { ...ray, base: [0, 0] } : ray, xy));
    forEachCorner(column, (a, b, ofA, ofB) => {
      for (let axis = 0; axis < 2; axis++)
        corners[at++] =
          a * xy[2 * first.node + axis] + b * xy[2 * second.node + axis] + ofA * outA[axis] + ofB * outB[axis];
    });
  }
  return corners;
}

/** Each has three corners of its own, which follow the nodes of the mesh linearly. */
export class ExteriorElements extends Elements {
  private readonly motions = new WeakMap<Float64Array, Float64Array>();

  constructor(
    readonly columns: ExteriorColumn[],
    dofs: Int32Array,
    xy: Float64Array,
    symmetry: Symmetry,
    memory: ArenaGroup,
    room: number,
  ) {
    super(
      dofs.map((_, k) => k),
      dofs,
      cornersAt(columns, xy, false),
      symmetry,
      memory,
      room,
    );
  }

  override motionOf(velocity: Float64Array): Float64Array {
    if (!this.motions.has(velocity)) this.motions.set(velocity, cornersAt(this.columns, velocity, true));
    return this.motions.get(velocity) as Float64Array;
  }

  override addShapeGradient(byVolume: Float64Array, stress: Float64Array, nodes: Float64Array): void {
    const byCorner = new Float64Array(this.xy.length);
    super.addShapeGradient(byVolume, stress, byCorner);
    let at = 0;
    for (const column of this.columns) {
      const [first, second] = column.rays;
      forEachCorner(column, (a, b, ofA, ofB) => {
        for (let axis = 0; axis < 2; axis++) {
          const slope = byCorner[at++];
          nodes[2 * first.node + axis] += a * slope;
          nodes[2 * second.node + axis] += b * slope;
          for (const [node, weight] of first.terms) nodes[2 * node + axis] += ofA * weight * slope;
          for (const [node, weight] of second.terms) nodes[2 * node + axis] += ofB * weight * slope;
        }
      });
    }
  }
}
