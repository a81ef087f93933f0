/**
 * Benders cuts (7c) of Towle and Luedtke (2018), without an LP. Their subproblem (5) is the least solution of
 *   π_tail = max over arcs of max(pass · π_head − (pass − interdicted) · u_head · x, interdicted · π_head).
 * No arc raises π, so Dijkstra's algorithm finds it, and the duals are running products along the best path.
 */
import { NodeHeap } from "@chancery/graph/internal";
import type { Destination, Journey, ReliabilityInstance } from "./instance.js";
import type { Estimate, Estimator } from "./master.js";

export function bendersEstimator({ graph, pass, passInterdicted, columnOf }: ReliabilityInstance): Estimator {
  const { inStart, inArcs, tail, head } = graph;
  // Negated, since the heap takes the least first.
  const keys = new Float64Array(graph.nodeCount);
  const heap = new NodeHeap(keys);
  const nextArc = new Int32Array(graph.nodeCount);
  /** Whether the second of the two rows binds on that arc. */
  const guarded = new Uint8Array(graph.nodeCount);
  const drop = (arc: number, { unguarded }: Destination): number =>
    (pass[arc] - passInterdicted[arc]) * unguarded[head[arc]];

  const solve = (x: Float64Array, destination: Destination): void => {
    const closed = new Set(destination.closed);
    keys.fill(0);
    nextArc.fill(-1);
    keys[destination.node] = -1;
    heap.push(destination.node);
    while (heap.size > 0) {
      const node = heap.pop();
      for (let k = inStart[node]; k < inStart[node + 1]; k++) {
        const arc = inArcs[k];
        const column = columnOf[arc];
        const open = -keys[node] * pass[arc] - (column < 0 ? 0 : drop(arc, destination) * Math.max(0, x[column]));
        const best = column < 0 ? open : Math.max(open, -keys[node] * passInterdicted[arc]);
        if (-best >= keys[tail[arc]] || closed.has(arc)) continue;
        keys[tail[arc]] = -best;
        nextArc[tail[arc]] = arc;
        guarded[tail[arc]] = Number(best > open);
        heap.push(tail[arc]);
      }
    }
  };

  const estimate = (origin: number, destination: Destination): Estimate => {
    const [indices, values]: number[][] = [[], []];
    let dual = Number(keys[origin] < 0);
    for (let arc = nextArc[origin]; arc >= 0; arc = nextArc[head[arc]]) {
      if (columnOf[arc] >= 0 && !guarded[tail[arc]]) {
        indices.push(columnOf[arc]);
        values.push(-dual * drop(arc, destination));
      }
      dual *= guarded[tail[arc]] ? passInterdicted[arc] : pass[arc];
    }
    return { constant: dual, indices, values };
  };

  return (x, destinations) => {
    const estimates = new Map<Journey, Estimate>();
    for (const destination of destinations) {
      if (destination.journeys.length > 0) solve(x, destination);
      for (const journey of destination.journeys) estimates.set(journey, estimate(journey.origin, destination));
    }
    return estimates;
  };
}
