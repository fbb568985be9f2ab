import { addScaled, mapValues } from "../base/vectors.js";
import type { Side } from "../materials/material.js";
import { SIDES } from "../materials/material.js";
import { Cholesky } from "../sparse/cholesky.js";
import { Cliques } from "../sparse/cliques.js";
import { type Graph, positionsIn, union, weightsAtVertices } from "../sparse/graph.js";
import { Network } from "../sparse/network.js";
import type { Condensation } from "./condensation.js";

/** Weights on the edges of the assembled regions, and so much of the condensed regions' conductance and capacitance. */
export interface Matrix extends Record<Side, number> {
  weights: Float64Array;
}

/** What the condensed regions add to each matrix. */
class FixedPart {
  /** Their edges and the assembled ones together. */
  readonly graph: Graph;
  private readonly cliques: Cliques;
  private readonly atNodes: Record<Side, Float64Array>;
  private readonly positions: Record<"fixed" | "assembled", Int32Array>;
  private readonly combined: Float64Array;
  /** What `combined` holds of the fixed part on the assembled edges, and for which shares. */
  private readonly beneath: Float64Array;
  private shares = "";

  constructor(
    private readonly condensation: Condensation,
    assembled: Graph,
  ) {
    const { graph, weights } = condensation;
    this.graph = union(assembled, graph);
    this.cliques = new Cliques(graph, weights.conductivity, weights.permittivity);
    this.atNodes = mapValues(weights, (own) => weightsAtVertices(graph, own));
    this.positions = { fixed: positionsIn(this.graph, graph), assembled: positionsIn(this.graph, assembled) };
    this.combined = new Float64Array(this.graph.items.length);
    this.beneath = new Float64Array(assembled.items.length);
  }

  addProduct({ conductivity, permittivity }: Matrix, vector: Float64Array, product: Float64Array): void {
    const both = this.cliques.multiply(vector);
    for (let i = 0; 2 * i < both.length; i++) product[i] += conductivity * both[2 * i] + permittivity * both[2 * i + 1];
  }

  addBoth(vector: Float64Array, current: Float64Array, charge: Float64Array): void {
    const both = this.cliques.multiply(vector);
    for (let i = 0; 2 * i < both.length; i++) {
      current[i] += both[2 * i];
      charge[i] += both[2 * i + 1];
    }
  }

  addAtNodes(matrix: Matrix, sums: Float64Array): void {
    for (const side of SIDES) addScaled(sums, matrix[side], this.atNodes[side]);
  }

  /** A matrix's weights on all edges. */
  combine({ weights, conductivity, permittivity }: Matrix): Float64Array {
    const { combined, beneath } = this;
    const { fixed, assembled } = this.positions;
    if (this.shares !== `${conductivity} ${permittivity}`) {
      const { conductivity: conductance, permittivity: capacitance } = this.condensation.weights;
      for (let k = 0; k < assembled.length; k++) combined[assembled[k]] = 0;
      for (let k = 0; k < fixed.length; k++)
        combined[fixed[k]] = conductivity * conductance[k] + permittivity * capacitance[k];
      for (let k = 0; k < assembled.length; k++) beneath[k] = combined[assembled[k]];
      this.shares = `${conductivity} ${permittivity}`;
    }
    for (let k = 0; k < assembled.length; k++) combined[assembled[k]] = beneath[k] + weights[k];
    return combined;
  }
}

/** The room for a system's three matrices and one factor, and the algebra on them. */
export class Matrices {
  readonly network: Network;
  readonly cholesky: Cholesky;
  private readonly fixed: FixedPart | undefined;

  /** `graph` is that of the assembled regions. No nonlinear material touches the first `linear` of the `free` unknowns. */
  constructor(graph: Graph, condensation: Condensation | undefined, free: number, linear: number) {
    this.network = new Network(graph, 3);
    this.fixed = condensation && new FixedPart(condensation, graph);
    // Keeping the linear part of the factor costs a copy of the rest, which a small part does not repay.
    this.cholesky = new Cholesky(this.fixed?.graph ?? graph, free, 3 * linear > free ? linear : 0);
  }

  /** products[k] = matrix · vectors[k], for a matrix with one of the network's `weights`. */
  multiply(matrix: Matrix, vectors: Float64Array[], products: Float64Array[]): void {
    this.network.multiply(matrix.weights, vectors, products);
    for (let k = 0; k < vectors.length; k++) this.fixed?.addProduct(matrix, vectors[k], products[k]);
  }

  /** The products with the conductance and the capacitance, in one pass. */
  multiplyBoth(
    linear: Record<Side, Matrix>,
    potential: Float64Array,
    current: Float64Array,
    charge: Float64Array,
  ): void {
    const vector = potential.subarray(0, current.length);
    this.network.multiplyBoth(linear.conductivity.weights, linear.permittivity.weights, vector, [current, charge]);
    this.fixed?.addBoth(vector, current, charge);
  }

  /** The sum of the sizes of the weights at each node. */
  weightsAtNodes(matrix: Matrix): Float64Array {
    const sums = weightsAtVertices(this.network.graph, matrix.weights);
    this.fixed?.addAtNodes(matrix, sums);
    return sums;
  }

  /** False if the matrix is not positive definite to working precision. */
  factor(matrix: Matrix): boolean {
    return this.cholesky.factor(this.fixed?.combine(matrix) ?? matrix.weights);
  }
}
