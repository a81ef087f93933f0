import { reversed, ShortestPaths } from "@chancery/graph";
import type { PathInstance } from "./instance.js";

/** A function that gives, for each arc, the length of the shortest walk from source to sink through it. */
export function detours({ graph, source, sink }: PathInstance): (length: Float64Array) => Float64Array {
  const forward = new ShortestPaths(graph);
  const backward = new ShortestPaths(reversed(graph));
  return (length) => {
    const [toTail, fromHead] = [forward.from(source, length), backward.from(sink, length)];
    return length.map((own, arc) => toTail[graph.tail[arc]] + own + fromHead[graph.head[arc]]);
  };
}
