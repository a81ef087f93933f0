/** Which scenarios to give up at a point. */
import { type ChanceBlock, descendingOrder, Evaluator, firstIndices, selectLargest } from "@chancery/core/internal";

/**
 * Marks the scenarios with the largest keys, up to a mass of `budget`. With unequal masses, one that does not fit is
 * passed over for lighter ones further down.
 */
export function markLargest(block: ChanceBlock, keys: Float64Array, budget: number): Uint8Array {
  const { mass, scenarioCount } = block;
  const marks = new Uint8Array(scenarioCount);
  const items = firstIndices(scenarioCount);
  const taken = selectLargest(items, scenarioCount, keys, mass, budget);
  let left = budget;
  for (let at = 0; at < taken; at++) {
    marks[items[at]] = 1;
    left -= mass[items[at]];
  }
  if (block.uniform) return marks;
  const light = items.subarray(taken).filter((scenario) => mass[scenario] <= left);
  for (const scenario of descendingOrder(keys, light)) {
    if (mass[scenario] > left) continue;
    marks[scenario] = 1;
    left -= mass[scenario];
  }
  return marks;
}

/** Marks the scenarios that fail at `x`. */
export function markFailing(block: ChanceBlock, x: ArrayLike<number>): Uint8Array {
  const evaluator = new Evaluator(block).moveTo(x);
  return new Uint8Array(block.scenarioCount).map((_, scenario) => (evaluator.fails(scenario) ? 1 : 0));
}

/**
 * Spends the whole risk on the scenarios that are worst at `x`, with each row measured in its standard deviations.
 * Scenarios that fail come before any that hold, so a feasible `x` satisfies all that are left.
 */
export function markWorst(block: ChanceBlock, x: ArrayLike<number>): Uint8Array {
  const evaluator = new Evaluator(block).moveTo(x);
  const keys = evaluator.worstExcesses(evaluator.inverseDeviations());
  for (let scenario = 0; scenario < keys.length; scenario++) {
    if (keys[scenario] > 0 && !evaluator.fails(scenario)) keys[scenario] = 0;
  }
  return markLargest(block, keys, block.budget);
}
