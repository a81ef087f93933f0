/** Dijkstra's algorithm (1959) with a binary heap. One object serves any number of searches without allocating. */
import type { Digraph } from "./digraph.js";
import { NodeHeap } from "./node-heap.js";

/** Lengths are by arc and must not be negative; an arc of length ∞ is absent. Search `reversed(graph)` for paths to a node. */
export class ShortestPaths {
  /** After a search: ∞ for a node that was not reached. Overwritten by the next search. */
  readonly distance: Float64Array;
  /** The last arc of the path to each node that was reached, and −1 where a path starts. */
  readonly lastArc: Int32Array;
  private readonly heap: NodeHeap;

  constructor(readonly graph: Digraph) {
    this.distance = new Float64Array(graph.nodeCount).fill(Infinity);
    this.lastArc = new Int32Array(graph.nodeCount).fill(-1);
    this.heap = new NodeHeap(this.distance);
  }

  /** The distance of every node from the source. */
  from(source: number, lengths: ArrayLike<number>): Float64Array {
    this.between(source, -1, lengths);
    return this.distance;
  }

  /** The distances from the best of several sources. A path from node v starts at `offsets[v]`, which is ∞ for no source. */
  fromMany(offsets: ArrayLike<number>, lengths: ArrayLike<number>): Float64Array {
    this.heap.clear();
    this.distance.set(offsets);
    this.lastArc.fill(-1);
    for (let node = 0; node < offsets.length; node++) if (offsets[node] < Infinity) this.heap.push(node);
    this.settle(lengths, -1, Infinity);
    return this.distance;
  }

  /** The length of a shortest path, or ∞ if none is shorter than `below`. Distances of nodes further out are not final. */
  between(source: number, target: number, lengths: ArrayLike<number>, below = Infinity): number {
    this.heap.clear();
    this.distance.fill(Infinity);
    this.lastArc.fill(-1);
    if (below <= 0) return Infinity;
    this.distance[source] = 0;
    this.heap.push(source);
    return this.settle(lengths, target, below);
  }

  /** The arcs of the path that the last search found to this node, in order; none if it was not reached. */
  pathTo(node: number): number[] {
    const arcs: number[] = [];
    for (let arc = this.lastArc[node]; arc >= 0; arc = this.lastArc[this.graph.tail[arc]]) arcs.push(arc);
    return arcs.reverse();
  }

  private settle(lengths: ArrayLike<number>, target: number, below: number): number {
    const { distance, lastArc, heap } = this;
    const { outStart, outArcs, head } = this.graph;
    while (heap.size > 0) {
      const node = heap.pop();
      const here = distance[node];
      if (node === target) return here;
      for (let k = outStart[node], end = outStart[node + 1]; k < end; k++) {
        const arc = outArcs[k];
        const next = head[arc];
        const there = here + lengths[arc];
        // The last test keeps a negative length from making the search endless.
        if (there < distance[next] && there < below && there >= here) {
          distance[next] = there;
          lastArc[next] = arc;
          heap.push(next);
        }
      }
    }
    return Infinity;
  }
}
