import type { SparseMatrix } from "@chancery/core";
import { removeAt, withRoom } from "./arrays.js";

/** Entries up to this size count as zero: it is the least that HiGHS can be told to keep. */
export const NEGLIGIBLE_ENTRY = 1e-12;

/**
 * A sparse matrix whose rows come, go and grow. Row i holds positions `starts[i]` up to `ends[i]` of one pool.
 * A row that outgrows its place moves to the end, and the gaps are closed when the pool is full.
 */
export class RowStore {
  count = 0;
  entryCount = 0;
  /** No entry has ever been larger in size. */
  largestEntry = 0;
  starts = new Int32Array(16);
  ends = new Int32Array(16);
  indices: Int32Array = new Int32Array(64);
  values: Float64Array = new Float64Array(64);
  /** Where each row's place ends. */
  private limits = new Int32Array(16);
  private used = 0;

  addRow(indices: ArrayLike<number>, values: ArrayLike<number>, start: number, end: number): void {
    this.reserve(end - start);
    const row = this.count++;
    if (row === this.starts.length) {
      this.starts = withRoom(this.starts, row + 1);
      this.ends = withRoom(this.ends, row + 1);
      this.limits = withRoom(this.limits, row + 1);
    }
    let position = this.used;
    for (let k = start; k < end; k++) {
      const size = Math.abs(values[k]);
      if (size <= NEGLIGIBLE_ENTRY) continue;
      if (size > this.largestEntry) this.largestEntry = size;
      this.indices[position] = indices[k];
      this.values[position++] = values[k];
    }
    this.entryCount += position - this.used;
    this.starts[row] = this.used;
    this.ends[row] = this.limits[row] = this.used = position;
  }

  deleteRows(rows: ArrayLike<number>): void {
    for (let k = 0; k < rows.length; k++) this.entryCount -= this.ends[rows[k]] - this.starts[rows[k]];
    removeAt(this.starts, this.count, rows);
    removeAt(this.ends, this.count, rows);
    this.count = removeAt(this.limits, this.count, rows);
  }

  /** Adds an entry in a column that the row does not name. Returns whether the matrix changed. */
  append(row: number, column: number, value: number): boolean {
    if (Math.abs(value) <= NEGLIGIBLE_ENTRY) return false;
    this.largestEntry = Math.max(this.largestEntry, Math.abs(value));
    if (this.ends[row] === this.limits[row]) this.enlarge(row);
    this.indices[this.ends[row]] = column;
    this.values[this.ends[row]++] = value;
    this.entryCount++;
    return true;
  }

  /** Returns whether the matrix changed. */
  set(row: number, column: number, value: number): boolean {
    let position = this.starts[row];
    while (position < this.ends[row] && this.indices[position] !== column) position++;
    if (position === this.ends[row]) return this.append(row, column, value);
    if (this.values[position] === value) return false;
    if (Math.abs(value) > NEGLIGIBLE_ENTRY) {
      this.values[position] = value;
      this.largestEntry = Math.max(this.largestEntry, Math.abs(value));
    } else {
      const last = --this.ends[row];
      this.indices[position] = this.indices[last];
      this.values[position] = this.values[last];
      this.entryCount--;
    }
    return true;
  }

  activities(x: Float64Array): Float64Array {
    const { starts, ends, indices, values } = this;
    const activities = new Float64Array(this.count);
    for (let row = 0; row < this.count; row++) {
      let total = 0;
      for (let k = starts[row], end = ends[row]; k < end; k++) total += values[k] * x[indices[k]];
      activities[row] = total;
    }
    return activities;
  }

  /** A copy of the rows from `first` on, in arrays of at least `capacity` entries. */
  toMatrix(first = 0, capacity = 0): SparseMatrix {
    const count = this.count - first;
    const starts = new Int32Array(count + 1);
    for (let i = 0; i < count; i++) starts[i + 1] = starts[i] + this.ends[first + i] - this.starts[first + i];
    const indices = new Int32Array(Math.max(capacity, starts[count]));
    const values = new Float64Array(indices.length);
    for (let row = first, position = 0; row < this.count; row++) {
      for (let k = this.starts[row], end = this.ends[row]; k < end; k++) {
        indices[position] = this.indices[k];
        values[position++] = this.values[k];
      }
    }
    return { starts, indices, values };
  }

  private enlarge(row: number): void {
    const length = this.ends[row] - this.starts[row];
    const room = length + (length >> 1) + 2;
    this.reserve(room);
    this.indices.copyWithin(this.used, this.starts[row], this.ends[row]);
    this.values.copyWithin(this.used, this.starts[row], this.ends[row]);
    this.starts[row] = this.used;
    this.ends[row] = this.used + length;
    this.limits[row] = this.used += room;
  }

  /** Makes room for `entries` more at the end of the pool. */
  private reserve(entries: number): void {
    if (this.used + entries <= this.values.length) return;
    const { starts, indices, values } = this.toMatrix(0, 2 * (this.entryCount + entries + this.count));
    this.indices = indices;
    this.values = values;
    this.starts.set(starts.subarray(0, this.count));
    this.ends.set(starts.subarray(1));
    this.limits.set(starts.subarray(1));
    this.used = this.entryCount;
  }
}
