/**
 * A fill-reducing order: minimum degree on the quotient graph (George and Liu, 1989). Eliminating a node lowers each
 * neighbour's degree by one at most, so the queue holds lower bounds, and a degree is counted only when its node comes
 * to the front. Dense nodes are set aside first, one at a time (Dollar and Scott, 2010), which picks the shorter side
 * of a dense rectangle. They still count in the degrees of the others. The search ends when what is left is dense.
 */
import type { SparseMatrix } from "@chancery/core";
import { lineCount, transpose } from "./vectors.js";

/** The rest is taken as a full block once every node meets this share of it. */
const FULL_SHARE = 0.9;
const NO_NODES = new Int32Array(0);

export interface Ordering {
  /** The nodes in order of elimination. */
  readonly order: Int32Array;
  /** The nodes in the factor's column for each of the first pivots. The other pivots form a full block. */
  readonly patterns: readonly Int32Array[];
}

/** Nodes in buckets by a whole-number key. */
class BucketQueue {
  readonly keys: Int32Array;
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private least = 0;

  constructor(size: number) {
    this.keys = new Int32Array(size);
    this.heads = new Int32Array(size + 1).fill(-1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
  }

  insert(node: number, key: number): void {
    const head = this.heads[key];
    this.keys[node] = key;
    this.next[node] = head;
    this.previous[node] = -1;
    if (head >= 0) this.previous[head] = node;
    this.heads[key] = node;
    if (key < this.least) this.least = key;
  }

  remove(node: number): void {
    const next = this.next[node];
    const previous = this.previous[node];
    if (next >= 0) this.previous[next] = previous;
    if (previous >= 0) this.next[previous] = next;
    else this.heads[this.keys[node]] = next;
  }

  /** Takes out a node of least key; −1 when there is none. */
  pop(): number {
    while (this.least < this.keys.length && this.heads[this.least] < 0) this.least++;
    const node = this.heads[this.least];
    if (node >= 0) this.remove(node);
    return node;
  }
}

class QuotientGraph {
  /** The neighbours that `findNeighbours` found. */
  readonly found: Int32Array;
  /** For each elimination, the clique that it made. */
  readonly patterns: Int32Array[] = [];
  private readonly liveCliques: Int32Array[] = [];
  private readonly cliquesOf: number[][];
  /** The last search that saw each node; eliminated nodes count as seen for ever. */
  private readonly seenIn: Int32Array;
  private search = 0;

  constructor(private readonly halves: readonly SparseMatrix[]) {
    const size = lineCount(halves[0]);
    this.found = new Int32Array(size);
    this.seenIn = new Int32Array(size);
    this.cliquesOf = Array.from({ length: size }, () => []);
  }

  findNeighbours(node: number): number {
    this.seenIn[node] = ++this.search;
    let count = 0;
    for (const { starts, indices } of this.halves) count = this.visit(indices, starts[node], starts[node + 1], count);
    const cliques = this.cliquesOf[node];
    let kept = 0;
    for (const clique of cliques) {
      const members = this.liveCliques[clique];
      if (members.length === 0) continue;
      cliques[kept++] = clique;
      count = this.visit(members, 0, members.length, count);
    }
    cliques.length = kept;
    return count;
  }

  /** Follows `findNeighbours` for the same node. Nodes set aside are never searched from, so they keep no list. */
  eliminate(node: number, degree: number, aside: Uint8Array): Int32Array {
    const members = this.found.slice(0, degree);
    for (const clique of this.cliquesOf[node]) this.liveCliques[clique] = NO_NODES;
    for (const member of members) if (!aside[member]) this.cliquesOf[member].push(this.patterns.length);
    this.seenIn[node] = 2 ** 31 - 1;
    this.patterns.push(members);
    this.liveCliques.push(members);
    return members;
  }

  private visit(nodes: Int32Array, start: number, end: number, before: number): number {
    const { seenIn, found, search } = this;
    let count = before;
    for (let k = start; k < end; k++) {
      if (seenIn[nodes[k]] >= search) continue;
      seenIn[nodes[k]] = search;
      found[count++] = nodes[k];
    }
    return count;
  }
}

/** Orders the graph that has an edge for each entry of `edges`. No pair is named twice, and no node with itself. */
export function orderByMinimumDegree(edges: SparseMatrix): Ordering {
  const size = lineCount(edges);
  const halves = [edges, transpose(edges, size)];
  const degrees = new Int32Array(size);
  for (const { starts } of halves)
    for (let node = 0; node < size; node++) degrees[node] += starts[node + 1] - starts[node];
  const dense = findDenseNodes(halves, degrees.slice());
  const aside = new Uint8Array(size);
  for (const node of dense) aside[node] = 1;

  const graph = new QuotientGraph(halves);
  const queue = new BucketQueue(size);
  for (let node = 0; node < size; node++) if (!aside[node]) queue.insert(node, degrees[node]);
  const order: number[] = [];
  let full = false;
  for (let node = queue.pop(); node >= 0; node = queue.pop()) {
    full ||= queue.keys[node] >= FULL_SHARE * (size - order.length - 1);
    const degree = full ? 0 : graph.findNeighbours(node);
    if (degree > queue.keys[node]) {
      queue.insert(node, degree);
      continue;
    }
    order.push(node);
    if (full) continue;
    for (const member of graph.eliminate(node, degree, aside)) {
      if (aside[member]) continue;
      queue.remove(member);
      queue.insert(member, Math.max(queue.keys[member], degree) - 1);
    }
  }
  return { order: Int32Array.from(order.concat(dense.reverse())), patterns: graph.patterns };
}

/** Takes out the node of highest degree for as long as that is above 10√size. */
function findDenseNodes(halves: readonly SparseMatrix[], degrees: Int32Array): number[] {
  const threshold = 10 * Math.sqrt(degrees.length);
  const dense: number[] = [];
  let candidates = Array.from(degrees.keys());
  for (;;) {
    candidates = candidates.filter((node) => degrees[node] > threshold);
    if (candidates.length === 0) return dense;
    const densest = candidates.reduce((best, node) => (degrees[node] > degrees[best] ? node : best));
    dense.push(densest);
    degrees[densest] = 0;
    for (const { starts, indices } of halves) {
      for (let k = starts[densest]; k < starts[densest + 1]; k++) degrees[indices[k]]--;
    }
  }
}
