import { InputError } from "@chancery/core";

/** Positions in a table must fit 32-bit arithmetic. */
const MOST_VALUES = 2 ** 31 - 1;

/** The values of a scenario table, all 0. Throws an `InputError` for a size that is malformed or out of reach. */
export function allocateTable(count: number, width: number): Float64Array {
  if (!Number.isInteger(count) || count < 1) {
    throw new InputError(`the number of scenarios must be a whole number of at least 1, not ${count}`);
  }
  try {
    if (count * Math.max(1, width) <= MOST_VALUES) return new Float64Array(count * width);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new InputError(`${count} scenarios of ${width} values do not fit in memory`, { remedy: "Ask for fewer" });
}
