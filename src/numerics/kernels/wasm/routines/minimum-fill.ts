// AssemblyScript: a fill-reducing elimination order by approximate minimum fill.

import { type Bytes, copyOf, type Ints, ints, roomForInts } from "./arrays";
import type { Graph } from "./graph";
import { counting } from "./indices";

const NONE = -1;
/** More condenses more nodes but leaves denser cliques. On the joint this is where a solve is cheapest. */
const LATE_PENALTY = 20;

/** Vertices kept in doubly linked buckets by a small integer score. */
class Buckets {
  private readonly first: Ints;
  private readonly next: Ints;
  private readonly previous: Ints;
  private readonly score: Ints;
  private lowest: i32 = 0;

  constructor(size: i32) {
    this.first = ints(size + 2 * LATE_PENALTY, NONE);
    this.next = roomForInts(size);
    this.previous = roomForInts(size);
    this.score = roomForInts(size);
  }

  insert(vertex: i32, rawScore: f64): void {
    const score = <i32>min(rawScore, this.first.length - 1);
    const following = this.first[score];
    this.score[vertex] = score;
    this.next[vertex] = following;
    this.previous[vertex] = NONE;
    if (following !== NONE) this.previous[following] = vertex;
    this.first[score] = vertex;
    if (score < this.lowest) this.lowest = score;
  }

  remove(vertex: i32): void {
    const before = this.previous[vertex];
    const after = this.next[vertex];
    if (before === NONE) this.first[this.score[vertex]] = after;
    else this.next[before] = after;
    if (after !== NONE) this.previous[after] = before;
  }

  takeLowest(): i32 {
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
  private pool: Ints;
  private poolUsed: i32 = 0;
  private readonly start: Ints;
  private readonly length: Ints;
  private readonly cliqueCount: Ints;
  /** How many original vertices a live vertex stands for; 0 once it is merged or eliminated. */
  private readonly weight: Ints;
  /** The weight of a clique's members; 0 once another clique covers it. */
  private readonly cliqueWeight: Ints;
  private readonly degree: Ints;
  private readonly outside: Ints;
  private readonly touchedBy: Ints;
  private readonly seenIn: Ints;
  private readonly hash: Ints;
  private readonly sameHash: Ints;
  private readonly firstOfHash: Ints;
  private readonly nextMerged: Ints;
  private readonly lastMerged: Ints;
  private readonly buckets: Buckets;
  private readonly late: Bytes;
  private comparisons: i32 = 0;

  constructor(graph: Graph, below: Graph, late: Bytes) {
    const size = graph.size;
    this.late = late;
    this.pool = roomForInts(6 * graph.items.length + size);
    this.start = roomForInts(size);
    this.length = roomForInts(size);
    this.degree = roomForInts(size);
    this.weight = roomForInts(size);
    this.cliqueCount = ints(size);
    this.cliqueWeight = ints(size);
    this.outside = ints(size);
    this.touchedBy = ints(size, NONE);
    this.seenIn = ints(size, NONE);
    this.hash = ints(size);
    this.sameHash = ints(size, NONE);
    this.firstOfHash = ints(size, NONE);
    this.nextMerged = ints(size, NONE);
    this.lastMerged = counting(0, size);
    this.buckets = new Buckets(size);
    for (let vertex = 0; vertex < size; vertex++) this.enter(vertex, graph, below);
  }

  /** Eliminates one vertex and those merged with it, which go into `order` from `done` on. Gives the new `done`. */
  step(order: Ints, done: i32): i32 {
    const pivot = this.buckets.takeLowest();
    for (let v = pivot; v !== NONE; v = this.nextMerged[v]) order[done++] = v;
    this.formClique(pivot, order.length - done);
    this.measureOverlaps(pivot);
    const pool = this.pool;
    const first = this.start[pivot];
    const end = first + this.length[pivot];
    for (let k = first; k < end; k++) this.prune(pool[k], pivot);
    for (let k = first; k < end; k++) this.mergeTwins(this.hash[pool[k]]);
    for (let k = first; k < end; k++) {
      const vertex = pool[k];
      const weight = this.weight[vertex];
      if (weight === 0) continue;
      const cliqueRest = this.cliqueWeight[pivot] - weight;
      this.degree[vertex] = min(this.degree[vertex] + cliqueRest, order.length - done - weight);
      this.enqueue(vertex, cliqueRest);
    }
    return done;
  }

  private enter(vertex: i32, graph: Graph, below: Graph): void {
    const pool = this.pool;
    let used = this.poolUsed;
    this.start[vertex] = used;
    for (let k = below.start[vertex]; k < below.start[vertex + 1]; k++) pool[used++] = below.items[k];
    for (let k = graph.start[vertex]; k < graph.start[vertex + 1]; k++) pool[used++] = graph.items[k];
    this.length[vertex] = used - this.poolUsed;
    this.degree[vertex] = used - this.poolUsed;
    this.weight[vertex] = 1;
    this.poolUsed = used;
    this.enqueue(vertex, 0);
  }

  /** Scores by the fill that elimination would add per vertex; `fellows` are joined to each other already. */
  private enqueue(vertex: i32, cliqueRest: i32): void {
    const degree = <f64>this.degree[vertex];
    const fill = max(0, (degree - cliqueRest) * (degree + cliqueRest)) / this.weight[vertex];
    this.buckets.insert(vertex, 2 * sqrt(fill) + (this.late[vertex] > 0 ? LATE_PENALTY : 0));
  }

  private formClique(pivot: i32, remaining: i32): void {
    if (this.poolUsed + remaining > this.pool.length) this.pool = copyOf(this.pool, 2 * this.pool.length);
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

  private admit(pivot: i32, from: i32, to: i32): void {
    const pool = this.pool;
    const weight = this.weight;
    const touchedBy = this.touchedBy;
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
  private measureOverlaps(pivot: i32): void {
    const pool = this.pool;
    const outside = this.outside;
    const touchedBy = this.touchedBy;
    for (let k = this.start[pivot], end = k + this.length[pivot]; k < end; k++) {
      const vertex = pool[k];
      const weight = this.weight[vertex];
      for (let c = this.start[vertex], last = c + this.cliqueCount[vertex]; c < last; c++) {
        const clique = pool[c];
        outside[clique] = select(outside[clique], this.cliqueWeight[clique], touchedBy[clique] === pivot) - weight;
        touchedBy[clique] = pivot;
      }
    }
  }

  /** Drops what the pivot's clique now covers from a member's list, and bounds its degree outside that clique. */
  private prune(vertex: i32, pivot: i32): void {
    const pool = this.pool;
    const outside = this.outside;
    const weight = this.weight;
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
      sum += clique;
      pool[kept++] = clique;
    }
    const firstPlain = kept;
    for (let k = plain, end = first + this.length[vertex]; k < end; k++) {
      const neighbour = pool[k];
      if (weight[neighbour] === 0 || this.touchedBy[neighbour] === pivot) continue;
      degree += weight[neighbour];
      sum += neighbour;
      pool[kept++] = neighbour;
    }
    // The pivot or one of its cliques has just left the list, so there is room.
    pool[kept++] = pool[firstPlain];
    pool[firstPlain] = pivot;
    this.cliqueCount[vertex] = firstPlain - first + 1;
    this.length[vertex] = kept - first;
    this.degree[vertex] = min(this.degree[vertex], degree);
    const hash = (sum & 0x3fffffff) % weight.length;
    this.hash[vertex] = hash;
    this.sameHash[vertex] = this.firstOfHash[hash];
    this.firstOfHash[hash] = vertex;
  }

  /** Vertices with equal lists are eliminated together. */
  private mergeTwins(hash: i32): void {
    const weight = this.weight;
    for (let keeper = this.firstOfHash[hash]; keeper !== NONE; keeper = this.sameHash[keeper]) {
      for (let twin = this.sameHash[keeper]; twin !== NONE && weight[keeper] > 0; twin = this.sameHash[twin]) {
        if (weight[twin] === 0 || !this.areTwins(keeper, twin)) continue;
        weight[keeper] += weight[twin];
        weight[twin] = 0;
        this.nextMerged[this.lastMerged[keeper]] = twin;
        this.lastMerged[keeper] = this.lastMerged[twin];
      }
    }
    this.firstOfHash[hash] = NONE;
  }

  private areTwins(a: i32, b: i32): bool {
    const pool = this.pool;
    const length = this.length[a];
    if (length !== this.length[b] || this.late[a] !== this.late[b]) return false;
    const stamp = this.comparisons++;
    for (let k = 0; k < length; k++) this.seenIn[pool[this.start[a] + k]] = stamp;
    for (let k = 0; k < length; k++) if (this.seenIn[pool[this.start[b] + k]] !== stamp) return false;
    return true;
  }
}

/** `below` is the graph's transpose. Vertices whose `late` is not 0 are held back a little. */
export function minimumFillOrder(graph: Graph, below: Graph, late: Bytes): Ints {
  const elimination = new Elimination(graph, below, late);
  const order = roomForInts(graph.size);
  for (let done = 0; done < graph.size; ) done = elimination.step(order, done);
  return order;
}
