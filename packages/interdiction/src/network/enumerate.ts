import type { Run } from "@chancery/core/internal";
import { type Game, spendingLimit } from "./plan.js";

/** Offers every 0/1 plan within the budget or, without one, every plan that is cheaper than the best so far. */
export function enumeratePlans(run: Run, { network, budget, columns }: Game<unknown>): void {
  const arcs = columns ?? Int32Array.from(network.ids.keys());
  const x = new Float64Array(arcs.length);
  const extend = (first: number, spent: number): void => {
    run.offer(x);
    for (let column = first; column < x.length && !run.clock.expired(); column++) {
      const total = spent + network.interdictionCost[arcs[column]];
      const affordable = budget === undefined ? total < run.bestCost : total <= spendingLimit(budget);
      if (!affordable || !network.attackable[arcs[column]]) continue;
      x[column] = 1;
      extend(column + 1, total);
      x[column] = 0;
    }
  };
  extend(0, 0);
  if (!run.clock.limit) run.raiseBound(run.bestCost);
}
