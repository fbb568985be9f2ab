import { decode, readBytes, utf16Order } from "../text.js";
import { Scanner } from "./scanner.js";

/** Elements of one kind with the same entity and physical groups. */
export interface ElementBlock {
  dimension: number;
  entity: number;
  groups: number[];
  corners: number;
  higherOrder: boolean;
  /** The node tags of each element's corners. */
  nodes: Int32Array;
}

export interface GmshFile {
  /** By "dimension tag". */
  names: Map<string, string>;
  /** By "dimension tag". Format 2.2 has none. */
  groupsOfEntity: Map<string, number[]>;
  periodic: boolean;
  nodeTags: Int32Array;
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

/** A block that is being read. Its `nodes` have room to spare. */
interface OpenBlock {
  block: ElementBlock;
  nodesEach: number;
  filled: number;
}

function withRoom<T extends Int32Array | Float64Array>(array: T, room: T): T {
  room.set(array);
  return room;
}

function close({ block, filled }: OpenBlock): void {
  block.nodes = block.nodes.subarray(0, filled);
}

class Parser {
  readonly file: GmshFile = {
    names: new Map(),
    groupsOfEntity: new Map(),
    periodic: false,
    nodeTags: new Int32Array(),
    nodesWithinCurves: [],
    positions: new Float64Array(),
    blocks: [],
  };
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
    return this.file;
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

  /** Makes room for more nodes, and gives the row of the first. */
  private addNodes(count: number): number {
    const { file } = this;
    const first = file.nodeTags.length;
    file.nodeTags = withRoom(file.nodeTags, new Int32Array(first + count));
    file.positions = withRoom(file.positions, new Float64Array(3 * (first + count)));
    return first;
  }

  private readNodes2(parametric: boolean = false): void {
    const { scanner } = this;
    const first = this.addNodes(this.countLine());
    const { nodeTags, positions } = this.file;
    for (let row = first; row < nodeTags.length; row++) {
      nodeTags[row] = scanner.integer();
      for (let k = 3 * row; k < 3 * row + 3; k++) positions[k] = scanner.real();
      if (!parametric) continue;
      const [dimension] = [scanner.integer(), scanner.integer()];
      for (let k = 0; k < dimension % 3; k++) scanner.real();
    }
  }

  /** The number of blocks in a section of format 4, and of their entries. */
  private counts4(): [blocks: number, entries: number] {
    const { scanner } = this;
    const [blocks, entries] = [scanner.size(), scanner.size(), scanner.size(), scanner.size()];
    return [scanner.count(blocks), entries];
  }

  private readNodes4(): void {
    const { scanner, file } = this;
    const [blocks, total] = this.counts4();
    let first = this.addNodes(scanner.count(total));
    for (let left = blocks; left > 0; left--) {
      const [dimension, , parametric] = [scanner.integer(), scanner.integer(), scanner.integer()];
      const end = first + scanner.count(scanner.size());
      if (end > file.nodeTags.length) throw scanner.damaged("$Nodes has more entries than it says");
      for (let row = first; row < end; row++) {
        file.nodeTags[row] = scanner.size();
        if (dimension === 1) file.nodesWithinCurves.push(file.nodeTags[row]);
      }
      for (; first < end; first++) {
        for (let k = 3 * first; k < 3 * first + 3; k++) file.positions[k] = scanner.real();
        for (let k = 0; parametric && k < dimension; k++) scanner.real();
      }
    }
    file.nodeTags = file.nodeTags.subarray(0, first);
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
    const block = { dimension, entity, groups, corners, higherOrder: nodes[type] > corners, nodes: new Int32Array() };
    this.file.blocks.push(block);
    return { block, nodesEach: nodes[type], filled: 0 };
  }

  private readElement(open: OpenBlock): void {
    const { block, nodesEach } = open;
    if (open.filled === block.nodes.length)
      block.nodes = withRoom(block.nodes, new Int32Array(4 * open.filled + 16 * block.corners));
    for (let k = 0; k < nodesEach; k++) {
      const node = this.version < 4 ? this.scanner.integer() : this.scanner.size();
      if (k < block.corners) block.nodes[open.filled++] = node;
    }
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
      const group = tagCount > 0 ? Math.abs(scanner.integer()) : 0;
      const entity = tagCount > 1 ? scanner.integer() : 0;
      for (let k = 2; k < tagCount; k++) scanner.integer();
      if (type !== last.type || group !== last.group || entity !== last.entity) {
        const key = `${type} ${group} ${entity}`;
        last = { type, group, entity, block: open.get(key) ?? this.startBlock(type, entity, group ? [group] : []) };
        open.set(key, last.block);
      }
      this.readElement(last.block);
    }
    for (const own of open.values()) close(own);
  }

  private readElements4(): void {
    const { scanner } = this;
    for (let [blocks] = this.counts4(); blocks > 0; blocks--) {
      const [dimension, entity, type] = [scanner.integer(), scanner.integer(), scanner.integer()];
      const open = this.startBlock(type, entity, this.file.groupsOfEntity.get(`${dimension} ${entity}`) ?? []);
      for (let left = scanner.count(scanner.size()); left > 0; left--) {
        scanner.size();
        this.readElement(open);
      }
      close(open);
    }
  }
}

export function parseGmsh(path: string): GmshFile {
  const bytes = readBytes(path);
  return new Parser(new Scanner(path, utf16Order(bytes) ? Buffer.from(decode(bytes)) : bytes)).parse();
}
