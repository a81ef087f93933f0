/**
 * A ray from any LP solver. The directions that no bound or row stops form the recession cone: the model with every
 * finite side moved to 0. The cost falls along one of them exactly when its minimum over the cone's part of the box
 * [−1, 1]ⁿ is negative. For rational data a feasible MIP has the cone of its relaxation (Meyer, 1974).
 */
import { largestSize, powerOfTwo } from "./arrays.js";
import { verifiedRay } from "./certificates.js";
import type { Solution } from "./contract.js";
import { emptyModelData, type ModelData } from "./model-data.js";
import { solveTrivially } from "./trivial.js";

/** `unbounded` with a verified ray, `stopped` if `solveLp` was, and undefined if there is no ray to be found. */
export function findRay(data: ModelData, solveLp: (lp: ModelData) => Solution): Solution | undefined {
  if (!hasOpenColumn(data)) return undefined;
  const lp = recessionLp(data);
  const solution = solveTrivially(lp, false) ?? solveLp(lp);
  if (solution.status === "stopped") return { status: "stopped", bound: -Infinity };
  const ray = solution.status === "optimal" ? verifiedRay(data, solution.x) : undefined;
  return ray && { status: "unbounded", ray };
}

/** Whether the column bounds alone would let the cost fall for ever. */
function hasOpenColumn({ columns, cost }: ModelData): boolean {
  for (let j = 0; j < columns.count; j++) {
    if (cost[j] !== 0 && !Number.isFinite(cost[j] > 0 ? columns.lower[j] : columns.upper[j])) return true;
  }
  return false;
}

function recessionLp({ columns, rows, matrix, cost }: ModelData): ModelData {
  const lp = emptyModelData();
  for (let j = 0; j < columns.count; j++) {
    lp.columns.add(columns.lower[j] === -Infinity ? -1 : 0, columns.upper[j] === Infinity ? 1 : 0);
  }
  const moves = (j: number): boolean => lp.columns.lower[j] < lp.columns.upper[j];
  lp.cost = cost.slice(0, columns.count).map((value, j) => (moves(j) ? value : 0));
  lp.integer = new Uint8Array(columns.count);
  for (let row = 0; row < rows.count; row++) {
    const indices = matrix.indices.subarray(matrix.starts[row], matrix.ends[row]);
    const values = matrix.values
      .subarray(matrix.starts[row], matrix.ends[row])
      .map((value, k) => (moves(indices[k]) ? value : 0));
    const largest = largestSize(values);
    if (largest === 0) continue;
    // A side of 0 has no scale of its own, so a row of small entries would pass for satisfied.
    const scale = Math.max(1, powerOfTwo(1 / largest));
    for (let k = 0; k < values.length; k++) values[k] *= scale;
    lp.matrix.addRow(indices, values, 0, indices.length);
    lp.rows.add(rows.lower[row] === -Infinity ? -Infinity : 0, rows.upper[row] === Infinity ? Infinity : 0);
  }
  return lp;
}
