/** ALSO-X on a table of scenarios: the first bracket, the bisection, and the polish. */
import { UnsupportedError } from "@chancery/core";
import { checkChoice } from "@chancery/core/internal";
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
import {
  type BisectionSettings,
  BudgetSearch,
  checkBisectionSettings,
  givenBracket,
  noticeIfEmptyHanded,
} from "../budget-search.js";
import type { Variant } from "../variant.js";
import { relaxThenScale } from "./covering.js";
import { LinearLowerLevel, type LowerLevelSettings } from "./lower-level.js";
import { hasWholeCosts } from "./set-covering.js";

export interface LinearSettings extends BisectionSettings, LowerLevelSettings {
  /** Where the first bracket comes from: the quantile bound and CVaR by default, or a covering problem's relaxation. */
  readonly bracket?: "cvar" | "covering";
  /** Solve once more over the scenarios that the best point satisfies. On by default. */
  readonly polish?: boolean;
}

/** Runs a member of the family, and gives the run its points and its bound. */
export function searchBudgets(run: LinearRun, variant: Variant, settings: LinearSettings = {}): void {
  checkSettings(run, variant, settings);
  if (hasNoChoice(run)) {
    enforceEveryScenario(run);
    return;
  }
  const given = givenBracket(run, settings);
  const level = new LinearLowerLevel(run, variant, settings);
  let guess = Infinity;
  if (settings.bracket === "covering") guess = relaxThenScale(run, "Use the bracket cvar");
  else {
    if (given.high === undefined) {
      run.enter("cvar");
      level.lp.solveCvar();
    }
    if (given.low === undefined && !run.finished) {
      run.enter("quantile bound");
      quantileBound(run, { quantileRows: true, effort: boundEffort(run) });
    }
  }
  level.lp.useLoss(variant.loss, run.best?.x);
  const whole = hasWholeCosts(run.program);
  // The margin covers points that undercut the LP by the rows' tolerance.
  if (whole) run.raiseBound(Math.ceil(run.bound - Math.min(0.5, 1e-3 * Math.max(1, Math.abs(run.bound)))));
  const search = new BudgetSearch(run, (budget) => level.attempt(budget), settings, whole ? 1 : 0);
  const high = given.high ?? findUpperEnd(run, search, level, guess);
  search.narrow({ low: given.low ?? run.bound, high });
  level.close();
  if (settings.polish ?? true) {
    // Once the gap is met `polish` rests, yet a midpoint of the bracket is seldom the vertex that one expects to read.
    if (run.settled && run.best && run.bestCost > run.bound) giveUpWorst(run, run.best.x);
    else polish(run);
  }
  noticeIfEmptyHanded(run, "Try auto.");
}

/** The cost of a feasible point if one can be had, and otherwise the budget above which the least loss stays the same. */
function findUpperEnd(run: LinearRun, search: BudgetSearch, level: LinearLowerLevel, guess: number): number {
  if (!run.best && !run.finished && guess < Infinity) search.attempt(guess);
  if (run.best || run.finished) return run.bestCost;
  const { cost } = search.attempt(Infinity);
  if (!run.best && !run.finished && level.last) giveUpWorst(run, level.last);
  return run.bestCost < Infinity ? run.bestCost : cost;
}

/** The quantile bound is exact up to this many scenarios. Beyond, it would cost more than the bisection that it serves. */
const BOUND_SOLVES = 1000;

function boundEffort({ program }: LinearRun): number {
  const fewestFailures = Math.min(...program.blocks.filter(({ hard }) => !hard).map(({ budget }) => budget));
  return Math.max(1.5, BOUND_SOLVES / (fewestFailures + 10));
}

function giveUpWorst(run: LinearRun, x: Float64Array): void {
  const lp = new ScenarioLp(run);
  descend(lp, x);
  lp.close();
}

function checkSettings({ program }: LinearRun, { repair }: Variant, settings: LinearSettings): void {
  checkBisectionSettings(settings);
  for (const name of ["polish", "ranging", "exactBudget"] as const) checkChoice(name, settings[name], [true, false]);
  checkChoice("form", settings.form, TAIL_FORMS);
  checkChoice("bracket", settings.bracket, ["cvar", "covering"]);
  if (program.quadratic && settings.exactBudget) {
    throw new UnsupportedError("an exact budget on a quadratic objective is not convex", "Leave the exact budget off");
  }
  if (program.quadratic && repair === "dc") {
    throw new UnsupportedError("the repair dc needs a linear objective", "Use the repair alternating");
  }
}
