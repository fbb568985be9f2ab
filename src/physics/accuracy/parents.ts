import type { Mesh } from "../../device/geometry/mesh.js";
import type { Elements } from "../terms/elements.js";

/**
 * The triangles that a region had before its mesh was split. Parent p became the elements 4p to 4p + 3: one at each
 * corner, and then the inner one. Side k of a parent runs from its corner k to corner k + 1.
 */
export class Parents {
  readonly count: number;
  /** The number of each in the mesh before it was split. */
  readonly triangles: Int32Array;
  /** x and y of each side. */
  readonly sides: Float64Array;
  readonly areas: Float64Array;
  /** The area of each of the split elements. */
  readonly quarters: Float64Array;
  /** For each side, the area by which its curve bulges out of the parent. */
  readonly bulges: Float64Array;

  constructor({ coordinates: xy, regions }: Mesh, region: string, { corners, count }: Elements) {
    this.count = count / 4;
    const members = regions.get(region) as Int32Array;
    this.triangles = new Int32Array(this.count).map((_, p) => members[4 * p] >> 2);
    this.sides = new Float64Array(6 * this.count);
    this.bulges = new Float64Array(3 * this.count);
    const areaOf = (a: number, b: number, c: number): number =>
      ((xy[2 * b] - xy[2 * a]) * (xy[2 * c + 1] - xy[2 * a + 1]) -
        (xy[2 * c] - xy[2 * a]) * (xy[2 * b + 1] - xy[2 * a + 1])) /
      2;
    this.quarters = new Float64Array(count).map((_, e) =>
      areaOf(corners[3 * e], corners[3 * e + 1], corners[3 * e + 2]),
    );
    this.areas = new Float64Array(this.count).map((_, p) =>
      areaOf(corners[cornerAt(p, 0)], corners[cornerAt(p, 1)], corners[cornerAt(p, 2)]),
    );
    for (let p = 0; p < this.count; p++)
      for (let k = 0; k < 3; k++) {
        const [from, to] = [corners[cornerAt(p, k)], corners[cornerAt(p, (k + 1) % 3)]];
        this.sides[6 * p + 2 * k] = xy[2 * to] - xy[2 * from];
        this.sides[6 * p + 2 * k + 1] = xy[2 * to + 1] - xy[2 * from + 1];
        const bulge = areaOf(from, corners[middleAt(p, k)], to);
        this.bulges[3 * p + k] = Math.abs(bulge) > 1e-7 * this.areas[p] ? bulge : 0;
      }
  }
}

/** Where a parent's corner k is among the split elements' corners. */
export const cornerAt = (parent: number, k: number): number => 12 * parent + 4 * k;

/** And the middle of its side k. */
export const middleAt = (parent: number, k: number): number => 12 * parent + 9 + k;
