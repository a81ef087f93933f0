/** Plans on path models, valued again by Bellman and Ford's algorithm. */
import type { Result } from "@chancery/core";
import type { Network } from "@chancery/interdiction";
import type { PathProblem } from "@chancery/interdiction/path";
import type { ReliabilityProblem } from "@chancery/interdiction/reliability";
import { type Settings, solve } from "@chancery/solve";
import type { Runner } from "../harness/suite.js";

type Problem = PathProblem | ReliabilityProblem;

export function planner(method: string, name = method, settings: Settings = {}): Runner<Problem, Result> {
  return { name, run: (problem, options) => solve(problem, { ...options, method, settings }) };
}

/** It stops a little after it has taken `ratio` times as long as `rival`. */
export function baseline(method: string, ratio: number, rival: string): Runner<Problem, Result> {
  return { ...planner(method), baseline: true, stopAt: { times: 1.1 * ratio, runner: rival } };
}

/** A function from a node to its distance from the destination. */
function distancesTo(
  { nodes, tail, head, zones = [] }: Network,
  destination: string,
  lengths: readonly number[],
): (origin: string) => number {
  const distance = nodes.map((name) => (name === destination ? 0 : Infinity));
  const passable = nodes.map((name) => name === destination || !zones.includes(name));
  for (let changed = true; changed; ) {
    changed = false;
    for (const [arc, length] of lengths.entries()) {
      if (!passable[head[arc]] || distance[head[arc]] + length >= distance[tail[arc]]) continue;
      distance[tail[arc]] = distance[head[arc]] + length;
      changed = true;
    }
  }
  return (origin) => distance[nodes.indexOf(origin)];
}

function undetected({ network, trips }: ReliabilityProblem, plan: readonly boolean[]): number {
  const lengths = plan.map((taken, arc) => -Math.log((taken ? network.passInterdicted : network.pass)?.[arc] ?? NaN));
  const destinations = [...new Set(trips.map(({ destination }) => destination))];
  const distances = destinations.map((destination) => distancesTo(network, destination, lengths));
  const reliability = (origin: string, destination: string): number =>
    Math.exp(-distances[destinations.indexOf(destination)](origin));
  const total = trips.reduce((sum, { probability }) => sum + probability, 0);
  return trips.reduce((sum, trip) => sum + trip.probability * reliability(trip.origin, trip.destination), 0) / total;
}

/** By scenario. They must be equally likely, and the follower must see them. */
function shortestLengths({ network, source, sink, scenarios }: PathProblem, plan: readonly boolean[]): number[] {
  const { count = 1, length = network.length ?? [], delay = network.delay } = scenarios ?? {};
  return Array.from({ length: count }, (_, scenario) => {
    const first = scenario * plan.length;
    const lengths = plan.map((taken, arc) => length[first + arc] + (taken ? (delay?.[first + arc] ?? Infinity) : 0));
    return distancesTo(network, sink, lengths)(source);
  });
}

export function recheckPlan(problem: Problem, { values, objective }: Result): string[] {
  if (!values) return [];
  const { network, budget = Infinity } = problem;
  const plan = network.ids.map((id) => values[id] === 1);
  const spent = network.interdictionCost.reduce((sum, cost, arc) => (plan[arc] ? sum + cost : sum), 0);
  const faults =
    spent > budget || plan.some((taken, arc) => taken && !network.attackable[arc]) ? ["the plan is not allowed"] : [];
  let value = spent;
  if (problem.kind === "reliability-interdiction") value = undetected(problem, plan);
  else {
    const { threshold, risk = 0 } = problem;
    const lengths = shortestLengths(problem, plan);
    const short = lengths.filter((length) => length < (threshold ?? 0)).length;
    if (short > risk * lengths.length + 1e-9) faults.push(`${short} scenarios stay short`);
    if (threshold === undefined) value = lengths.reduce((sum, length) => sum + length, 0) / lengths.length;
  }
  return Math.abs(value - objective) <= 1e-9 * Math.max(1, objective)
    ? faults
    : [...faults, `the plan's value is ${value}`];
}
