import { utf8Bytes } from "../../base/bytes.js";
import { NONE } from "../../numerics/kernels/routines.js";
import { decode, utf16Order } from "../text.js";
import { Scanner } from "./scanner.js";

/** Elements of one kind with the same entity and physical groups. */
export interface ElementBlock {
  dimension: number;
  entity: number;
  groups: number[];
  corners: number;
  higherOrder: boolean;
  /** The node tags of each element's corners. */
  nodes: Float64Array;
}

export interface GmshFile {
  /** By "dimension tag". */
  names: Map<string, string>;
  /** By "dimension tag". Format 2.2 has none. */
  groupsOfEntity: Map<string, number[]>;
  periodic: boolean;
  nodeTags: Float64Array;
  /** The tags of the nodes that lie on a curve of the drawing, and not at its end. Format 2.2 does not say. */
  nodesWithinCurves: number[];
  /** x, y and z of each node. */
  positions: Float64Array;
  blocks: ElementBlock[];
}

/** The number of nodes of each Gmsh element type, for points, lines, triangles and quadrangles. */
const FAMILIES: { dimension: number; corners: number; nodes: Record<number, number> }[] = [
  { dimension: 0, corners: 1, nodes: { 15: 1 } },
  { dimension: 1, corners: 2, nodes: { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 } },
  { dimension: 2, corners: 3, nodes: { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 } },
  { dimension: 2, corners: 4, nodes: { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20 } },
];
const SOLID_TYPES = [4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 92, 93];

/** Numbers that are added one by one or many at once. */
class Growing {
  length = 0;
  private room = new Float64Array();

  get numbers(): Float64Array {
    return this.room.subarray(0, this.length);
  }

  expect(count: number): void {
    if (this.length + count <= this.room.length) return;
    const { numbers } = this;
    this.room = new Float64Array(Math.max(this.length + count, 4 * this.length));
    this.room.set(numbers);
  }

  push(value: number): void {
    this.expect(1);
    this.room[this.length++] = value;
  }

  add(values: Float64Array): void {
    this.expect(values.length);
    this.room.set(values, this.length);
    this.length += values.length;
  }
}

/** A block that is being read. */
interface OpenBlock {
  block: ElementBlock;
  nodesEach: number;
  nodes: Growing;
}

function close({ block, nodes }: OpenBlock): void {
  block.nodes = nodes.numbers;
}

class Parser {
  readonly file: GmshFile = {
    names: new Map(),
    groupsOfEntity: new Map(),
    periodic: false,
    nodeTags: new Float64Array(),
    nodesWithinCurves: [],
    positions: new Float64Array(),
    blocks: [],
  };
  private readonly tags = new Growing();
  private readonly positions = new Growing();
  private version = 0;

  constructor(private readonly scanner: Scanner) {}

  parse(): GmshFile {
    const { scanner } = this;
    const seen = new Set<string>();
    const first = scanner.line() ?? "";
    for (let line: string | undefined = first; line !== undefined; line = scanner.line()) {
      if (this.version === 0 && line !== "$MeshFormat" && line !== "$Comments") break;
      if (!line.startsWith("$")) continue;
      const section = line.slice(1);
      this.readSection(section);
      const end = scanner.line();
      if (end === undefined || (end !== `$End${section}` && `$End${section}`.startsWith(end))) throw scanner.cutOff();
      if (end !== `$End${section}`) throw scanner.damaged(`$${section} has more entries than it says`);
      seen.add(section);
    }
    if (this.version === 0)
      throw scanner.error(
        first.startsWith("(")
          ? 'this is an ANSYS mesh, which meshio writes for the ending .msh. Write it with file_format="gmsh22", or convert it with -o gmsh22'
          : "this is not a Gmsh mesh. Mesh the drawing in Gmsh and save it as a .msh file",
      );
    if (!seen.has("Nodes") && !seen.has("ParametricNodes") && seen.has("Entities"))
      throw scanner.error(
        "the mesh is empty, or the file is cut off before its nodes. In Gmsh, choose Mesh > 2D before you save",
      );
    if (!seen.has("Elements") || (!seen.has("Nodes") && !seen.has("ParametricNodes"))) throw scanner.cutOff();
    return { ...this.file, nodeTags: this.tags.numbers, positions: this.positions.numbers };
  }

  private readSection(section: string): void {
    const { scanner } = this;
    const old = this.version < 4;
    if (section === "MeshFormat") this.readFormat();
    else if (section === "PhysicalNames") this.readNames();
    else if (section === "Entities") this.readEntities();
    else if (section === "Nodes") old ? this.readNodes2() : this.readNodes4();
    else if (section === "ParametricNodes") this.readNodes2(true);
    else if (section === "Elements") old ? this.readElements2() : this.readElements4();
    else if (section === "PartitionedEntities")
      throw scanner.error("the mesh is partitioned. Save it without partitions");
    else {
      if (section === "Periodic") this.file.periodic = true;
      scanner.skipTo(`$End${section}`);
    }
  }

  private readFormat(): void {
    const [version, binary, sizeBytes] = (this.scanner.line() ?? "").split(/\s+/).map(Number);
    if (sizeBytes === undefined) throw this.scanner.cutOff();
    if (!(version >= 2 && version < 3) && version !== 4.1) {
      throw this.scanner.error(`Gmsh format ${version} is not supported. Export the mesh in version 4.1 or 2.2`);
    }
    this.version = version;
    if (binary === 1) this.scanner.startBinary(sizeBytes);
  }

  /** A count that is text even in a binary file. */
  private countLine(): number {
    return this.scanner.count(Number(this.scanner.line() ?? Infinity));
  }

  private readNames(): void {
    for (let left = this.countLine(); left > 0; left--) {
      const line = this.scanner.line();
      if (line === undefined) throw this.scanner.cutOff();
      const match = /^(\d)\s+(-?\d+)\s+"(.*)"$/.exec(line);
      if (!match) throw this.scanner.damaged("a physical name is cut off or lacks its quotes");
      if (match[3].trim() !== "") this.file.names.set(`${match[1]} ${Math.abs(Number(match[2]))}`, match[3].trim());
    }
  }

  private readEntities(): void {
    const { scanner } = this;
    const list = (): number[] =>
      Array.from({ length: scanner.count(scanner.size()) }, () => Math.abs(scanner.integer()));
    const counts = [0, 1, 2, 3].map(() => scanner.count(scanner.size()));
    counts.forEach((count, dimension) => {
      for (let i = 0; i < count; i++) {
        const tag = scanner.integer();
        for (let k = 0; k < (dimension === 0 ? 3 : 6); k++) scanner.real();
        this.file.groupsOfEntity.set(`${dimension} ${tag}`, list());
        if (dimension > 0) list();
      }
    });
  }

  private readNodes2(parametric: boolean = false): void {
    const { scanner, tags, positions } = this;
    const form = { width: 4, wholes: 1, heading: NONE, from: 1, to: 4 };
    const end = tags.length + this.countLine();
    positions.expect(3 * (end - tags.length));
    while (tags.length < end) {
      tags.push(scanner.integer());
      for (let k = 0; k < 3; k++) positions.push(scanner.real());
      if (parametric) {
        const [dimension] = [scanner.integer(), scanner.integer()];
        for (let k = 0; k < dimension % 3; k++) scanner.real();
      } else
        scanner.rows(end - tags.length, form, ({ firsts, kept }) => {
          tags.add(firsts);
          positions.add(kept);
        });
    }
  }

  /** The number of blocks in a section of format 4. Its other totals are often wrong, and are not needed. */
  private blockCount(): number {
    const { scanner } = this;
    const [blocks] = [scanner.size(), scanner.size(), scanner.size(), scanner.size()];
    return scanner.count(blocks);
  }

  private readNodes4(): void {
    const { scanner, tags, positions } = this;
    const alone = { width: 1, wholes: 1, heading: NONE, from: 0, to: 0 };
    const place = { width: 3, wholes: 0, heading: NONE, from: 0, to: 3 };
    for (let left = this.blockCount(); left > 0; left--) {
      const [dimension, , parametric] = [scanner.integer(), scanner.integer(), scanner.integer()];
      const [first, end] = [tags.length, tags.length + scanner.count(scanner.size())];
      while (tags.length < end) {
        tags.push(scanner.size());
        scanner.rows(end - tags.length, alone, ({ firsts }) => tags.add(firsts));
      }
      if (dimension === 1) for (const tag of tags.numbers.subarray(first)) this.file.nodesWithinCurves.push(tag);
      while (positions.length < 3 * end) {
        for (let k = 0; k < 3; k++) positions.push(scanner.real());
        for (let k = 0; parametric && k < dimension; k++) scanner.real();
        if (!parametric) scanner.rows(end - positions.length / 3, place, ({ kept }) => positions.add(kept));
      }
    }
  }

  private startBlock(type: number, entity: number, groups: number[]): OpenBlock {
    const family = FAMILIES.find(({ nodes }) => type in nodes);
    if (SOLID_TYPES.includes(type)) {
      throw this.scanner.error(
        "the mesh is three-dimensional. Draw the device's cross-section in the x–y plane and mesh it in 2D",
      );
    }
    if (!family)
      throw this.scanner.error(
        `element type ${type} is not supported. Mesh in 2D with triangles or quadrangles of order 1`,
      );
    const { dimension, corners, nodes } = family;
    const block = { dimension, entity, groups, corners, higherOrder: nodes[type] > corners, nodes: new Float64Array() };
    this.file.blocks.push(block);
    return { block, nodesEach: nodes[type], nodes: new Growing() };
  }

  /** Reads one element's nodes, and then up to `most` more elements that have the same `heading`. Gives their number. */
  private readAlike({ block, nodesEach, nodes }: OpenBlock, heading: number[], most: number): number {
    for (let k = 0; k < nodesEach; k++) {
      const node = this.version < 4 ? this.scanner.integer() : this.scanner.size();
      if (k < block.corners) nodes.push(node);
    }
    if (this.scanner.binary) return 0;
    const [from, width] = [1 + heading.length, 1 + heading.length + nodesEach];
    const form = { width, wholes: width, heading: Float64Array.from(heading), from, to: from + block.corners };
    return this.scanner.rows(most, form, ({ kept }) => nodes.add(kept));
  }

  private readElements2(): void {
    const { scanner } = this;
    const open = new Map<string, OpenBlock>();
    let last = { type: -1, group: -1, entity: -1, block: undefined as unknown as OpenBlock };
    let [type, tagCount, run] = [0, 0, 0];
    for (let left = this.countLine(); left > 0; left--) {
      // A binary file gives the type once for a run of elements.
      if (scanner.binary && run <= 0) [type, run, tagCount] = [scanner.integer(), scanner.integer(), scanner.integer()];
      run--;
      scanner.integer();
      if (!scanner.binary) {
        type = scanner.integer();
        tagCount = scanner.integer();
      }
      const heading = [type, tagCount];
      for (let k = 0; k < tagCount; k++) heading.push(scanner.integer());
      const [group, entity] = [Math.abs(heading[2] ?? 0), heading[3] ?? 0];
      if (type !== last.type || group !== last.group || entity !== last.entity) {
        const key = `${type} ${group} ${entity}`;
        last = { type, group, entity, block: open.get(key) ?? this.startBlock(type, entity, group ? [group] : []) };
        open.set(key, last.block);
      }
      left -= this.readAlike(last.block, heading, left - 1);
    }
    for (const own of open.values()) close(own);
  }

  private readElements4(): void {
    const { scanner } = this;
    for (let blocks = this.blockCount(); blocks > 0; blocks--) {
      const [dimension, entity, type] = [scanner.integer(), scanner.integer(), scanner.integer()];
      const open = this.startBlock(type, entity, this.file.groupsOfEntity.get(`${dimension} ${entity}`) ?? []);
      for (let left = scanner.count(scanner.size()); left > 0; left--) {
        scanner.size();
        left -= this.readAlike(open, [], left - 1);
      }
      close(open);
    }
  }
}

export function parseGmsh(path: string, bytes: Uint8Array): GmshFile {
  return new Parser(new Scanner(path, utf16Order(bytes) ? utf8Bytes(decode(bytes)) : bytes)).parse();
}
