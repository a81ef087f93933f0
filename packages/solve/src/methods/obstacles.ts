/** Tests for `Method.obstacle` that families share. Each answer completes the sentence "It …". */
import type { LinearProblem } from "@chancery/core";

/** For methods that work on a table of scenarios, and on decisions that are all made beforehand. */
export function needsOneStageScenarios({ uncertainty, recourse }: LinearProblem): string | undefined {
  if (uncertainty?.laws) return "needs scenarios, and the problem gives laws";
  if (recourse?.variables.length) return "cannot take recourse variables";
  return undefined;
}
