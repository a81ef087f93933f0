/** The default method: a good point first, then a quick bound, then the exact search until the proof or the limit. */
import type { LinearProblem, Result } from "@chancery/core";
import { withMergedScenarios } from "@chancery/core/internal";
import { searchAsSetCovering } from "@chancery/covering/internal";
import { fitsBinarySearch, proveOptimal } from "@chancery/exact/internal";
import {
  enforceEveryScenario,
  hasNoChoice,
  type LinearMethodOptions,
  quantileBound,
  runLinear,
} from "@chancery/scenario-lp/internal";
import { findGoodPoint } from "./good-point.js";

export function auto(problem: LinearProblem, options: LinearMethodOptions): Result {
  return runLinear("auto", problem, options, (run) => {
    if (hasNoChoice(run)) return enforceEveryScenario(run);
    run.program = withMergedScenarios(run.program);
    if (searchAsSetCovering(run)) return;
    // The search on binary variables finds points faster than any MIP of a heuristic.
    if (!fitsBinarySearch(run.program)) {
      run.enter("bound");
      quantileBound(run, { quantileRows: true, effort: 0 });
      if (!run.finished) findGoodPoint(run);
    }
    if (!run.finished) proveOptimal(run);
  });
}
