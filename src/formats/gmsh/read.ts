import { InputError } from "../../base/errors.js";
import { type Mesh, spanOf } from "../../device/geometry/mesh.js";
import {
  counting,
  type Lists,
  lookUp,
  maxNorm,
  numberNodes,
  placeNodes,
  shifted,
  spanOfIndices,
  turnCounterClockwise,
} from "../../numerics/kernels/routines.js";
import { concatenate } from "../../numerics/sparse/graph.js";
import type { Warn } from "../text.js";
import { type Flaw, Names } from "./names.js";
import type { ElementBlock, GmshFile } from "./parse.js";
import { withoutRepeats } from "./repeats.js";
import { isSide, meshFault, onwardOf } from "./soundness.js";

export interface GmshMesh {
  mesh: Mesh;
  flaws: Flaw[];
  /** By curve, x and y of both ends of each segment that is no side of a triangle. `mesh` lacks these. */
  loose: Map<string, number[]>;
  /** The node pairs of each curve of the drawing that lies in the mesh, in their order along it. */
  entities: Map<number, Int32Array>;
}

/** Numbers the nodes that some blocks of elements use, in the order of their first use. */
class Nodes {
  readonly count: number;
  /** Those of each block's elements. */
  readonly corners: Int32Array[];
  readonly coordinates: Float64Array;
  /** How far they spread out of the x–y plane. */
  readonly depth: number;
  /** Absent if the tags simply count from 1. */
  private readonly rowOfTag: Map<number, number> | undefined;
  private readonly numberOfRow: Int32Array;

  constructor(
    private readonly path: string,
    private readonly file: GmshFile,
    private readonly metres: number,
    blocks: ElementBlock[],
  ) {
    const tags = file.nodeTags;
    if (!tags.every((tag, row) => tag === row + 1)) this.rowOfTag = new Map(Array.from(tags, (tag, row) => [tag, row]));
    if (this.rowOfTag && this.rowOfTag.size < tags.length)
      throw new InputError(`${path}: two nodes have the same number. Save the mesh again from Gmsh.`);
    const [rows, ranks] = [blocks.map(({ nodes }) => this.rowsOf(nodes)), new Uint8Array(tags.length)];
    this.numberOfRow = new Int32Array(tags.length).fill(-1);
    this.count = rows.reduce((count, own) => numberNodes(this.numberOfRow, ranks, own, count, 0), 0);
    this.corners = rows.map((own) => lookUp(this.numberOfRow, own));
    this.coordinates = new Float64Array(2 * this.count);
    this.depth = placeNodes(this.coordinates, file.positions, this.numberOfRow, metres);
  }

  /** -1 for a node that no surface element uses. */
  find(tag: number): number {
    return this.numberOfRow[this.row(tag)];
  }

  position(tag: number): number[] {
    const at = 3 * this.row(tag);
    return [at, at + 1].map((k) => this.metres * this.file.positions[k]);
  }

  private rowsOf(tags: Float64Array): Int32Array {
    if (!this.rowOfTag && maxNorm(tags) <= this.file.nodeTags.length) {
      const rows = shifted(tags, -1);
      if (spanOfIndices(rows).first >= 0) return rows;
    }
    return new Int32Array(tags.length).map((_, k) => this.row(tags[k]));
  }

  private row(tag: number): number {
    const row = this.rowOfTag ? (this.rowOfTag.get(tag) ?? -1) : tag - 1;
    if (row < 0 || row >= this.file.nodeTags.length)
      throw new InputError(
        `${this.path}: an element uses node ${tag}, which the file lacks. Save the mesh again from Gmsh.`,
      );
    return row;
  }
}

/** Splits along the diagonal that leaves the smaller triangle largest, which also suits a concave quadrangle. */
function splitQuadrangle(xy: Float64Array, [a, b, c, d]: number[]): number[] {
  const area = (p: number, q: number, r: number): number =>
    (xy[2 * q] - xy[2 * p]) * (xy[2 * r + 1] - xy[2 * p + 1]) -
    (xy[2 * r] - xy[2 * p]) * (xy[2 * q + 1] - xy[2 * p + 1]);
  const first = area(a, b, c) * area(a, c, d);
  return first * (1 + 1e-6) >= area(a, b, d) * area(b, c, d) ? [a, b, c, a, c, d] : [a, b, d, b, c, d];
}

function append(groups: Map<string, Int32Array>, name: string, items: Int32Array): void {
  groups.set(name, concatenate([groups.get(name) ?? new Int32Array(), items]));
}

/** Gives the mesh the segments that are sides of its triangles, and returns the others. */
function addCurves(mesh: Mesh, onward: Lists, blocks: ElementBlock[], nodes: Nodes, names: Names): GmshMesh["loose"] {
  const loose: GmshMesh["loose"] = new Map();
  for (const block of blocks.filter(({ dimension }) => dimension === 1)) {
    const ends = Int32Array.from(block.nodes, (tag) => nodes.find(tag));
    const joined = (_: number, k: number): boolean => isSide(onward, ends[k], ends[k ^ 1]);
    const sides = ends.filter(joined);
    const others = [...block.nodes.filter((tag, k) => !joined(tag, k))].flatMap((tag) => nodes.position(tag));
    for (const name of names.of(block)) {
      if (sides.length > 0) append(mesh.curves, name, sides);
      if (others.length > 0) loose.set(name, (loose.get(name) ?? []).concat(others));
    }
  }
  return loose;
}

/** A Gmsh file as a checked mesh in metres. */
export function readGmsh(path: string, file: GmshFile, metres: number, warn: Warn): GmshMesh {
  const surfaces = file.blocks.filter(({ dimension, nodes }) => dimension === 2 && nodes.length > 0);
  if (surfaces.length === 0) {
    throw new InputError(
      `${path}: ${file.nodeTags.length === 0 ? "the mesh is empty, so " : ""}there are no triangles. Mesh in 2D, and put every surface in a Physical Surface.`,
    );
  }
  const grouped = surfaces.some(({ groups }) => groups.length > 0);
  if (!grouped) {
    const cause = file.names.size > 0 ? ' ("Save all" drops them in format 2.2, but not in 4.1)' : "";
    warn(
      `${path}: no surface is in a physical group${cause}, so surfaces and curves are named by their numbers in the drawing.`,
    );
  } else if (surfaces.some(({ groups }) => groups.length === 0)) {
    warn(`${path}: surfaces that are in no physical group are left out.`);
  }
  if (surfaces.some((block) => block.higherOrder)) warn(`${path}: higher-order elements are reduced to their corners.`);
  if (file.periodic)
    warn(`${path}: periodic curves are not joined, so no current crosses them. Mesh the whole device if some should.`);
  const names = new Names(file, !grouped);
  const flaws = [...names.flaws(1), ...names.flaws(2)];

  const named = surfaces.filter((surface) => names.of(surface).length > 0);
  const nodes = new Nodes(path, file, metres, named);
  const parts: Int32Array[] = [];
  const regions = new Map<string, Int32Array>();
  let count = 0;
  for (const [k, block] of named.entries()) {
    const corners = block.corners === 3 ? nodes.corners[k] : splitQuadrangles(nodes.coordinates, nodes.corners[k]);
    const members = counting(count, corners.length / 3);
    count += members.length;
    parts.push(corners);
    for (const name of names.of(block)) append(regions, name, members);
  }
  // A surface that failed to mesh leaves a hole, whether a study names it or not.
  const missing = flaws.find(({ dimension, name }) => grouped && dimension === 2 && !regions.has(name));
  if (missing) warn(`${path}: ${missing.message}.`);

  let mesh: Mesh = {
    coordinates: nodes.coordinates,
    triangles: concatenate(parts),
    regions,
    curves: new Map(),
  };
  if (nodes.depth > 1e-9 * spanOf(mesh.coordinates)) {
    throw new InputError(
      `${path}: the mesh is three-dimensional, or not in the x–y plane. Draw the cross-section at z = 0.`,
    );
  }
  turnCounterClockwise(mesh.coordinates, mesh.triangles);
  let onward = onwardOf(mesh);
  // Repeated elements overlap, so a sound mesh is spared the search for them.
  if (meshFault(mesh, onward)) {
    mesh = withoutRepeats(mesh);
    onward = onwardOf(mesh);
    const fault = meshFault(mesh, onward);
    if (fault) throw new InputError(`${path}: ${fault}.`);
  }
  const entities = entitiesOf(file.blocks, nodes, onward);
  mesh.smooth = new Uint8Array(nodes.count);
  for (const ends of entities.values())
    for (let k = 2; k < ends.length; k += 2) if (ends[k] === ends[k - 1]) mesh.smooth[ends[k]] = 1;
  for (const tag of file.nodesWithinCurves) mesh.smooth[nodes.find(tag)] = 1;
  return { mesh, flaws, entities, loose: addCurves(mesh, onward, file.blocks, nodes, names) };
}

function entitiesOf(blocks: ElementBlock[], nodes: Nodes, onward: Lists): GmshMesh["entities"] {
  const entities: GmshMesh["entities"] = new Map();
  for (const { dimension, entity, nodes: tags } of blocks) {
    if (dimension !== 1 || entity <= 0) continue;
    const ends = Int32Array.from(tags, (tag) => nodes.find(tag));
    if (ends.every((node, k) => isSide(onward, node, ends[k ^ 1]))) entities.set(entity, ends);
  }
  return entities;
}

function splitQuadrangles(xy: Float64Array, corners: Int32Array): Int32Array {
  const triangles = new Int32Array(1.5 * corners.length);
  for (let k = 0; k < corners.length; k += 4)
    triangles.set(splitQuadrangle(xy, [...corners.subarray(k, k + 4)]), 1.5 * k);
  return triangles;
}
