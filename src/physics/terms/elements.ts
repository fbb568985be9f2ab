import { SolveError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";
import { type Axis, centreOf, centrePoint, describePoint, type Symmetry } from "../../device/geometry/mesh.js";
import type { Distribution } from "../../device/materials/distribution.js";
import { Arena, type ArenaGroup, type Kernels } from "../../numerics/kernels/arena.js";
import { addSides, measureTriangles, type Span, spanOfIndices, type Tangent } from "../../numerics/kernels/routines.js";

/** As `measureTriangles`, for the flat triangles of a coating, whose gradients run along its curve. */
function measureCoating(
  { xy, corners, volume, slopes }: Elements,
  { radial, factor }: Symmetry,
  thickness: number | Float64Array,
): number {
  for (let e = 0; e < volume.length; e++) {
    const [x, y] = [0, 1].map((axis) => xy[2 * corners[3 * e + 1] + axis] - xy[2 * corners[3 * e] + axis]);
    const girth = radial === undefined ? factor : factor * centreOf(xy, corners, e, radial);
    volume[e] = (girth * Math.hypot(x, y) * (typeof thickness === "number" ? thickness : thickness[e])) / 2;
    if (!(volume[e] > 0)) return e;
    slopes.set([x / (x * x + y * y), y / (x * x + y * y), 0, 0], 4 * e);
  }
  return -1;
}

/** The linear triangles of one region or coating, with the gradient of one potential on them. */
export class Elements {
  /** Of a coating. */
  readonly thickness: Distribution | undefined;
  readonly count: number;
  readonly volume: Float64Array;
  /** Per element, x and y of the gradients of the shape functions of corners 1 and 2. Corner 0 has minus their sum. */
  readonly slopes: Float64Array;
  /** grad φ and its length, as of the last `takeField`. */
  readonly fieldX: Float64Array;
  readonly fieldY: Float64Array;
  readonly field: Float64Array;
  /** The potential of the last `takeField`. */
  state: Float64Array = new Float64Array();
  /** The bytes from one column to the next. */
  readonly stride: number;
  private readonly scratch: Float64Array[];
  private readonly radial: Axis | undefined;
  private readonly arena: Arena;
  /** Where the kernels see the part of a nodal vector that these elements touch, from `firstDof` on. */
  private readonly nodal: Float64Array;
  private readonly firstDof: number;
  private readonly operands: [count: number, dofs: number, slopes: number, x: number, y: number, nodal: number];

  /** `corners` are mesh nodes and `dofs` the entries of a potential, three per element. `room` is for further columns. */
  constructor(
    readonly corners: Int32Array,
    readonly dofs: Int32Array,
    readonly xy: Float64Array,
    { radial, factor, thickness }: Symmetry & { thickness?: Distribution },
    memory?: ArenaGroup,
    room: number = 0,
  ) {
    const count = corners.length / 3;
    [this.count, this.radial, this.thickness] = [count, radial, thickness];
    const { first: firstDof, end: endDof } = spanOfIndices(dofs);
    this.firstDof = firstDof;
    // The kernels take elements in pairs, so an odd count is followed by a blank one.
    this.stride = 64 * Math.ceil(count / 8);
    const arena = new Arena(((11 + room) * this.stride) / 8 + endDof - firstDof, dofs.length + 3, memory);
    this.arena = arena;
    this.slopes = arena.doubles(this.stride / 2).subarray(0, 4 * count);
    [this.volume, this.fieldX, this.fieldY, this.field, ...this.scratch] = times(7, () => this.column());
    this.nodal = arena.doubles(endDof - firstDof);
    const stored = arena.integers(dofs.length + 3).fill(firstDof, dofs.length);
    stored.set(dofs);
    const [dofsAt, slopesAt, xAt, yAt] = [stored, this.slopes, this.fieldX, this.fieldY].map((own) => own.byteOffset);
    this.operands = [count, dofsAt, slopesAt, xAt, yAt, this.nodal.byteOffset - 8 * firstDof];
    const folded = thickness
      ? measureCoating(this, { radial, factor }, thickness.parameters.value)
      : measureTriangles(xy, corners, radial ?? -1, factor, this.volume, this.slopes);
    if (folded >= 0)
      throw new SolveError(`These dimensions fold the mesh at ${describePoint(centrePoint(xy, corners, folded))}.`);
  }

  get kernels(): Kernels {
    return this.arena.kernels;
  }

  /** A number per element, which the kernels can read and write. */
  column(): Float64Array {
    return this.arena.doubles(this.count);
  }

  takeField(potential: Float64Array): void {
    this.state = potential;
    this.showKernels(potential);
    this.kernels.takeField(...this.operands, this.field.byteOffset);
  }

  /** products = the gradient of a nodal vector · grad φ on each element */
  alignWithField(values: Float64Array, products: Float64Array): void {
    this.showKernels(values);
    this.kernels.alignWithField(...this.operands, this.scratch[0].byteOffset);
    products.set(this.scratch[0]);
  }

  /** nodal[i] += grad N_i · factors · grad φ over all elements */
  addFlux(factors: Float64Array, nodal: Float64Array): void {
    const seen = factors.buffer === this.nodal.buffer ? factors : this.scratch[0];
    if (seen !== factors) seen.set(factors);
    this.showKernels(nodal);
    this.kernels.addFlux(...this.operands, seen.byteOffset);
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

  /** The velocities of their corners, from those of the mesh's nodes. */
  motionOf(velocity: Float64Array): Float64Array {
    return velocity;
  }

  /** How fast one element's volume grows in a motion. `strain` gets the velocity's gradient there: x by x, x by y, y by x and y by y. */
  strainOf(e: number, velocity: Float64Array, strain: Float64Array): number {
    const { corners, slopes, radial, xy } = this;
    for (let k = 0; k < 4; k++) {
      const origin = velocity[2 * corners[3 * e] + (k >> 1)];
      strain[k] =
        slopes[4 * e + (k & 1)] * (velocity[2 * corners[3 * e + 1] + (k >> 1)] - origin) +
        slopes[4 * e + 2 + (k & 1)] * (velocity[2 * corners[3 * e + 2] + (k >> 1)] - origin);
    }
    const hoop = radial === undefined ? 0 : centreOf(velocity, corners, e, radial) / centreOf(xy, corners, e, radial);
    return strain[0] + strain[3] + hoop;
  }

  /** nodes += the derivative by the coordinates, from that by ln of each volume and xx, xy and yy of that by a stretch. */
  addShapeGradient(byVolume: Float64Array, stress: Float64Array, nodes: Float64Array): void {
    const { corners, radial, xy } = this;
    for (let e = 0; e < this.count; e++) {
      this.scatterToNodes(e, byVolume[e] - stress[3 * e], -stress[3 * e + 1], nodes, 0);
      this.scatterToNodes(e, -stress[3 * e + 1], byVolume[e] - stress[3 * e + 2], nodes, 1);
      if (radial === undefined) continue;
      const byRadius = byVolume[e] / (3 * centreOf(xy, corners, e, radial));
      for (let k = 0; k < 3; k++) nodes[2 * corners[3 * e + k] + radial] += byRadius;
    }
  }

  /** Adds factor times the stiffness of a tangent in two columns to the weights of the sides' `edges`, within their span. */
  addStiffness(factor: number, { secant, bend }: Tangent, edges: Int32Array, span: Span, weights: Float64Array): void {
    const { count, slopes, fieldX, fieldY, scratch } = this;
    this.kernels.weighSides(count, ...[slopes, fieldX, fieldY, secant, bend, ...scratch].map((own) => own.byteOffset));
    addSides(weights.subarray(span.first, span.end), span.first, edges, factor, scratch[0], scratch[1], scratch[2]);
  }

  private showKernels(vector: Float64Array): void {
    this.nodal.set(vector.subarray(this.firstDof, this.firstDof + this.nodal.length));
  }
}
