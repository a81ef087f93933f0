/** The value of a plan in each form of the problem, by Dijkstra on the user's own data. */
import { dot } from "@chancery/core/internal";
import { namedPath } from "../network/network.js";
import type { Game } from "../network/plan.js";
import { committedPath } from "./here-and-now/follower.js";
import { Follower, LENGTH_TOLERANCE, meanInstance, type PathInstance, pathLength } from "./instance.js";
import type { PathProblem, PathReply } from "./problem.js";

const MOST_PATHS = 10;

/** What the follower does in one scenario. Without a path its length is ∞. */
interface Move {
  readonly path?: readonly number[];
  readonly length: number;
}

/** What it costs the follower to give up. */
export function giveUpLength({ penalty }: PathProblem, { graph, length, delay }: PathInstance): number {
  if (penalty !== undefined) return 2 * penalty;
  let longest = 0;
  length.forEach((line, scenario) => {
    line.forEach((value, arc) => {
      const added = delay[scenario][arc];
      if (value < Infinity) longest = Math.max(longest, added < Infinity ? value + added : value);
    });
  });
  return 2 * graph.nodeCount * (longest || 1);
}

/** The follower's value is the expected length of its path. */
export function budgetGame(instance: PathInstance, budget: number, giveUp: number): Game<PathReply> {
  const { network, mass, totalMass } = instance;
  const follower = new Follower(instance);
  const expected = (plan: Float64Array): number =>
    mass.reduce(
      (sum, weight, scenario) => sum + weight * Math.min(giveUp, follower.shortest(scenario, plan, giveUp)),
      0,
    ) / totalMass;
  return {
    network,
    sense: "max",
    budget,
    assess: (plan) => ({ objective: expected(plan) }),
    respond: (plan) => ({ value: expected(plan), reply: replyOf(instance, shortestMoves(instance, plan, giveUp)) }),
  };
}

/** The follower's value is the probability that its path reaches the threshold. */
export function thresholdGame(instance: PathInstance, problem: PathProblem, threshold: number): Game<PathReply> {
  const { network, mass, totalMass, budget } = instance;
  const needed = threshold * (1 - LENGTH_TOLERANCE);
  const follower = new Follower(instance);
  const mean = problem.follower === "here-and-now" ? meanInstance(instance) : undefined;
  const movesOf = (plan: Float64Array): Move[] => {
    if (!mean) return shortestMoves(instance, plan, Infinity);
    const path = committedPath(instance, mean, plan, needed);
    return instance.length.map((length, scenario) => ({
      path,
      length: path ? pathLength(path, length, instance.delay[scenario], plan) : Infinity,
    }));
  };
  const failedAmong = (moves: readonly Move[]): number =>
    moves.reduce((sum, { length }, scenario) => (length < needed ? sum + mass[scenario] : sum), 0);
  const failedMass = (plan: Float64Array): number => {
    if (mean) return failedAmong(movesOf(plan));
    let failed = 0;
    for (let scenario = 0; scenario < mass.length && failed <= budget; scenario++) {
      if (follower.shortest(scenario, plan, needed) < needed) failed += mass[scenario];
    }
    return failed;
  };
  return {
    network,
    sense: "min",
    chance: [{ name: "threshold", risk: problem.risk ?? 0 }],
    assess(plan) {
      const failed = failedMass(plan);
      return failed > budget
        ? undefined
        : { objective: dot(network.interdictionCost, plan), violations: [failed / totalMass] };
    },
    respond(plan) {
      const moves = movesOf(plan);
      return { value: Math.max(0, totalMass - failedAmong(moves)) / totalMass, reply: replyOf(instance, moves) };
    },
  };
}

function shortestMoves(instance: PathInstance, plan: Float64Array, below: number): Move[] {
  const follower = new Follower(instance);
  return instance.length.map((_, scenario) => {
    const length = follower.shortest(scenario, plan, below);
    return { length, path: length < Infinity ? follower.path() : undefined };
  });
}

function replyOf({ network, source, mass, totalMass }: PathInstance, moves: readonly Move[]): PathReply {
  const taken = new Map<string | undefined, { path: Move["path"]; mass: number; total: number }>();
  moves.forEach(({ path, length }, scenario) => {
    const entry = taken.get(path?.join()) ?? { path, mass: 0, total: 0 };
    entry.mass += mass[scenario];
    entry.total += mass[scenario] * length;
    taken.set(path?.join(), entry);
  });
  const likeliest = [...taken.values()].sort((a, b) => b.mass - a.mass).slice(0, MOST_PATHS);
  return {
    paths: likeliest.map((entry) => ({
      ...(entry.path ? namedPath(network, source, entry.path) : { nodes: [], arcs: [] }),
      probability: entry.mass / totalMass,
      length: entry.path ? entry.total / entry.mass : null,
    })),
  };
}
