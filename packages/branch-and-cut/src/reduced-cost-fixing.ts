/**
 * At an optimum x with value z and reduced costs d, every point y of the node costs at least z + d_j·(y_j − x_j), for a
 * convex objective too. So a column can move at most (cutoff − z) / |d_j| from its bound. The root's figures are kept,
 * and applied to the whole tree again whenever the cutoff falls.
 */
import type { OptimalSolution } from "@chancery/lp";
import type { Workspace } from "./workspace.js";

/** The solver's error in a reduced cost, and its relative error in the objective. */
const DUAL_NOISE = 1e-7;
const AT_BOUND = 1e-6;

export class ReducedCostFixing {
  private root?: { readonly solution: OptimalSolution; readonly columns: readonly number[] };
  private rootHorizon = Infinity;

  /** Priced columns are left alone: a pricer would only find a fixed one again. */
  constructor(
    private readonly workspace: Workspace,
    private readonly columnCount: number,
  ) {}

  /** For the optimum of the current node's fully priced LP. */
  atNode(solution: OptimalSolution): void {
    const { workspace } = this;
    const { domain, path, settings, horizon } = workspace;
    if (!settings.reducedCostFixing || workspace.ray) return;
    if (path.current.depth === 0) {
      this.root = { solution, columns: domain.integerColumns.filter((column) => this.isHeld(column, solution)) };
      this.rootHorizon = Infinity;
      this.fromRoot();
    } else if (horizon < Infinity) {
      for (const column of domain.integerColumns) {
        if (this.isHeld(column, solution)) this.fix(column, solution, horizon, false);
      }
    }
  }

  fromRoot(): void {
    const { horizon } = this.workspace;
    if (!this.root || horizon >= this.rootHorizon) return;
    this.rootHorizon = horizon;
    for (const column of this.root.columns) this.fix(column, this.root.solution, horizon, true);
  }

  /** Whether the column's reduced cost holds it at a bound. */
  private isHeld(column: number, { x, reducedCosts }: OptimalSolution): boolean {
    const { lower, upper } = this.workspace.domain;
    if (column >= this.columnCount || lower[column] === upper[column]) return false;
    const reducedCost = reducedCosts[column];
    if (!(Math.abs(reducedCost) > 10 * DUAL_NOISE)) return false;
    return Math.abs(x[column] - (reducedCost > 0 ? lower[column] : upper[column])) <= AT_BOUND;
  }

  private fix(column: number, { x, reducedCosts, bound }: OptimalSolution, horizon: number, global: boolean): void {
    const { domain, counters } = this.workspace;
    const room = Math.max(0, horizon - bound) + DUAL_NOISE * Math.max(1, Math.abs(bound));
    const reach = room / (Math.abs(reducedCosts[column]) - DUAL_NOISE);
    // A distant bound on an unbounded column helps nobody and harms the LP's scaling.
    if (reach > 1e6) return;
    const lower = reducedCosts[column] > 0 ? -Infinity : Math.round(x[column]) - reach;
    const upper = reducedCosts[column] > 0 ? Math.round(x[column]) + reach : Infinity;
    if (global ? domain.tightenGlobally(column, lower, upper) : domain.tighten(column, lower, upper)) {
      counters.reducedCostFixings++;
    }
  }
}
