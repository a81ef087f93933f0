/**
 * Swap search: improves a feasible point by exchanging the scenarios that it gives up, guided by dual prices.
 * With integer variables the walk runs at their best values so far, and alternates with a MIP over the scenarios
 * that the best point and the relaxation's prices pick.
 */
import type { LinearProblem, Result } from "@chancery/core";
import { checkOption } from "@chancery/core/internal";
import {
  descend,
  enforceEveryScenario,
  HEURISTIC_NODE_LIMIT,
  hasNoChoice,
  type LinearMethodOptions,
  runLinear,
  ScenarioLp,
} from "@chancery/scenario-lp/internal";
import { SwapWalk } from "./swap-walk.js";

export interface SwapSearchOptions extends LinearMethodOptions {
  /** The search ends after this many moves in a row that do not improve the best point; 300 by default. */
  readonly patience?: number;
}

export interface SwapEffort {
  readonly patience?: number;
  /** The search also ends after this many simplex iterations. */
  readonly iterations?: number;
}

/** Improves `start`, which need not be feasible. Without one it starts from the point that keeps every scenario. */
export function swapSearch(problem: LinearProblem, options: SwapSearchOptions): Result {
  return runLinear("swap", problem, options, (run) => {
    checkOption("patience", options.patience, (value) => Number.isInteger(value) && value >= 0, "a whole number");
    if (hasNoChoice(run)) return enforceEveryScenario(run);
    const lp = new ScenarioLp(run);
    if (!run.start) lp.solveAndOffer({ nodeLimit: HEURISTIC_NODE_LIMIT });
    const from = run.start ?? run.best?.x;
    if (from) descend(lp, from);
    if (!run.best && !run.finished)
      run.notice("Swap search has no feasible point to improve. Give a start, or use auto.");
    searchSwaps(lp, options);
  });
}

/** Improves the run's best point, if it has one. */
export function searchSwaps(lp: ScenarioLp, { patience = 300, iterations = Infinity }: SwapEffort = {}): void {
  const { run, master } = lp;
  const { hasIntegers, integer } = master.program;
  const lastIteration = master.model.iterationCount + iterations;
  const mayGoOn = (): boolean => !run.finished && master.model.iterationCount < lastIteration;
  const improvedOn = (cost: number): boolean => run.bestCost < cost - 1e-6 * Math.abs(cost);
  const walk = new SwapWalk(lp);
  const wander = (from: Float64Array): void => {
    walk.startAt(from);
    for (let idle = 0; idle < patience && mayGoOn(); ) {
      const before = run.bestCost;
      if (!walk.move()) break;
      idle = improvedOn(before) ? 0 : idle + 1;
    }
    walk.end();
  };

  while (run.best && mayGoOn()) {
    run.enter("swaps");
    const { x } = run.best;
    if (integer.includes(0)) master.withIntegersAt(x, () => wander(x));
    if (!hasIntegers || !mayGoOn()) return;
    const before = run.bestCost;
    walk.extend(run.best.x);
    walk.end();
    lp.solveAndOffer({ cutoff: run.cutoff, nodeLimit: HEURISTIC_NODE_LIMIT });
    if (!improvedOn(before)) return;
  }
}
