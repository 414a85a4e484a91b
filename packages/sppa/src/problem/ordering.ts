/**
 * An elimination order that keeps a sparse symmetric factorization sparse: approximate minimum degree (Amestoy, Davis
 * and Duff, SIAM J. Matrix Analysis and Applications 17, 1996). To eliminate a node joins its neighbours to each other.
 * Those edges are never written: the node stays as a clique, which lists its members.
 */
import type { Pacer } from "./pacer.js";

/** A node is crowded if it has more neighbours than this, and than this many times the root of the graph's size. */
const CROWDED = { least: 200, perRootOfSize: 10 };
const NONE = -1;

/** The nodes that are still to be eliminated, in a list for each degree. */
class DegreeLists {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private least = 0;

  constructor(private readonly degree: Int32Array) {
    this.first = new Int32Array(degree.length + 1).fill(NONE);
    this.next = new Int32Array(degree.length);
    this.previous = new Int32Array(degree.length);
  }

  add(node: number): void {
    const degree = this.degree[node];
    const after = this.first[degree];
    this.next[node] = after;
    this.previous[node] = NONE;
    if (after !== NONE) this.previous[after] = node;
    this.first[degree] = node;
    if (degree < this.least) this.least = degree;
  }

  remove(node: number): void {
    const before = this.previous[node];
    const after = this.next[node];
    if (after !== NONE) this.previous[after] = before;
    if (before === NONE) this.first[this.degree[node]] = after;
    else this.next[before] = after;
  }

  takeLeast(): number {
    while (this.first[this.least] === NONE) this.least++;
    const node = this.first[this.least];
    this.remove(node);
    return node;
  }
}

class Elimination {
  readonly order: Int32Array;
  private placed = 0;
  /** The list of a node holds its cliques and then its other neighbours. That of a clique holds its members. */
  private pool: Int32Array;
  private used: number;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly cliqueCount: Int32Array;
  /** How many nodes with the same neighbours a node stands for, which `twin` chains. 0 once it is out of the graph. */
  private readonly weight: Int32Array;
  private readonly twin: Int32Array;
  private readonly lastTwin: Int32Array;
  /** Of a node: a bound on the weight of its neighbours. Of a clique: that of its members, or 0 once it is absorbed. */
  private readonly degree: Int32Array;
  private readonly lists: DegreeLists;
  /** The last pivot that had a node in its clique, or that met a clique; and that clique's weight outside the pivot's. */
  private readonly metBy: Int32Array;
  private readonly outside: Int32Array;
  /** The members of the newest clique, chained by a hash of their lists. */
  private readonly firstWithHash: Int32Array;
  private readonly nextWithHash: Int32Array;
  private readonly hash: Int32Array;
  private readonly mark: Int32Array;
  private stamp = 0;

  constructor(
    private readonly size: number,
    rows: ArrayLike<number>,
    columns: ArrayLike<number>,
  ) {
    const numbers = (): Int32Array => new Int32Array(size);
    this.order = numbers();
    this.start = numbers();
    this.length = numbers();
    this.cliqueCount = numbers();
    this.weight = numbers().fill(1);
    this.twin = numbers().fill(NONE);
    this.lastTwin = numbers();
    this.degree = numbers();
    this.metBy = numbers().fill(NONE);
    this.outside = numbers();
    this.firstWithHash = numbers().fill(NONE);
    this.nextWithHash = numbers();
    this.hash = numbers();
    this.mark = numbers();
    this.lists = new DegreeLists(this.degree);
    this.used = 2 * rows.length;
    this.pool = new Int32Array(2 * this.used + size);
    this.listNeighbours(rows, columns);
  }

  private listNeighbours(rows: ArrayLike<number>, columns: ArrayLike<number>): void {
    const { size, start, length, degree, pool } = this;
    for (let k = 0; k < rows.length; k++) {
      degree[rows[k]]++;
      degree[columns[k]]++;
    }
    for (let node = 1; node < size; node++) start[node] = start[node - 1] + degree[node - 1];
    for (let k = 0; k < rows.length; k++) {
      pool[start[rows[k]] + length[rows[k]]++] = columns[k];
      pool[start[columns[k]] + length[columns[k]]++] = rows[k];
    }
  }

  /** Crowded nodes go last, since updating them would cost quadratic time. */
  run(pacer: Pacer): void {
    const { size, degree, weight, lists, order } = this;
    const crowded = Math.max(CROWDED.least, CROWDED.perRootOfSize * Math.sqrt(size));
    let end = size;
    for (let node = size - 1; node >= 0; node--) {
      this.lastTwin[node] = node;
      if (degree[node] <= crowded) lists.add(node);
      else {
        weight[node] = 0;
        order[--end] = node;
      }
    }
    while (this.placed < end) {
      const pivot = lists.takeLeast();
      this.place(pivot);
      this.formClique(pivot);
      this.weighOverlaps(pivot);
      const { pool, start, length } = this;
      const last = start[pivot] + length[pivot];
      let work = 0;
      for (let q = start[pivot]; q < last; q++) work += this.updateList(pool[q], pivot);
      for (let q = start[pivot]; q < last; q++) if (weight[pool[q]] > 0) this.mergeTwins(this.hash[pool[q]]);
      this.refile(pivot, end - this.placed);
      pacer.did(work);
    }
  }

  private place(node: number): void {
    this.weight[node] = 0;
    for (let each = node; each !== NONE; each = this.twin[each]) this.order[this.placed++] = each;
  }

  /** Lists all the neighbours of the pivot as its clique, which absorbs those that the pivot was in. */
  private formClique(pivot: number): void {
    const { start, length, degree } = this;
    if (this.used + this.size > this.pool.length) {
      const larger = new Int32Array(2 * this.pool.length);
      larger.set(this.pool);
      this.pool = larger;
    }
    const from = this.used;
    const neighboursFrom = start[pivot] + this.cliqueCount[pivot];
    for (let q = start[pivot]; q < neighboursFrom; q++) {
      const clique = this.pool[q];
      if (degree[clique] > 0) this.enlist(pivot, start[clique], start[clique] + length[clique]);
      degree[clique] = 0;
    }
    this.enlist(pivot, neighboursFrom, start[pivot] + length[pivot]);
    start[pivot] = from;
    length[pivot] = this.used - from;
  }

  private enlist(pivot: number, from: number, to: number): void {
    const { pool, weight, metBy } = this;
    for (let q = from; q < to; q++) {
      const node = pool[q];
      if (weight[node] === 0 || metBy[node] === pivot) continue;
      metBy[node] = pivot;
      pool[this.used++] = node;
      this.lists.remove(node);
    }
  }

  private weighOverlaps(pivot: number): void {
    const { pool, start, length, cliqueCount, weight, degree, metBy, outside } = this;
    for (let q = start[pivot]; q < start[pivot] + length[pivot]; q++) {
      const node = pool[q];
      for (let r = start[node]; r < start[node] + cliqueCount[node]; r++) {
        const clique = pool[r];
        outside[clique] = (metBy[clique] === pivot ? outside[clique] : degree[clique]) - weight[node];
        metBy[clique] = pivot;
      }
    }
  }

  /** Puts the pivot's clique in the list of a member, in place of all that it covers. Gives the entries read. */
  private updateList(node: number, pivot: number): number {
    const { pool, start, length, cliqueCount, weight, degree, metBy, outside } = this;
    const from = start[node];
    const entries = length[node];
    let kept = from;
    let beyond = 0;
    let hash = 0;
    for (let q = from; q < from + cliqueCount[node]; q++) {
      const clique = pool[q];
      if (outside[clique] <= 0) degree[clique] = 0;
      if (degree[clique] === 0) continue;
      beyond += outside[clique];
      hash += clique;
      pool[kept++] = clique;
    }
    const neighboursFrom = kept;
    for (let q = from + cliqueCount[node]; q < from + entries; q++) {
      const other = pool[q];
      if (weight[other] === 0 || metBy[other] === pivot) continue;
      beyond += weight[other];
      hash += other;
      pool[kept++] = other;
    }
    if (beyond === 0) {
      this.place(node);
      return entries;
    }
    // There is room, since the list has lost the pivot or one of its cliques.
    pool[kept] = pool[neighboursFrom];
    pool[neighboursFrom] = pivot;
    cliqueCount[node] = neighboursFrom - from + 1;
    length[node] = kept - from + 1;
    degree[node] = Math.min(degree[node], beyond);
    this.hash[node] = hash % this.size;
    this.nextWithHash[node] = this.firstWithHash[this.hash[node]];
    this.firstWithHash[this.hash[node]] = node;
    return entries;
  }

  /** Nodes with the same list can be eliminated as one. */
  private mergeTwins(hash: number): void {
    const { pool, start, length, weight, nextWithHash, mark } = this;
    for (let node = this.firstWithHash[hash]; node !== NONE && nextWithHash[node] !== NONE; node = nextWithHash[node]) {
      if (weight[node] === 0) continue;
      this.stamp++;
      for (let q = start[node]; q < start[node] + length[node]; q++) mark[pool[q]] = this.stamp;
      for (let other = nextWithHash[node]; other !== NONE; other = nextWithHash[other]) {
        if (weight[other] === 0 || length[other] !== length[node] || !this.isAllMarked(other)) continue;
        weight[node] += weight[other];
        weight[other] = 0;
        this.twin[this.lastTwin[node]] = other;
        this.lastTwin[node] = this.lastTwin[other];
      }
    }
    this.firstWithHash[hash] = NONE;
  }

  private isAllMarked(node: number): boolean {
    const { pool, start, length, mark, stamp } = this;
    for (let q = start[node]; q < start[node] + length[node]; q++) if (mark[pool[q]] !== stamp) return false;
    return true;
  }

  /** Drops from the pivot's clique the nodes that have left the graph, and files the rest under their new degrees. */
  private refile(pivot: number, nodesLeft: number): void {
    const { pool, start, length, weight, degree } = this;
    let kept = start[pivot];
    let total = 0;
    for (let q = kept; q < start[pivot] + length[pivot]; q++) {
      total += weight[pool[q]];
      if (weight[pool[q]] > 0) pool[kept++] = pool[q];
    }
    length[pivot] = kept - start[pivot];
    degree[pivot] = total;
    this.used = kept;
    for (let q = start[pivot]; q < kept; q++) {
      const node = pool[q];
      degree[node] = Math.min(degree[node] + total, nodesLeft) - weight[node];
      this.lists.add(node);
    }
  }
}

/** Edge `k` joins `rows[k]` and `columns[k]`, and none is given twice. */
export function minimumDegreeOrder(
  size: number,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  pacer: Pacer,
): Int32Array {
  const elimination = new Elimination(size, rows, columns);
  elimination.run(pacer);
  return elimination.order;
}
