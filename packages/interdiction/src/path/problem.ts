import { InputError } from "@chancery/core";
import { checkChoice, checkOption, checkRisk } from "@chancery/core/internal";
import { checkBudget, checkColumn, checkNetwork, checkWeights, requiredColumn } from "../network/check.js";
import { type Network, nodeFinder } from "../network/network.js";

/** Lengths and delays that are random. Each table has a line per scenario, with a value per arc. */
export interface PathScenarios {
  readonly count: number;
  /** The network's own by default. */
  readonly length?: Float64Array;
  readonly delay?: Float64Array;
  /** Equal by default. They need not add up to 1. */
  readonly weights?: Float64Array;
}

/** Shortest path interdiction. It has either a `budget` or a `threshold`. */
export interface PathProblem {
  readonly kind: "path-interdiction";
  readonly network: Network;
  readonly source: string;
  readonly sink: string;
  readonly scenarios?: PathScenarios;
  /** Make the follower's expected path as long as this much spending allows. */
  readonly budget?: number;
  /** Spend least so that the follower's path is at least this long. */
  readonly threshold?: number;
  /** The probability with which the path may stay below the threshold; 0 by default. */
  readonly risk?: number;
  /**
   * `wait-and-see`, the default, knows the scenario. `here-and-now` takes one path for all scenarios, the shortest in
   * expectation, and among ties the one that suits the interdictor.
   */
  readonly follower?: "wait-and-see" | "here-and-now";
  /**
   * Under a budget: the follower may give up, paying this at the source and again at the sink, and must when cut off.
   * By default it is the number of nodes times the longest arc with its delay, which is more than any path.
   */
  readonly penalty?: number;
}

/** The follower's reply to a plan. */
export interface PathReply {
  /**
   * Its most likely paths, at most ten, each with its mean length where it is taken. A follower who gives up or is cut
   * off has no nodes and the length null.
   */
  readonly paths: readonly {
    readonly nodes: readonly string[];
    readonly arcs: readonly string[];
    readonly probability: number;
    readonly length: number | null;
  }[];
}

/** Throws an `InputError` that names the first thing wrong with the problem. */
export function checkPathProblem(problem: PathProblem): void {
  const { network, source, sink, scenarios, budget, threshold, risk, follower, penalty } = problem;
  checkNetwork(network);
  const find = nodeFinder(network);
  if (find(source, "the source") === find(sink, "the sink"))
    throw new InputError("the source and the sink are the same node");
  if (!scenarios?.length) requiredColumn(network, "length");
  if (scenarios) checkScenarios(network, scenarios);
  if ((budget === undefined) === (threshold === undefined)) {
    throw new InputError("give either a budget or a threshold", {
      remedy: "A budget makes the path as long as it can; a threshold is reached at the least cost",
    });
  }
  if (budget !== undefined) checkBudget(budget);
  for (const [name, value] of Object.entries({ threshold, penalty })) {
    checkOption(`the ${name}`, value, (given) => given >= 0 && given < Infinity, "a number that is at least 0");
  }
  if (risk !== undefined) checkRisk(risk);
  if (risk !== undefined && budget !== undefined)
    throw new InputError("a risk goes with a threshold, not with a budget");
  checkChoice("the follower", follower, ["wait-and-see", "here-and-now"]);
}

function checkScenarios(network: Network, { count, length, delay, weights }: PathScenarios): void {
  if (!(Number.isInteger(count) && count > 0)) throw new InputError(`there cannot be ${count} scenarios`);
  if (length) checkColumn(network, "length", length, count);
  if (delay) checkColumn(network, "delay", delay, count);
  if (weights) checkWeights(weights, count);
}
