import { centreOf } from "./mesh.js";

const LEAF = 6;

/** The triangles of one region stay in their order while the nodes move. */
const orders = new WeakMap<Int32Array, Int32Array>();

/** Triangles with their centres, which are rearranged in place. */
class Centres {
  readonly order: Int32Array;
  private readonly places: Float64Array;

  constructor(xy: Float64Array, corners: Int32Array) {
    this.order = new Int32Array(corners.length / 3);
    this.places = new Float64Array(2 * this.order.length);
    for (let t = 0; t < this.order.length; t++) {
      this.order[t] = t;
      this.places[2 * t] = centreOf(xy, corners, t, 0);
      this.places[2 * t + 1] = centreOf(xy, corners, t, 1);
    }
  }

  extentOf(axis: number, from: number, to: number): number {
    const { places } = this;
    let low = Infinity;
    let high = -Infinity;
    for (let k = 2 * from + axis; k < 2 * to; k += 2) {
      if (places[k] < low) low = places[k];
      if (places[k] > high) high = places[k];
    }
    return high - low;
  }

  /** Hoare's selection: puts the lowest along an axis before `middle`. Those that are level go by their numbers. */
  divide(axis: number, from: number, middle: number, to: number): void {
    const { places, order } = this;
    for (let low = from, high = to - 1; low < high; ) {
      const pivot = places[2 * middle + axis];
      const its = order[middle];
      let i = low;
      let j = high;
      while (i <= j) {
        while ((places[2 * i + axis] - pivot || order[i] - its) < 0) i++;
        while ((places[2 * j + axis] - pivot || order[j] - its) > 0) j--;
        if (i <= j) this.swap(i++, j--);
      }
      if (j < middle) low = i;
      if (middle < i) high = j;
    }
  }

  private swap(i: number, j: number): void {
    const { places, order } = this;
    const triangle = order[i];
    order[i] = order[j];
    order[j] = triangle;
    for (let axis = 0; axis < 2; axis++) {
      const place = places[2 * i + axis];
      places[2 * i + axis] = places[2 * j + axis];
      places[2 * j + axis] = place;
    }
  }
}

/** Halves the triangles again and again across their longer extent, so that each half of the list is compact. */
function orderOf(xy: Float64Array, corners: Int32Array, leaves: number): Int32Array {
  const centres = new Centres(xy, corners);
  const startOf = (leaf: number): number => Math.floor((leaf * centres.order.length) / leaves);
  for (let count = leaves; count >= 1; count /= 2)
    for (let first = 0; first < leaves; first += count) {
      const from = startOf(first);
      const to = startOf(first + count);
      // A leaf runs from left to right, so the rounding of its sums does not depend on how it was found.
      if (count === 1) for (let k = from; k < to; k++) centres.divide(0, k, k, to);
      else {
        const axis = centres.extentOf(0, from, to) > centres.extentOf(1, from, to) ? 0 : 1;
        centres.divide(axis, from, startOf(first + count / 2), to);
      }
    }
  return centres.order;
}

/**
 * Nested boxes around some triangles. A disc covers a few whole branches and cuts a few triangles, so a sum over it
 * costs far less than its triangles. Branch 1 is the root, and the halves of branch b are 2b and 2b + 1.
 */
export class BoxTree {
  /** The length of a list with an entry for each branch. */
  readonly size: number;
  private readonly leaves: number;
  private readonly order: Int32Array;
  /** The least x and y of each branch, and the largest. */
  private readonly boxes: Float64Array;

  /** `identity` is the same object whenever the triangles are the same. `drawn` are their nodes before any move. */
  constructor(xy: Float64Array, corners: Int32Array, identity: Int32Array, drawn: Float64Array) {
    this.leaves = 2 ** Math.max(0, Math.ceil(Math.log2(corners.length / 3 / LEAF)));
    this.size = 2 * this.leaves;
    this.order = orders.get(identity) ?? orderOf(drawn, corners, this.leaves);
    orders.set(identity, this.order);
    const boxes = new Float64Array(4 * this.size).map((_, k) => (k & 2 ? -Infinity : Infinity));
    const widen = (branch: number, x: number, y: number): void => {
      boxes[4 * branch] = Math.min(boxes[4 * branch], x);
      boxes[4 * branch + 1] = Math.min(boxes[4 * branch + 1], y);
      boxes[4 * branch + 2] = Math.max(boxes[4 * branch + 2], x);
      boxes[4 * branch + 3] = Math.max(boxes[4 * branch + 3], y);
    };
    this.forEachTriangle((t, leaf) => {
      for (let k = 3 * t; k < 3 * t + 3; k++) widen(leaf, xy[2 * corners[k]], xy[2 * corners[k] + 1]);
    });
    for (let branch = this.size - 1; branch > 1; branch--) {
      widen(branch >> 1, boxes[4 * branch], boxes[4 * branch + 1]);
      widen(branch >> 1, boxes[4 * branch + 2], boxes[4 * branch + 3]);
    }
    this.boxes = boxes;
  }

  /** Fills `sums` with each branch's sum of a product of two values of its triangles. */
  sum(a: Float64Array, b: Float64Array, sums: Float64Array): Float64Array {
    const { leaves, order } = this;
    for (let leaf = leaves, k = 0; leaf < this.size; leaf++) {
      let sum = 0;
      for (const end = this.startOf(leaf + 1); k < end; k++) sum += a[order[k]] * b[order[k]];
      sums[leaf] = sum;
    }
    for (let branch = leaves - 1; branch > 0; branch--) sums[branch] = sums[2 * branch] + sums[2 * branch + 1];
    return sums;
  }

  /** The transpose of a sum: adds to each triangle the weights of all the branches that hold it. It uses them up. */
  spread(weights: Float64Array, ofTriangles: Float64Array): void {
    for (let branch = 2; branch < this.size; branch++) weights[branch] += weights[branch >> 1];
    this.forEachTriangle((t, leaf) => {
      ofTriangles[t] += weights[leaf];
    });
  }

  /** Lists the largest branches that lie within a disc, and the other triangles that it may meet. */
  search(x: number, y: number, radius: number, within: number[], met: number[], branch: number = 1): void {
    const { boxes } = this;
    const left = boxes[4 * branch] - x;
    const bottom = boxes[4 * branch + 1] - y;
    const right = x - boxes[4 * branch + 2];
    const top = y - boxes[4 * branch + 3];
    if (Math.max(0, left, right) ** 2 + Math.max(0, bottom, top) ** 2 > radius * radius) return;
    if (Math.min(left, right) ** 2 + Math.min(bottom, top) ** 2 <= radius * radius) within.push(branch);
    else if (branch >= this.leaves)
      for (let k = this.startOf(branch); k < this.startOf(branch + 1); k++) met.push(this.order[k]);
    else {
      this.search(x, y, radius, within, met, 2 * branch);
      this.search(x, y, radius, within, met, 2 * branch + 1);
    }
  }

  private startOf(leaf: number): number {
    return Math.floor(((leaf - this.leaves) * this.order.length) / this.leaves);
  }

  private forEachTriangle(visit: (triangle: number, leaf: number) => void): void {
    for (let leaf = this.leaves, k = 0; leaf < this.size; leaf++)
      for (const end = this.startOf(leaf + 1); k < end; k++) visit(this.order[k], leaf);
  }
}
