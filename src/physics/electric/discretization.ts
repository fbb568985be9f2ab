import { cornersIn, nodesOfGroup } from "../../device/geometry/mesh.js";
import { isNonlinear, isUniform, SIDES } from "../../device/materials/material.js";
import { ArenaGroup } from "../../numerics/kernels/arena.js";
import {
  counting,
  edgesOfSides,
  gathered,
  graphOf,
  lookUp,
  numberNodes,
  orderForElimination,
  shifted,
} from "../../numerics/kernels/routines.js";
import { concatenate } from "../../numerics/sparse/graph.js";
import { HeatLayout } from "../heat/layout.js";
import { Condensation } from "./condensation.js";
import { bulkNames, type Device } from "./device.js";
import { Exterior, type ExteriorColumn } from "./exterior.js";
import { Matrices } from "./matrices.js";

/** What must stay in the system because a variable changes it or a result reads it. */
export interface Needs {
  regions: Set<string>;
  nodes: number[];
  /** Whether some load is solved with heat. */
  heat: boolean;
}

export interface Connectivity {
  name: string;
  corners: Int32Array;
  dofs: Int32Array;
  edges: Int32Array;
  /** Set if these are the elements beyond the region's open curves. */
  columns?: ExteriorColumn[];
}

type Ranked = [corners: Int32Array, rank: number];

/**
 * All that is the same for every design: the unknowns and their order, the matrix pattern and its analysis.
 * A potential has one entry (dof) per remaining node and one per electrode, those with a given voltage last.
 * The matrices and their factor serve one System at a time. Each puts its own in again when its turn comes.
 */
export class Discretization {
  readonly memory: ArenaGroup = new ArenaGroup();
  readonly size: number;
  /** The number of unknowns. */
  readonly free: number;
  /** Negative for a node that is condensed or unused. */
  readonly dofOf: Int32Array;
  /** The regions that are assembled element by element. */
  readonly regions: Connectivity[];
  /** Whether the last entry of a potential is that of infinity. */
  readonly hasInfinity: boolean;
  readonly matrices: Matrices;
  readonly heat: HeatLayout | undefined;
  private readonly condensations: Condensation[];
  /** How many vertices come before the first dof. */
  private readonly eliminated: number;
  private readonly vertexOf: Int32Array;

  constructor(device: Device, needs: Needs) {
    const { mesh } = device.shape;
    const names = Object.keys(device.materials);
    const corners = cornersIn(mesh, names);
    const own = (name: string): Int32Array => corners.each[names.indexOf(name)];
    const condensed = bulkNames(device).filter((name) => isUniform(device.materials[name]) && !needs.regions.has(name));
    const exterior = new Exterior(device);
    const conductorsWhere = (isFloating: boolean): number[][] =>
      device.electrodes
        .filter(({ floating }) => floating === isFloating)
        .map(({ name }) => [...nodesOfGroup(mesh, name), ...(exterior.conducting.get(name) ?? [])]);
    this.hasInfinity = exterior.earthed.length > 0;
    const driven = [...conductorsWhere(false), ...(this.hasInfinity ? [exterior.earthed] : [])];

    const rankOf = (name: string): number => (SIDES.some((side) => isNonlinear(device.materials[name][side])) ? 2 : 1);
    const { unknownOf, unknowns, ranks } = numberUnknowns(exterior.nodeCount, conductorsWhere(true), driven, [
      ...names.map((name): Ranked => [own(name), condensed.includes(name) ? 0 : rankOf(name)]),
      ...exterior.regions.map(({ name, corners: beyond }): Ranked => [beyond, rankOf(name)]),
    ]);
    for (const node of needs.nodes) ranks[unknownOf[node]] ||= 1;
    const all = device.open
      ? concatenate([corners.all, ...exterior.regions.map((region) => region.corners)])
      : corners.all;
    const ofUnknowns = graphOf(unknowns, lookUp(unknownOf, all), 3);
    const {
      position,
      detachable: [eliminated, linear],
    } = orderForElimination(ofUnknowns, ranks.subarray(0, unknowns));

    const vertexOfUnknown = new Int32Array(ranks.length);
    vertexOfUnknown.set(position);
    vertexOfUnknown.set(counting(unknowns, driven.length), ranks.length - driven.length);
    const vertexOf = lookUp(vertexOfUnknown, unknownOf);
    const dofOf = shifted(vertexOf, -eliminated);
    [this.vertexOf, this.dofOf] = [vertexOf, dofOf].map((numbers) => numbers.subarray(0, mesh.coordinates.length / 2));
    [this.eliminated, this.free] = [eliminated, unknowns - eliminated];
    this.size = this.free + driven.length;
    this.condensations = condensed.map(
      (name) =>
        new Condensation(device, name, own(name), this.vertexOf, eliminated + this.size, eliminated, this.memory),
    );

    const assembled = [
      ...names.filter((name) => !condensed.includes(name)).map((name) => ({ name, corners: own(name) })),
      ...exterior.regions,
    ];
    const dofs = assembled.map((region) => lookUp(dofOf, region.corners));
    const graph = graphOf(this.size, concatenate(dofs), 3);
    this.regions = assembled.map((region, i) => ({ ...region, dofs: dofs[i], edges: edgesOfSides(graph, dofs[i]) }));
    this.matrices = new Matrices(graph, this.condensations, this.free, linear - eliminated, this.memory);
    this.heat = needs.heat ? new HeatLayout(device, this.memory) : undefined;
  }

  /** The potential of every mesh node. */
  atNodes(potential: Float64Array): Float64Array {
    const all = new Float64Array(this.eliminated + this.size);
    all.set(potential.subarray(0, this.size), this.eliminated);
    for (const condensation of this.condensations) condensation.extend(all);
    return gathered(all, this.vertexOf);
  }
}

/**
 * Gives each conductor one number: the floating ones the first, and the driven ones the last of `ranks`, beyond the
 * unknowns. A node has the highest rank of its regions, and at least 1 if it has several. Those of rank 0 can be
 * condensed, and only those of rank 2 need to be factored at every iteration.
 */
function numberUnknowns(
  nodeCount: number,
  floating: number[][],
  driven: number[][],
  regions: Ranked[],
): { unknownOf: Int32Array; unknowns: number; ranks: Uint8Array } {
  const unknownOf = new Int32Array(nodeCount).fill(-1);
  [...floating, ...driven].forEach((nodes, k) => {
    for (const node of nodes) unknownOf[node] = k < floating.length ? k : nodeCount + k;
  });
  const ranks = new Uint8Array(nodeCount + floating.length + driven.length);
  let unknowns = floating.length;
  for (const [corners, rank] of regions) unknowns = numberNodes(unknownOf, ranks, corners, unknowns, rank);
  return { unknownOf, unknowns, ranks };
}
