import { InternalError, type SparseVector } from "@chancery/core";
import { withRoom } from "./arrays.js";
import {
  checkBound,
  checkBounds,
  checkCoefficient,
  checkCost,
  checkIndex,
  checkLength,
  checkOptions,
  EntryChecker,
} from "./checks.js";
import type { Basis, ColumnBatch, Model, RowBatch, Solution, SolveOptions } from "./contract.js";
import type { CrashGuard } from "./crash-guard.js";
import type { Engine, Request } from "./engine.js";
import { emptyModelData, type ModelData, withWholeBounds } from "./model-data.js";
import { solveMip } from "./solve-mip.js";
import { solveTrivially } from "./trivial.js";

/**
 * The part of the contract that is the same for every solver. Edits are checked in full, then made to a copy of the
 * model in typed arrays, so a refused edit changes nothing. The engine reads that copy when it is asked to solve.
 */
export class MirroredModel implements Model {
  private readonly data = emptyModelData();
  private readonly rowChecker = new EntryChecker("column");
  private readonly columnChecker = new EntryChecker("row");
  private readonly engine: Engine;
  private state: "ready" | "solving" | "disposed" = "ready";
  private integerCount = 0;
  /** Whether the engine's last optimal LP basis belongs to the model as it is now. */
  private atOptimum = false;

  constructor(
    private readonly guard: CrashGuard,
    createEngine: (data: ModelData) => Engine,
  ) {
    guard.check();
    this.engine = createEngine(this.data);
  }

  get columnCount(): number {
    return this.data.columns.count;
  }

  get rowCount(): number {
    return this.data.rows.count;
  }

  get iterationCount(): number {
    return this.engine.iterationCount;
  }

  addColumns({ cost, lower, upper, integer, entries }: ColumnBatch): number {
    this.beginChange();
    const { data, columnCount: first } = this;
    const count = cost.length;
    checkBounds(lower, upper, count);
    for (let j = 0; j < count; j++) checkCost(cost[j]);
    if (integer) checkLength(integer, count, "integer");
    if (entries) this.columnChecker.checkMatrix(entries, count, this.rowCount);

    data.cost = withRoom(data.cost, first + count);
    data.integer = withRoom(data.integer, first + count);
    data.cost.set(cost, first);
    for (let j = 0; j < count; j++) {
      data.columns.add(lower[j], upper[j]);
      if (integer?.[j]) this.setInteger(first + j, true);
      if (!entries) continue;
      for (let k = entries.starts[j]; k < entries.starts[j + 1]; k++) {
        const row = entries.indices[k];
        const value = entries.values[k];
        if (data.matrix.append(row, first + j, value)) this.engine.warm?.entryChanged(row, first + j, value);
      }
    }
    return first;
  }

  addRows({ matrix, lower, upper }: RowBatch): number {
    this.beginChange();
    const first = this.rowCount;
    checkBounds(lower, upper, lower.length);
    this.rowChecker.checkMatrix(matrix, lower.length, this.columnCount);
    for (let i = 0; i < lower.length; i++) {
      this.data.matrix.addRow(matrix.indices, matrix.values, matrix.starts[i], matrix.starts[i + 1]);
      this.data.rows.add(lower[i], upper[i]);
    }
    return first;
  }

  addRow({ indices, values }: SparseVector, lower: number, upper: number): number {
    this.beginChange();
    checkBound(lower);
    checkBound(upper);
    checkLength(values, indices.length, "values");
    this.rowChecker.checkLine(indices, values, 0, indices.length, this.columnCount);
    this.data.matrix.addRow(indices, values, 0, indices.length);
    this.data.rows.add(lower, upper);
    return this.rowCount - 1;
  }

  deleteRows(rows: ArrayLike<number>): void {
    this.beginChange();
    for (let k = 0; k < rows.length; k++) {
      checkIndex(rows[k], this.rowCount, "row");
      if (k > 0 && rows[k] <= rows[k - 1]) throw new InternalError("the rows to delete are not in rising order");
    }
    this.data.matrix.deleteRows(rows);
    this.data.rows.delete(rows);
    this.engine.warm?.rowsDeleted(rows);
  }

  setColumnBounds(column: number, lower: number, upper: number): void {
    this.beginChange();
    checkIndex(column, this.columnCount, "column");
    checkBound(lower);
    checkBound(upper);
    this.data.columns.set(column, lower, upper);
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    this.beginChange();
    checkIndex(row, this.rowCount, "row");
    checkBound(lower);
    checkBound(upper);
    this.data.rows.set(row, lower, upper);
  }

  setCost(column: number, cost: number): void {
    this.beginChange();
    checkIndex(column, this.columnCount, "column");
    checkCost(cost);
    this.data.cost[column] = cost;
  }

  setCosts(costs: ArrayLike<number>): void {
    this.beginChange();
    if (costs.length > 0) checkIndex(costs.length - 1, this.columnCount, "column");
    for (let j = 0; j < costs.length; j++) checkCost(costs[j]);
    this.data.cost.set(costs);
  }

  setCoefficient(row: number, column: number, value: number): void {
    this.beginChange();
    checkIndex(row, this.rowCount, "row");
    checkIndex(column, this.columnCount, "column");
    checkCoefficient(value);
    if (this.data.matrix.set(row, column, value)) this.engine.warm?.entryChanged(row, column, value);
  }

  setInteger(column: number, integer: boolean): void {
    this.beginChange();
    checkIndex(column, this.columnCount, "column");
    const flag = integer ? 1 : 0;
    this.integerCount += flag - this.data.integer[column];
    this.data.integer[column] = flag;
  }

  solve(options: SolveOptions = {}): Solution {
    this.beginChange();
    checkOptions(options, this.columnCount);
    const { timeLimit = Infinity, cutoff = Infinity } = options;
    const deadline = timeLimit === Infinity ? Infinity : performance.now() + 1000 * timeLimit;
    this.state = "solving";
    try {
      const solution = this.decide({ options, deadline });
      return solution.status === "optimal" && solution.bound >= cutoff ? { status: "cutoff" } : solution;
    } finally {
      this.state = "ready";
    }
  }

  getBasis(): Basis | undefined {
    this.checkReady();
    return this.engine.warm?.getBasis();
  }

  setBasis(basis: Basis): void {
    this.beginChange();
    if (basis.columns.length <= this.columnCount && basis.rows.length <= this.rowCount) {
      this.engine.warm?.setBasis(basis);
    }
  }

  rowBoundRange(row: number): { readonly lower: number; readonly upper: number } | undefined {
    this.checkReady();
    checkIndex(row, this.rowCount, "row");
    return this.atOptimum ? this.engine.warm?.rowBoundRange(row) : undefined;
  }

  dispose(): void {
    if (this.state === "disposed" || this.guard.crashed) return;
    this.checkReady();
    this.state = "disposed";
    this.engine.warm?.dispose();
  }

  private decide(request: Request): Solution {
    const { engine } = this;
    const { relax, timeLimit = Infinity, cutoff, shouldStop } = request.options;
    const isMip = this.integerCount > 0 && !relax;
    const data = isMip ? withWholeBounds(this.data) : this.data;
    const trivial = solveTrivially(data, isMip);
    if (trivial) return trivial;
    if (cutoff === -Infinity) return { status: "cutoff" };
    if (timeLimit <= 0 || shouldStop?.()) return { status: "stopped", bound: -Infinity };
    if (isMip) return solveMip(engine, data, request);
    const solution = engine.solveLp(request);
    this.atOptimum = solution.status === "optimal";
    return solution;
  }

  private beginChange(): void {
    this.checkReady();
    this.atOptimum = false;
  }

  private checkReady(): void {
    this.guard.check();
    if (this.state === "solving") throw new InternalError("a callback used the model that is being solved");
    if (this.state === "disposed") throw new InternalError("the model has been disposed");
  }
}
