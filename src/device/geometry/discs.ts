import type { BoxTree } from "./box-tree.js";
import { areaInDisc, isClearOfDisc, isInDisc } from "./disc.js";
import { signedArea } from "./mesh.js";

/** Discs are kept for later steps up to so many pieces, of 12 bytes each. Any others are cut again each time. */
const MOST_KEPT = { pieces: 1e7, andPerTriangle: 16 };
/** Discs share their lists, since short arrays take several times the room of their entries. Each list is twice as long as the last. */
const LIST = { first: 2 ** 12, longest: 2 ** 20 };

interface Pieces {
  items: Int32Array;
  areas: Float64Array;
}

/** What a disc covers. Its items are whole branches of the tree from `start`, and then triangles from `rim` to `end`. */
export interface Disc extends Pieces {
  start: number;
  rim: number;
  end: number;
  area: number;
}

const roomFor = (count: number): Pieces => ({ items: new Int32Array(count), areas: new Float64Array(count) });

/** Discs of one radius about the nodes of some triangles, which are cut out of those on demand. */
export class Discs {
  /** Of the triangles. */
  readonly areas: Float64Array;
  private readonly branchAreas: Float64Array;
  private readonly known = new Map<number, Disc>();
  private readonly offsets = new Float64Array(6);
  private readonly slopes = new Float64Array(6);
  private list = roomFor(0);
  private filled = 0;

  /** `room` is how many pieces may be kept. */
  constructor(
    private readonly xy: Float64Array,
    private readonly corners: Int32Array,
    private readonly tree: BoxTree,
    private readonly radius: number,
    private room: number = MOST_KEPT.pieces + (MOST_KEPT.andPerTriangle * corners.length) / 3,
  ) {
    this.areas = new Float64Array(corners.length / 3);
    for (let t = 0; t < this.areas.length; t++) this.areas[t] = signedArea(xy, corners, t);
    this.branchAreas = tree.sum(this.areas, this.areas.slice().fill(1), new Float64Array(tree.size));
  }

  /** It may hold only until the next is asked for. */
  about(centre: number): Disc {
    return this.known.get(centre) ?? this.cut(centre);
  }

  /** The derivatives of a triangle's area in a disc by x and y of its corners. They hold until the next call. */
  slopesOf(triangle: number, centre: number): Float64Array {
    areaInDisc(this.offsetsOf(triangle, centre), this.radius, this.slopes);
    return this.slopes;
  }

  private cut(centre: number): Disc {
    const { radius, xy } = this;
    const branches: number[] = [];
    const met: number[] = [];
    this.tree.search(xy[2 * centre], xy[2 * centre + 1], radius, branches, met);
    const [most, { length }] = [branches.length + met.length, this.list.items];
    if (this.filled + most > length) {
      this.list = roomFor(Math.max(most, LIST.first, Math.min(2 * length, LIST.longest)));
      this.filled = 0;
    }
    const { items, areas } = this.list;
    const start = this.filled;
    const rim = start + branches.length;
    let end = rim;
    let area = 0;
    for (let k = 0; k < met.length; k++) {
      const offsets = this.offsetsOf(met[k], centre);
      if (isClearOfDisc(offsets, radius)) continue;
      const shared = isInDisc(offsets, radius) ? this.areas[met[k]] : areaInDisc(offsets, radius);
      if (shared <= 0) continue;
      items[end] = met[k];
      areas[end++] = shared;
      area += shared;
    }
    for (let k = 0; k < branches.length; k++) {
      items[start + k] = branches[k];
      area += this.branchAreas[branches[k]];
    }
    const disc = { items, areas, start, rim, end, area };
    if (end - start > this.room) return disc;
    this.room -= end - start;
    this.filled = end;
    this.known.set(centre, disc);
    return disc;
  }

  /** x and y of a triangle's corners, seen from a node. */
  private offsetsOf(triangle: number, centre: number): Float64Array {
    const { xy, corners, offsets } = this;
    const x = xy[2 * centre];
    const y = xy[2 * centre + 1];
    for (let c = 0; c < 3; c++) {
      const at = 2 * corners[3 * triangle + c];
      offsets[2 * c] = xy[at] - x;
      offsets[2 * c + 1] = xy[at + 1] - y;
    }
    return offsets;
  }
}
