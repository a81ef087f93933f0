/** A row that is repeated in scenarios of more mass than may fail holds at every feasible point. */
import { rowTolerance } from "@chancery/core/internal";
import { Knapsack } from "../tightening/knapsack.js";
import type { Reduction } from "../tightening/reduction.js";

/** Makes such rows hard, and returns how many there are, not counting those that follow from the bounds. */
export function hardenRepeatedRows(reduction: Reduction): number {
  const box = new Knapsack(reduction.program);
  let count = 0;
  for (const reduced of reduction.blocks) {
    const { block, reader } = reduced;
    for (let row = 0; row < block.rowCount && !block.hard; row++) {
      const varying = block.hasRandomCoefficients(row);
      const copies = new Map<number | string, number[]>();
      for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
        const { values, rhs } = reader.read(scenario, row);
        const key = varying ? `${Array.prototype.join.call(values)},${rhs}` : rhs;
        if (!copies.get(key)?.push(scenario)) copies.set(key, [scenario]);
      }
      for (const scenarios of copies.values()) {
        if (scenarios.reduce((sum, scenario) => sum + block.mass[scenario], 0) <= block.budget) continue;
        const terms = reader.read(scenarios[0], row);
        if (box.aim(terms).boxMaximum > terms.rhs + rowTolerance(terms.rhs)) count++;
        // Where only the right-hand side varies, the row at its quantile says this and more.
        if (varying) for (const scenario of scenarios) reduced.lowerLimit(scenario, row, 0);
      }
    }
  }
  return count;
}
