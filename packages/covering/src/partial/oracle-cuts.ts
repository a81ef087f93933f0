/**
 * Cuts from an oracle alone (Wu and Küçükyavuz 2019, Section 3). If more sets never hurt and the choice S fails, then
 * Σ_{i ∉ S} x_i ≥ 1. The right side is 2 if S fails with each single set added, and only then.
 */

import type { Plugin } from "@chancery/branch-and-cut";
import { withinRisk } from "@chancery/core/internal";
import { positions } from "../common/frame.js";
import { type Separator, sumOf } from "../common/master.js";
import type { SetChoice } from "../problem.js";
import type { Oracle } from "./oracle.js";

export type RiskedChoice = SetChoice & { readonly risk: number };

/** How the cuts of a monotone oracle are made. */
export interface OracleCutSettings {
  /** The largest right side to try for; 2 by default. */
  readonly kappa?: 1 | 2;
  /** First add sets to a failed choice for as long as it still fails. */
  readonly grow?: boolean;
}

export function monotoneCuts(
  { sets, risk }: RiskedChoice,
  oracle: Oracle,
  { kappa = 2, grow = false }: OracleCutSettings,
): Separator {
  const { costs } = sets;
  return (x) => {
    const selection = oracle(x);
    const fails = (extra?: number): boolean => !withinRisk(selection.violation(extra), risk);
    if (!fails()) return [];
    const outside = positions(costs.length, (set) => x[set] <= 0.5);
    if (!grow) return [{ ...sumOf(outside), lower: kappa === 2 && outside.every((set) => fails(set)) ? 2 : 1 }];
    const left: number[] = [];
    for (const set of outside.sort((a, b) => x[b] - x[a] || costs[a] - costs[b])) {
      if (fails(set)) selection.add(set);
      else left.push(set);
    }
    return [{ ...sumOf(left), lower: 1 }];
  };
}

/** Adds the set that gains most per cost until the oracle accepts, then drops what it can (Zhang et al. 2014). */
export function greedyChoice(
  { sets: { costs }, risk }: RiskedChoice,
  oracle: Oracle,
  stop: () => boolean,
): Float64Array {
  const x = new Float64Array(costs.length);
  const selection = oracle(x);
  // Log odds keep the choices apart at both ends of the probability.
  const odds = (violation: number): number => Math.log(violation + 1e-300) - Math.log(1 - violation + 1e-15);
  for (let now = selection.violation(); !withinRisk(now, risk); now = selection.violation()) {
    if (stop()) return x.fill(1);
    const outside = positions(costs.length, (set) => x[set] === 0);
    if (outside.length === 0) return x;
    const scores = outside.map((set) => (odds(now) - odds(selection.violation(set)) + 1e-12) / (costs[set] + 1e-12));
    const best = outside[scores.reduce((top, score, at) => (score > scores[top] ? at : top), 0)];
    x[best] = 1;
    selection.add(best);
  }
  for (const set of positions(costs.length, (set) => x[set] === 1).sort((a, b) => costs[b] - costs[a])) {
    if (stop()) break;
    x[set] = 0;
    if (!withinRisk(oracle(x).violation(), risk)) x[set] = 1;
  }
  return x;
}

/** Closes a node that fails even with every set that it still allows and can afford. */
export function completionPruning({ sets: { costs }, risk }: RiskedChoice, oracle: Oracle): Plugin {
  return {
    name: "completion",
    propagate({ lower, upper, cutoff }) {
      const spent = costs.reduce((sum, cost, set) => sum + cost * lower[set], 0);
      const best = costs.map((cost, set) => (lower[set] === 1 || spent + cost < cutoff ? upper[set] : 0));
      return withinRisk(oracle(best).violation(), risk) ? undefined : "infeasible";
    },
  };
}
