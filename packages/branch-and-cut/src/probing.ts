import type { Enforcement } from "./enforcement.js";
import type { TreeNode } from "./tree-node.js";
import type { Workspace } from "./workspace.js";

/**
 * The LP value of a tentative child of the current node: ∞ if it is infeasible, at least the horizon if it is cut off,
 * and undefined if the solver gave no answer. Without pricers the value is a bound.
 */
export function probe(workspace: Workspace, enforcement: Enforcement, child: TreeNode): number | undefined {
  const { path, relaxation, domain, counters, horizon } = workspace;
  counters.probes++;
  path.push(child);
  const answer = domain.empty ? undefined : relaxation.solveLp(horizon);
  if (answer?.status === "optimal" && answer.objective < horizon && workspace.isIntegral(answer.x)) {
    enforcement.judge(answer.x);
  }
  path.truncate(child.depth);
  if (!answer || answer.status === "infeasible") return Infinity;
  if (answer.status === "cutoff") return horizon;
  return answer.status === "optimal" ? answer.bound : undefined;
}
