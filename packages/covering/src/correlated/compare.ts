/** What knowing the correlation is worth (Ahmed and Papageorgiou 2013, Section 5.1). */

import type { Result } from "@chancery/core";
import { need } from "../common/check.js";
import type { CorrelatedCoveringProblem, CoverageLaw } from "../problem.js";
import { checkCorrelatedCovering } from "./judge.js";
import { asMixture, asModel, missProbability } from "./laws.js";

/** One model at one budget. */
export interface Comparison {
  readonly budget: number;
  readonly model: CoverageLaw["model"];
  /** Its objective is what the model believes. */
  readonly result: Result;
  /** The same goal for the same sets under the problem's own laws; null without a point. */
  readonly trueObjective: number | null;
}

/**
 * Solves a problem whose laws are mixtures under each of the four models and at each budget, one after the other,
 * and scores every answer by the true laws. `solve` may be that of `@chancery/solve`.
 */
export async function compareModels(
  problem: CorrelatedCoveringProblem,
  budgets: readonly number[],
  solve: (problem: CorrelatedCoveringProblem) => Result | Promise<Result>,
): Promise<Comparison[]> {
  need(problem.goal !== "cost", () => "models are compared on the goal least or sum");
  for (const budget of budgets) checkCorrelatedCovering({ ...problem, budget });
  const truths = problem.laws.map(asMixture);
  const score = (values: Readonly<Record<string, number>>): number => {
    const x = problem.sets.names.map((name) => values[name]);
    return truths
      .map((law) => 1 - missProbability(law, x))
      .reduce((a, b) => (problem.goal === "sum" ? a + b : Math.min(a, b)));
  };
  const comparisons: Comparison[] = [];
  for (const budget of budgets) {
    for (const model of ["mixture", "pairwise", "independent", "agnostic"] as const) {
      const result = await solve({ ...problem, budget, laws: truths.map((law) => asModel(law, model)) });
      comparisons.push({ budget, model, result, trueObjective: result.values && score(result.values) });
    }
  }
  return comparisons;
}
