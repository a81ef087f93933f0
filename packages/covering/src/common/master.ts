/**
 * A model whose first columns are the sets, searched by branch and cut. No proof rests on the solver's tolerance: a
 * whole point that the cuts let through is judged exactly, and removed by a no-good cut if it is not what it seems.
 */

import { type Cut, costStep, type Keeper, type Plugin, Search, type Settings } from "@chancery/branch-and-cut";
import type { SparseVector } from "@chancery/core";
import { dot, matrixRow, type Run, SparseMatrixBuilder, sparseDot } from "@chancery/core/internal";
import type { Model } from "@chancery/lp";
import type { SetChoice } from "../problem.js";
import { type Host, positions } from "./frame.js";

/** A cut that is violated by less may not move the solver. */
export const SHALLOW = 1e-6;
const COST_ROUNDING = 1e-10;

/** A family of cuts that are valid at every feasible point. */
export type Separator = (x: Float64Array) => Cut[];

export interface Plan {
  /** The cuts that define the problem, sought at whole points. */
  readonly lazy?: Separator;
  readonly plugins?: readonly Plugin[];
  /** By default the tree if the backend starts warm, and else its own MIP solver. */
  readonly settings?: Partial<Settings>;
  /** For a search that is not about the run's own problem. `costOf` is ∞ at an infeasible point. */
  readonly subproblem?: { readonly keeper: Keeper; costOf(x: ArrayLike<number>): number };
  readonly pause?: () => boolean;
  /** Hands the model straight to the backend's MIP solver, and searches only if that leaves the run unsettled. */
  readonly direct?: boolean;
}

export interface ColumnOptions {
  readonly cost?: number;
  readonly lower?: number;
  readonly upper?: number;
  readonly integer?: boolean;
}

export class Master {
  readonly setCount: number;
  private readonly columns: Record<"cost" | "lower" | "upper" | "integer", number[]>;
  private readonly matrix = new SparseMatrixBuilder();
  private readonly sides = { lower: [] as number[], upper: [] as number[] };

  constructor({ sets, constraints }: SetChoice, { costless = false } = {}) {
    this.setCount = sets.costs.length;
    const all = (value: number): number[] => new Array(this.setCount).fill(value);
    const cost = costless ? all(0) : [...sets.costs];
    this.columns = { cost, lower: all(0), upper: all(1), integer: all(1) };
    constraints?.lower.forEach((lower, row) => {
      this.addRow({ ...matrixRow(constraints.matrix, row), lower, upper: constraints.upper[row] });
    });
  }

  /** By default continuous in [0, 1], at no cost. */
  addColumn({ cost = 0, lower = 0, upper = 1, integer = false }: ColumnOptions = {}): number {
    const { columns } = this;
    columns.lower.push(lower);
    columns.upper.push(upper);
    columns.integer.push(Number(integer));
    return columns.cost.push(cost) - 1;
  }

  addRow(row: Cut): number {
    this.matrix.endRow(row);
    this.sides.upper.push(row.upper ?? Infinity);
    return this.sides.lower.push(row.lower ?? -Infinity) - 1;
  }

  /** Keeps a set out of every point. */
  exclude(set: number): void {
    this.columns.upper[set] = 0;
  }

  search({ run, backend }: Host, plan: Plan = {}): void {
    const keeper = plan.subproblem?.keeper ?? run;
    if (keeper.finished || run.clock.expired()) return;
    const { columns } = this;
    const costOf = plan.subproblem?.costOf ?? ((x) => run.judge.check(x)?.cost ?? Infinity);
    const model = backend.createModel();
    try {
      model.addColumns(columns);
      model.addRows({ matrix: this.matrix.build(), ...this.sides });
      if (plan.direct) solveDirectly(run, model);
      if (keeper.finished) return;
      const plugins = [this.enforcer(plan.lazy, costOf), ...(plan.plugins ?? [])];
      const driver = backend.capabilities.warmStart ? "tree" : "mip";
      const search = new Search(
        { model, columns, plugins, objectiveStep: costStep(columns) },
        { keeper, clock: run.clock, driver, ...plan.settings },
      );
      const outcome = search.run({ pause: plan.pause });
      if (outcome.status === "unresolved" && !plan.pause?.()) run.notice(outcome.reason);
      run.details.nodes = Number(run.details.nodes ?? 0) + search.statistics.nodes;
    } finally {
      model.dispose();
    }
  }

  private enforcer(lazy: Separator | undefined, costOf: (x: Float64Array) => number): Plugin {
    return {
      name: "covering",
      enforce: (x, node) => {
        const cuts = lazy?.(x).filter((cut) => violation(cut, x) > SHALLOW) ?? [];
        node.offer(x);
        if (cuts.length > 0) return cuts;
        // It has been offered, so it is infeasible or no better than the cutoff, and may go.
        const claimed = dot(this.columns.cost, x);
        return costOf(x) > claimed + COST_ROUNDING * Math.max(1, Math.abs(claimed)) ? [noGood(x, this.setCount)] : [];
      },
    };
  }
}

function solveDirectly(run: Run, model: Model): void {
  const solution = model.solve({
    timeLimit: run.clock.remaining,
    gap: run.gap,
    shouldStop: () => run.clock.expired(),
    onIncumbent: (x) => run.offer(x),
    onBound: (bound) => run.raiseBound(bound),
  });
  if (solution.status === "infeasible") run.raiseBound(Infinity);
  if (solution.status !== "optimal" && solution.status !== "stopped") return;
  if (solution.x) run.offer(solution.x);
  run.raiseBound(solution.bound);
  if (solution.status === "stopped") run.clock.expire();
}

export function violation(cut: Cut, x: ArrayLike<number>): number {
  const activity = sparseDot(cut, x);
  return Math.max((cut.lower ?? -Infinity) - activity, activity - (cut.upper ?? Infinity));
}

/** The sum of these columns. */
export function sumOf(indices: ArrayLike<number>): SparseVector {
  return { indices, values: new Array(indices.length).fill(1) };
}

/** A row's terms with one more. */
export function withTerm({ indices, values }: SparseVector, column: number, value: number): SparseVector {
  return { indices: [...Array.from(indices), column], values: [...Array.from(values), value] };
}

/** Removes one choice of sets and no other. */
export function noGood(x: ArrayLike<number>, setCount: number): Cut {
  const indices = positions(setCount);
  const values = indices.map((set) => (x[set] > 0.5 ? -1 : 1));
  return { indices, values, lower: 1 - values.filter((value) => value < 0).length };
}
