import { reversed, ShortestPaths } from "@chancery/graph";
import { Follower, LENGTH_TOLERANCE, type PathInstance } from "../instance.js";

/**
 * The path of a follower who chooses before the scenario is known: among those that are shortest in expectation, one
 * that is least likely to stay below `needed`. Undefined when no path has a finite expectation.
 * Ties are searched depth first, bounded by the longest tied completion in each scenario.
 */
export function committedPath(
  instance: PathInstance,
  mean: PathInstance,
  plan: Float64Array,
  needed: number,
): number[] | undefined {
  const { graph, source, sink, length, delay, mass } = instance;
  const follower = new Follower(mean);
  const shortest = follower.shortest(0, plan);
  if (shortest === Infinity) return undefined;
  const longestTie = shortest * (1 + LENGTH_TOLERANCE);
  const { lengths } = follower;
  const behind = follower.paths.from(source, lengths);
  const ahead = new ShortestPaths(reversed(graph)).from(sink, lengths);
  const isTied = (arc: number, soFar: number): boolean => soFar + lengths[arc] + ahead[graph.head[arc]] <= longestTie;
  const tied = [...lengths.keys()].filter((arc) => graph.tail[arc] !== sink && isTied(arc, behind[graph.tail[arc]]));
  tied.sort((a, b) => ahead[graph.tail[a]] - ahead[graph.tail[b]]);
  const lengthIn = (scenario: number, arc: number): number =>
    length[scenario][arc] + (plan[arc] > 0 ? delay[scenario][arc] : 0);

  const mostAhead = length.map((_, scenario) => {
    const most = new Float64Array(graph.nodeCount).fill(-Infinity).with(sink, 0);
    for (let pass = 0, changed = true; changed && pass < tied.length; pass++) {
      changed = false;
      for (const arc of tied) {
        const through = lengthIn(scenario, arc) + most[graph.head[arc]];
        if (through > most[graph.tail[arc]]) [most[graph.tail[arc]], changed] = [through, true];
      }
    }
    return most;
  });

  let best = { path: [] as number[], failed: Infinity };
  const visited = new Uint8Array(graph.nodeCount);
  const extend = (node: number, path: number[], expected: number, soFar: Float64Array): void => {
    const failed = mass.reduce(
      (sum, weight, scenario) => (soFar[scenario] + mostAhead[scenario][node] < needed ? sum + weight : sum),
      0,
    );
    if (failed >= best.failed) return;
    if (node === sink) best = { path, failed };
    visited[node] = 1;
    for (const arc of node === sink ? [] : graph.outArcs.subarray(graph.outStart[node], graph.outStart[node + 1])) {
      if (visited[graph.head[arc]] || !isTied(arc, expected)) continue;
      extend(
        graph.head[arc],
        [...path, arc],
        expected + lengths[arc],
        soFar.map((sum, scenario) => sum + lengthIn(scenario, arc)),
      );
    }
    visited[node] = 0;
  };
  extend(source, [], 0, new Float64Array(mass.length));
  return best.path;
}
