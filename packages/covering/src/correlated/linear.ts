/** The cases that need no cuts (Ahmed and Papageorgiou 2013, Propositions 1, 3 and 4). */

import type { Cut, Keeper } from "@chancery/branch-and-cut";
import { withinRisk } from "@chancery/core/internal";
import type { Host } from "../common/frame.js";
import { type Master, sumOf, withTerm } from "../common/master.js";
import type { CoverageLaw } from "../problem.js";
import { CERTAIN_RATE, rateOf } from "./mixture.js";

export type Marginals = Extract<CoverageLaw, { model: "independent" | "agnostic" }>;

/** Independent: Σ x·ln q ≤ ln ε, with no set counting for more than all of it. Agnostic: one set must do alone. */
export function riskRow({ model, sets, probabilities }: Marginals, risk: number): Cut {
  const values = probabilities.map((probability) => {
    if (withinRisk(1 - probability, risk)) return 1;
    return model === "agnostic" ? 0 : Math.log1p(-probability) / Math.log(risk);
  });
  return { indices: sets, values, lower: model === "agnostic" ? 1 : 1 - 1e-8 };
}

/** w ≤ Σ p·z, where z ≤ x picks at most one set. */
export function addAgnostic(master: Master, { sets, probabilities }: Marginals, coverage: number): void {
  const picks = Array.from(sets, (set) => {
    const pick = master.addColumn();
    master.addRow({ indices: [pick, set], values: [1, -1], upper: 0 });
    return pick;
  });
  master.addRow({ ...sumOf(picks), upper: 1 });
  master.addRow({ ...withTerm({ indices: picks, values: probabilities }, coverage, -1), lower: 0 });
}

/** The greatest least coverage of independent items: minimise the largest Σ x·ln q. */
export function searchLeastLogarithm(host: Host, master: Master, laws: readonly Marginals[]): void {
  const { run } = host;
  const largest = master.addColumn({ cost: 1, lower: -CERTAIN_RATE, upper: 0 });
  for (const { sets, probabilities } of laws) {
    master.addRow({ ...withTerm({ indices: sets, values: probabilities.map(rateOf) }, largest, 1), lower: 0 });
  }
  // The run's cost is −coverage, which is exp(the model's cost) − 1.
  const logarithm = (cost: number): number => Math.max(-CERTAIN_RATE, Math.log1p(Math.max(-1, cost)));
  const keeper: Keeper = {
    get bestCost() {
      return logarithm(run.bestCost);
    },
    get cutoff() {
      return logarithm(run.cutoff);
    },
    get finished() {
      return run.finished;
    },
    offer: (x) => run.offer(x),
    raiseBound: (bound) => run.raiseBound(Math.expm1(bound)),
    stopAt: (limit) => run.stopAt(limit),
  };
  const costOf = (x: ArrayLike<number>): number => logarithm(run.judge.check(x)?.cost ?? Infinity);
  master.search(host, { subproblem: { keeper, costOf }, settings: { driver: "mip" } });
}
