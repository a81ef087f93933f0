import type { OptimalSolution } from "@chancery/lp";
import { markFailing, markWorst } from "./discard.js";
import type { LinearRun } from "./linear-run.js";
import type { MasterSolveOptions } from "./master.js";
import { ScenarioLp } from "./scenario-lp.js";

/** A MIP that only serves to improve a point is not worth more nodes than this. */
export const HEURISTIC_NODE_LIMIT = 500;

/** The final polish of a named method: one solve over just the scenarios that the best point satisfies. */
export function polish(run: LinearRun): void {
  const { best } = run;
  if (!best || run.finished) return;
  run.enter("polish");
  const lp = new ScenarioLp(run);
  lp.dropAt(best.x, markFailing);
  lp.solveAndOffer({ cutoff: best.cost, nodeLimit: HEURISTIC_NODE_LIMIT });
  lp.close();
}

/**
 * From any point: gives up the worst scenarios there, solves over the rest, and repeats while the cost falls.
 * Returns the last optimum, or nothing when the first subset has none.
 */
export function descend(
  lp: ScenarioLp,
  from: ArrayLike<number>,
  options: MasterSolveOptions = { nodeLimit: HEURISTIC_NODE_LIMIT },
): OptimalSolution | undefined {
  let last: OptimalSolution | undefined;
  for (;;) {
    lp.dropAt(last?.x ?? from, markWorst);
    const solution = lp.solveAndOffer(options);
    if (solution.status !== "optimal") return last;
    if (last && solution.objective >= last.objective - 1e-7 * Math.abs(last.objective)) return solution;
    last = solution;
  }
}
