/**
 * Bundling (Lejeune and Noyan, 2010). Every feasible point meets each row at its quantile, so a looser right-hand side
 * may be tightened to that. Many scenarios then become equal, and are merged.
 */
import { ChanceBlock, firstIndices, mergeScenarios } from "@chancery/core/internal";
import { quantileRhs } from "./single-scenario-lp.js";

/** The same chance constraint on bundles of scenarios. A block with random coefficients is only merged. */
export function bundleScenarios(block: ChanceBlock): ChanceBlock {
  if (!block.rhsOnly) return mergeScenarios(block);
  const { rowCount, scenarioCount } = block;
  const table = new Float64Array(scenarioCount * rowCount);
  for (let row = 0; row < rowCount; row++) {
    const quantile = quantileRhs(block, row);
    for (let scenario = 0; scenario < scenarioCount; scenario++) {
      table[scenario * rowCount + row] = Math.min(quantile, block.rhs(scenario, row));
    }
  }
  const layout = {
    ...block.layout,
    signs: new Float64Array(rowCount).fill(1),
    rhsSlots: firstIndices(rowCount),
    rhsShifts: new Float64Array(rowCount),
  };
  const lineStarts = firstIndices(scenarioCount).map((scenario) => scenario * rowCount);
  return mergeScenarios(new ChanceBlock(block.name, block.risk, layout, table, lineStarts, block));
}
