import { SolveError } from "../base/errors.js";
import { extent, times } from "../base/vectors.js";
import { Arena, type Kernels } from "../kernels/arena.js";
import { centreOf, centrePoint, describePoint, type Symmetry } from "./mesh.js";

/** The sides of this many elements stay in the fastest cache. */
const BATCH = 512;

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

  /** `corners` are mesh nodes and `dofs` the entries of a potential, three per element. `room` is for further columns. */
  constructor(
    readonly corners: Int32Array,
    readonly dofs: Int32Array,
    xy: Float64Array,
    { radial, factor }: Symmetry,
    room: number = 0,
  ) {
    const count = corners.length / 3;
    this.count = count;
    const [firstDof, lastDof] = count > 0 ? extent(dofs) : [0, 0];
    this.firstDof = firstDof;
    // The kernels take elements in pairs, so an odd count is followed by a blank one.
    this.stride = 64 * Math.ceil(count / 8);
    const arena = new Arena(((11 + room) * this.stride) / 8 + lastDof - firstDof + 1, dofs.length + 3);
    [this.arena, this.kernels] = [arena, arena.kernels];
    this.slopes = new Float64Array(arena.buffer, arena.reserve(4 * this.stride), 4 * count);
    [this.volume, this.fieldX, this.fieldY, this.field, ...this.spare] = times(7, () => this.column());
    this.nodal = arena.doubles(lastDof - firstDof + 1);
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
    for (let e = 0; e < count; e++) {
      const origin = 2 * corners[3 * e];
      const x1 = xy[2 * corners[3 * e + 1]] - xy[origin];
      const y1 = xy[2 * corners[3 * e + 1] + 1] - xy[origin + 1];
      const x2 = xy[2 * corners[3 * e + 2]] - xy[origin];
      const y2 = xy[2 * corners[3 * e + 2] + 1] - xy[origin + 1];
      const twiceArea = x1 * y2 - x2 * y1;
      this.volume[e] = ((factor * twiceArea) / 2) * (radial === undefined ? 1 : centreOf(xy, corners, e, radial));
      if (!(twiceArea > 0 && this.volume[e] > 0)) {
        throw new SolveError(`These dimensions fold the mesh at ${describePoint(centrePoint(xy, corners, e))}.`);
      }
      this.slopes[4 * e] = y2 / twiceArea;
      this.slopes[4 * e + 1] = -x2 / twiceArea;
      this.slopes[4 * e + 2] = -y1 / twiceArea;
      this.slopes[4 * e + 3] = x1 / twiceArea;
    }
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

  /** One component of the gradient of a nodal vector on one element. */
  slopeOf(values: Float64Array, e: number, axis: number): number {
    const { dofs, slopes } = this;
    const origin = values[dofs[3 * e]];
    return (
      slopes[4 * e + axis] * (values[dofs[3 * e + 1]] - origin) +
      slopes[4 * e + 2 + axis] * (values[dofs[3 * e + 2]] - origin)
    );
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

  /** Adds the stiffness of factor · (isotropic · I + along · E Eᵀ), from two columns, to the weights of the elements' sides. */
  addStiffness(
    factor: number,
    isotropic: Float64Array,
    along: Float64Array,
    edges: Int32Array,
    weights: Float64Array,
  ): void {
    const { count, slopes, fieldX, fieldY, spare } = this;
    const [side0, side1, side2] = spare;
    for (let first = 0; first < count; first += BATCH) {
      const size = Math.min(BATCH, count - first);
      const columns = [fieldX, fieldY, isotropic, along].map(({ byteOffset }) => byteOffset + 8 * first);
      this.kernels.weighSides(
        size,
        slopes.byteOffset + 32 * first,
        ...columns,
        side0.byteOffset,
        side1.byteOffset,
        side2.byteOffset,
      );
      for (let e = 0, k = 3 * first; e < size; e++, k += 3) {
        weights[edges[k]] += factor * side0[e];
        weights[edges[k + 1]] += factor * side1[e];
        weights[edges[k + 2]] += factor * side2[e];
      }
    }
  }

  private showKernels(vector: Float64Array): void {
    this.nodal.set(vector.subarray(this.firstDof, this.firstDof + this.nodal.length));
  }
}
