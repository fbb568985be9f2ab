import { SolveError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";
import { centrePoint, describePoint, type Symmetry } from "../../device/geometry/mesh.js";
import { Arena, type Kernels } from "../../numerics/kernels/arena.js";
import { addSides, measureTriangles, type Span, spanOfIndices, type Tangent } from "../../numerics/kernels/routines.js";

/** The linear triangles of one region, with the gradient of one potential on them. */
export class Elements {
  readonly count: number;
  readonly volume: Float64Array;
  /** Per element, x and y of the gradients of the shape functions of corners 1 and 2. Corner 0 has minus their sum. */
  readonly slopes: Float64Array;
  /** grad φ and its length, as of the last `takeField`. */
  readonly fieldX: Float64Array;
  readonly fieldY: Float64Array;
  readonly field: Float64Array;
  /** They work on this object's columns, which lie `stride` bytes apart. */
  readonly kernels: Kernels;
  readonly stride: number;
  /** Three columns for any passing use. */
  readonly spare: Float64Array[];
  private readonly arena: Arena;
  /** Where the kernels see the part of a nodal vector that these elements touch, from `firstDof` on. */
  private readonly nodal: Float64Array;
  private readonly firstDof: number;
  private readonly operands: [count: number, dofs: number, slopes: number, x: number, y: number, nodal: number];
  private isReplaced = false;

  /**
   * `corners` are mesh nodes and `dofs` the entries of a potential, three per element. `room` is for further columns.
   * `replaced` are elements with the same `dofs` and `room`, whose memory these take.
   */
  constructor(
    readonly corners: Int32Array,
    readonly dofs: Int32Array,
    xy: Float64Array,
    { radial, factor }: Symmetry,
    room: number = 0,
    replaced?: Elements,
  ) {
    const count = corners.length / 3;
    this.count = count;
    const { first: firstDof, end: endDof } = spanOfIndices(dofs);
    this.firstDof = firstDof;
    // The kernels take elements in pairs, so an odd count is followed by a blank one.
    this.stride = 64 * Math.ceil(count / 8);
    const arena =
      replaced?.arena.cleared() ?? new Arena(((11 + room) * this.stride) / 8 + endDof - firstDof, dofs.length + 3);
    if (replaced) replaced.isReplaced = true;
    [this.arena, this.kernels] = [arena, arena.kernels];
    this.slopes = new Float64Array(arena.buffer, arena.reserve(4 * this.stride), 4 * count);
    [this.volume, this.fieldX, this.fieldY, this.field, ...this.spare] = times(7, () => this.column());
    this.nodal = arena.doubles(endDof - firstDof);
    const stored = arena.integers(dofs.length + 3).fill(firstDof, dofs.length);
    stored.set(dofs);
    this.operands = [
      count,
      stored.byteOffset,
      this.slopes.byteOffset,
      this.fieldX.byteOffset,
      this.fieldY.byteOffset,
      this.nodal.byteOffset - 8 * firstDof,
    ];
    const folded = measureTriangles(xy, corners, radial ?? -1, factor, this.volume, this.slopes);
    if (folded >= 0)
      throw new SolveError(`These dimensions fold the mesh at ${describePoint(centrePoint(xy, corners, folded))}.`);
  }

  /** A number per element, which the kernels can read and write. */
  column(): Float64Array {
    return this.arena.doubles(this.count);
  }

  takeField(potential: Float64Array): void {
    this.showKernels(potential);
    this.kernels.takeField(...this.operands, this.field.byteOffset);
  }

  /** The product of a nodal vector's gradient with grad φ on each element, in a spare column. */
  alignedWith(values: Float64Array): Float64Array {
    this.showKernels(values);
    this.kernels.alignWithField(...this.operands, this.spare[0].byteOffset);
    return this.spare[0];
  }

  /** nodal[i] += grad N_i · factors · grad φ over all elements. `factors` is a column. */
  addFlux(factors: Float64Array, nodal: Float64Array): void {
    this.showKernels(nodal);
    this.kernels.addFlux(...this.operands, factors.byteOffset);
    nodal.set(this.nodal, this.firstDof);
  }

  /** nodal[i] += grad N_i · (x, y) for the corners of one element. */
  scatter(e: number, x: number, y: number, nodal: Float64Array): void {
    const { dofs, slopes } = this;
    const first = slopes[4 * e] * x + slopes[4 * e + 1] * y;
    const second = slopes[4 * e + 2] * x + slopes[4 * e + 3] * y;
    nodal[dofs[3 * e]] -= first + second;
    nodal[dofs[3 * e + 1]] += first;
    nodal[dofs[3 * e + 2]] += second;
  }

  /** The same for one coordinate of an interleaved vector over mesh nodes. */
  scatterToNodes(e: number, x: number, y: number, nodes: Float64Array, axis: number): void {
    const { corners, slopes } = this;
    const first = slopes[4 * e] * x + slopes[4 * e + 1] * y;
    const second = slopes[4 * e + 2] * x + slopes[4 * e + 3] * y;
    nodes[2 * corners[3 * e] + axis] -= first + second;
    nodes[2 * corners[3 * e + 1] + axis] += first;
    nodes[2 * corners[3 * e + 2] + axis] += second;
  }

  /** Adds factor times the stiffness of a tangent in two columns to the weights of the sides' `edges`, within their span. */
  addStiffness(factor: number, { secant, bend }: Tangent, edges: Int32Array, span: Span, weights: Float64Array): void {
    const { count, slopes, fieldX, fieldY, spare } = this;
    this.kernels.weighSides(count, ...[slopes, fieldX, fieldY, secant, bend, ...spare].map((own) => own.byteOffset));
    addSides(weights.subarray(span.first, span.end), span.first, edges, factor, spare[0], spare[1], spare[2]);
  }

  private showKernels(vector: Float64Array): void {
    if (this.isReplaced) throw new Error("A solution was used after its model had solved another design.");
    this.nodal.set(vector.subarray(this.firstDof, this.firstDof + this.nodal.length));
  }
}
