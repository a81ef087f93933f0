/** The ways of tightening M that rest on the partition's own results. An M at or below 0 makes its row hard. */
import { sparsify } from "@chancery/core/internal";
import {
  BigMModel,
  type BlockReduction,
  type Grouping,
  Knapsack,
  openReduced,
  type Reduction,
} from "@chancery/exact/internal";
import { type LinearRun, lowerBoundOf } from "@chancery/scenario-lp/internal";
import type { Partition } from "./partition-of-block.js";

const NODE_LIMIT = 200;

/** M over the box and the row cost ≥ the run's bound (Belotti et al., 2016). */
export function tightenByBound(run: LinearRun, reduction: Reduction): void {
  const { bound, program } = run;
  if (program.quadratic || !Number.isFinite(bound)) return;
  const floor = { ...sparsify(program.cost.map((value) => -value)), rhs: 1e-6 * Math.max(1, Math.abs(bound)) - bound };
  const knapsack = new Knapsack(reduction);
  forSoftRows(run, reduction, (reduced, scenario, row) =>
    knapsack.aim(reduced.reader.read(scenario, row)).maximum(floor),
  );
}

/** M over the lower model itself, by a MIP for each row. */
export function tightenByPartition(run: LinearRun, reduction: Reduction, partitions: readonly Partition[]): void {
  const { program, costRow } = reduction;
  const { master, sink } = openReduced(run, reduction);
  const { model } = master;
  master.useObjective(false);
  new BigMModel(reduction, sink, { groups: groupings(reduction, partitions, "least") });
  if (costRow) sink.addRow("cost_limit", costRow, -Infinity, costRow.rhs);
  forSoftRows(run, reduction, ({ block }, scenario, row) => {
    const costs = new Float64Array(program.variableCount);
    block.addFixedPart(costs, row, -1);
    block.addRandomPart(costs, scenario, row, -1);
    model.setCosts(costs);
    return -lowerBoundOf(model.solve({ nodeLimit: NODE_LIMIT, timeLimit: run.clock.remaining }));
  });
  master.close();
}

export function groupings(
  { blocks }: Reduction,
  partitions: readonly Partition[],
  masses: "least" | "total",
): (Grouping | undefined)[] {
  return blocks.map((_, block) => partitions.find(({ index }) => index === block)?.grouping(masses));
}

function forSoftRows(
  run: LinearRun,
  reduction: Reduction,
  maximumOf: (reduced: BlockReduction, scenario: number, row: number) => number,
): void {
  for (const reduced of reduction.blocks) {
    const { block } = reduced;
    for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
      for (const row of reduced.varyingRows) {
        if (!reduced.isSoft(scenario, row)) continue;
        if (run.clock.expired()) return;
        reduced.lowerLimit(scenario, row, maximumOf(reduced, scenario, row) - block.rhs(scenario, row));
      }
    }
  }
}
