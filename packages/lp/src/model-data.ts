import { largestSize, powerOfTwo, removeAt, withRoom } from "./arrays.js";
import { RowStore } from "./row-store.js";

/** Bounds that cross, or miss a whole number, by no more than this do so by rounding. */
const ROUNDING = 1e-9;

/** The lower and upper bounds of the columns or of the rows. The arrays may be longer than `count`. */
export class Bounds {
  count = 0;
  lower = new Float64Array(16);
  upper = new Float64Array(16);

  add(lower: number, upper: number): void {
    this.lower = withRoom(this.lower, this.count + 1);
    this.upper = withRoom(this.upper, this.count + 1);
    this.set(this.count++, lower, upper);
  }

  set(index: number, lower: number, upper: number): void {
    const touching = lower > upper && (lower - upper) / Math.max(1, Math.abs(upper)) <= ROUNDING;
    this.lower[index] = touching ? upper : lower;
    this.upper[index] = upper;
  }

  delete(indices: ArrayLike<number>): void {
    removeAt(this.lower, this.count, indices);
    this.count = removeAt(this.upper, this.count, indices);
  }

  /** Whether some interval holds no number. */
  anyEmpty(): boolean {
    const { lower, upper } = this;
    for (let i = 0; i < this.count; i++) if (!(upper[i] - lower[i] >= 0)) return true;
    return false;
  }
}

/** Minimise cost·x with x within `columns` and matrix·x within `rows`. The arrays may be longer than the counts. */
export interface ModelData {
  readonly columns: Bounds;
  readonly rows: Bounds;
  readonly matrix: RowStore;
  cost: Float64Array;
  integer: Uint8Array;
}

export function emptyModelData(): ModelData {
  return {
    columns: new Bounds(),
    rows: new Bounds(),
    matrix: new RowStore(),
    cost: new Float64Array(16),
    integer: new Uint8Array(16),
  };
}

/** The same model with column bounds of its own, which are whole numbers for the integer columns. */
export function withWholeBounds(data: ModelData): ModelData {
  const { count, lower, upper } = data.columns;
  const columns = new Bounds();
  for (let j = 0; j < count; j++) {
    if (data.integer[j]) columns.add(Math.ceil(lower[j] - ROUNDING) + 0, Math.floor(upper[j] + ROUNDING));
    else columns.add(lower[j], upper[j]);
  }
  return { ...data, columns };
}

/** A solver takes a reduced cost below about 1e-7 for 0, which on a wide column hides a real saving. */
const LEAST_SAFE_COST = 1e-4;
const LARGEST_LIFTED_COST = 1e6;

/** The factor that lifts small costs clear of a solver's absolute tolerances, as far as the large ones allow. */
export function costScale({ cost, columns }: ModelData): number {
  const largest = largestSize(cost, columns.count);
  if (largest <= 1e-100) return 1;
  let smallest = largest;
  for (let j = 0; j < columns.count; j++) {
    const size = Math.abs(cost[j]);
    // Anything smaller is the rounding left by a computed cost.
    if (size > 1e-13 * largest) smallest = Math.min(smallest, size);
  }
  const forSmallest = Math.min(LEAST_SAFE_COST / smallest, LARGEST_LIFTED_COST / largest);
  const scale = Math.max(forSmallest, largest < 1 / 16 ? 1 / largest : 1);
  return scale > 1 ? powerOfTwo(scale) : 1;
}

export function objectiveAt({ cost, columns }: ModelData, x: ArrayLike<number>): number {
  let total = 0;
  for (let j = 0; j < columns.count; j++) total += cost[j] * x[j];
  return total;
}
