/**
 * A continuous field from a piecewise linear potential. At each vertex, a quadratic is fitted to the potential of the
 * vertices about it, and its gradient is taken. That is exact for a quadratic, on the boundary too. Between the vertices
 * the field is linear. A vertex is only fitted once a line comes near it.
 */

import { addTensor, type Tensor, withSquares } from "../../../device/meshing/metric.js";
import type { System } from "../../electric/system.js";
import type { Partials } from "../quantity.js";
import { type GasMesh, nextOf } from "./gas-mesh.js";

/** The coefficients of u, v, u²/2, u v and v²/2. */
const TERMS = 5;
/** The weight of the neighbours' neighbours, which are taken in where the neighbours are too few or all on one side. */
const SECOND_RING = 0.05;
/** Keeps the curvature across a gap of one element at 0. */
const RIDGE = 1e-4;
const UNIT_SIDES = [1, 1, 1];

/** What a vertex is fitted to. It is that of the mesh as it was made, so the fit is smooth while the nodes move. */
interface Patch {
  nodes: number[];
  weights: number[];
  /** From this entry on, the nodes are mirrored in the axis. */
  firstMirrored: number;
  /** In this the sides about the vertex are about 1 long. */
  metric: Tensor;
  /** Its Cholesky factor, which gives u = a x + b y and v = c y. */
  a: number;
  b: number;
  c: number;
}

const patchesOn = new WeakMap<GasMesh, Patch[]>();

/** Factors a symmetric matrix in place, into its lower triangle. */
function factor(matrix: Float64Array): void {
  for (let i = 0; i < TERMS; i++)
    for (let j = 0; j <= i; j++) {
      let sum = matrix[TERMS * i + j];
      for (let k = 0; k < j; k++) sum -= matrix[TERMS * i + k] * matrix[TERMS * j + k];
      matrix[TERMS * i + j] = i === j ? Math.sqrt(sum) : sum / matrix[TERMS * j + j];
    }
}

function solve(lower: Float64Array, vector: Float64Array): void {
  for (let i = 0; i < TERMS; i++) {
    for (let k = 0; k < i; k++) vector[i] -= lower[TERMS * i + k] * vector[k];
    vector[i] /= lower[TERMS * i + i];
  }
  for (let i = TERMS - 1; i >= 0; i--) {
    for (let k = i + 1; k < TERMS; k++) vector[i] -= lower[TERMS * k + i] * vector[k];
    vector[i] /= lower[TERMS * i + i];
  }
}

export class RecoveredField {
  /** x and y of grad φ at each vertex that has been `fitted`. */
  readonly gradients: Float64Array;
  private readonly pulls: Float64Array;
  private readonly isFitted: Uint8Array;
  private readonly patches: Patch[];
  private readonly xy: Float64Array;
  private readonly dofOf: Int32Array;
  private potential: Float64Array = new Float64Array();
  /** Of the last fit: its factored normal equations and its coefficients. And one row of it. */
  private readonly lower = new Float64Array(TERMS * TERMS);
  private readonly coefficients = new Float64Array(TERMS);
  private readonly row = new Float64Array(TERMS);

  constructor(
    private readonly system: System,
    private readonly gas: GasMesh,
  ) {
    const count = gas.firstCorner.length;
    [this.gradients, this.isFitted] = [new Float64Array(2 * count), new Uint8Array(count)];
    [this.xy, this.dofOf] = [system.coordinates, system.discretization.dofOf];
    this.pulls = new Float64Array(2 * count);
    this.patches = patchesOn.get(gas) ?? new Array(count);
    patchesOn.set(gas, this.patches);
  }

  take(potential: Float64Array): void {
    this.potential = potential;
    this.isFitted.fill(0);
  }

  /** Makes sure of a vertex's gradient, and gives the metric of the mesh there. */
  fitted(vertex: number): Tensor {
    if (!this.isFitted[vertex]) {
      const { a, b, c } = this.fit(vertex);
      this.gradients[2 * vertex] = a * this.coefficients[0];
      this.gradients[2 * vertex + 1] = b * this.coefficients[0] + c * this.coefficients[1];
      this.isFitted[vertex] = 1;
    }
    return this.patches[vertex].metric;
  }

  /** Notes the derivatives of something by a vertex's gradient. */
  pull(vertex: number, x: number, y: number): void {
    this.pulls[2 * vertex] += x;
    this.pulls[2 * vertex + 1] += y;
  }

  /** Passes those on to the potential and the nodes. */
  flush(partials: Partials): void {
    const { pulls } = this;
    for (let k = 0; k < pulls.length; k += 2)
      if (pulls[k] !== 0 || pulls[k + 1] !== 0) this.addDerivatives(k >> 1, pulls[k], pulls[k + 1], partials);
    pulls.fill(0);
  }

  private addDerivatives(vertex: number, x: number, y: number, { potential, nodes }: Partials): void {
    const patch = this.fit(vertex);
    const { a, b, c } = patch;
    const { row, coefficients: own, system, dofOf } = this;
    const centre = this.gas.nodeOf(vertex);
    const dual = Float64Array.of(a * x + b * y, c * y, 0, 0, 0);
    solve(this.lower, dual);
    patch.nodes.forEach((node, j) => {
      let misfit = this.takeRow(patch, centre, j);
      let byRise = 0;
      for (let k = 0; k < TERMS; k++) {
        misfit -= row[k] * own[k];
        byRise += row[k] * dual[k];
      }
      potential[dofOf[node]] += patch.weights[j] * byRise;
      potential[dofOf[centre]] -= patch.weights[j] * byRise;
      if (!nodes) return;
      const mixed = (k: number): number => patch.weights[j] * (misfit * dual[k] - byRise * own[k]);
      const byU = mixed(0) + mixed(2) * row[0] + mixed(3) * row[1];
      const byV = mixed(1) + mixed(3) * row[0] + mixed(4) * row[1];
      [a * byU, b * byU + c * byV].forEach((slope, axis) => {
        const isMirrored = j >= patch.firstMirrored && axis === system.device.symmetry.radial;
        nodes[2 * node + axis] += isMirrored ? -slope : slope;
        nodes[2 * centre + axis] -= slope;
      });
    });
  }

  private fit(vertex: number): Patch {
    this.patches[vertex] ??= this.patchAt(vertex);
    const { lower, coefficients, row } = this;
    const patch = this.patches[vertex];
    const centre = this.gas.nodeOf(vertex);
    const { weights } = patch;
    lower.fill(0);
    coefficients.fill(0);
    for (let j = 0; j < patch.nodes.length; j++) {
      const rise = this.takeRow(patch, centre, j);
      // Written out, since this is where a margin spends most of its time.
      for (let i = 0, at = 0; i < TERMS; i++, at += TERMS) {
        const weighted = weights[j] * row[i];
        coefficients[i] += weighted * rise;
        lower[at] += weighted * row[0];
        lower[at + 1] += weighted * row[1];
        lower[at + 2] += weighted * row[2];
        lower[at + 3] += weighted * row[3];
        lower[at + 4] += weighted * row[4];
      }
    }
    for (let i = 2; i < TERMS; i++) lower[TERMS * i + i] += RIDGE;
    factor(lower);
    solve(lower, coefficients);
    return patch;
  }

  /** Fills `row` for one node of a patch, and gives the rise of the potential to it. */
  private takeRow({ nodes, firstMirrored, a, b, c }: Patch, centre: number, j: number): number {
    const { row, potential, xy, dofOf } = this;
    const flipped = j < firstMirrored ? -1 : this.system.device.symmetry.radial;
    const x = (flipped === 0 ? -1 : 1) * xy[2 * nodes[j]] - xy[2 * centre];
    const y = (flipped === 1 ? -1 : 1) * xy[2 * nodes[j] + 1] - xy[2 * centre + 1];
    row[0] = a * x + b * y;
    row[1] = c * y;
    row[2] = (row[0] * row[0]) / 2;
    row[3] = row[0] * row[1];
    row[4] = (row[1] * row[1]) / 2;
    return potential[dofOf[nodes[j]]] - potential[dofOf[centre]];
  }

  private patchAt(vertex: number): Patch {
    const { gas } = this;
    const { vertices, corners, firstCorner, nextCorner } = gas;
    const members = [vertex];
    const addAbout = (own: number): number => {
      let count = 0;
      for (let k = firstCorner[own]; k >= 0; k = nextCorner[k], count++)
        for (let other = nextOf(k); other !== k; other = nextOf(other))
          if (!members.includes(vertices[other])) members.push(vertices[other]);
      return count;
    };
    const triangles = addAbout(vertex);
    const near = members.length;
    if (triangles < near - 1 || triangles <= TERMS) for (let j = 1; j < near; j++) addAbout(members[j]);
    const nodes = members.slice(1).map((own) => gas.nodeOf(own));
    const weights = nodes.map((_, j): number => (j + 1 < near ? 1 : SECOND_RING));
    const firstMirrored = nodes.length;
    if (gas.isOnAxis(vertex)) {
      nodes.push(...nodes);
      weights.push(...weights);
    }
    const metric: Tensor = [0, 0, 0];
    const { coordinates } = this.system.device.shape.mesh;
    for (let k = firstCorner[vertex]; k >= 0; k = nextCorner[k])
      addTensor(metric, 1 / triangles, withSquares(coordinates, corners, (k / 3) | 0, UNIT_SIDES));
    // A mirror image has the same sizes.
    if (nodes.length > firstMirrored) metric[1] = 0;
    const a = Math.sqrt(metric[0]);
    const b = metric[1] / a;
    return { nodes, weights, firstMirrored, metric, a, b, c: Math.sqrt(metric[2] - b * b) };
  }
}
