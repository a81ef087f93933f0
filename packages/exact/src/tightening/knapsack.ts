/**
 * The continuous knapsack max{a·x : w·x ≤ b, l ≤ x ≤ u}, for any signs and infinite bounds, through its dual
 *
 *     min over λ ≥ 0 of  λ b + Σ_i max((a_i − λ w_i) l_i, (a_i − λ w_i) u_i).
 *
 * The best λ is a weighted quantile of the ratios a_i / w_i (Balas and Zemel, 1980). Every λ gives a valid bound.
 */
import type { SparseVector } from "@chancery/core";
import { rowTolerance, selectLargest } from "@chancery/core/internal";

/** Bounds on the variables. They may be infinite. */
export interface Box {
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

/** The row indices·x ≤ rhs. */
export interface Halfspace extends SparseVector {
  readonly rhs: number;
}

export class Knapsack {
  /** The entries read so far, as a measure of work. */
  work = 0;
  /** The maximum of the objective over the box alone. */
  boxMaximum = 0;
  private readonly gains: Float64Array;
  private readonly support: Int32Array;
  private supportSize = 0;
  private readonly inRow: Uint8Array;
  private readonly keys: Float64Array;
  private readonly widths: Float64Array;
  private readonly items: Int32Array;

  /** The box is live: later calls of `aim` see it as it then is. */
  constructor(private readonly box: Box) {
    const count = box.lower.length;
    this.gains = new Float64Array(count);
    this.support = new Int32Array(count);
    this.inRow = new Uint8Array(count);
    this.keys = new Float64Array(count);
    this.widths = new Float64Array(count);
    this.items = new Int32Array(count);
  }

  /** Makes `sign` times these terms the objective. They are copied. */
  aim({ indices, values }: SparseVector, sign = 1): this {
    const { gains, support } = this;
    for (let k = 0; k < this.supportSize; k++) gains[support[k]] = 0;
    this.supportSize = indices.length;
    this.boxMaximum = 0;
    for (let k = 0; k < indices.length; k++) {
      support[k] = indices[k];
      gains[indices[k]] = sign * values[k];
      this.boxMaximum += this.largest(indices[k], sign * values[k]);
    }
    this.work += indices.length;
    return this;
  }

  /** The maximum over the box and one row; −∞ if they have no point in common. */
  maximum(row: Halfspace): number {
    this.work += row.indices.length + this.supportSize;
    const price = this.bestPrice(row);
    if (price === Infinity) return -Infinity;
    return price === 0 ? this.boxMaximum : Math.min(this.boxMaximum, this.dualValue(row, price));
  }

  private largest(column: number, gain: number): number {
    if (gain === 0) return 0;
    return gain * (gain > 0 ? this.box.upper[column] : this.box.lower[column]);
  }

  /** As λ passes a positive ratio, its variable moves from the bound that loads the row to the one that relieves it. */
  private bestPrice({ indices, values, rhs }: Halfspace): number {
    const { gains, keys, widths, items } = this;
    const { lower, upper } = this.box;
    let least = 0;
    let most = Infinity;
    let count = 0;
    let overload = -rhs;
    for (let k = 0; k < indices.length; k++) {
      const column = indices[k];
      const weight = values[k];
      if (weight === 0) continue;
      const ratio = gains[column] / weight;
      const loaded = weight * (weight > 0 ? upper[column] : lower[column]);
      const relieved = weight * (weight > 0 ? lower[column] : upper[column]);
      if (relieved === -Infinity) most = Math.min(most, ratio);
      if (ratio <= 0) overload += relieved;
      else if (loaded === Infinity) {
        least = Math.max(least, ratio);
        overload += relieved;
      } else {
        overload += loaded;
        keys[count] = -ratio;
        widths[count] = loaded - relieved;
        items[count] = count++;
      }
    }
    if (least > most || most <= 0) return 0;
    if (overload <= 0) return least;
    const passed = selectLargest(items, count, keys, widths, overload);
    if (passed < count) return Math.min(most, Math.max(least, -keys[items[passed]]));
    for (let k = 0; k < count; k++) {
      overload -= widths[k];
      least = Math.max(least, -keys[k]);
    }
    return overload > rowTolerance(rhs) ? Infinity : least;
  }

  private dualValue({ indices, values, rhs }: Halfspace, price: number): number {
    const { gains, support, inRow } = this;
    let total = price * rhs;
    for (let k = 0; k < indices.length; k++) {
      const column = indices[k];
      inRow[column] = 1;
      const reduced = gains[column] - price * values[k];
      // What is left of a cancellation is rounding, and must not be multiplied by an infinite bound.
      if (Math.abs(reduced) > 1e-14 * Math.abs(gains[column])) total += this.largest(column, reduced);
    }
    for (let k = 0; k < this.supportSize; k++) {
      if (!inRow[support[k]]) total += this.largest(support[k], gains[support[k]]);
    }
    for (let k = 0; k < indices.length; k++) inRow[indices[k]] = 0;
    return total;
  }
}
