import type { Columns } from "./formulation.js";

const LARGEST_DENOMINATOR = 1e6;
/** A step smaller than this share of the largest cost is lost in the LP's rounding. */
const SMALLEST_STEP = 1e-9;

/**
 * The greatest common divisor of the costs, for `objectiveStep`; 0 if a continuous column has a cost or the costs are
 * not simple fractions. Only for a linear objective, and only if no columns are priced in.
 */
export function costStep({ cost, integer }: Pick<Columns, "cost" | "integer">): number {
  let denominator = 1;
  let largest = 0;
  for (let column = 0; column < cost.length; column++) {
    if (cost[column] === 0) continue;
    if (!integer[column]) return 0;
    largest = Math.max(largest, Math.abs(cost[column]));
    denominator *= denominatorOf(Math.abs(cost[column]) * denominator);
    if (denominator > LARGEST_DENOMINATOR) return 0;
  }
  let divisor = 0;
  for (let column = 0; column < cost.length; column++) {
    let other = Math.round(Math.abs(cost[column]) * denominator);
    while (other > 0) [divisor, other] = [other, divisor % other];
  }
  return divisor / denominator >= SMALLEST_STEP * largest ? divisor / denominator : 0;
}

/** The first denominator of the continued fraction that gives the value to rounding error; ∞ if it is large. */
function denominatorOf(value: number): number {
  let [previous, denominator, rest] = [0, 1, value];
  while (denominator <= LARGEST_DENOMINATOR) {
    const scaled = value * denominator;
    if (Math.abs(scaled - Math.round(scaled)) <= 8 * Number.EPSILON * scaled) return denominator;
    rest = 1 / (rest - Math.floor(rest));
    [previous, denominator] = [denominator, Math.floor(rest) * denominator + previous];
  }
  return Infinity;
}
