/**
 * The probability that fewer than τ items are covered (Wu and Küçükyavuz 2019). Item j is missed with probability
 * Π (1 − a_ij) over the chosen sets i, or 1 − Σ a_ij in the threshold model. The count is Poisson-binomial, and a
 * dynamic program over its values takes O(m·min(τ, m − τ + 1)).
 */

import { bySet } from "../common/columns.js";
import type { PartialCoveringProblem } from "../problem.js";

/** Shares of an item that add up to within this of 1 cover it for certain. */
const ROUNDING = 1e-12;

/** A choice of sets that can grow. */
export interface Selection {
  /** The probability of failure, with one more set if it is given. */
  violation(extra?: number): number;
  add(set: number): void;
}

export type Oracle = (x: ArrayLike<number>) => Selection;

/** P(fewer than `target` successes), given each trial's probability of a miss. */
export function shortfall(misses: ArrayLike<number>, target: number): number {
  const open: number[] = [];
  let needed = target;
  for (let item = 0; item < misses.length; item++) {
    if (misses[item] === 0) needed--;
    else if (misses[item] < 1) open.push(misses[item]);
  }
  if (needed <= 0 || needed > open.length) return needed <= 0 ? 0 : 1;
  // Whichever of the successes and the misses reach their limit sooner are counted. Neither way subtracts from 1.
  const byMisses = open.length - needed + 1 < needed;
  const chances = new Float64Array(byMisses ? open.length - needed + 1 : needed);
  const last = chances.length - 1;
  chances[0] = 1;
  let beyond = 0;
  for (const miss of open) {
    const [up, stay] = byMisses ? [miss, 1 - miss] : [1 - miss, miss];
    beyond += chances[last] * up;
    for (let count = last; count > 0; count--) chances[count] = chances[count] * stay + chances[count - 1] * up;
    chances[0] *= stay;
  }
  return Math.min(1, byMisses ? beyond : chances.reduce((sum, chance) => sum + chance, 0));
}

export function coverageOracle({ coverage, sets, items, model, target }: PartialCoveringProblem): Oracle {
  const { starts, indices, values } = bySet(coverage, sets.costs.length);
  const include = (misses: Float64Array, set: number): Float64Array => {
    for (let at = starts[set]; at < starts[set + 1]; at++) {
      const miss = misses[indices[at]];
      if (model === "independent") misses[indices[at]] = miss * (1 - values[at]);
      else misses[indices[at]] = miss - values[at] < ROUNDING ? 0 : miss - values[at];
    }
    return misses;
  };
  return (x) => {
    const misses = new Float64Array(items.length).fill(1);
    for (let set = 0; set < sets.costs.length; set++) if (x[set] > 0.5) include(misses, set);
    return {
      violation: (extra) => shortfall(extra === undefined ? misses : include(misses.slice(), extra), target),
      add: (set) => void include(misses, set),
    };
  };
}
