import type { LinearProblem, Result } from "@chancery/core";
import { type LinearMethodOptions, runLinear } from "@chancery/scenario-lp/internal";
import { type LinearSettings, searchBudgets } from "./linear/search.js";

export interface AlsoXOptions extends LinearMethodOptions, LinearSettings {}

/** Bisects a budget on the cost, testing at each the point of least expected violation. */
export function alsoX(problem: LinearProblem, options: AlsoXOptions): Result {
  return runLinear("also-x", problem, options, (run) => searchBudgets(run, "hinge", options));
}

/** As `alsoX`, with a loss that also rewards slack, so that every budget that CVaR meets passes the test. */
export function alsoXSharp(problem: LinearProblem, options: AlsoXOptions): Result {
  return runLinear("also-x-sharp", problem, options, (run) => searchBudgets(run, "sharp", options));
}
