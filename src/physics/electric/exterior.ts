/**
 * The elements beyond the open curves. They are no part of the mesh, so nothing that sizes, moves or draws it sees them.
 *
 * A point out there is B + (1/ξ − 1) D, where B runs along the curve, D is the direction of its ray, and ξ falls from 1
 * on the curve to 0 at infinity. The triangles are even in ξ, in which the field of a distant charge is linear. Each is
 * taken for the flat triangle that it is at one point, so it needs no new kind of element.
 */

import { sumOf, times } from "../../base/vectors.js";
import { pointOf, type Symmetry } from "../../device/geometry/mesh.js";
import { directionOf, type Opening, openingsOf, type Ray } from "../../device/geometry/open-space.js";
import type { ArenaGroup } from "../../numerics/kernels/arena.js";
import { Elements } from "../terms/elements.js";
import { bulkNames, type Device } from "./device.js";

/** The layers grow with the number of sides, so that a split mesh shows their error too. */
const [SIDES_PER_LAYER, LEAST_LAYERS, MOST_LAYERS] = [3, 3, 64];

/**
 * The two triangles of a cell: their corners as steps along the curve and outwards, and the step outwards at which they
 * have a side along it. They are measured there, which is exact for that field. None has such a side at infinity.
 */
function cellOf(isLast: boolean): { corners: number[][]; out: number }[] {
  const triangle = (out: number, ...steps: number[]): { corners: number[][]; out: number } => ({
    corners: times(3, (k) => steps.slice(2 * k, 2 * k + 2)),
    out,
  });
  return [isLast ? triangle(0, 0, 0, 0, 1, 1, 0) : triangle(1, 0, 0, 0, 1, 1, 1), triangle(0, 0, 0, 1, 1, 1, 0)];
}

const CELLS = [cellOf(false), cellOf(true)];
const cellAt = (layer: number, layers: number): (typeof CELLS)[number] => CELLS[Number(layer === layers - 1)];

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
          for (const [along, out] of cellAt(layer, layers).flatMap(({ corners }) => corners))
            own.corners.push(sides[along][layer + out]);
        byRegion.set(name, own);
      });
    }
    for (const [name, { columns, corners }] of byRegion)
      this.regions.push({ name, columns, corners: Int32Array.from(corners) });
    this.nodeCount = count;
  }
}

const weightsByLayers: Float64Array[] = [];

/** For each corner of a column's flat triangles, its weights on the two nodes and on their two directions. */
function cornerWeights(layers: number): Float64Array {
  weightsByLayers[layers] ??= Float64Array.from(
    times(layers, (layer) =>
      cellAt(layer, layers).flatMap(({ corners, out }) => {
        const [along, middle] = [0, 1].map((axis) => sumOf(corners.map((corner) => corner[axis])) / 3);
        const nearness = 1 - (layer + out) / layers;
        const reach = 1 / nearness - 1;
        return corners.flatMap(([t, k]) => {
          const further = (k - middle) / (layers * nearness * nearness);
          return [1 - t, t, reach * (1 - t) + further * (1 - along), reach * t + further * along];
        });
      }),
    ).flat(),
  );
  return weightsByLayers[layers];
}

/** The corners of all flat triangles for these places of the nodes or, with `isMotion`, their velocities. */
function cornersAt(columns: ExteriorColumn[], xy: Float64Array, isMotion: boolean): Float64Array {
  const corners = new Float64Array(columns.reduce((sum, { layers }) => sum + 12 * layers, 0));
  let first = 0;
  for (const { rays, layers } of columns) {
    const weights = cornerWeights(layers);
    const sources = [
      ...rays.map(({ node }) => pointOf(xy, node)),
      ...rays.map((ray) => directionOf(isMotion ? { ...ray, base: [0, 0] } : ray, xy)),
    ];
    for (let k = 0; k < weights.length; k++) {
      corners[first + 2 * (k >> 2)] += weights[k] * sources[k & 3][0];
      corners[first + 2 * (k >> 2) + 1] += weights[k] * sources[k & 3][1];
    }
    first += 12 * layers;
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
    let first = 0;
    for (const { rays, layers } of this.columns) {
      const weights = cornerWeights(layers);
      for (let axis = 0; axis < 2; axis++) {
        const bySource = new Float64Array(4);
        for (let k = 0; k < weights.length; k++) bySource[k & 3] += weights[k] * byCorner[first + 2 * (k >> 2) + axis];
        for (const [end, { node, terms }] of rays.entries()) {
          nodes[2 * node + axis] += bySource[end];
          for (const [other, weight] of terms) nodes[2 * other + axis] += weight * bySource[2 + end];
        }
      }
      first += 12 * layers;
    }
  }
}
