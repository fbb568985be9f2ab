import { cornersOf, nodesOfGroup } from "../geometry/mesh.js";
import { HeatLayout } from "../heat/layout.js";
import { isNonlinear, isUniform, SIDES } from "../materials/material.js";
import { concatenate, edgesOfSides, graphOf, lookUp, positionsIn } from "../sparse/graph.js";
import { Network } from "../sparse/network.js";
import { orderForElimination } from "../sparse/ordering.js";
import type { Electrode } from "../time/electrode.js";
import { Condensation } from "./condensation.js";
import type { Device } from "./device.js";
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
}

/**
 * All that is the same for every design: the unknowns and their order, the matrix pattern and its analysis.
 * A potential has one entry (dof) per remaining node and one per electrode, those with a given voltage last.
 * The matrices and the factor are work space, which the newest System built on them owns.
 */
export class Discretization {
  readonly size: number;
  /** The number of unknowns. */
  readonly free: number;
  /** Negative for a node that is condensed or unused. */
  readonly dofOf: Int32Array;
  /** The regions that are assembled element by element. */
  readonly regions: Connectivity[];
  readonly matrices: Matrices;
  /** The edges that nonlinear materials act on, in rising order, and the network of these alone, on the entries from the factor's split on. */
  readonly nonlinear: { edges: Int32Array; network: Network };
  readonly heat: HeatLayout | undefined;
  private readonly condensation: Condensation | undefined;
  private readonly vertexOf: Int32Array;

  constructor(device: Device, needs: Needs) {
    const { mesh } = device.shape;
    const names = Object.keys(device.materials);
    const corners = new Map(
      names.map((name) => [name, cornersOf(mesh.triangles, mesh.regions.get(name) as Int32Array)]),
    );
    const cornersIn = (name: string): Int32Array => corners.get(name) as Int32Array;
    const condensed = names.filter((name) => isUniform(device.materials[name]) && !needs.regions.has(name));
    const driven = device.electrodes.filter((electrode) => !electrode.floating);

    const { unknownOf, unknowns, keep } = numberUnknowns(
      device,
      driven,
      names.map((name) => [cornersIn(name), condensed.includes(name)]),
    );
    for (const node of needs.nodes) keep[unknownOf[node]] = 1;
    const isVarying = (name: string): boolean => SIDES.some((side) => isNonlinear(device.materials[name][side]));
    for (const nodes of names.filter(isVarying).map(cornersIn))
      for (let k = 0; k < nodes.length; k++) if (unknownOf[nodes[k]] < unknowns) keep[unknownOf[nodes[k]]] = 2;
    const ofUnknowns = graphOf(unknowns, lookUp(unknownOf, concatenate(names.map(cornersIn))), 3);
    const {
      position,
      detachable: [detachable, linear],
    } = orderForElimination(ofUnknowns, keep);

    this.vertexOf = unknownOf.map((unknown) => (unknown >= 0 && unknown < unknowns ? position[unknown] : unknown));
    this.dofOf = this.vertexOf.map((vertex) => vertex - detachable);
    this.free = unknowns - detachable;
    this.size = this.free + driven.length;
    if (condensed.length > 0) {
      this.condensation = new Condensation(device, condensed, this.vertexOf, detachable + this.size, detachable);
    }

    const assembled = names.filter((name) => !condensed.includes(name));
    const dofs = assembled.map((name) => lookUp(this.dofOf, cornersIn(name)));
    const graph = graphOf(this.size, concatenate(dofs), 3);
    this.regions = assembled.map((name, i) => ({
      name,
      corners: cornersIn(name),
      dofs: dofs[i],
      edges: edgesOfSides(graph, dofs[i]),
    }));
    this.matrices = new Matrices(graph, this.condensation, this.free, linear - detachable);
    const varying = this.regions.filter(({ name }) => isVarying(name));
    const subgraph = graphOf(this.size, concatenate(varying.map((region) => region.dofs)), 3);
    const { split } = this.matrices.cholesky;
    const network = new Network(
      {
        size: this.size - split,
        start: subgraph.start.subarray(split),
        items: subgraph.items.map((dof) => dof - split),
      },
      2,
    );
    this.nonlinear = { edges: positionsIn(graph, subgraph), network };
    this.heat = needs.heat ? new HeatLayout(device) : undefined;
  }

  /** The potential of every mesh node. */
  atNodes(potential: Float64Array): Float64Array {
    const all = this.condensation?.extend(potential.subarray(0, this.size)) ?? potential;
    return new Float64Array(this.vertexOf.length).map((_, node) => all[this.vertexOf[node]] ?? 0);
  }
}

/**
 * Gives each conductor one number. `keep` is 0 for a node that lies in a single condensable region, and 1 for the others.
 * The caller raises it to 2 for those of a nonlinear region, so that the rest need not be factored at every iteration.
 */
function numberUnknowns(device: Device, driven: Electrode[], regions: [corners: Int32Array, condensable: boolean][]) {
  const { mesh } = device.shape;
  const nodeCount = mesh.coordinates.length / 2;
  const conductors = [...device.electrodes.filter((electrode) => electrode.floating), ...driven];
  const conductorOf = new Int32Array(nodeCount).fill(-1);
  conductors.forEach(({ name }, index) => {
    for (const node of nodesOfGroup(mesh, name)) conductorOf[node] = index;
  });

  const unknownOf = new Int32Array(nodeCount).fill(-1);
  const regionOf = new Int32Array(nodeCount);
  const keep = new Uint8Array(nodeCount + conductors.length).fill(1);
  let count = 0;
  regions.forEach(([corners, condensable], region) => {
    for (let k = 0; k < corners.length; k++) {
      const node = corners[k];
      if (conductorOf[node] >= 0) continue;
      if (unknownOf[node] < 0) {
        unknownOf[node] = count;
        regionOf[node] = region;
        keep[count++] = condensable ? 0 : 1;
      } else if (regionOf[node] !== region) keep[unknownOf[node]] = 1;
    }
  });
  for (let node = 0; node < nodeCount; node++) if (conductorOf[node] >= 0) unknownOf[node] = count + conductorOf[node];
  const unknowns = count + conductors.length - driven.length;
  return { unknownOf, unknowns, keep: keep.subarray(0, unknowns) };
}
