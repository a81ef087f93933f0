/** Feasible points from the lower model's point and from the partition. */
import { BigMModel, openReduced, type Reduction } from "@chancery/exact/internal";
import type { Solution } from "@chancery/lp";
import { HEURISTIC_NODE_LIMIT, type LinearRun, markLargest, type ScenarioLp } from "@chancery/scenario-lp/internal";
import { groupings } from "./limits.js";
import type { Partition } from "./partition-of-block.js";
import { Violations } from "./violations.js";

/** Keeps the scenarios that hold at `x` and, as far as the risk demands, the least violated ones, and solves over them. */
export function project(lp: ScenarioLp, x: Float64Array): Solution {
  lp.dropAt(x, (block) => markLargest(block, new Violations(block, x).depths, block.budget));
  const { run } = lp;
  return lp.solveAndOffer({
    nodeLimit: HEURISTIC_NODE_LIMIT,
    cutoff: run.program.hasIntegers ? run.cutoff : undefined,
  });
}

/** The restriction in which a subset that fails takes its whole mass. It is often infeasible, which proves nothing. */
export function solveUpperModel(run: LinearRun, reduction: Reduction, partitions: readonly Partition[]): void {
  const { master, sink } = openReduced(run, reduction);
  const { model } = master;
  new BigMModel(reduction, sink, { groups: groupings(reduction, partitions, "total") });
  const solution = model.solve({
    cutoff: run.best ? run.cutoff : undefined,
    nodeLimit: HEURISTIC_NODE_LIMIT,
    timeLimit: run.clock.remaining,
    onIncumbent: (x) => run.offer(x),
    shouldStop: () => run.finished,
  });
  if ("x" in solution && solution.x) run.offer(solution.x);
  master.close();
}
