import { descendingOrder } from "@chancery/core/internal";
import { spendingLimit } from "./plan.js";

/** The 0/1 plan that takes the columns with the largest positive scores first, as far as the budget goes. */
export function roundWithinBudget(scores: Float64Array, costs: ArrayLike<number>, budget: number): Float64Array {
  const plan = new Float64Array(costs.length);
  let spent = 0;
  for (const column of descendingOrder(scores.subarray(0, costs.length))) {
    if (scores[column] <= 1e-9 || spent + costs[column] > spendingLimit(budget)) continue;
    plan[column] = 1;
    spent += costs[column];
  }
  return plan;
}
