import { InputError } from "@chancery/core";

/** Nodes and arcs are numbered from 0. Parallel arcs and loops are allowed. Data on arcs lives in the caller's arrays. */
export interface Digraph {
  readonly nodeCount: number;
  readonly arcCount: number;
  readonly tail: Int32Array;
  readonly head: Int32Array;
  /** The arcs that leave node v are `outArcs[outStart[v]]` up to `outArcs[outStart[v + 1]]`, in rising order. */
  readonly outStart: Int32Array;
  readonly outArcs: Int32Array;
  /** The same for the arcs that enter it. */
  readonly inStart: Int32Array;
  readonly inArcs: Int32Array;
}

/** The graph whose arc a runs from `tails[a]` to `heads[a]`. */
export function digraph(nodeCount: number, tails: ArrayLike<number>, heads: ArrayLike<number>): Digraph {
  if (!Number.isInteger(nodeCount) || nodeCount < 0) throw new InputError(`a graph cannot have ${nodeCount} nodes`);
  if (tails.length !== heads.length) throw new InputError(`there are ${tails.length} tails, but ${heads.length} heads`);
  for (const ends of [tails, heads]) {
    for (let arc = 0; arc < ends.length; arc++) {
      if (Number.isInteger(ends[arc]) && ends[arc] >= 0 && ends[arc] < nodeCount) continue;
      throw new InputError(`arc ${arc} names node ${ends[arc]}, but the nodes are 0 to ${nodeCount - 1}`);
    }
  }
  const [tail, head] = [Int32Array.from(tails), Int32Array.from(heads)];
  const [outStart, outArcs] = groupByNode(nodeCount, tail);
  const [inStart, inArcs] = groupByNode(nodeCount, head);
  return { nodeCount, arcCount: tail.length, tail, head, outStart, outArcs, inStart, inArcs };
}

/** The same arcs, by the same numbers, turned around. Nothing is copied. */
export function reversed(graph: Digraph): Digraph {
  const { tail, head, outStart, outArcs, inStart, inArcs } = graph;
  return { ...graph, tail: head, head: tail, outStart: inStart, outArcs: inArcs, inStart: outStart, inArcs: outArcs };
}

function groupByNode(nodeCount: number, ends: Int32Array): [starts: Int32Array, arcs: Int32Array] {
  const starts = new Int32Array(nodeCount + 1);
  for (const node of ends) starts[node + 1]++;
  for (let node = 0; node < nodeCount; node++) starts[node + 1] += starts[node];
  const next = starts.slice();
  const arcs = new Int32Array(ends.length);
  for (let arc = 0; arc < ends.length; arc++) arcs[next[ends[arc]]++] = arc;
  return [starts, arcs];
}
