import { times } from "../../base/vectors.js";
import { cornersOfGroup, sidesOf } from "../../device/geometry/mesh.js";
import { HEAT_SIDES, meanOf } from "../../device/materials/material.js";
import type { ArenaGroup } from "../../numerics/kernels/arena.js";
import {
  connectedParts,
  edgesOfSides,
  graphOf,
  inverse,
  lookUp,
  orderForElimination,
} from "../../numerics/kernels/routines.js";
import { Cholesky } from "../../numerics/sparse/cholesky.js";
import { concatenate, edgeBetween } from "../../numerics/sparse/graph.js";
import { Network } from "../../numerics/sparse/network.js";
import { elementsOf, siteOf } from "../terms/material-elements.js";
import type { Body } from "./body.js";

/** Two vertices at one node. */
export interface Contact {
  edge: number;
  /** The conductance of the weaker one's own elements, and the time in which it would follow them. */
  conductance: number;
  time: number;
}

/**
 * The unknown temperatures, their matrix pattern and its analysis. Each region has its own vertex at a node that it
 * shares, so that a thin layer's heat is not spread over its neighbours' capacity before it has had time to get there.
 * The last vertex stands for 0 K.
 */
export class HeatLayout {
  readonly size: number;
  readonly regions: { name: string; corners: Int32Array; vertices: Int32Array; edges: Int32Array }[];
  readonly nodeOf: Int32Array;
  /** One of each node's vertices, or −1. */
  readonly vertexOf: Int32Array;
  /** Equal for vertices between which heat can flow. */
  readonly partOf: Int32Array;
  /** The conductance of each vertex to its neighbours, in the study's own design. */
  readonly conductances: Float64Array;
  readonly contacts: Contact[];
  /** The edge from each vertex to the last. */
  readonly groundEdges: Int32Array;
  readonly network: Network;
  readonly cholesky: Cholesky;
  /** The system whose matrices these are now. */
  user: object | undefined;

  constructor(body: Body, memory: ArenaGroup) {
    const {
      shape: { mesh },
      thermalMaterials,
    } = body;
    const first = new Int32Array(mesh.coordinates.length / 2).fill(-1);
    const [nodes, pairs]: number[][] = [[], []];
    const regions = Object.keys(thermalMaterials).map((name) => {
      const corners = cornersOfGroup(mesh, name);
      const own = first.map(() => -1);
      for (const node of corners) {
        if (own[node] >= 0) continue;
        own[node] = nodes.push(node) - 1;
        if (first[node] < 0) first[node] = own[node];
        else pairs.push(first[node], own[node]);
      }
      return { name, corners, vertices: lookUp(own, corners) };
    });
    const count = nodes.length;
    const ends = concatenate([...regions.map(({ vertices }) => sidesOf(vertices)), Int32Array.from(pairs)]);
    const { position } = orderForElimination(graphOf(count, ends, 2), new Uint8Array(count));
    const toGround = new Int32Array(2 * count).map((_, k) => (k & 1 ? count : k >> 1));
    const graph = graphOf(count + 1, concatenate([lookUp(position, ends), toGround]), 2);

    this.size = count + 1;
    this.nodeOf = lookUp(Int32Array.from(nodes), inverse(position));
    this.vertexOf = first.map((vertex) => (vertex < 0 ? -1 : position[vertex]));
    this.regions = regions.map((region) => {
      const vertices = lookUp(position, region.vertices);
      return { ...region, vertices, edges: edgesOfSides(graph, vertices) };
    });
    this.partOf = connectedParts(count, lookUp(position, ends), 2);
    this.groundEdges = position.map((_, vertex) => edgeBetween(graph, vertex, count));
    this.network = new Network(graph, 3, [], memory);
    this.cholesky = new Cholesky(graph, count, 0, memory);

    const [conductances, capacities] = times(2, () => new Float64Array(this.size));
    for (const { name, corners, vertices } of this.regions) {
      const { volume, slopes, thickness } = elementsOf(
        body,
        siteOf(body, name, corners, mesh.coordinates),
        vertices,
        memory,
      );
      // Heat leaves a coating across its thickness.
      const across = thickness ? meanOf(thickness.property.parameters.value) ** -2 : 0;
      const [conductivity, capacity] = HEAT_SIDES.map((side) => meanOf(thermalMaterials[name][side].parameters.value));
      vertices.forEach((vertex, k) => {
        const e = Math.floor(k / 3);
        conductances[vertex] +=
          (conductivity *
            volume[e] *
            (across + slopes[4 * e] ** 2 + slopes[4 * e + 1] ** 2 + slopes[4 * e + 2] ** 2 + slopes[4 * e + 3] ** 2)) /
          2;
        capacities[vertex] += (capacity * volume[e]) / 3;
      });
    }
    this.conductances = conductances;
    this.contacts = times(pairs.length / 2, (k) => {
      const [a, b] = [position[pairs[2 * k]], position[pairs[2 * k + 1]]];
      const conductance = Math.min(conductances[a], conductances[b]);
      return {
        edge: edgeBetween(graph, a, b),
        conductance,
        time: Math.min(capacities[a], capacities[b]) / conductance,
      };
    });
  }

  /** The highest temperature at each node; NaN outside the body. */
  atNodes(temperature: Float64Array): Float64Array {
    const highest = new Float64Array(this.vertexOf.length).fill(Number.NaN);
    this.nodeOf.forEach((node, vertex) => {
      if (!(highest[node] > temperature[vertex])) highest[node] = temperature[vertex];
    });
    return highest;
  }
}
