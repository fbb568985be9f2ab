import type { Point } from "../../base/settings.js";
import type { Outline } from "../geometry/outline.js";
import type { Seam, Tiling } from "./mesher.js";
import { geometricMean, squareOf, type Tensor } from "./metric.js";

/** A side that lies on an edge of the outline. It runs with the edge's curve. */
interface Wall {
  edge: number;
  nodes: [from: number, to: number];
  stations: [from: number, to: number];
}

const [INNER, ON_EDGE, VERTEX] = [0, 1, 2];
const REMOVED = -1;
/** Sides are keyed by their two nodes, of which there are fewer than this. */
const KEY_BASE = 2 ** 26;

const keyOf = (a: number, b: number): number => (a < b ? a * KEY_BASE + b : b * KEY_BASE + a);

/**
 * A tiling with a metric at each node, and the four local changes that adapt it: splitting, collapsing and swapping a
 * side, and moving a node. Each keeps the mesh valid and its boundary nodes on their curves, or does nothing.
 */
export class EditableMesh {
  private readonly xy: number[];
  private readonly corners: number[];
  private readonly faces: number[];
  /** The triangles at each node. */
  private readonly stars: number[][];
  private readonly roles: number[];
  private readonly walls = new Map<number, Wall>();

  constructor(
    private readonly outline: Outline,
    { points, corners, faces, seams }: Tiling,
    private readonly metrics: Tensor[],
  ) {
    [this.xy, this.corners, this.faces] = [[...points], [...corners], [...faces]];
    this.stars = metrics.map(() => []);
    this.roles = metrics.map(() => INNER);
    for (let k = 0; k < corners.length; k++) this.stars[corners[k]].push(Math.floor(k / 3));
    for (const { edge, nodes, stations } of seams)
      nodes.forEach((node, i) => {
        this.roles[node] = i === 0 || i === nodes.length - 1 ? VERTEX : ON_EDGE;
        if (i > 0) this.addWall({ edge, nodes: [nodes[i - 1], node], stations: [stations[i - 1], stations[i]] });
      });
  }

  get nodeCount(): number {
    return this.stars.length;
  }

  /** The nodes are numbered anew, without those that were removed. */
  get tiling(): Tiling {
    const points: number[] = [];
    const numbers = this.stars.map((star, node) => (star.length > 0 ? points.push(...this.pointOf(node)) / 2 - 1 : -1));
    const seams: Seam[] = [];
    const inOrder = [...this.walls.values()].sort((a, b) => a.edge - b.edge || a.stations[0] - b.stations[0]);
    for (const { edge, nodes, stations } of inOrder) {
      if (stations[0] === 0) seams.push({ edge, nodes: [numbers[nodes[0]]], stations: [0] });
      seams[seams.length - 1].nodes.push(numbers[nodes[1]]);
      seams[seams.length - 1].stations.push(stations[1]);
    }
    return {
      points,
      corners: this.corners.filter((_, k) => this.faces[Math.floor(k / 3)] !== REMOVED).map((node) => numbers[node]),
      faces: this.faces.filter((face) => face !== REMOVED),
      seams,
      metrics: this.metrics.filter((_, node) => numbers[node] >= 0),
    };
  }

  neighboursOf(node: number): number[] {
    const found: number[] = [];
    for (const t of this.stars[node])
      for (let k = 3 * t; k < 3 * t + 3; k++)
        if (this.corners[k] !== node && !found.includes(this.corners[k])) found.push(this.corners[k]);
    return found;
  }

  /** The length of a side in the metric. It is 1 for a side of the wanted size. */
  lengthOf(a: number, b: number): number {
    const here = this.lengthFrom(a, b);
    const there = this.lengthFrom(b, a);
    return (2 * Math.sqrt(here * there) + (here + there) / 2) / 3;
  }

  split(a: number, b: number): boolean {
    const { xy } = this;
    const wall = this.wallOf(a, b);
    const [from, to] = wall?.nodes ?? [a, b];
    const middle = 1 / (1 + Math.sqrt(this.lengthFrom(from, to) / this.lengthFrom(to, from)));
    const share = Math.min(0.75, Math.max(0.25, middle));
    const station = wall ? wall.stations[0] + share * (wall.stations[1] - wall.stations[0]) : 0;
    const node = this.nodeCount;
    const between = (axis: number): number => (1 - share) * xy[2 * from + axis] + share * xy[2 * to + axis];
    [xy[2 * node], xy[2 * node + 1]] = wall ? this.outline.edges[wall.edge].curve(station) : [between(0), between(1)];
    const beside = this.trianglesOn(a, b);
    // A curve may bulge across a thin triangle.
    const isSound = (t: number, end: number): boolean =>
      this.areaOf(...this.cornersWith(t, end, node)) > 0.05 * this.areaOf(...this.cornersWith(t, end, end));
    if (beside.length === 0 || !beside.every((t) => isSound(t, a) && isSound(t, b))) return false;

    this.stars.push([]);
    this.roles.push(wall ? ON_EDGE : INNER);
    this.metrics.push(geometricMean([this.metrics[a], this.metrics[b]]));
    for (const t of beside) {
      this.add(this.cornersWith(t, a, node), this.faces[t]);
      this.replaceCorner(t, b, node);
    }
    if (wall) {
      this.walls.delete(keyOf(a, b));
      this.addWall({ edge: wall.edge, nodes: [from, node], stations: [wall.stations[0], station] });
      this.addWall({ edge: wall.edge, nodes: [node, to], stations: [station, wall.stations[1]] });
    }
    return true;
  }

  /** Merges a node into its neighbour, unless that makes a side longer than `longest` or a triangle much worse. */
  collapse(node: number, kept: number, longest: number): boolean {
    const role = this.roles[node];
    if (role === VERTEX || (role === ON_EDGE && !this.wallOf(node, kept))) return false;
    const lost = this.trianglesOn(node, kept);
    const [own, others] = [this.neighboursOf(node), this.neighboursOf(kept)];
    const gained = own.filter((other) => other !== kept && !others.includes(other));
    // Any common neighbour but the tips of the lost triangles would get two sides to the same node.
    if (lost.length === 0 || own.length - 1 - gained.length !== lost.length) return false;
    const allowed = Math.max(longest, ...gained.map((other) => this.lengthOf(node, other)));
    if (gained.some((other) => this.lengthOf(kept, other) > allowed)) return false;
    const [before, after] = role === ON_EDGE ? this.wallsAt(node) : [];
    if (before && ![before.nodes[0], after.nodes[1]].some((end) => gained.includes(end))) return false;
    const changed = this.stars[node].filter((t) => !lost.includes(t));
    const least = Math.min(0.3, 0.8 * this.worstAt(node));
    if (!changed.every((t) => this.qualityOf(...this.cornersWith(t, node, kept)) > least)) return false;

    for (const t of lost) this.remove(t);
    for (const t of changed) this.replaceCorner(t, node, kept);
    if (before) {
      for (const { nodes } of [before, after]) this.walls.delete(keyOf(...nodes));
      this.addWall({
        edge: before.edge,
        nodes: [before.nodes[0], after.nodes[1]],
        stations: [before.stations[0], after.stations[1]],
      });
    }
    return true;
  }

  /** Replaces a side by the other diagonal of its two triangles, if that makes the worse of them better. */
  swap(a: number, b: number): boolean {
    const beside = this.trianglesOn(a, b);
    if (beside.length !== 2 || this.wallOf(a, b)) return false;
    const { corners } = this;
    const [first, second] = beside;
    const c = corners[3 * first] + corners[3 * first + 1] + corners[3 * first + 2] - a - b;
    const d = corners[3 * second] + corners[3 * second + 1] + corners[3 * second + 2] - a - b;
    const least = 1.01 * Math.min(this.qualityAt(first), this.qualityAt(second));
    if (!(this.qualityOf(...this.cornersWith(first, b, d)) > least)) return false;
    if (!(this.qualityOf(...this.cornersWith(second, a, c)) > least) || this.trianglesOn(c, d).length > 0) return false;
    this.replaceCorner(first, b, d);
    this.replaceCorner(second, a, c);
    return true;
  }

  /** Moves a node towards where its sides would be equally long, if its triangles bear that. */
  relax(node: number): void {
    const { xy } = this;
    if (this.roles[node] === VERTEX || this.stars[node].length === 0) return;
    const [was, worst] = [this.pointOf(node), this.worstAt(node)];
    const movesTo = (point: Point, least: number): boolean => {
      [xy[2 * node], xy[2 * node + 1]] = point;
      if (this.worstAt(node) > least) return true;
      [xy[2 * node], xy[2 * node + 1]] = was;
      return false;
    };
    if (this.roles[node] === ON_EDGE) {
      const [before, after] = this.wallsAt(node);
      const [back, ahead] = [this.lengthOf(...before.nodes), this.lengthOf(...after.nodes)];
      const { stations } = ahead > back ? after : before;
      const station = after.stations[0] + ((stations[1] - stations[0]) * (ahead - back)) / (3 * Math.max(back, ahead));
      if (movesTo(this.outline.edges[before.edge].curve(station), Math.min(0.5, worst)))
        [before.stations[1], after.stations[0]] = [station, station];
      return;
    }
    let [x, y, total] = [0, 0, 0];
    for (const other of this.neighboursOf(node)) {
      const weight = this.lengthOf(node, other) ** 2 / this.lengthFrom(node, other);
      x += weight * (xy[2 * other] - was[0]);
      y += weight * (xy[2 * other + 1] - was[1]);
      total += weight;
    }
    [0.8, 0.3].some((share) => movesTo([was[0] + (share * x) / total, was[1] + (share * y) / total], worst));
  }

  private pointOf(node: number): Point {
    return [this.xy[2 * node], this.xy[2 * node + 1]];
  }

  private lengthFrom(a: number, b: number): number {
    const { xy } = this;
    return Math.sqrt(squareOf(this.metrics[a], xy[2 * b] - xy[2 * a], xy[2 * b + 1] - xy[2 * a + 1]));
  }

  private areaOf(a: number, b: number, c: number): number {
    const { xy } = this;
    const [x, y] = [xy[2 * a], xy[2 * a + 1]];
    return ((xy[2 * b] - x) * (xy[2 * c + 1] - y) - (xy[2 * c] - x) * (xy[2 * b + 1] - y)) / 2;
  }

  /** 1 for a triangle that is equilateral in the metric, and negative for one that is turned over. */
  private qualityOf(a: number, b: number, c: number): number {
    const { xy, metrics } = this;
    const xx = metrics[a][0] + metrics[b][0] + metrics[c][0];
    const mixed = metrics[a][1] + metrics[b][1] + metrics[c][1];
    const yy = metrics[a][2] + metrics[b][2] + metrics[c][2];
    const ux = xy[2 * b] - xy[2 * a];
    const uy = xy[2 * b + 1] - xy[2 * a + 1];
    const vx = xy[2 * c] - xy[2 * a];
    const vy = xy[2 * c + 1] - xy[2 * a + 1];
    const halfSquares =
      xx * (ux * ux + vx * vx - ux * vx) +
      mixed * (2 * ux * uy + 2 * vx * vy - ux * vy - uy * vx) +
      yy * (uy * uy + vy * vy - uy * vy);
    return ((ux * vy - uy * vx) * Math.sqrt(3 * (xx * yy - mixed * mixed))) / halfSquares;
  }

  private qualityAt(t: number): number {
    return this.qualityOf(this.corners[3 * t], this.corners[3 * t + 1], this.corners[3 * t + 2]);
  }

  private worstAt(node: number): number {
    let worst = 1;
    for (const t of this.stars[node]) worst = Math.min(worst, this.qualityAt(t));
    return worst;
  }

  private trianglesOn(a: number, b: number): number[] {
    const { corners } = this;
    return this.stars[a].filter((t) => corners[3 * t] === b || corners[3 * t + 1] === b || corners[3 * t + 2] === b);
  }

  /** A triangle's corners, with one node in place of another. */
  private cornersWith(t: number, old: number, fresh: number): [number, number, number] {
    const a = this.corners[3 * t];
    const b = this.corners[3 * t + 1];
    const c = this.corners[3 * t + 2];
    return [a === old ? fresh : a, b === old ? fresh : b, c === old ? fresh : c];
  }

  private replaceCorner(t: number, old: number, fresh: number): void {
    this.corners[this.corners.indexOf(old, 3 * t)] = fresh;
    this.stars[old].splice(this.stars[old].indexOf(t), 1);
    this.stars[fresh].push(t);
  }

  private add(nodes: number[], face: number): void {
    for (const node of nodes) this.stars[node].push(this.faces.length);
    this.corners.push(...nodes);
    this.faces.push(face);
  }

  private remove(t: number): void {
    for (const node of this.corners.slice(3 * t, 3 * t + 3)) this.stars[node].splice(this.stars[node].indexOf(t), 1);
    this.faces[t] = REMOVED;
  }

  private wallOf(a: number, b: number): Wall | undefined {
    return this.roles[a] === INNER || this.roles[b] === INNER ? undefined : this.walls.get(keyOf(a, b));
  }

  /** The wall that ends at a node within an edge, and the one that begins there. */
  private wallsAt(node: number): Wall[] {
    const walls = this.neighboursOf(node).flatMap((other) => this.wallOf(node, other) ?? []);
    return walls[0].nodes[1] === node ? walls : walls.reverse();
  }

  private addWall(wall: Wall): void {
    this.walls.set(keyOf(...wall.nodes), wall);
  }
}
