import { checkCorrelatedCovering } from "./correlated/judge.js";
import { checkPartialCovering } from "./partial/judge.js";
import type { CoveringProblem } from "./problem.js";
import { checkSetCovering } from "./set/judge.js";

/** Throws an `InputError` that names the entry at fault. */
export function checkCovering(problem: CoveringProblem): void {
  if (problem.kind === "set-covering") checkSetCovering(problem);
  else if (problem.kind === "partial-covering") checkPartialCovering(problem);
  else checkCorrelatedCovering(problem);
}
