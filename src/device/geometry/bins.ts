import type { Lists } from "../../numerics/kernels/routines.js";
import { collect } from "../../numerics/sparse/graph.js";
import { boundsOf } from "./mesh.js";

/** A square grid that finds which items may lie within `reach` of a point. An item is a few nodes. */
export class Bins {
  readonly count: number;

  /** The items in each bin, once they are asked for. */
  private members: Lists | undefined;
  private readonly origin: number[];
  private readonly cells: number[];
  private readonly side: number;
  private readonly boxes: Int32Array;

  constructor(xy: Float64Array, itemNodes: Int32Array, nodesPerItem: number, reach: number) {
    const bounds = boundsOf(xy);
    const [width, height] = bounds.map(([low, high]) => high - low);
    const items = itemNodes.length / nodesPerItem;
    this.side = Math.max(reach, Math.sqrt((width * height) / (4 * items + 1)), Math.max(width, height) / 4096);
    this.origin = bounds.map(([low]) => low);
    this.cells = [width, height].map((length) => Math.floor(length / this.side) + 1);
    this.count = this.cells[0] * this.cells[1];
    this.boxes = new Int32Array(4 * items);
    for (let item = 0; item < items; item++) {
      for (let axis = 0; axis < 2; axis++) {
        let low = Infinity;
        let high = -Infinity;
        for (let k = item * nodesPerItem; k < (item + 1) * nodesPerItem; k++) {
          low = Math.min(low, xy[2 * itemNodes[k] + axis]);
          high = Math.max(high, xy[2 * itemNodes[k] + axis]);
        }
        this.boxes[4 * item + 2 * axis] = this.cellOf(low - reach, axis);
        this.boxes[4 * item + 2 * axis + 1] = this.cellOf(high + reach, axis);
      }
    }
  }

  binAt(x: number, y: number): number {
    return this.cellOf(x, 0) * this.cells[1] + this.cellOf(y, 1);
  }

  forEachBinOf(item: number, visit: (bin: number, item: number) => void): void {
    const { boxes } = this;
    for (let i = boxes[4 * item]; i <= boxes[4 * item + 1]; i++) {
      for (let j = boxes[4 * item + 2]; j <= boxes[4 * item + 3]; j++) visit(i * this.cells[1] + j, item);
    }
  }

  /** Visits at least the items near a triangle, some of them more than once. */
  forEachItemNear(
    xy: Float64Array,
    triangles: Int32Array,
    triangle: number,
    visit: (item: number, triangle: number) => void,
  ): void {
    this.members ??= collect(this.count, (add) => {
      for (let item = 0; 4 * item < this.boxes.length; item++) this.forEachBinOf(item, add);
    });
    const { start, items } = this.members;
    const a = 2 * triangles[3 * triangle];
    const b = 2 * triangles[3 * triangle + 1];
    const c = 2 * triangles[3 * triangle + 2];
    const low = this.cellOf(Math.min(xy[a + 1], xy[b + 1], xy[c + 1]), 1);
    const high = this.cellOf(Math.max(xy[a + 1], xy[b + 1], xy[c + 1]), 1);
    const last = this.cellOf(Math.max(xy[a], xy[b], xy[c]), 0);
    for (let i = this.cellOf(Math.min(xy[a], xy[b], xy[c]), 0); i <= last; i++) {
      for (let k = start[i * this.cells[1] + low]; k < start[i * this.cells[1] + high + 1]; k++)
        visit(items[k], triangle);
    }
  }

  private cellOf(position: number, axis: number): number {
    return Math.min(this.cells[axis] - 1, Math.max(0, Math.floor((position - this.origin[axis]) / this.side)));
  }
}
