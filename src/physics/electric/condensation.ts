import { SolveError } from "../../base/errors.js";
import { mapValues } from "../../base/vectors.js";
import type { Side } from "../../device/materials/material.js";
import type { ArenaGroup } from "../../numerics/kernels/arena.js";
import {
  type Graph,
  gathered,
  putAt,
  regionNetwork,
  shifted,
  type WeightedGraph,
} from "../../numerics/kernels/routines.js";
import { Cholesky } from "../../numerics/sparse/cholesky.js";
import type { Device } from "./device.js";

/**
 * A region that no variable touches and whose σ and ε are uniform, as one fixed network.
 * Inside it the potential obeys Laplace's equation at every instant, so its inner nodes can be eliminated once,
 * exactly, for all steps and all designs. Only those are eliminated that cost no extra fill.
 */
export class Condensation implements WeightedGraph {
  /** The edges between the remaining vertices, which are numbered from the first of them. */
  readonly graph: Graph;
  /** For a material of 1. */
  readonly weights: Float64Array;
  readonly material: Record<Side, number>;
  /** The region's own vertices. */
  private readonly vertices: Int32Array;
  private readonly cholesky: Cholesky;

  /** Of all the device's `size` vertices, the first `eliminated` go. `vertexOf` has that of each node. */
  constructor(
    device: Device,
    region: string,
    corners: Int32Array,
    vertexOf: Int32Array,
    size: number,
    eliminated: number,
    memory: ArenaGroup,
  ) {
    const { radial = -1, factor } = device.symmetry;
    const xy = device.shape.place(device.dimensions);
    const {
      members,
      network: { graph, weights },
    } = regionNetwork(xy, corners, vertexOf, radial, factor, 0);
    const split = members.findLastIndex((vertex) => vertex < eliminated) + 1;
    [this.vertices, this.cholesky] = [members, new Cholesky(graph, members.length, split, memory)];
    if (!this.cholesky.eliminate(weights))
      throw new SolveError("The mesh has elements too flat to solve on. Remesh it.");
    const remainder = this.cholesky.remainder(shifted(members.subarray(split), -eliminated), size - eliminated);
    [this.graph, this.weights] = [remainder.graph, remainder.weights];
    this.material = mapValues(device.materials[region], (own) => own.factor * (own.parameters.value as number));
  }

  /** In a vector over all vertices, fills in the zeros of the eliminated ones from the potential of the others. */
  extend(potential: Float64Array): void {
    const own = gathered(potential, this.vertices);
    this.cholesky.extend(own);
    putAt(potential, this.vertices, own);
  }
}
