/**
 * Rows of the set-covering kind (Jiang and Xie, 2022, Theorem 3): whole numbers throughout, and no row can be exceeded
 * by more than 1. A violation is then always exactly 1, so the hinge loss is the probability of failure itself. If its
 * minimum within a budget is above the risk, no feasible point is that cheap, and the bisection is an exact method.
 */
import type { ChanceBlock, Program } from "@chancery/core/internal";
import { cvarShape } from "@chancery/cvar/internal";
import type { Solution } from "@chancery/lp";
import { lowerBoundOf } from "@chancery/scenario-lp/internal";

/** Whether every point's cost is a whole number. */
export function hasWholeCosts({ cost, integer, quadratic }: Program): boolean {
  return !quadratic && cost.every((value, column) => value === 0 || (integer[column] && Number.isInteger(value)));
}

export function hasUnitViolations({ lower, upper, integer }: Program, block: ChanceBlock): boolean {
  for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
    for (let row = 0; row < block.rowCount; row++) {
      const { indices, values, rhs } = block.inequality(scenario, row);
      let largest = -rhs;
      for (const [k, column] of indices.entries()) {
        if (values[k] === 0) continue;
        if (!integer[column] || !Number.isInteger(values[k])) return false;
        largest += values[k] * (values[k] > 0 ? upper[column] : lower[column]);
      }
      if (!Number.isInteger(rhs) || largest > 1) return false;
    }
  }
  return true;
}

/** Whether the lower level's solution proves that too much fails at every point within its budget. */
export function provesFailure(block: ChanceBlock, solution: Solution): boolean {
  const leastFailing = lowerBoundOf(solution) * cvarShape(block).mass;
  return leastFailing > block.budget + 1e-4 * Math.max(1, block.budget);
}
