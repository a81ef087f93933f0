/**
 * Solves a node by backend MIPs. Every point that a MIP reports goes before the lazy constraints, their cuts enter the
 * next MIP for good, and each MIP's bound is one for the node.
 */
import type { Enforcement } from "./enforcement.js";
import type { Propagation } from "./propagation.js";
import type { Separation } from "./separation.js";
import type { Workspace } from "./workspace.js";

/** `unsettled`: the MIP failed, or its optimum `x` was turned down without a cut. The node must be split. */
export type MipResult = "closed" | "halted" | { readonly x?: Float64Array };

export function solveByMips(
  workspace: Workspace,
  propagation: Propagation,
  enforcement: Enforcement,
  separation: Separation,
): MipResult {
  const { relaxation, counters, ledger, domain } = workspace;
  const node = workspace.path.current;
  // A little inside the keeper's gap, so that the MIP's last bound closes it.
  let gap = 0.9 * (ledger.keeper.gap ?? 0);
  for (let first = true; propagation.run(); first = false) {
    if (workspace.halted || (!first && counters.nodes >= workspace.nodeLimit)) return "halted";
    if (!first) counters.nodes++;
    counters.mips++;
    const { horizon } = workspace;
    const nodeLimit = workspace.nodeLimit - counters.nodes + 1;
    const raiseBound = (bound: number): void => {
      if (!workspace.ray) node.raiseBound(Math.min(bound, horizon));
      workspace.report();
    };
    relaxation.write();
    for (const row of relaxation.rows) row.pinned = true;
    const answer = relaxation.solve({
      gap,
      cutoff: horizon < Infinity ? horizon : undefined,
      nodeLimit: nodeLimit < Infinity ? nodeLimit : undefined,
      onIncumbent: (x) => void (workspace.pruned || enforcement.judge(x)),
      onBound: raiseBound,
      shouldStop: () => workspace.halted || workspace.pruned,
    });
    if (answer.status === "failed" || answer.status === "unbounded") return {};
    if (answer.status === "infeasible" || answer.status === "cutoff") {
      node.raiseBound(answer.status === "cutoff" ? horizon : Infinity);
      return "closed";
    }
    const verdict = answer.x && !domain.empty ? enforcement.judge(answer.x) : undefined;
    raiseBound(answer.bound);
    if (answer.status === "stopped") {
      if (workspace.pruned) return "closed";
      if (workspace.halted || workspace.outOfTime()) return "halted";
      if (nodeLimit === Infinity) return {};
      counters.nodes = workspace.nodeLimit;
      return "halted";
    }
    if (verdict === "passed") workspace.settle(answer.bound);
    if (workspace.pruned) return "closed";
    if (verdict === "cut") separation.recall(answer.x);
    else if (verdict === "passed" && gap > 0 && answer.bound < answer.objective) gap = 0;
    else if (!relaxation.hasQueuedRows && !domain.excludes(answer.x)) return { x: answer.x };
  }
  return "closed";
}
