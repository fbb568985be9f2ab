import { times } from "../../base/vectors.js";
import { trianglesBeside } from "../../device/geometry/curve-sides.js";
import type { Mesh } from "../../device/geometry/mesh.js";
import { ExteriorElements } from "../electric/exterior.js";
import type { Elements } from "../terms/elements.js";

/** Three dofs in a row along one side, or along its image beyond an open curve, and an element at the middle one. */
export interface Strand {
  side: number;
  element: number;
  dofs: [from: number, middle: number, to: number];
}

/**
 * The sides that a coating or an open curve had before its mesh was split. Their elements are no triangles of the
 * mesh, so what they ask of it is laid on a triangle beside each side.
 */
export class SplitSides {
  readonly strands: Strand[] = [];
  /** For each side, that triangle in the mesh before it was split. */
  readonly triangles: Int32Array;
  /** For each of that triangle's own three sides, the square of its extent along this one, as a share of this one's. */
  readonly shares: Float64Array;
  /** The share by which each side has grown in following its curve. */
  readonly lengthenings: number[];

  constructor(mesh: Mesh, elements: Elements) {
    const { coordinates: xy, triangles } = mesh;
    const nodes = elements instanceof ExteriorElements ? this.beyond(elements) : this.along(elements);
    this.triangles = trianglesBeside(mesh, Int32Array.from(nodes.flatMap((own) => own.slice(0, 2)))).map((t) => t >> 2);
    const stepOf = (a: number, b: number): number[] => [xy[2 * b] - xy[2 * a], xy[2 * b + 1] - xy[2 * a + 1]];
    this.shares = Float64Array.from(
      nodes.flatMap(([a, , b], side) => {
        const [x, y] = stepOf(a, b);
        const cornerOf = (k: number): number => triangles[12 * this.triangles[side] + 4 * (k % 3)];
        return times(3, (k) => {
          const [dx, dy] = stepOf(cornerOf(k), cornerOf(k + 1));
          return ((dx * x + dy * y) / (x * x + y * y)) ** 2;
        });
      }),
    );
    const lengthOf = (a: number, b: number): number => Math.hypot(...stepOf(a, b));
    this.lengthenings = nodes.map(([a, m, b]) => (lengthOf(a, m) + lengthOf(m, b)) / lengthOf(a, b) - 1);
  }

  /** A side a–b of a coating became the elements a m m, m a a, b m m and m b b. */
  private along({ corners, dofs, count }: Elements): number[][] {
    return times(count / 4, (side) => {
      const [from, middle, to] = [0, 1, 6].map((k) => 12 * side + k);
      this.strands.push({ side, element: 4 * side, dofs: [dofs[from], dofs[middle], dofs[to]] });
      return [corners[from], corners[middle], corners[to]];
    });
  }

  /** A side of an open curve became two columns. */
  private beyond({ columns, dofs }: ExteriorElements): number[][] {
    let first = 0;
    return times(columns.length / 2, (side) => {
      const [{ rays, layers }, next] = [columns[2 * side], columns[2 * side + 1]];
      for (let layer = 0; layer < layers; layer++) {
        const [own, other] = [first + 2 * layer + 1, first + 2 * (layers + layer) + 1];
        this.strands.push({ side, element: own, dofs: [dofs[3 * own], dofs[3 * own + 2], dofs[3 * other + 2]] });
      }
      first += 4 * layers;
      return [rays[0].node, rays[1].node, next.rays[1].node];
    });
  }
}

/** Whether these elements are triangles of the mesh. */
export const areOfMesh = (elements: Elements): boolean =>
  !elements.thickness && !(elements instanceof ExteriorElements);

/** By how much the middle of a strand exceeds the mean of its ends. */
export const surplusOn = ({ dofs: [from, middle, to] }: Strand, values: Float64Array): number =>
  values[middle] - (values[from] + values[to]) / 2;
