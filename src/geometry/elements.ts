import { SolveError } from "../base/errors.js";
import { centreOf, centrePoint, describePoint, type Symmetry } from "./mesh.js";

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

  /** `corners` are mesh nodes and `dofs` the entries of a potential, three per element. */
  constructor(
    readonly corners: Int32Array,
    readonly dofs: Int32Array,
    xy: Float64Array,
    { radial, factor }: Symmetry,
  ) {
    const count = corners.length / 3;
    this.count = count;
    this.volume = new Float64Array(count);
    this.slopes = new Float64Array(4 * count);
    this.fieldX = new Float64Array(count);
    this.fieldY = new Float64Array(count);
    this.field = new Float64Array(count);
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

  takeField(potential: Float64Array): void {
    const { count, dofs, slopes, fieldX, fieldY, field } = this;
    for (let e = 0; e < count; e++) {
      const origin = potential[dofs[3 * e]];
      const rise1 = potential[dofs[3 * e + 1]] - origin;
      const rise2 = potential[dofs[3 * e + 2]] - origin;
      const x = slopes[4 * e] * rise1 + slopes[4 * e + 2] * rise2;
      const y = slopes[4 * e + 1] * rise1 + slopes[4 * e + 3] * rise2;
      fieldX[e] = x;
      fieldY[e] = y;
      field[e] = Math.sqrt(x * x + y * y);
    }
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

  /** Adds the stiffness of the tensors factor · (isotropic · I + along · E Eᵀ) to the weights of the elements' sides. */
  addStiffness(
    factor: number,
    isotropic: Float64Array,
    along: Float64Array,
    edges: Int32Array,
    weights: Float64Array,
  ): void {
    const { count, slopes, fieldX, fieldY } = this;
    for (let e = 0; e < count; e++) {
      const x1 = slopes[4 * e];
      const y1 = slopes[4 * e + 1];
      const x2 = slopes[4 * e + 2];
      const y2 = slopes[4 * e + 3];
      const field1 = x1 * fieldX[e] + y1 * fieldY[e];
      const field2 = x2 * fieldX[e] + y2 * fieldY[e];
      const plain = factor * isotropic[e];
      const bent = factor * along[e];
      const k12 = plain * (x1 * x2 + y1 * y2) + bent * field1 * field2;
      weights[edges[3 * e]] += plain * (x1 * x1 + y1 * y1) + bent * field1 * field1 + k12;
      weights[edges[3 * e + 1]] -= k12;
      weights[edges[3 * e + 2]] += plain * (x2 * x2 + y2 * y2) + bent * field2 * field2 + k12;
    }
  }
}
