/**
 * M by knapsacks: the most that a row can be exceeded over the box and one more row that is sure to hold. With the
 * cost row this is the rule of Belotti et al. (2016). A row that cannot be exceeded is screened out, and a scenario
 * with a row that cannot hold fails.
 */
import { rowTolerance, sparsify } from "@chancery/core/internal";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { type Halfspace, Knapsack } from "./knapsack.js";
import { type BlockReduction, FAILED, OPEN, type Reduction } from "./reduction.js";

/** Of the rows that are sure to hold, this many are tried for each row of a block. */
const HELPER_COUNT = 3;

/** M over the box and each of `always` and of the most helpful `candidates`, in turn. */
export function tightenByKnapsacks(
  run: LinearRun,
  reduction: Reduction,
  always: readonly Halfspace[] = [],
  candidates: readonly Halfspace[] = [],
): void {
  const knapsack = new Knapsack(reduction);
  for (const reduced of reduction.blocks) {
    const { block, reader, fate } = reduced;
    for (const row of reduced.varyingRows) {
      const mean = meanRow(reduced, row, reduction.lower.length);
      const above = [...always, ...mostHelpful(knapsack.aim(mean), candidates)];
      const below = [...always, ...mostHelpful(knapsack.aim(mean, -1), candidates)];
      for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
        if (scenario % 256 === 0 && run.clock.expired()) return;
        if (!reduced.isLive(scenario, row)) continue;
        const terms = reader.read(scenario, row);
        reduced.lowerLimit(scenario, row, leastMaximum(knapsack.aim(terms), above) - terms.rhs, true);
        if (fate[scenario] !== OPEN || below.length === 0 || !reduced.isLive(scenario, row)) continue;
        if (-leastMaximum(knapsack.aim(terms, -1), below) - terms.rhs > rowTolerance(terms.rhs)) reduced.fail(scenario);
      }
    }
    if (reduced.budget >= 0) reduced.updateQuantiles();
  }
}

/**
 * The quantile cut (Luedtke, 2014) along the mean of each varying row: α·x is at most the quantile of its maxima over
 * the box and the row of one scenario. The rows of most scenarios lie near their mean, so it screens many of them.
 */
export function meanRowCuts(run: LinearRun, reduction: Reduction): Halfspace[] {
  const knapsack = new Knapsack(reduction);
  const cuts: Halfspace[] = [];
  for (const reduced of reduction.blocks) {
    for (const row of reduced.varyingRows) {
      if (run.clock.expired()) return cuts;
      const mean = meanRow(reduced, row, reduction.lower.length);
      knapsack.aim(mean);
      const rhs = reduced.boundFrom((scenario) => knapsack.maximum(reduced.reader.read(scenario, row)));
      if (rhs === -Infinity) reduction.refute();
      else if (rhs < knapsack.boxMaximum) cuts.push({ ...mean, rhs });
    }
  }
  return cuts;
}

function meanRow(reduced: BlockReduction, row: number, columnCount: number): ReturnType<typeof sparsify> {
  const { block, fate } = reduced;
  const dense = new Float64Array(columnCount);
  const sizes = new Float64Array(columnCount);
  block.addFixedPart(dense, row, 1);
  for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
    if (fate[scenario] !== FAILED) block.addRandomPart(dense, scenario, row, block.mass[scenario] / block.totalMass);
  }
  block.addRandomPart(sizes, 0, row, 1);
  const largest = reduced.reader
    .columns(row)
    .reduce((most, i) => Math.max(most, Math.abs(dense[i]), Math.abs(sizes[i])), 0);
  // A solver drops tiny coefficients, which would change the cut.
  return sparsify(dense.map((value) => (Math.abs(value) > Math.max(1e-8, 1e-7 * largest) ? value : 0)));
}

function mostHelpful(knapsack: Knapsack, rows: readonly Halfspace[]): Halfspace[] {
  if (rows.length <= HELPER_COUNT) return [...rows];
  return rows
    .map((row) => ({ row, maximum: knapsack.maximum(row) }))
    .filter(({ maximum }) => maximum < knapsack.boxMaximum)
    .sort((a, b) => (a.maximum === b.maximum ? 0 : a.maximum - b.maximum))
    .slice(0, HELPER_COUNT)
    .map(({ row }) => row);
}

function leastMaximum(knapsack: Knapsack, rows: readonly Halfspace[]): number {
  let least = knapsack.boxMaximum;
  for (const row of rows) least = Math.min(least, knapsack.maximum(row));
  return least;
}
