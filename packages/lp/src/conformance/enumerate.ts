import { dot } from "@chancery/core/internal";
import { assert } from "./assert.js";
import { costOf, type DenseModel } from "./dense.js";
import type { Workbench } from "./workbench.js";

/**
 * The optimum of a MIP over every value of its integer columns, which must be bounded; Infinity if it has no point.
 * What remains for the continuous columns is an LP, whose answer is checked by its optimality conditions.
 */
export function enumerate(bench: Workbench, model: DenseModel): number {
  const { columns, rows } = model;
  const continuous = columns.flatMap((column, j) => (column.integer ? [] : [j]));
  const rest = bench.model(
    continuous.map((j) => columns[j]),
    rows.map((row) => ({ ...row, values: continuous.map((j) => row.values[j]) })),
  );
  const x = columns.map(() => 0);
  const complete = (): number => {
    const used = rows.map(({ values }) => dot(values, x));
    if (continuous.length === 0) {
      return rows.every(({ lower, upper }, i) => used[i] >= lower && used[i] <= upper) ? costOf(model, x) : Infinity;
    }
    for (const [i, { lower, upper }] of rows.entries()) rest.setRowBounds(i, lower - used[i], upper - used[i]);
    const solution = rest.solve();
    if (solution.status === "optimal") return costOf(model, x) + solution.objective;
    assert(solution.status === "infeasible", "a bounded LP");
    return Infinity;
  };
  const best = (j: number): number => {
    if (j === columns.length) return complete();
    if (!columns[j].integer) return best(j + 1);
    let lowest = Infinity;
    for (x[j] = Math.ceil(columns[j].lower); x[j] <= columns[j].upper; x[j]++) lowest = Math.min(lowest, best(j + 1));
    return lowest;
  };
  return best(0);
}
