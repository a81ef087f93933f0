import type { ModelDraft } from "../network/model.js";
import type { PathInstance } from "./instance.js";

export interface Potentials {
  /** The column of each node's potential; −1 for a node that no usable arc touches. */
  readonly columns: Int32Array;
  /** The row of each arc, counted from the first of these rows; −1 for an arc that has none. */
  readonly rows: Int32Array;
}

/**
 * The follower's dual: u_source = 0, 0 ≤ u ≤ `highest`, and u_head − u_tail ≤ length + delay · x on each usable arc.
 * The sink's potential is then at most the shortest path. Potentials count in units of `highest`, for the solver's sake.
 */
export function addPotentials(
  draft: ModelDraft,
  { graph, source, sink }: Pick<PathInstance, "graph" | "source" | "sink">,
  length: Float64Array,
  delay: Float64Array,
  highest: number,
): Potentials {
  const columns = new Int32Array(graph.nodeCount).fill(-1);
  const rows = new Int32Array(graph.arcCount).fill(-1);
  const potential = (node: number): number => {
    if (columns[node] < 0) columns[node] = draft.column(0, 0, node === source ? 0 : 1);
    return columns[node];
  };
  potential(source);
  potential(sink);
  let count = 0;
  for (let arc = 0; arc < graph.arcCount; arc++) {
    if (length[arc] === Infinity || graph.tail[arc] === graph.head[arc]) continue;
    const terms = [
      [potential(graph.head[arc]), 1],
      [potential(graph.tail[arc]), -1],
      [arc, -delay[arc] / highest],
    ] as const;
    draft.row(terms, -Infinity, length[arc] / highest);
    rows[arc] = count++;
  }
  return { columns, rows };
}
