/** Weighted quantiles by quickselect with three-way partitions: linear expected time, also with many ties. */
import { firstIndices } from "./sparse.js";

/**
 * Reorders `items[0, count)` so that it opens with the longest run of largest keys whose mass is at most `budget`,
 * and returns the length of that run. The item right after the run, if any, has the next largest key: the quantile.
 * `keys` and `mass` are indexed by item. Keys may be infinite, but not NaN.
 */
export function selectLargest(
  items: Int32Array,
  count: number,
  keys: Float64Array,
  mass: Float64Array,
  budget: number,
): number {
  let low = 0;
  let high = count;
  let taken = 0;
  let pivotState = 1;
  while (low < high) {
    pivotState = (Math.imul(pivotState, 1664525) + 1013904223) >>> 0;
    const pivot = keys[items[low + Math.floor((pivotState / 2 ** 32) * (high - low))]];
    let larger = low;
    let smaller = high;
    let largerMass = 0;
    for (let at = low; at < smaller; ) {
      const item = items[at];
      const key = keys[item];
      if (key > pivot) {
        largerMass += mass[item];
        items[at++] = items[larger];
        items[larger++] = item;
      } else if (key < pivot) {
        items[at] = items[--smaller];
        items[smaller] = item;
      } else at++;
    }
    if (taken + largerMass > budget) {
      high = larger;
      continue;
    }
    taken += largerMass;
    for (low = larger; low < smaller; low++) {
      if (taken + mass[items[low]] > budget) return low;
      taken += mass[items[low]];
    }
  }
  return low;
}

/**
 * The largest key that is left after removing, from the top, as much mass as fits `budget`; −∞ if nothing is left.
 * With unit masses and a budget of k it is the (k + 1)-th largest. `scratch` saves an allocation in a loop: any
 * permutation of the items to consider.
 */
export function upperQuantile(
  keys: Float64Array,
  mass: Float64Array,
  budget: number,
  scratch: Int32Array = firstIndices(keys.length),
): number {
  const removed = selectLargest(scratch, scratch.length, keys, mass, budget);
  return removed < scratch.length ? keys[scratch[removed]] : -Infinity;
}

/** The items in order of falling key, ties by rising index. */
export function descendingOrder(keys: Float64Array, items: Int32Array = firstIndices(keys.length)): Int32Array {
  return items.sort((a, b) => (keys[a] === keys[b] ? a - b : keys[b] - keys[a]));
}
