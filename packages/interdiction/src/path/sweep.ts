import { InputError, isSolved } from "@chancery/core";
import type { InterdictionResult } from "../network/plan.js";
import { interdictPath } from "./interdict.js";
import type { PathOptions } from "./options.js";
import type { PathProblem, PathReply } from "./problem.js";

/** The options of `sweepPath`. The time limit holds for each point. */
export interface SweepOptions extends PathOptions {
  /** The problem's own by default. */
  readonly risks?: readonly number[];
  readonly thresholds?: readonly number[];
}

/**
 * The cost of every pair of a threshold and a risk, by rising threshold and then rising risk.
 * Each search starts from the plan for the last risk, which stays feasible.
 */
export function sweepPath(
  problem: PathProblem,
  { risks = [problem.risk ?? 0], thresholds, ...options }: SweepOptions,
): (InterdictionResult<PathReply> & { readonly threshold: number; readonly risk: number })[] {
  const levels = thresholds ?? (problem.threshold === undefined ? [] : [problem.threshold]);
  if (levels.length === 0) throw new InputError("a sweep needs at least one threshold");
  const rising = (values: readonly number[]): number[] => values.toSorted((a, b) => a - b);
  return rising(levels).flatMap((threshold) => {
    let { start } = options;
    return rising(risks).map((risk) => {
      const result = interdictPath({ ...problem, threshold, risk }, { ...options, start });
      if (isSolved(result)) start = result.values;
      return { threshold, risk, ...result };
    });
  });
}
