/** The scenario approach (Calafiore and Campi, 2006): enforce every scenario, whatever the risk allows. */
import type { LinearProblem, Result } from "@chancery/core";
import { type LinearMethodOptions, type LinearRun, runLinear } from "./linear-run.js";
import { ScenarioLp } from "./scenario-lp.js";

/**
 * The cheapest point that holds in every scenario of positive probability. It is optimal only where no scenario may
 * fail, as in a model without uncertainty; otherwise it is a cautious, feasible point.
 */
export function scenarioApproach(problem: LinearProblem, options: LinearMethodOptions): Result {
  return runLinear("scenario", problem, options, enforceEveryScenario);
}

/** Whether no scenario may fail, which leaves an ordinary LP or MIP for `enforceEveryScenario` to settle. */
export function hasNoChoice({ program }: LinearRun): boolean {
  return program.blocks.every((block) => block.hard);
}

export function enforceEveryScenario(run: LinearRun): void {
  const exact = hasNoChoice(run);
  // The solver's gap is relative to a cost without the constant, so it can be met while the user's is not.
  const gap = exact && run.judge.constant !== 0 ? 0 : 0.9 * run.gap;
  const lp = new ScenarioLp(run);
  const solution = lp.solveAndOffer({ gap, bounding: exact });
  lp.close();
  if (exact && solution.status === "stopped") run.raiseBound(solution.bound);
  if (solution.status === "optimal" && !run.best) {
    run.notice("The solver's point fails the check on the original data. The model may be badly scaled.");
  }
  if (solution.status !== "infeasible") return;
  if (exact && !run.best) run.raiseBound(Infinity);
  else if (!exact) run.notice("No point holds in every scenario. The method auto may give some of them up.");
}
