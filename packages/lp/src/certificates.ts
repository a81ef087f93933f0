/**
 * Checks of a solver's claims on the model's own numbers. For any row multipliers y and d = c − Aᵀy, weak duality gives
 *
 *   c·x ≥ Σᵢ yᵢ·(row lower if yᵢ > 0, else upper) + Σⱼ dⱼ·(column lower if dⱼ > 0, else upper)
 *
 * at every feasible x. With c = 0, a positive right side proves that there is no such x (Farkas, 1902).
 */
import { largestSize } from "./arrays.js";
import type { Bounds, ModelData } from "./model-data.js";

/** A sum this small beside the sizes of its terms is zero. */
const CANCELLATION = 1e-9;
/** A ray is tried as it is, then without the entries that are this small beside its largest. */
const NOISE_LEVELS = [0, 1e-14, 1e-11, 1e-8];

interface DualValue {
  readonly value: number;
  /** The sum of the sizes of the terms of `value`. */
  readonly size: number;
}

/** cost − Aᵀy, and for each entry the sum of the sizes of its terms. */
export function priceColumns(
  { columns, matrix, cost }: ModelData,
  y: Float64Array,
  withCost = true,
): { reducedCosts: Float64Array; sizes: Float64Array } {
  const { starts, ends, indices, values } = matrix;
  const reducedCosts = withCost ? cost.slice(0, columns.count) : new Float64Array(columns.count);
  const sizes = reducedCosts.map(Math.abs);
  for (let row = 0; row < matrix.count; row++) {
    if (y[row] === 0) continue;
    for (let k = starts[row], end = ends[row]; k < end; k++) {
      const term = y[row] * values[k];
      reducedCosts[indices[k]] -= term;
      sizes[indices[k]] += Math.abs(term);
    }
  }
  return { reducedCosts, sizes };
}

/** Zeroes the multipliers that point at an infinite side. */
function dropUnusable({ lower, upper }: Bounds, y: Float64Array): Float64Array {
  for (let i = 0; i < y.length; i++) if (!Number.isFinite(y[i] > 0 ? lower[i] : upper[i])) y[i] = 0;
  return y;
}

function dualValue(data: ModelData, y: Float64Array, withCost: boolean): DualValue {
  const { rows, columns } = data;
  const { reducedCosts, sizes } = priceColumns(data, y, withCost);
  let value = 0;
  let size = 0;
  for (let i = 0; i < rows.count; i++) {
    if (y[i] === 0) continue;
    const term = y[i] * (y[i] > 0 ? rows.lower[i] : rows.upper[i]);
    value += term;
    size += Math.abs(term);
  }
  for (let j = 0; j < columns.count; j++) {
    const side = reducedCosts[j] > 0 ? columns.lower[j] : columns.upper[j];
    if (!Number.isFinite(side) && Math.abs(reducedCosts[j]) <= CANCELLATION * sizes[j]) continue;
    value += reducedCosts[j] * side;
    size += Math.abs(reducedCosts[j] * side);
  }
  return { value, size };
}

/** The bound on the relaxation that any row multipliers give; −Infinity where they give none. */
export function dualBound(data: ModelData, rowDuals: Float64Array): number {
  const { value } = dualValue(data, dropUnusable(data.rows, rowDuals.slice()), true);
  return Number.isFinite(value) ? value : -Infinity;
}

/** The first version of `vector`, scaled to a largest entry of ±1 and ever more free of noise, that `holds`. */
function firstClean(vector: Float64Array, holds: (clean: Float64Array) => boolean): Float64Array | undefined {
  const largest = largestSize(vector);
  if (!(largest > 0 && largest < Infinity)) return undefined;
  for (const noise of NOISE_LEVELS) {
    const clean = vector.map((entry) => (Math.abs(entry) > noise * largest ? entry / largest : 0));
    if (holds(clean)) return clean;
  }
  return undefined;
}

/** A Farkas ray made from the solver's, if that proves the relaxation infeasible. */
export function verifiedFarkas(data: ModelData, candidate: Float64Array): Float64Array | undefined {
  return firstClean(dropUnusable(data.rows, candidate.slice()), (y) => {
    const { value, size } = dualValue(data, y, false);
    return value > 1e-13 * size;
  });
}

/** A ray made from the solver's, if the cost falls along it and nothing stops it. */
export function verifiedRay(data: ModelData, candidate: Float64Array): Float64Array | undefined {
  const { columns, rows, cost } = data;
  const { starts, ends, indices, values } = data.matrix;
  const open = candidate.map((step, j) => (Number.isFinite(step > 0 ? columns.upper[j] : columns.lower[j]) ? 0 : step));
  return firstClean(open, (ray) => {
    for (let row = 0; row < rows.count; row++) {
      let slope = 0;
      let size = 0;
      for (let k = starts[row], end = ends[row]; k < end; k++) {
        slope += values[k] * ray[indices[k]];
        size += Math.abs(values[k] * ray[indices[k]]);
      }
      const side = slope > 0 ? rows.upper[row] : rows.lower[row];
      if (Number.isFinite(side) && Math.abs(slope) > CANCELLATION * size) return false;
    }
    let slope = 0;
    let size = 0;
    for (let j = 0; j < columns.count; j++) {
      slope += cost[j] * ray[j];
      size += Math.abs(cost[j] * ray[j]);
    }
    return slope < -CANCELLATION * size;
  });
}

/** The largest excess of x over a bound or row, each relative to max(1, |side|). Rounding in a row's sum is forgiven. */
export function largestViolation({ columns, rows, matrix }: ModelData, x: Float64Array): number {
  const { starts, ends, indices, values } = matrix;
  let largest = 0;
  for (let j = 0; j < columns.count; j++) largest = Math.max(largest, excess(columns, j, x[j], 0));
  for (let row = 0; row < rows.count; row++) {
    let activity = 0;
    let size = 0;
    for (let k = starts[row], end = ends[row]; k < end; k++) {
      const term = values[k] * x[indices[k]];
      activity += term;
      size += Math.abs(term);
    }
    largest = Math.max(largest, excess(rows, row, activity, 1e-14 * size));
  }
  return largest;
}

function excess({ lower, upper }: Bounds, index: number, value: number, rounding: number): number {
  if (value >= lower[index] && value <= upper[index]) return 0;
  const side = value < lower[index] ? lower[index] : upper[index];
  return (Math.abs(value - side) - rounding) / Math.max(1, Math.abs(side));
}

/** How far x and y are from optimal for the relaxation: the larger of x's violation and the relative duality gap. */
export function optimalityError(data: ModelData, x: Float64Array, y: Float64Array): number {
  const { columns, rows, cost } = data;
  const usable = dropUnusable(rows, y.slice());
  const { reducedCosts, sizes } = priceColumns(data, usable);
  const activities = data.matrix.activities(x);
  let gap = 0;
  let size = Math.min(1, largestSize(cost, columns.count)) || 1;
  for (let i = 0; i < rows.count; i++) {
    if (usable[i] !== 0) gap += usable[i] * (activities[i] - (usable[i] > 0 ? rows.lower[i] : rows.upper[i]));
  }
  for (let j = 0; j < columns.count; j++) {
    size += Math.abs(cost[j] * x[j]);
    if (Math.abs(reducedCosts[j]) <= CANCELLATION * sizes[j]) continue;
    const distance = Math.abs(x[j] - (reducedCosts[j] > 0 ? columns.lower[j] : columns.upper[j]));
    gap += Math.abs(reducedCosts[j]) * (distance < Infinity ? distance : Math.max(1, Math.abs(x[j])));
  }
  return Math.max(largestViolation(data, x), Math.abs(gap) / size);
}
