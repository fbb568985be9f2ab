import { SolveError } from "../../../base/errors.js";
import { cornersIn, type Mesh, spanOf } from "../../../device/geometry/mesh.js";
import { compacted, connectedParts, edgesOfSides, graphOf } from "../../../numerics/kernels/routines.js";
import { edgeBetween } from "../../../numerics/sparse/graph.js";
import type { Device } from "../../electric/device.js";

/** What a field line meets at a side that has no gas beyond it. A mirror is the axis, or any side that no flux passes. */
export const [ELECTRODE, INSULATOR, MIRROR, OPEN] = [-1, -2, -3, -4];

/** The side of a triangle that follows a side, or the corner that follows a corner. */
export const nextOf = (k: number): number => (k % 3 === 2 ? k - 2 : k + 1);

/** A region, and the others with the same kind of gas. Lines pass from one into another where they touch. */
export function gasRegionsOf({ gases = {} }: Device, region: string): string[] {
  return [region, ...Object.keys(gases).filter((name) => name !== region && gases[name].kind === gases[region].kind)];
}

/**
 * The triangles of a gas, and how they are joined. The field jumps across a foil, so a node on one has a vertex for each
 * side. Side k of a triangle joins its corners k and k + 1, and both are numbered through all triangles.
 */
export class GasMesh {
  readonly regions: string[];
  /** The mesh node and the vertex at each corner. */
  readonly corners: Int32Array;
  readonly vertices: Int32Array;
  /** One corner at each vertex, and for each corner the next at its vertex, or −1. */
  readonly firstCorner: Int32Array;
  readonly nextCorner: Int32Array;
  /** For each side, the triangle beyond it, or what is there instead. */
  readonly beyond: Int32Array;
  /** The sides on which lines start: those of the first region on an electrode or an insulator. */
  readonly starts: Int32Array;
  /** Where each region's corners end. */
  private readonly ends: number[];
  private readonly axis: number;

  constructor(
    private readonly device: Device,
    region: string,
  ) {
    this.regions = gasRegionsOf(device, region);
    const { mesh } = device.shape;
    const { all: corners, each } = cornersIn(mesh, this.regions);
    let end = 0;
    this.ends = each.map(({ length }) => (end += length));
    this.corners = corners;
    this.axis = 1e-9 * spanOf(mesh.coordinates);
    this.beyond = new Int32Array(corners.length).fill(MIRROR);
    const joined = this.joinSides(mesh);
    const { members, places } = compacted(connectedParts(corners.length, joined, 2));
    this.vertices = places;
    this.firstCorner = new Int32Array(members.length).fill(-1);
    this.nextCorner = new Int32Array(corners.length);
    for (let k = 0; k < corners.length; k++) {
      this.nextCorner[k] = this.firstCorner[places[k]];
      this.firstCorner[places[k]] = k;
    }
    const starts: number[] = [];
    for (let k = 0; k < each[0].length; k++)
      if (this.beyond[k] === ELECTRODE || this.beyond[k] === INSULATOR) starts.push(k);
    this.starts = Int32Array.from(starts);
    if (starts.length === 0)
      throw new SolveError(
        `"${region}" touches no electrode and no insulator, where a discharge could start. Name a region that does`,
      );
  }

  nodeOf(vertex: number): number {
    return this.corners[this.firstCorner[vertex]];
  }

  regionOf(vertex: number): string {
    return this.regions[this.ends.findIndex((end) => this.firstCorner[vertex] < end)];
  }

  /** The regions that a line can reach from the first. */
  joinedRegions(): Set<string> {
    const { corners, beyond, ends, regions } = this;
    const indexOf = (corner: number): number => ends.findIndex((end) => corner < end);
    const links = Array.from(corners.keys()).flatMap((k) =>
      beyond[k] < 0 ? [] : [indexOf(k), indexOf(3 * beyond[k])],
    );
    const partOf = connectedParts(regions.length, links, 2);
    return new Set(regions.filter((_, r) => partOf[r] === 0));
  }

  isOnAxis(vertex: number): boolean {
    const { symmetry, shape } = this.device;
    return (
      symmetry.radial !== undefined && shape.mesh.coordinates[2 * this.nodeOf(vertex) + symmetry.radial] < this.axis
    );
  }

  /** Fills in `beyond`, and gives the pairs of corners that share a vertex. */
  private joinSides(mesh: Mesh): Int32Array {
    const { corners, beyond, device } = this;
    const graph = graphOf(mesh.coordinates.length / 2, mesh.triangles, 3);
    const edges = edgesOfSides(graph, corners);
    const walls = new Int8Array(graph.items.length);
    const markCurves = (names: string[], kind: number): void => {
      for (const ends of names.map((name) => mesh.curves.get(name) ?? []))
        for (let k = 0; k < ends.length; k += 2) walls[edgeBetween(graph, ends[k], ends[k + 1])] = kind;
    };
    const markRegions = (names: string[], kind: number): void => {
      for (const edge of edgesOfSides(graph, cornersIn(mesh, names).all)) walls[edge] = kind;
    };
    const electrodes = device.electrodes.map(({ name }) => name);
    markCurves(device.open ?? [], OPEN);
    markRegions(
      Object.keys(device.materials).filter((name) => !this.regions.includes(name)),
      INSULATOR,
    );
    markRegions(
      electrodes.filter((name) => !mesh.curves.has(name)),
      ELECTRODE,
    );
    markCurves(electrodes, ELECTRODE);

    const firstSide = new Int32Array(graph.items.length).fill(-1);
    const joined = new Int32Array(2 * corners.length);
    let count = 0;
    for (let k = 0; k < corners.length; k++) {
      const other = firstSide[edges[k]];
      firstSide[edges[k]] = k;
      if (walls[edges[k]] !== 0) beyond[k] = walls[edges[k]];
      else if (other >= 0) {
        beyond[k] = (other / 3) | 0;
        beyond[other] = (k / 3) | 0;
        joined[count++] = k;
        joined[count++] = nextOf(other);
        joined[count++] = nextOf(k);
        joined[count++] = other;
      }
    }
    return joined.subarray(0, count);
  }
}

const known = new WeakMap<Mesh, Map<string, GasMesh>>();

/** Throws a SolveError if no line starts in the region. */
export function gasMeshOf(device: Device, region: string): GasMesh {
  const byRegion = known.get(device.shape.mesh) ?? new Map<string, GasMesh>();
  const own = byRegion.get(region) ?? new GasMesh(device, region);
  known.set(device.shape.mesh, byRegion.set(region, own));
  return own;
}
