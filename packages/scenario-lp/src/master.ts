/**
 * Row generation on one persistent model: solve, let each generator add the rows that the point breaks, and repeat.
 * While the model is unbounded the generators are shown its ray instead, so no artificial box is ever needed.
 */
import type { SparseVector } from "@chancery/core";
import { type Program, rowTolerance, samePoint } from "@chancery/core/internal";
import type { Model, OptimalSolution, Solution } from "@chancery/lp";
import type { ConvexModel } from "./convex-model/convex-model.js";
import type { LinearRun } from "./linear-run.js";

export interface RowGenerator {
  /**
   * For a generator that can cut at one point for ever, because the solver meets its cut only within a tolerance:
   * it is not asked again when the point has not moved.
   */
  readonly tolerant?: boolean;
  /** Called before each `Master.solve`, to bring the model up to date. */
  prepare?(): void;
  /** Adds rows that cut off the point, or stop the ray, and says whether it added any. */
  generate(point: Float64Array, isRay: boolean): boolean;
}

/** The row terms ≤ upper. Its `index` follows it as other rows are deleted, and is −1 once it is gone itself. */
export interface MasterRow {
  index: number;
  upper: number;
  /** Solves since the row was last tight. */
  idle: number;
  /** Makes the row one that is deleted after some idle solves, and is called when that happens. */
  onRemove?: () => void;
}

export interface MasterSolveOptions {
  /** Ignore integrality. */
  readonly relax?: boolean;
  readonly cutoff?: number;
  /** For each MIP. The relative gap is a tenth of the run's by default. */
  readonly gap?: number;
  readonly nodeLimit?: number;
  /** Whether the MIPs' bounds hold for the whole problem, and so go to the run as they rise. */
  readonly bounding?: boolean;
}

const IDLE_SOLVES = 6;
const LEAST_PURGE = 16;

export class Master {
  readonly model: Model | ConvexModel;
  /** The LP and MIP solves so far. */
  solveCount = 0;
  private rows: MasterRow[] = [];

  constructor(
    readonly run: LinearRun,
    readonly program: Program = run.program,
  ) {
    this.model = run.openModel(program);
  }

  addColumn(lower: number, upper: number, cost = 0): number {
    return this.model.addColumns({ cost: [cost], lower: [lower], upper: [upper] });
  }

  /** All rows after the fixed ones must be added here, so that their indices can be kept up to date. */
  addRow(terms: SparseVector, upper: number, onRemove?: () => void): MasterRow {
    const row = { index: this.model.addRow(terms, -Infinity, upper), upper, idle: 0, onRemove };
    this.rows.push(row);
    return row;
  }

  setUpper(row: MasterRow, upper: number): void {
    if (row.upper === upper || row.index < 0) return;
    row.upper = upper;
    row.idle = 0;
    this.model.setRowBounds(row.index, -Infinity, upper);
  }

  /** Frees a row now and deletes it after the next solve: deleting a binding row would spoil the basis. */
  retire(row: MasterRow): void {
    this.setUpper(row, Infinity);
    row.idle = IDLE_SOLVES - 1;
    row.onRemove = () => {};
  }

  /** Switches the problem's own objective on or off. Costs of added columns stay as they are. */
  useObjective(on: boolean): void {
    this.model.setCosts(on ? this.program.cost : new Float64Array(this.program.variableCount));
    if ("setQuadraticWeight" in this.model) this.model.setQuadraticWeight(on ? 1 : 0);
  }

  /**
   * Solves until no generator objects. With integers, the relaxation is done first, since its rows come cheaply, and
   * each point that a MIP finds is offered to the run. Row indices fit the solution until the next call.
   */
  solve(generators: readonly RowGenerator[], options: MasterSolveOptions = {}): Solution {
    for (const generator of generators) generator.prepare?.();
    const relaxed = this.generateRows(generators, options, true);
    if (options.relax || !this.program.hasIntegers || relaxed.status !== "optimal") return relaxed;
    return this.generateRows(generators, options, false);
  }

  /**
   * Solves a restriction, a model whose points are all feasible for the problem, and tells the run what follows:
   * a point, or that the problem is unbounded.
   */
  solveRestriction(generators: readonly RowGenerator[], options: MasterSolveOptions = {}): Solution {
    const solution = this.solve(generators, options);
    if (solution.status === "optimal") this.offer(solution.x, generators);
    if (solution.status !== "unbounded") return solution;
    this.useObjective(false);
    const anyPoint = this.solve(generators, { relax: options.relax, nodeLimit: options.nodeLimit });
    this.useObjective(true);
    // Its bound is that of the objective 0.
    if (anyPoint.status === "stopped") return { status: "stopped", bound: -Infinity };
    if (anyPoint.status !== "optimal") return anyPoint;
    if (this.isNearlyWhole(anyPoint.x) && this.run.judge.check(anyPoint.x)) this.run.proveUnbounded();
    return solution;
  }

  /** Does `work` with the integer variables fixed at the rounded values of `x`. */
  withIntegersAt<Outcome>(x: ArrayLike<number>, work: () => Outcome): Outcome {
    const { integer, lower, upper } = this.program;
    const columns = [...integer.keys()].filter((column) => integer[column]);
    for (const column of columns) {
      const value = Math.min(upper[column], Math.max(lower[column], Math.round(x[column])));
      this.model.setColumnBounds(column, value, value);
    }
    const outcome = work();
    for (const column of columns) this.model.setColumnBounds(column, lower[column], upper[column]);
    return outcome;
  }

  /** Solves for the continuous variables, with the integer ones fixed at the rounded values of `x`. */
  solveWithIntegersAt(x: ArrayLike<number>, generators: readonly RowGenerator[]): Solution {
    return this.withIntegersAt(x, () => this.solve(generators, { relax: true }));
  }

  close(): void {
    this.run.closeModel(this.model);
  }

  private offer(x: Float64Array, generators: readonly RowGenerator[]): void {
    const { run, program } = this;
    if (run.offer(x) || !program.hasIntegers) return;
    // A MIP's integers are whole only within its tolerance, and rounding them can break a row with a large coefficient.
    if (!this.isNearlyWhole(x) || run.judge.check(x)) return;
    const repaired = this.solveWithIntegersAt(x, generators);
    if (repaired.status === "optimal") run.offer(repaired.x);
  }

  private isNearlyWhole(x: Float64Array): boolean {
    return this.program.integer.every((flag, column) => !flag || Math.abs(x[column] - Math.round(x[column])) < 1e-4);
  }

  private generateRows(generators: readonly RowGenerator[], options: MasterSolveOptions, relax: boolean): Solution {
    let previous: Float64Array | undefined;
    let lastObjective = -Infinity;
    let risen = true;
    for (;;) {
      if (this.run.clock.expired()) return { status: "stopped", bound: lastObjective };
      // Rows are deleted only while the objective rises, which rules out cycling.
      if (risen && relax) this.purge();
      const solution = this.solveOnce(options, relax);
      if (solution.status !== "optimal" && solution.status !== "unbounded") return solution;
      const point = solution.status === "optimal" ? solution.x : solution.ray;
      risen = solution.status === "optimal" && solution.bound > lastObjective + 1e-12 * Math.abs(solution.bound);
      if (solution.status === "optimal") {
        lastObjective = Math.max(lastObjective, solution.bound);
        if (options.bounding) this.run.raiseBound(solution.bound);
        this.age(solution);
      }
      const repeated = previous && samePoint(previous, point);
      previous = point;
      let added = false;
      for (const generator of generators) {
        if (repeated && generator.tolerant) continue;
        if (generator.generate(point, solution.status === "unbounded")) added = true;
      }
      if (!added) return solution;
    }
  }

  private solveOnce({ cutoff, gap, nodeLimit, bounding }: MasterSolveOptions, relax: boolean): Solution {
    const { run } = this;
    const { clock } = run;
    this.solveCount++;
    const common = { cutoff: cutoff === Infinity ? undefined : cutoff, timeLimit: clock.remaining };
    const solution = this.model.solve(
      relax
        ? { ...common, relax }
        : {
            ...common,
            gap: gap ?? run.gap / 10,
            nodeLimit,
            onIncumbent: (x) => run.offer(x),
            onBound: bounding ? (bound) => run.raiseBound(Math.min(bound, cutoff ?? Infinity)) : undefined,
            shouldStop: () => clock.expired(),
          },
    );
    if (solution.status === "stopped") {
      if (solution.x) run.offer(solution.x);
      if (relax || nodeLimit === undefined) clock.expire();
    }
    return solution;
  }

  private age({ rowActivities }: OptimalSolution): void {
    for (const row of this.rows) {
      const tight = row.upper < Infinity && rowActivities[row.index] >= row.upper - rowTolerance(row.upper);
      row.idle = tight ? 0 : row.idle + 1;
    }
  }

  private purge(): void {
    const stale = this.rows.filter((row) => row.onRemove && row.idle >= IDLE_SOLVES);
    if (stale.length < Math.max(LEAST_PURGE, this.model.rowCount / 4)) return;
    this.model.deleteRows(stale.map((row) => row.index));
    for (const row of stale) {
      row.index = -1;
      row.onRemove?.();
    }
    this.rows = this.rows.filter((row) => row.index >= 0);
    const first = this.model.rowCount - this.rows.length;
    this.rows.forEach((row, position) => {
      row.index = first + position;
    });
  }
}
