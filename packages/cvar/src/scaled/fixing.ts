/**
 * Fixing (Jiang and Chen, 2026, Corollary 3): a scenario that alone costs more than the best point fails at the
 * optimum, so its factor stays 1. Only one that the best point fails can cost that much, so no other is solved.
 */
import type { ChanceBlock } from "@chancery/core/internal";
import { type LinearRun, lowerBoundOf, markFailing, SingleScenarioLp } from "@chancery/scenario-lp/internal";

export class Fixing {
  private readonly lp: SingleScenarioLp;
  private readonly costs = new Map<ChanceBlock, Float64Array>();

  constructor(private readonly run: LinearRun) {
    this.lp = new SingleScenarioLp(run);
  }

  /** Marks the scenarios that no point better than the best satisfies. */
  hopeless(block: ChanceBlock): Uint8Array {
    const { best } = this.run;
    if (!best) return new Uint8Array(block.scenarioCount);
    const costs = this.costs.get(block) ?? new Float64Array(block.scenarioCount).fill(NaN);
    this.costs.set(block, costs);
    return markFailing(block, best.x).map((fails, scenario) => {
      if (fails && Number.isNaN(costs[scenario])) {
        this.lp.enforce(block, scenario);
        costs[scenario] = lowerBoundOf(this.lp.solve());
      }
      return fails && costs[scenario] > best.cost ? 1 : 0;
    });
  }
}
