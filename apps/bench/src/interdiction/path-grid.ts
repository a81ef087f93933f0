import { buildNetwork } from "@chancery/interdiction";
import type { PathProblem } from "@chancery/interdiction/path";
import { randomStream } from "@chancery/stats";

/**
 * The grids of Song and Shen (2016), from corner to corner with arcs both ways. Lengths are U[1, 10], a delay is U[1, 5]
 * or one time in four 0, and the threshold is 0.8 of the shortest expected length.
 */
export function pathGrid(side: number, count: number, risk: number, seed: number): PathProblem {
  const random = randomStream(seed);
  const between = (low: number, high: number): number => low + (high - low) * random.uniform();
  const edges = Array.from({ length: side * side }, (_, node) => [
    ...(node % side < side - 1 ? [[node, node + 1]] : []),
    ...(node + side < side * side ? [[node, node + side]] : []),
  ]).flat();
  const arcs = edges.flatMap((ends) => [ends, ends.toReversed()]);
  const draw = (value: () => number): Float64Array => Float64Array.from({ length: count * arcs.length }, value);
  return {
    kind: "path-interdiction",
    network: buildNetwork(arcs.map(([from, to]) => ({ from, to, interdictionCost: Math.round(between(1, 5)) }))),
    source: "0",
    sink: `${side * side - 1}`,
    scenarios: {
      count,
      length: draw(() => between(1, 10)),
      delay: draw(() => (random.uniform() < 0.25 ? 0 : between(1, 5))),
    },
    threshold: 0.8 * 11 * (side - 1),
    risk,
  };
}
