import { largestViolation } from "./certificates.js";
import type { OptimalSolution } from "./contract.js";
import { type ModelData, objectiveAt } from "./model-data.js";

/** The solution of a MIP at x. The bound is the objective unless a lower one is given. */
export function mipOptimum(data: ModelData, x: Float64Array, bound = Infinity): OptimalSolution {
  const objective = objectiveAt(data, x);
  return {
    status: "optimal",
    x,
    objective,
    bound: Math.min(bound, objective),
    rowActivities: data.matrix.activities(x),
    rowDuals: new Float64Array(0),
    reducedCosts: new Float64Array(0),
  };
}

/** The nearest point within the column bounds. */
export function clamped({ columns }: ModelData, x: Float64Array): Float64Array {
  return x.map((value, j) => Math.min(Math.max(value, columns.lower[j]), columns.upper[j]));
}

/** The nearest point within the column bounds that is whole in the integer columns. */
export function rounded(data: ModelData, x: Float64Array): Float64Array {
  return clamped(data, x).map((value, j) => (data.integer[j] ? Math.round(value) + 0 : value));
}

/** Whether x, once rounded, holds to half the tolerance at which answers are rechecked. */
export function isFeasiblePoint(data: ModelData, x: Float64Array): boolean {
  return largestViolation(data, rounded(data, x)) <= 5e-7;
}
