/**
 * Depth-first branch and bound (Land and Doig, 1960; Dakin, 1965) with no tolerance on integrality: a point counts only
 * if it is feasible once rounded. It is slow, and is the resort for MIPs in which a solver's tolerance times a large
 * coefficient is no longer small.
 */
import type { Solution, SolveOptions } from "./contract.js";
import { type ModelData, objectiveAt } from "./model-data.js";
import { isFeasiblePoint, mipOptimum, rounded } from "./solutions.js";

const OPTIMALITY = 1e-9;

/** The parent's bounds with one column's replaced. The root replaces none. */
interface Node {
  readonly bound: number;
  readonly branch?: { readonly parent: Node; readonly column: number; readonly lower: number; readonly upper: number };
}

/** A copy of the MIP whose column bounds the search changes between solves. */
export interface Relaxation {
  readonly data: ModelData;
  solve(): Solution;
}

export function searchCarefully(mip: ModelData, relaxation: Relaxation, options: SolveOptions): Solution {
  const { cutoff = Infinity, gap = 0, nodeLimit = Infinity, start, onIncumbent, shouldStop } = options;
  const lp = relaxation.data;
  const open: Node[] = [{ bound: -Infinity }];
  let best: { x: Float64Array; objective: number } | undefined;
  let threshold = cutoff;
  let lowestPruned = Infinity;
  const record = (x: Float64Array): void => {
    const objective = objectiveAt(mip, x);
    if (objective >= (best?.objective ?? cutoff)) return;
    best = { x, objective };
    threshold = objective - Math.max(gap, OPTIMALITY) * Math.abs(objective);
    onIncumbent?.(x.slice(), objective);
  };
  const first = start && rounded(mip, Float64Array.from(start));
  if (first && isFeasiblePoint(mip, first)) record(first);

  for (let node = open.pop(), solved = 0; node; node = open.pop()) {
    if (node.bound >= threshold) {
      lowestPruned = Math.min(lowestPruned, node.bound);
      continue;
    }
    moveTo(node, mip, lp);
    const solution = solved++ >= nodeLimit || shouldStop?.() ? undefined : relaxation.solve();
    if (!solution || solution.status === "stopped") {
      const bound = open.reduce((low, other) => Math.min(low, other.bound), Math.min(node.bound, lowestPruned, cutoff));
      return { status: "stopped", ...best, bound };
    }
    if (solution.status === "unbounded") return solution;
    if (solution.status !== "optimal") continue;
    const x = rounded(lp, solution.x);
    const column = branchingColumn(lp, solution.x, x);
    if (column < 0 || isFeasiblePoint(lp, x)) record(x);
    if (column >= 0) open.push(...children({ ...node, bound: solution.objective }, lp, column, solution.x[column]));
  }
  if (!best) return { status: cutoff < Infinity ? "cutoff" : "infeasible" };
  return mipOptimum(mip, best.x, gap > 0 ? lowestPruned : Infinity);
}

function moveTo(node: Node, root: ModelData, { columns }: ModelData): void {
  columns.lower.set(root.columns.lower.subarray(0, columns.count));
  columns.upper.set(root.columns.upper.subarray(0, columns.count));
  for (let { branch } = node; branch; { branch } = branch.parent) {
    const { column, lower, upper } = branch;
    columns.set(column, Math.max(lower, columns.lower[column]), Math.min(upper, columns.upper[column]));
  }
}

/** The unfixed integer column that rounding moved the most, or −1 if it moved none. */
function branchingColumn({ columns, integer }: ModelData, x: Float64Array, whole: Float64Array): number {
  let column = -1;
  let farthest = 0;
  for (let j = 0; j < columns.count; j++) {
    if (!integer[j] || columns.lower[j] === columns.upper[j] || Math.abs(x[j] - whole[j]) <= farthest) continue;
    farthest = Math.abs(x[j] - whole[j]);
    column = j;
  }
  return column;
}

/** The nearer child comes last, to be searched first. */
function children(parent: Node, { columns }: ModelData, column: number, value: number): Node[] {
  const split = Math.min(Math.max(Math.floor(value), columns.lower[column]), columns.upper[column] - 1);
  const down = { bound: parent.bound, branch: { parent, column, lower: -Infinity, upper: split } };
  const up = { bound: parent.bound, branch: { parent, column, lower: split + 1, upper: Infinity } };
  return value - split < 0.5 ? [up, down] : [down, up];
}
