/**
 * The lower level as one warm LP: minimise a tail loss over X subject to cost ≤ t. With h_s = max_j g_sj,
 *
 *     hinge:  Σ p_s (h_s)₊                               (Jiang and Xie, 2022)
 *     sharp:  min over β ≤ 0 of ε β + Σ p_s (h_s − β)₊     (Jiang and Xie, 2025)
 *
 * each divided by ε and summed over the chance constraints. A sharp loss counts only above 0, where CVaR is not met.
 * An equality row is two opposite rows, so its hinge loss is the absolute residual.
 */
import { type ChanceBlock, sparsify } from "@chancery/core/internal";
import { cvarShape, type TailForm, TailLp, type TailShape } from "@chancery/cvar/internal";
import type { Solution } from "@chancery/lp";
import {
  HEURISTIC_NODE_LIMIT,
  type LinearRun,
  type MasterRow,
  type MasterSolveOptions,
} from "@chancery/scenario-lp/internal";
import type { Loss } from "../variant.js";

export interface LossLpSettings {
  /** As for `cvar`. */
  readonly form?: TailForm | "auto";
  /** Hold the cost at each budget exactly, as Jiang and Xie do for equality rows. Off by default. */
  readonly exactBudget?: boolean;
}

/** Up to this many scenarios in the tail, a column for each costs fewer pivots and far fewer solves than cuts. */
const LONGEST_TAIL_IN_ROWS = 400;

export class LossLp {
  /** The blocks that have a loss, in order. */
  readonly blocks: readonly ChanceBlock[];
  private readonly tails: TailLp;
  private readonly budgetRow?: MasterRow;

  constructor(
    readonly run: LinearRun,
    private readonly settings: LossLpSettings = {},
  ) {
    const { cost, quadratic, blocks } = run.program;
    const { form = "auto" } = settings;
    const tailCount = blocks.reduce((sum, block) => sum + block.risk * block.scenarioCount, 0);
    this.tails = new TailLp(run, cvarShape, form === "auto" && tailCount <= LONGEST_TAIL_IN_ROWS ? "rows" : form);
    this.blocks = this.tails.bounds.map(({ tail }) => tail.block);
    if (!quadratic) this.budgetRow = this.tails.master.addRow(sparsify(cost), Infinity);
  }

  /** Solves the CVaR approximation and offers its point. It must come before any `useLoss`. */
  solveCvar(): Solution {
    return this.tails.solveAndOffer();
  }

  /** `changes` has an entry per block. The next optimum is expected near `hint`. */
  useLoss(loss: Loss, hint?: Float64Array, changes: readonly Partial<TailShape>[] = []): void {
    const level = loss === "hinge" ? "zero" : "nonpositive";
    for (const [i, bound] of this.tails.bounds.entries()) {
      bound.reshape({ ...cvarShape(bound.tail.block), level, ...changes[i] }, hint);
    }
    this.tails.minimise("loss");
  }

  heightsAt(x: Float64Array): Float64Array[] {
    return this.tails.bounds.map(({ tail }) => tail.scan(x, undefined).slice());
  }

  solve(budget: number, options: MasterSolveOptions = { nodeLimit: HEURISTIC_NODE_LIMIT }): Solution {
    const { master } = this.tails;
    if (this.budgetRow) {
      master.setUpper(this.budgetRow, budget);
      if (this.settings.exactBudget && budget < Infinity) {
        master.model.setRowBounds(this.budgetRow.index, budget, budget);
      }
    } else if ("setCostLimit" in master.model) master.model.setCostLimit(this.run.program.cost, budget);
    return this.tails.solve(options);
  }

  /** Right after a solve: the budgets over which its basis stays optimal, for the rows that are in the model. */
  budgetRange(): { readonly lower: number; readonly upper: number } | undefined {
    return this.budgetRow && this.tails.master.model.rowBoundRange(this.budgetRow.index);
  }

  /** Frees the model and adds the work done on it to the run's details. */
  close(): void {
    const { solveCount, model } = this.tails.master;
    const { details } = this.run;
    details.solves = Number(details.solves ?? 0) + solveCount;
    details.iterations = Number(details.iterations ?? 0) + model.iterationCount;
    this.tails.close();
  }
}

/** The optimum, or the best point of a MIP that was cut short. */
export function pointOf(solution: Solution): Float64Array | undefined {
  return solution.status === "optimal" || solution.status === "stopped" ? solution.x : undefined;
}
