import type { Point } from "../../base/settings.js";

const LEAF = 8;

interface Branch {
  left: number;
  right: number;
  bottom: number;
  top: number;
  floor: number;
  items?: number[];
  halves?: [Branch, Branch];
}

/** Finds, among segments or points, the one with the least cost, where cost grows with distance. */
export class NearTree {
  private readonly root: Branch;

  /** No item may cost less than its floor plus `slope` times its distance. */
  constructor(
    segments: [Point, Point][],
    private readonly slope: number = 1,
    floors?: number[],
  ) {
    const grow = (items: number[]): Branch => {
      const branch: Branch = {
        left: Infinity,
        right: -Infinity,
        bottom: Infinity,
        top: -Infinity,
        floor: Infinity,
        items: undefined,
        halves: undefined,
      };
      for (const item of items) {
        const a = segments[item][0];
        const b = segments[item][1];
        branch.left = Math.min(branch.left, a[0], b[0]);
        branch.right = Math.max(branch.right, a[0], b[0]);
        branch.bottom = Math.min(branch.bottom, a[1], b[1]);
        branch.top = Math.max(branch.top, a[1], b[1]);
        branch.floor = Math.min(branch.floor, floors?.[item] ?? 0);
      }
      // Items come in their order along curves, so halves of the list are compact.
      if (items.length <= LEAF) branch.items = items;
      else branch.halves = [grow(items.slice(0, items.length >> 1)), grow(items.slice(items.length >> 1))];
      return branch;
    };
    this.root = grow(segments.map((_, item) => item));
  }

  /** The least cost at a point, or `limit` if that is less. */
  least(x: number, y: number, limit: number, costOf: (item: number) => number): number {
    return this.search(this.root, x, y, limit, costOf);
  }

  private boundOf({ left, right, bottom, top, floor }: Branch, x: number, y: number): number {
    const dx = Math.max(0, left - x, x - right);
    const dy = Math.max(0, bottom - y, y - top);
    return floor + this.slope * Math.sqrt(dx * dx + dy * dy);
  }

  private search(
    { items, halves }: Branch,
    x: number,
    y: number,
    limit: number,
    costOf: (item: number) => number,
  ): number {
    let best = limit;
    if (!halves) {
      for (const item of items as number[]) best = Math.min(best, costOf(item));
      return best;
    }
    const first = this.boundOf(halves[0], x, y);
    const second = this.boundOf(halves[1], x, y);
    const nearer = first <= second ? 0 : 1;
    if (Math.min(first, second) < best) best = this.search(halves[nearer], x, y, best, costOf);
    return Math.max(first, second) < best ? this.search(halves[1 - nearer], x, y, best, costOf) : best;
  }
}
