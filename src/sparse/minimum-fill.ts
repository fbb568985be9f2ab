import { type Graph, transpose } from "./graph.js";

const NONE = -1;
/** More condenses more nodes but leaves denser cliques. On the joint this is where a solve is cheapest. */
const LATE_PENALTY = 20;

/** Vertices kept in doubly linked buckets by a small integer score. */
class Buckets {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly score: Int32Array;
  private lowest = 0;

  constructor(size: number) {
    this.first = new Int32Array(size + 2 * LATE_PENALTY).fill(NONE);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.score = new Int32Array(size);
  }

  insert(vertex: number, rawScore: number): void {
    const score = Math.min(rawScore, this.first.length - 1);
    const following = this.first[score];
    this.score[vertex] = score;
    this.next[vertex] = following;
    this.previous[vertex] = NONE;
    if (following !== NONE) this.previous[following] = vertex;
    this.first[score] = vertex;
    if (score < this.lowest) this.lowest = score;
  }

  remove(vertex: number): void {
    const before = this.previous[vertex];
    const after = this.next[vertex];
    if (before === NONE) this.first[this.score[vertex]] = after;
    else this.next[before] = after;
    if (after !== NONE) this.previous[after] = before;
  }

  takeLowest(): number {
    while (this.first[this.lowest] === NONE) this.lowest++;
    const vertex = this.first[this.lowest];
    this.remove(vertex);
    return vertex;
  }
}

/**
 * Elimination on the quotient graph: an eliminated vertex becomes a clique that stands for its fill.
 * A live vertex lists its cliques, then its plain neighbours. A clique lists its members.
 */
class Elimination {
  private pool: Int32Array;
  private poolUsed: number;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly cliqueCount: Int32Array;
  /** How many original vertices a live vertex stands for; 0 once it is merged or eliminated. */
  private readonly weight: Int32Array;
  /** The weight of a clique's members; 0 once another clique covers it. */
  private readonly cliqueWeight: Int32Array;
  private readonly degree: Int32Array;
  private readonly outside: Int32Array;
  private readonly touchedBy: Int32Array;
  private readonly seenIn: Int32Array;
  private readonly hash: Int32Array;
  private readonly sameHash: Int32Array;
  private readonly firstOfHash: Int32Array;
  private readonly nextMerged: Int32Array;
  private readonly lastMerged: Int32Array;
  private readonly buckets: Buckets;
  private comparisons = 0;

  constructor(
    private readonly graph: Graph,
    private readonly late: Uint8Array,
  ) {
    const { size } = graph;
    const below = transpose(graph);
    const filled = (value: number): Int32Array => new Int32Array(size).fill(value);
    this.pool = new Int32Array(4 * graph.items.length + size);
    this.poolUsed = 0;
    this.start = filled(0);
    this.length = filled(0);
    for (let vertex = 0; vertex < size; vertex++) {
      this.start[vertex] = this.poolUsed;
      for (let k = below.start[vertex]; k < below.start[vertex + 1]; k++) this.pool[this.poolUsed++] = below.items[k];
      for (let k = graph.start[vertex]; k < graph.start[vertex + 1]; k++) this.pool[this.poolUsed++] = graph.items[k];
      this.length[vertex] = this.poolUsed - this.start[vertex];
    }
    this.degree = this.length.slice();
    this.cliqueCount = filled(0);
    this.weight = filled(1);
    this.cliqueWeight = filled(0);
    this.outside = filled(0);
    this.touchedBy = filled(NONE);
    this.seenIn = filled(NONE);
    this.hash = filled(0);
    this.sameHash = filled(NONE);
    this.firstOfHash = filled(NONE);
    this.nextMerged = filled(NONE);
    this.lastMerged = filled(0).map((_, i) => i);
    this.buckets = new Buckets(size);
    for (let i = 0; i < size; i++) this.enqueue(i, 0);
  }

  run(): Int32Array {
    const order = new Int32Array(this.graph.size);
    for (let done = 0; done < order.length; ) {
      const pivot = this.buckets.takeLowest();
      for (let v = pivot; v !== NONE; v = this.nextMerged[v]) order[done++] = v;
      this.formClique(pivot, order.length - done);
      this.measureOverlaps(pivot);
      const end = this.start[pivot] + this.length[pivot];
      for (let k = this.start[pivot]; k < end; k++) this.prune(this.pool[k], pivot);
      for (let k = this.start[pivot]; k < end; k++) this.mergeTwins(this.hash[this.pool[k]]);
      for (let k = this.start[pivot]; k < end; k++) {
        const vertex = this.pool[k];
        if (this.weight[vertex] === 0) continue;
        const fellows = this.cliqueWeight[pivot] - this.weight[vertex];
        this.degree[vertex] = Math.min(this.degree[vertex] + fellows, order.length - done - this.weight[vertex]);
        this.enqueue(vertex, fellows);
      }
    }
    return order;
  }

  /** Scores by the fill that elimination would add per vertex; `fellows` are joined to each other already. */
  private enqueue(vertex: number, fellows: number): void {
    const degree = this.degree[vertex];
    const fill = (degree * degree - fellows * fellows) / this.weight[vertex];
    this.buckets.insert(vertex, (2 * Math.sqrt(fill) + Math.min(1, this.late[vertex]) * LATE_PENALTY) | 0);
  }

  private formClique(pivot: number, remaining: number): void {
    if (this.poolUsed + remaining > this.pool.length) {
      const larger = new Int32Array(2 * this.pool.length);
      larger.set(this.pool);
      this.pool = larger;
    }
    const first = this.poolUsed;
    const plain = this.start[pivot] + this.cliqueCount[pivot];
    this.weight[pivot] = 0;
    for (let k = this.start[pivot]; k < plain; k++) {
      const clique = this.pool[k];
      if (this.cliqueWeight[clique] > 0)
        this.admit(pivot, this.start[clique], this.start[clique] + this.length[clique]);
      this.cliqueWeight[clique] = 0;
    }
    this.admit(pivot, plain, this.start[pivot] + this.length[pivot]);
    this.start[pivot] = first;
    this.length[pivot] = this.poolUsed - first;
  }

  private admit(pivot: number, from: number, to: number): void {
    const { pool, weight, touchedBy } = this;
    for (let k = from; k < to; k++) {
      const vertex = pool[k];
      if (weight[vertex] === 0 || touchedBy[vertex] === pivot) continue;
      touchedBy[vertex] = pivot;
      pool[this.poolUsed++] = vertex;
      this.cliqueWeight[pivot] += weight[vertex];
      this.buckets.remove(vertex);
    }
  }

  /** For each clique that meets the pivot's, the weight of its members outside the pivot's. */
  private measureOverlaps(pivot: number): void {
    const { pool, start, outside, touchedBy } = this;
    for (let k = start[pivot]; k < start[pivot] + this.length[pivot]; k++) {
      const vertex = pool[k];
      for (let c = start[vertex]; c < start[vertex] + this.cliqueCount[vertex]; c++) {
        const clique = pool[c];
        if (touchedBy[clique] !== pivot) outside[clique] = this.cliqueWeight[clique];
        touchedBy[clique] = pivot;
        outside[clique] -= this.weight[vertex];
      }
    }
  }

  /** Drops what the pivot's clique now covers from a member's list, and bounds its degree outside that clique. */
  private prune(vertex: number, pivot: number): void {
    const { pool, outside, weight } = this;
    const first = this.start[vertex];
    const plain = first + this.cliqueCount[vertex];
    let kept = first;
    let degree = 0;
    let sum = 0;
    for (let k = first; k < plain; k++) {
      const clique = pool[k];
      if (outside[clique] <= 0) {
        this.cliqueWeight[clique] = 0;
        continue;
      }
      degree += outside[clique];
      sum = (sum + clique) | 0;
      pool[kept++] = clique;
    }
    const firstPlain = kept;
    for (let k = plain; k < first + this.length[vertex]; k++) {
      const neighbour = pool[k];
      if (weight[neighbour] === 0 || this.touchedBy[neighbour] === pivot) continue;
      degree += weight[neighbour];
      sum = (sum + neighbour) | 0;
      pool[kept++] = neighbour;
    }
    // The pivot or one of its cliques has just left the list, so there is room.
    pool[kept++] = pool[firstPlain];
    pool[firstPlain] = pivot;
    this.cliqueCount[vertex] = firstPlain - first + 1;
    this.length[vertex] = kept - first;
    this.degree[vertex] = Math.min(this.degree[vertex], degree);
    const hash = (sum & 0x3fffffff) % this.graph.size;
    this.hash[vertex] = hash;
    this.sameHash[vertex] = this.firstOfHash[hash];
    this.firstOfHash[hash] = vertex;
  }

  /** Vertices with equal lists are eliminated together. */
  private mergeTwins(hash: number): void {
    for (let keeper = this.firstOfHash[hash]; keeper !== NONE; keeper = this.sameHash[keeper]) {
      for (let twin = this.sameHash[keeper]; twin !== NONE && this.weight[keeper] > 0; twin = this.sameHash[twin]) {
        if (this.weight[twin] === 0 || !this.areTwins(keeper, twin)) continue;
        this.weight[keeper] += this.weight[twin];
        this.weight[twin] = 0;
        this.nextMerged[this.lastMerged[keeper]] = twin;
        this.lastMerged[keeper] = this.lastMerged[twin];
      }
    }
    this.firstOfHash[hash] = NONE;
  }

  private areTwins(a: number, b: number): boolean {
    const { pool, start, seenIn } = this;
    const length = this.length[a];
    if (length !== this.length[b] || this.late[a] !== this.late[b]) return false;
    const stamp = this.comparisons++;
    for (let k = 0; k < length; k++) seenIn[pool[start[a] + k]] = stamp;
    for (let k = 0; k < length; k++) if (seenIn[pool[start[b] + k]] !== stamp) return false;
    return true;
  }
}

/** A fill-reducing elimination order by approximate minimum fill. Vertices whose `late` is not 0 are held back a little. */
export function minimumFillOrder(graph: Graph, late: Uint8Array): Int32Array {
  return new Elimination(graph, late).run();
}
