/**
 * The lower level as one warm LP: minimise a tail loss over X subject to cost ≤ t. With h_s = max_j g_sj,
 *
 *     hinge:  Σ p_s (h_s)₊                               (Jiang and Xie, 2022)
 *     sharp:  min over β ≤ 0 of ε β + Σ p_s (h_s − β)₊     (Jiang and Xie, 2025)
 *
 * each divided by ε and summed over the chance constraints. A sharp loss counts only above 0, where CVaR is not met.
 */
import { sparsify } from "@chancery/core/internal";
import { cvarShape, type TailForm, TailLp, type TailShape } from "@chancery/cvar/internal";
import type { Solution } from "@chancery/lp";
import { HEURISTIC_NODE_LIMIT, type LinearRun, type MasterRow } from "@chancery/scenario-lp/internal";

export type Loss = "hinge" | "sharp";

const LEVELS: Record<Loss, TailShape["level"]> = { hinge: "zero", sharp: "nonpositive" };

export class LossLp {
  private readonly tails: TailLp;
  private readonly budgetRow?: MasterRow;

  constructor(
    readonly run: LinearRun,
    form?: TailForm | "auto",
  ) {
    this.tails = new TailLp(run, cvarShape, form);
    const { cost, quadratic } = run.program;
    if (!quadratic) this.budgetRow = this.tails.master.addRow(sparsify(cost), Infinity);
  }

  /** Solves the CVaR approximation and offers its point. It must come before any `useLoss`. */
  solveCvar(): Solution {
    return this.tails.solveAndOffer();
  }

  useLoss(loss: Loss, hint?: Float64Array): void {
    for (const bound of this.tails.bounds) bound.reshape({ ...cvarShape(bound.tail.block), level: LEVELS[loss] }, hint);
    this.tails.minimise("loss");
  }

  /** A point of least loss within the budget, or the best that a MIP found; nothing if the budget allows none. */
  minimise(budget: number): Float64Array | undefined {
    const { master } = this.tails;
    if (this.budgetRow) master.setUpper(this.budgetRow, budget);
    else if ("setCostLimit" in master.model) master.model.setCostLimit(this.run.program.cost, budget);
    const solution = this.tails.solve({ nodeLimit: HEURISTIC_NODE_LIMIT });
    return solution.status === "optimal" || solution.status === "stopped" ? solution.x : undefined;
  }

  /** Frees the model and records the work done on it. */
  close(): void {
    const { solveCount, model } = this.tails.master;
    Object.assign(this.run.details, { solves: solveCount, iterations: model.iterationCount });
    this.tails.close();
  }
}
