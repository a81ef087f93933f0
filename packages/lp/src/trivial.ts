import type { Solution } from "./contract.js";
import { type ModelData, objectiveAt } from "./model-data.js";

/** The solvers' own tolerance on a row. */
const FEASIBILITY = 1e-7;

/** Decides what solvers mishandle and arithmetic settles: crossed bounds, rows without entries, an empty matrix. */
export function solveTrivially(data: ModelData, isMip: boolean): Solution | undefined {
  const { columns, rows, matrix, cost } = data;
  if (columns.anyEmpty() || rows.anyEmpty()) return { status: "infeasible" };
  for (let row = 0; row < rows.count; row++) {
    if (matrix.starts[row] < matrix.ends[row]) continue;
    if (rows.lower[row] <= FEASIBILITY && rows.upper[row] >= -FEASIBILITY) continue;
    const farkas = new Float64Array(rows.count);
    farkas[row] = rows.lower[row] > 0 ? 1 : -1;
    return { status: "infeasible", farkas };
  }
  if (matrix.entryCount > 0) return undefined;

  const x = new Float64Array(columns.count);
  for (let j = 0; j < columns.count; j++) {
    if (cost[j] === 0) x[j] = Math.min(Math.max(0, columns.lower[j]), columns.upper[j]);
    else x[j] = cost[j] > 0 ? columns.lower[j] : columns.upper[j];
  }
  if (!x.every(Number.isFinite)) {
    return { status: "unbounded", ray: x.map((value) => (Number.isFinite(value) ? 0 : Math.sign(value))) };
  }
  const objective = objectiveAt(data, x);
  return {
    status: "optimal",
    x,
    objective,
    bound: objective,
    rowActivities: new Float64Array(rows.count),
    rowDuals: new Float64Array(isMip ? 0 : rows.count),
    reducedCosts: cost.slice(0, isMip ? 0 : columns.count),
  };
}
