import { InputError } from "@chancery/core";
import { checkBudget, checkNetwork, checkWeights, requiredColumn } from "../network/check.js";
import { type Network, nodeFinder } from "../network/network.js";

/** One scenario: where the evader comes from and is bound for. */
export interface Trip {
  readonly origin: string;
  readonly destination: string;
  /** These are scaled to add up to 1. */
  readonly probability: number;
}

/**
 * Place sensors within a budget so that an evader, who knows them and takes the most reliable path, is least likely
 * to pass undetected. The network needs `pass` and `passInterdicted`.
 */
export interface ReliabilityProblem {
  readonly kind: "reliability-interdiction";
  readonly network: Network;
  readonly trips: readonly Trip[];
  readonly budget: number;
}

/** The evader's reply to a plan. */
export interface ReliabilityReply {
  /** For each trip in order, the best path and the probability of passing it; no nodes where none can be passed. */
  readonly paths: readonly (Trip & {
    readonly nodes: readonly string[];
    readonly arcs: readonly string[];
    readonly reliability: number;
  })[];
}

/** Throws an `InputError` that names the first thing wrong with the problem. */
export function checkReliabilityProblem({ network, trips, budget }: ReliabilityProblem): void {
  checkNetwork(network);
  requiredColumn(network, "pass");
  requiredColumn(network, "passInterdicted");
  checkBudget(budget);
  if (!Array.isArray(trips) || trips.length === 0) throw new InputError("there must be a list of at least one trip");
  const find = nodeFinder(network);
  for (const { origin, destination } of trips) {
    find(origin, "the origin");
    find(destination, "the destination");
  }
  checkWeights(
    Float64Array.from(trips, (trip) => trip.probability),
    trips.length,
  );
}
