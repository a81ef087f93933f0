import type { Run } from "@chancery/core/internal";
import { spendingLimit } from "../../network/plan.js";
import { Follower } from "../instance.js";
import type { BudgetInstance } from "./formulations.js";

/** Interdicts, one at a time, the arc that lengthens the expected path most for its cost. Only arcs in use can. */
export function greedyWithinBudget(run: Run, instance: BudgetInstance): void {
  const { network, mass, ceiling, delay, spending } = instance;
  const follower = new Follower(instance);
  const plan = new Float64Array(network.ids.length);
  for (let left = spendingLimit(spending); !run.finished; ) {
    const gains = new Map<number, number>();
    for (let scenario = 0; scenario < mass.length && !run.clock.expired(); scenario++) {
      const now = follower.shortest(scenario, plan, ceiling[scenario]);
      for (const arc of now < Infinity ? follower.path() : []) {
        if (plan[arc] === 1 || delay[scenario][arc] === 0 || network.interdictionCost[arc] > left) continue;
        plan[arc] = 1;
        const then = Math.min(ceiling[scenario], follower.shortest(scenario, plan, ceiling[scenario]));
        plan[arc] = 0;
        gains.set(arc, (gains.get(arc) ?? 0) + mass[scenario] * (then - now));
      }
    }
    if (gains.size === 0) return;
    const worth = ([arc, gain]: [number, number]): number => gain / (network.interdictionCost[arc] + Number.MIN_VALUE);
    const [best] = [...gains].reduce((first, second) => (worth(second) > worth(first) ? second : first));
    plan[best] = 1;
    left -= network.interdictionCost[best];
    run.offer(plan);
  }
}
