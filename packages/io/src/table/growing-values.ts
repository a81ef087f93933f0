import { InputError } from "@chancery/core";
import { checkLimit, LIMITS } from "../limits.js";

/** A `Float64Array` for a table whose length is not known yet. */
export class GrowingValues {
  /** Replaced when it grows, so fetch it after `extend`. */
  array: Float64Array = new Float64Array(1024);
  length = 0;

  constructor(private readonly file?: string) {}

  /** Makes room for `count` more values, and returns the position of the first. */
  extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.array.length) {
      checkLimit(this.length, LIMITS.tableValues, { file: this.file });
      this.array = this.copy(Math.min(2 * this.length, LIMITS.tableValues.most));
    }
    return start;
  }

  push(value: number): void {
    const at = this.extend(1);
    this.array[at] = value;
  }

  /** The values in a buffer of exactly their size, as a worker is sent the whole buffer. */
  finish(): Float64Array {
    return this.copy(this.length);
  }

  private copy(size: number): Float64Array {
    try {
      const array = new Float64Array(size);
      array.set(this.array.subarray(0, size));
      return array;
    } catch (error) {
      throw error instanceof RangeError
        ? new InputError("the table does not fit in memory", { file: this.file })
        : error;
    }
  }
}
