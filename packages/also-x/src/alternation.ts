/**
 * Alternating minimisation (Jiang and Xie, 2022, Algorithm 3) of Σ p_s z_s (h_s(x))₊ over x within the budget and
 * z in [0, 1] with Σ p_s z_s ≥ 1 − ε. For a fixed x, z leaves out the worst ε of probability; for a fixed z, x minimises
 * a weighted hinge loss. The value never rises, and x is feasible once it is 0.
 */
import { firstIndices, type RiskBudget, type Run, selectLargest } from "@chancery/core/internal";
import { accept } from "./budget-search.js";

/** The scenarios of one chance constraint. */
export interface Masses extends RiskBudget {
  readonly risk: number;
}

/** What the alternation needs of a problem. Each list has an entry per chance constraint. */
export interface WeightedHinge {
  readonly constraints: readonly Masses[];
  /** h_s = max_j g_sj(x) for each scenario. */
  heightsAt(x: Float64Array): Float64Array[];
  minimise(budget: number, weights: readonly Float64Array[], from: Float64Array): Float64Array | undefined;
}

/** Goes on from a point that failed the test, within the same budget. Returns a point that passed, if it found one. */
export type Repair = (budget: number, failed: Float64Array) => Float64Array | undefined;

/** A repair ends when a round lowers its loss by less than this share. */
export const DEFAULT_REPAIR_TOLERANCE = 0.01;
export const MOST_REPAIR_ROUNDS = 200;
/** A scenario that does not quite fit into the risk must still count. */
const LEAST_WEIGHT = 1e-3;

export function alternation(run: Run, hinge: WeightedHinge, tolerance: number = DEFAULT_REPAIR_TOLERANCE): Repair {
  return (budget, failed) => {
    let x: Float64Array | undefined = failed;
    let lastLoss = Infinity;
    for (let round = 0; round < MOST_REPAIR_ROUNDS && !run.finished; round++) {
      const heights = hinge.heightsAt(x);
      const weights = hinge.constraints.map((masses, i) => leastViolated(masses, heights[i]));
      const loss = hinge.constraints.reduce((sum, masses, i) => sum + weightedLoss(masses, heights[i], weights[i]), 0);
      if (loss >= (1 - tolerance) * lastLoss) break;
      lastLoss = loss;
      countRepairRound(run);
      x = hinge.minimise(budget, weights, x);
      if (!x) break;
      if (accept(run, x)) return x;
    }
    return undefined;
  };
}

export function countRepairRound({ details }: Run): void {
  details.repairRounds = Number(details.repairRounds ?? 0) + 1;
}

/** The best z for these heights. One weight may be fractional. A scenario too heavy ever to fail keeps its 1. */
export function leastViolated({ mass, totalMass, budget, risk }: Masses, heights: Float64Array): Float64Array {
  const items = firstIndices(mass.length).filter((scenario) => mass[scenario] <= budget);
  const taken = selectLargest(items, items.length, heights, mass, budget);
  const weights = new Float64Array(mass.length).fill(1);
  let left = risk * totalMass;
  for (const scenario of items.subarray(0, taken)) {
    weights[scenario] = 0;
    left -= mass[scenario];
  }
  if (taken < items.length && left > 0) weights[items[taken]] = Math.max(LEAST_WEIGHT, 1 - left / mass[items[taken]]);
  return weights;
}

/** Σ p_s z_s (h_s)₊ / ε. */
export function weightedLoss({ mass, totalMass, risk }: Masses, heights: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let scenario = 0; scenario < mass.length; scenario++) {
    if (heights[scenario] > 0) total += mass[scenario] * weights[scenario] * heights[scenario];
  }
  return total / (risk * totalMass || 1);
}
