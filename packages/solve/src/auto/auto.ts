/** The default method: a good point first, then a bound, then the exact method until the proof or the limit. */
import type { LinearProblem, Result } from "@chancery/core";
import { withMergedScenarios } from "@chancery/core/internal";
import { missingLimitError, solveBigM } from "@chancery/exact/internal";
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
    findGoodPoint(run);
    if (run.finished) return;
    run.enter("bound");
    quantileBound(run, { quantileRows: true, effort: 3 });
    const missing = run.finished ? undefined : solveBigM(run);
    if (missing) run.notice(`There is no proof: ${missingLimitError(missing).message}`);
  });
}
