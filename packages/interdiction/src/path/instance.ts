/** A path problem in numbers, and the follower's shortest path in one of its scenarios. */
import { type RiskBudget, riskBudget } from "@chancery/core/internal";
import { type Digraph, ShortestPaths } from "@chancery/graph";
import { closedArcs, graphOf, type Network, nodeFinder } from "../network/network.js";
import type { PathProblem } from "./problem.js";

/** A path reaches the threshold when it falls short by less than this share: in doubles 0.1 + 0.7 is below 0.8. */
export const LENGTH_TOLERANCE = 1e-9;

export interface PathInstance extends RiskBudget {
  readonly network: Network;
  readonly graph: Digraph;
  readonly source: number;
  readonly sink: number;
  /** By scenario, then by arc. A length is ∞ on an arc that cannot be used, and a delay 0 on a protected one. */
  readonly length: readonly Float64Array[];
  readonly delay: readonly Float64Array[];
}

/** Scenarios of weight 0 are left out. */
export function pathInstance({ network, source, sink, scenarios, risk = 0 }: PathProblem): PathInstance {
  const find = nodeFinder(network);
  const from = find(source, "the source");
  const closed = closedArcs(network, [from]);
  const width = network.ids.length;
  const { count = 1, weights } = scenarios ?? {};
  const kept = Array.from({ length: count }, (_, scenario) => scenario).filter((scenario) => weights?.[scenario] !== 0);
  const lines = (name: "length" | "delay", adjust: (value: number, arc: number) => number): Float64Array[] => {
    const table = scenarios?.[name];
    if (table) return kept.map((scenario) => table.subarray(scenario * width, (scenario + 1) * width).map(adjust));
    const fixed = (network[name] ?? new Float64Array(width).fill(Infinity)).map(adjust);
    return kept.map(() => fixed);
  };
  return {
    network,
    graph: graphOf(network),
    source: from,
    sink: find(sink, "the sink"),
    length: lines("length", (length, arc) => (closed[arc] ? Infinity : length)),
    delay: lines("delay", (delay, arc) => (network.attackable[arc] ? delay : 0)),
    ...riskBudget(
      risk,
      kept.length,
      weights?.filter((weight) => weight > 0),
    ),
  };
}

/** The instance with one scenario, of the expected lengths and delays. */
export function meanInstance(instance: PathInstance): PathInstance {
  const { mass, totalMass, graph } = instance;
  const mean = (lines: readonly Float64Array[]): Float64Array[] => {
    const total = new Float64Array(graph.arcCount);
    lines.forEach((line, scenario) => {
      for (let arc = 0; arc < total.length; arc++) total[arc] += mass[scenario] * line[arc];
    });
    return [total.map((sum) => sum / totalMass)];
  };
  return { ...instance, length: mean(instance.length), delay: mean(instance.delay), ...riskBudget(0, 1) };
}

/** The length of a path under a plan, which may be fractional. */
export function pathLength(
  path: readonly number[],
  length: Float64Array,
  delay: Float64Array,
  plan: ArrayLike<number>,
): number {
  let total = 0;
  for (const arc of path) total += plan[arc] > 0 ? length[arc] + delay[arc] * plan[arc] : length[arc];
  return total;
}

export class Follower {
  readonly paths: ShortestPaths;
  /** The arcs' lengths in the last search. */
  readonly lengths: Float64Array;

  constructor(private readonly instance: Pick<PathInstance, "graph" | "source" | "sink" | "length" | "delay">) {
    this.paths = new ShortestPaths(instance.graph);
    this.lengths = new Float64Array(instance.graph.arcCount);
  }

  /** The length of the shortest path under a plan, which may be fractional; ∞ if none is shorter than `below`. */
  shortest(scenario: number, plan: ArrayLike<number>, below = Infinity): number {
    const { lengths, instance } = this;
    const length = instance.length[scenario];
    const delay = instance.delay[scenario];
    for (let arc = 0; arc < lengths.length; arc++) {
      lengths[arc] = plan[arc] > 0 ? length[arc] + delay[arc] * plan[arc] : length[arc];
    }
    return this.paths.between(instance.source, instance.sink, lengths, below);
  }

  /** The arcs of the path that `shortest` has just found. */
  path(): number[] {
    return this.paths.pathTo(this.instance.sink);
  }
}
