import { InternalError } from "@chancery/core";
import { rowTolerance } from "@chancery/core/internal";
import type { Cut, PricedColumn } from "./plugin.js";

/** Rows whose scaled entries differ by less than this are the same. */
const SAME = 1e-12;

/** The search's own copy of a cut or branching row, with its columns in rising order. */
export class Row {
  readonly indices: number[] = [];
  readonly values: number[] = [];
  readonly lower: number;
  readonly upper: number;
  readonly tag: unknown;
  /** An estimate of its memory when it was made. */
  readonly bytes: number;
  norm = 0;
  /** Whether it is in the LP or queued for it. */
  loaded = false;
  /** Whether it is in the LP with its bounds lifted. */
  freed = false;
  /** Whether it holds at the current node. */
  inScope = true;
  /** Whether it must stay in the LP while in scope. */
  pinned = false;
  /** In the LP: solves since its dual was last nonzero. In the pool: scans since it was last violated. */
  age = 0;
  /** Its index in the model; −1 if it is not there. */
  position = -1;

  /** `width` is the number of columns that the cut's author knew of. */
  constructor(
    cut: Cut,
    private width: number,
    author: string,
  ) {
    const { indices, values } = cut;
    this.lower = cut.lower ?? -Infinity;
    this.upper = cut.upper ?? Infinity;
    this.tag = cut.tag;
    const fault = (what: string): InternalError => new InternalError(`${author} gave a row with ${what}`);
    if (indices.length !== values.length) throw fault(`${indices.length} columns and ${values.length} values`);
    if (cut.lower === undefined && cut.upper === undefined) throw fault("neither a lower nor an upper side");
    if (!(this.lower <= this.upper && this.lower < Infinity && this.upper > -Infinity)) {
      throw fault(`the sides [${this.lower}, ${this.upper}]`);
    }
    const order = sortingOrder(indices);
    for (let k = 0, previous = -1; k < indices.length; k++) {
      const column = indices[order ? order[k] : k];
      const value = values[order ? order[k] : k];
      if (!(Number.isInteger(column) && column >= 0 && column < width)) throw fault(`the unknown column ${column}`);
      if (column === previous) throw fault(`column ${column} twice`);
      if (!Number.isFinite(value)) throw fault(`the value ${value} in column ${column}`);
      previous = column;
      this.append(column, value);
    }
    this.bytes = 300 + 16 * this.indices.length;
    this.norm = euclideanNorm(this.values);
  }

  /** How far the row may be missed and still hold. */
  get tolerance(): number {
    return rowTolerance(Math.min(Math.abs(this.lower), Math.abs(this.upper)));
  }

  /** Takes in the columns priced since the row was last looked at. `priced` has an entry for every column. */
  widen(priced: readonly (PricedColumn | undefined)[]): void {
    if (this.width === priced.length) return;
    if (this.tag !== undefined) {
      for (let column = this.width; column < priced.length; column++) {
        this.append(column, priced[column]?.coefficient?.(this.tag) ?? 0);
      }
      this.norm = euclideanNorm(this.values);
    }
    this.width = priced.length;
  }

  activity(x: Float64Array): number {
    const { indices, values } = this;
    let total = 0;
    for (let k = 0; k < indices.length; k++) total += values[k] * x[indices[k]];
    return total;
  }

  /** Negative where the row is slack. */
  violation(x: Float64Array): number {
    const activity = this.activity(x);
    return Math.max(this.lower - activity, activity - this.upper);
  }

  isSlack(activity: number): boolean {
    return Math.min(activity - this.lower, this.upper - activity) > this.tolerance;
  }

  /** Equal for positive multiples of a row, but for rounding. */
  hash(): number {
    let hash = this.indices.length;
    for (let k = 0; k < this.indices.length; k++) {
      hash = Math.imul(hash ^ this.indices[k], 0x01000193);
      hash = Math.imul(hash ^ Math.round((this.values[k] / this.norm) * 1e6), 0x01000193);
    }
    return hash >> 2;
  }

  /** Whether this row is a positive multiple of the other, with sides at least as tight. */
  implies(other: Row): boolean {
    if (this.indices.length !== other.indices.length) return false;
    const scale = this.norm > 0 ? other.norm / this.norm : 1;
    for (let k = 0; k < this.indices.length; k++) {
      if (this.indices[k] !== other.indices[k]) return false;
      if (Math.abs(scale * this.values[k] - other.values[k]) > SAME * Math.abs(other.values[k])) return false;
    }
    const rounding = 1e-5 * other.tolerance;
    return scale * this.lower >= other.lower - rounding && scale * this.upper <= other.upper + rounding;
  }

  private append(column: number, value: number): void {
    if (value === 0) return;
    this.indices.push(column);
    this.values.push(value);
  }
}

function euclideanNorm(values: readonly number[]): number {
  let squares = 0;
  for (const value of values) squares += value * value;
  return Math.sqrt(squares);
}

/** Undefined if the indices already rise. */
function sortingOrder(indices: ArrayLike<number>): number[] | undefined {
  for (let k = 1; k < indices.length; k++) {
    if (indices[k] < indices[k - 1]) return Array.from(indices, (_, i) => i).sort((a, b) => indices[a] - indices[b]);
  }
  return undefined;
}
