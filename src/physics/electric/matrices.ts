import { SIDES, type Side } from "../../device/materials/material.js";
import type { ArenaGroup } from "../../numerics/kernels/arena.js";
import {
  addRunsAt,
  axpy,
  type Graph,
  gathered,
  positionsIn,
  putAt,
  setSum,
  union,
  weightsAtVertices,
} from "../../numerics/kernels/routines.js";
import { Cholesky } from "../../numerics/sparse/cholesky.js";
import { concatenate } from "../../numerics/sparse/graph.js";
import { Network } from "../../numerics/sparse/network.js";
import type { Condensation } from "./condensation.js";

/** Weights on the edges of the assembled regions, and so much of the condensed regions' conductance and capacitance. */
export interface Matrix extends Record<Side, number> {
  weights: Float64Array;
}

/** The condensed regions as a part of the matrix that is factored. */
class FixedPart {
  /** Their edges and the assembled ones together. */
  readonly graph: Graph;
  private readonly atNodes: Record<Side, Float64Array>;
  private readonly positions: Record<"fixed" | "assembled", Int32Array>;
  /** Those of all regions end to end, and where each region's end. */
  private readonly weights: Float64Array;
  private readonly ends: number[] = [];
  private readonly combined: Float64Array;
  private readonly sums: Float64Array;
  /** What `combined` holds of the condensed regions on the assembled edges, and for which factors. */
  private known: { factors: string; beneath: Float64Array } | undefined;

  constructor(regions: Condensation[], assembled: Graph) {
    const graphs = regions.map(({ graph }) => graph);
    this.graph = graphs.reduce((all, graph) => union(all, graph), assembled);
    this.positions = {
      fixed: concatenate(graphs.map((graph) => positionsIn(this.graph, graph))),
      assembled: positionsIn(this.graph, assembled),
    };
    this.atNodes = { conductivity: new Float64Array(assembled.size), permittivity: new Float64Array(assembled.size) };
    this.weights = new Float64Array(this.positions.fixed.length);
    for (const { graph, weights, material } of regions) {
      const [first = 0, sums] = [this.ends.at(-1), weightsAtVertices(graph, weights)];
      this.weights.set(weights, first);
      this.ends.push(first + weights.length);
      for (const side of SIDES) axpy(this.atNodes[side], material[side], sums);
    }
    this.sums = new Float64Array(assembled.items.length);
    this.combined = new Float64Array(this.graph.items.length);
  }

  addAtNodes(matrix: Matrix, sums: Float64Array): void {
    for (const side of SIDES) axpy(sums, matrix[side], this.atNodes[side]);
  }

  /** The weights on all edges, for those on the assembled ones and a factor on each region's. */
  combine(weights: Float64Array, factors: number[]): Float64Array {
    const { combined, positions } = this;
    if (this.known?.factors !== String(factors)) {
      addRunsAt(combined.fill(0), positions.fixed, this.weights, this.ends, factors);
      this.known = { factors: String(factors), beneath: gathered(combined, positions.assembled) };
    }
    setSum(this.sums, 1, this.known.beneath, 1, weights);
    putAt(combined, positions.assembled, this.sums);
    return combined;
  }
}

/** The room for a system's matrices and one factor, and the algebra on them. */
export class Matrices {
  readonly network: Network;
  readonly cholesky: Cholesky;
  /** The system whose matrices these are now. */
  user: object | undefined;
  private readonly fixed: FixedPart | undefined;
  /** σ and ε of each condensed region. */
  private readonly materials: number[][];

  /** `graph` is that of the assembled regions. No nonlinear material touches the first `linear` of the `free` unknowns. */
  constructor(graph: Graph, condensed: Condensation[], free: number, linear: number, memory: ArenaGroup) {
    this.network = new Network(graph, 5, condensed, memory);
    this.materials = condensed.map(({ material }) => SIDES.map((side) => material[side]));
    this.fixed = condensed.length > 0 ? new FixedPart(condensed, graph) : undefined;
    // Keeping the linear part of the factor costs a copy of the rest, which a small part does not repay.
    this.cholesky = new Cholesky(this.fixed?.graph ?? graph, free, 3 * linear > free ? linear : 0, memory);
  }

  /** The weights of the edges from the factor's split on, among which are all that nonlinear materials act on. */
  afterSplit(weights: Float64Array): Float64Array {
    return weights.subarray(this.network.graph.start[this.cholesky.split]);
  }

  /** products[k] = matrix · vectors[k], for a matrix with one of the network's `weights`. */
  multiply(matrix: Matrix, vectors: Float64Array[], products: Float64Array[]): void {
    this.network.multiply(matrix.weights, vectors, products, this.factorsOf(matrix));
  }

  /** The products with the conductance and the capacitance, in one pass. */
  multiplyBoth(
    linear: Record<Side, Matrix>,
    potential: Float64Array,
    current: Float64Array,
    charge: Float64Array,
  ): void {
    const vector = potential.subarray(0, current.length);
    this.network.multiplyBoth(linear.conductivity.weights, linear.permittivity.weights, this.materials, vector, [
      current,
      charge,
    ]);
  }

  /** The sum of the sizes of the weights at each node. */
  weightsAtNodes(matrix: Matrix): Float64Array {
    const sums = weightsAtVertices(this.network.graph, matrix.weights);
    this.fixed?.addAtNodes(matrix, sums);
    return sums;
  }

  /** False if the matrix is not positive definite to working precision. */
  factor(matrix: Matrix): boolean {
    return this.cholesky.factor(this.fixed?.combine(matrix.weights, this.factorsOf(matrix)) ?? matrix.weights);
  }

  private factorsOf({ conductivity, permittivity }: Matrix): number[] {
    return this.materials.map(([conducts, stores]) => conductivity * conducts + permittivity * stores);
  }
}
