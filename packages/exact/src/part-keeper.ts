import type { Keeper } from "@chancery/branch-and-cut";
import type { LinearRun } from "@chancery/scenario-lp/internal";

/**
 * The run, for a search that sees only some of the points: those below `level`, and of these perhaps only a part.
 * No point below the level that it does not see costs less than `elsewhere`.
 */
export function partKeeper(run: LinearRun, level: number, elsewhere = Infinity): Keeper {
  return {
    gap: run.gap,
    get bestCost() {
      return run.bestCost;
    },
    get cutoff() {
      return Math.min(run.cutoff, level);
    },
    get finished() {
      return run.finished;
    },
    offer: (x) => run.offer(x),
    raiseBound: (bound) => run.raiseBound(Math.min(bound, level, elsewhere)),
    stopAt: (limit) => run.stopAt(limit),
  };
}
