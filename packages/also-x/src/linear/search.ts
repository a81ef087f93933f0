/** ALSO-X on a table of scenarios: the bracket from the quantile bound and CVaR, the bisection, and the polish. */
import { checkChoice, costAt } from "@chancery/core/internal";
import { TAIL_FORMS } from "@chancery/cvar/internal";
import {
  descend,
  enforceEveryScenario,
  hasNoChoice,
  type LinearRun,
  polish,
  quantileBound,
  ScenarioLp,
} from "@chancery/scenario-lp/internal";
import { type BisectionSettings, BudgetSearch, checkBisectionSettings, givenBracket } from "../budget-search.js";
import { type Loss, LossLp } from "./loss-lp.js";

export interface LinearSettings extends BisectionSettings {
  /** Solve once more over the scenarios that the best point satisfies. On by default. */
  readonly polish?: boolean;
  /** As for `cvar`. */
  readonly form?: "auto" | "cuts" | "rows";
}

/** Runs ALSO-X with the hinge loss, or ALSO-X# with the sharp one. */
export function searchBudgets(run: LinearRun, loss: Loss, settings: LinearSettings = {}): void {
  checkBisectionSettings(settings);
  checkChoice("polish", settings.polish, [true, false]);
  checkChoice("form", settings.form, TAIL_FORMS);
  if (hasNoChoice(run)) {
    enforceEveryScenario(run);
    return;
  }
  const given = givenBracket(run, settings);
  const lp = new LossLp(run, settings.form);
  if (given.high === undefined) {
    run.enter("cvar");
    lp.solveCvar();
  }
  if (given.low === undefined && !run.finished) {
    run.enter("quantile bound");
    quantileBound(run, { quantileRows: true });
  }
  lp.useLoss(loss, run.best?.x);
  let last: Float64Array | undefined;
  const search = new BudgetSearch(
    run,
    (budget) => {
      last = lp.minimise(budget);
      const point = last && run.judge.check(last);
      if (point) run.keep(point);
      return { passed: point !== undefined, cost: last ? costAt(run.program, last) : Infinity };
    },
    settings,
  );
  let high = given.high ?? run.bestCost;
  if (high === Infinity && !run.finished) {
    // No budget above the cost of the least loss changes the lower level.
    const { cost } = search.attempt(Infinity);
    if (!run.best && last) giveUpWorst(run, last);
    high = run.best?.cost ?? cost;
  }
  search.narrow({ low: given.low ?? run.bound, high });
  lp.close();
  if (settings.polish ?? true) polish(run);
  if (!run.best && !run.finished) run.notice("No budget gave a feasible point, though there may be one. Try auto.");
}

function giveUpWorst(run: LinearRun, x: Float64Array): void {
  const lp = new ScenarioLp(run);
  descend(lp, x);
  lp.close();
}
