import type { SparseMatrix } from "@chancery/core";
import { SparseMatrixBuilder, sparsify } from "@chancery/core/internal";
import type { Model, OptimalSolution, Solution, SolveOptions } from "../contract.js";
import { assert, assertClose, withStatus } from "./assert.js";
import {
  assertFarkas,
  assertFeasible,
  assertOptimal,
  assertRay,
  costOf,
  type DenseColumn,
  type DenseModel,
  type DenseRow,
} from "./dense.js";

export const column = (cost: number, lower = 0, upper = Infinity): DenseColumn => ({
  cost,
  lower,
  upper,
  integer: false,
});
export const integer = (cost: number, lower = 0, upper = 1): DenseColumn => ({ cost, lower, upper, integer: true });
export const between = (lower: number, values: number[], upper: number): DenseRow => ({ values, lower, upper });
export const atMost = (values: number[], upper: number): DenseRow => between(-Infinity, values, upper);
export const atLeast = (values: number[], lower: number): DenseRow => between(lower, values, Infinity);

export function matrixOf(lines: number[][]): SparseMatrix {
  const builder = new SparseMatrixBuilder();
  for (const line of lines) builder.endRow(sparsify(line));
  return builder.build();
}

/** A backend's model beside a dense copy. Edits go to both, and every solution is checked against the copy. */
export class Twin implements DenseModel {
  readonly columns: DenseColumn[] = [];
  rows: DenseRow[] = [];

  constructor(readonly model: Model) {}

  /** `entries` has a line per new column, with a value per row. */
  addColumns(columns: DenseColumn[], entries?: number[][]): void {
    const first = this.model.addColumns({
      cost: columns.map(({ cost }) => cost),
      lower: columns.map(({ lower }) => lower),
      upper: columns.map(({ upper }) => upper),
      integer: columns.map(({ integer }) => Number(integer)),
      entries: entries && matrixOf(entries),
    });
    assert(first === this.columns.length, "the index of the first new column");
    this.columns.push(...structuredClone(columns));
    for (const [i, row] of this.rows.entries()) row.values.push(...columns.map((_, j) => entries?.[j][i] ?? 0));
  }

  addRows(rows: DenseRow[]): void {
    const first = this.model.addRows({
      matrix: matrixOf(rows.map(({ values }) => values)),
      lower: rows.map(({ lower }) => lower),
      upper: rows.map(({ upper }) => upper),
    });
    assert(first === this.rows.length, "the index of the first new row");
    this.rows.push(...structuredClone(rows));
  }

  /** The entries are passed in falling order, zeros included. */
  addRow(row: DenseRow): void {
    const entries = { indices: row.values.map((_, j) => j).reverse(), values: row.values.toReversed() };
    assert(this.model.addRow(entries, row.lower, row.upper) === this.rows.length, "the index of the new row");
    this.rows.push(structuredClone(row));
  }

  deleteRows(rows: number[]): void {
    this.model.deleteRows(rows);
    this.rows = this.rows.filter((_, row) => !rows.includes(row));
  }

  setColumnBounds(index: number, lower: number, upper: number): void {
    this.model.setColumnBounds(index, lower, upper);
    Object.assign(this.columns[index], { lower, upper });
  }

  setRowBounds(index: number, lower: number, upper: number): void {
    this.model.setRowBounds(index, lower, upper);
    Object.assign(this.rows[index], { lower, upper });
  }

  setCost(index: number, cost: number): void {
    this.model.setCost(index, cost);
    this.columns[index].cost = cost;
  }

  setCosts(costs: number[]): void {
    this.model.setCosts(costs);
    for (const [j, cost] of costs.entries()) this.columns[j].cost = cost;
  }

  setCoefficient(row: number, index: number, value: number): void {
    this.model.setCoefficient(row, index, value);
    this.rows[row].values[index] = value;
  }

  setInteger(index: number, isInteger: boolean): void {
    this.model.setInteger(index, isInteger);
    this.columns[index].integer = isInteger;
  }

  solve(options: SolveOptions = {}): Solution {
    const { model, columns, rows } = this;
    assert(model.columnCount === columns.length && model.rowCount === rows.length, "the counts to follow the edits");
    const isMip = !options.relax && columns.some((entry) => entry.integer);
    const solution = model.solve(options);
    if (solution.status === "optimal") assertOptimal(this, solution, isMip);
    if (solution.status === "unbounded") assertRay(this, solution.ray);
    if (solution.status === "infeasible" && solution.farkas) assertFarkas(this, solution.farkas);
    if (solution.status === "stopped" && solution.x) {
      assertFeasible(this, solution.x, isMip);
      assertClose(solution.objective ?? Number.NaN, costOf(this, solution.x), "the objective");
    }
    return solution;
  }

  /** Solves to an optimum, which must be `objective` if that is given. */
  optimum(objective?: number, options?: SolveOptions): OptimalSolution {
    const solution = withStatus(this.solve(options), "optimal");
    if (objective !== undefined) assertClose(solution.objective, objective, "the optimum");
    return solution;
  }
}
