/**
 * The combinatorial step (Bai, Sun, Sun and Zheng, 2013, (5) to (11)): the nearest y to w such that y_sj ≤ 0 in the
 * kept scenarios and y_sj ≤ M_sj in the dropped ones. Keeping s costs q_s = Σ_j (w_sj)₊² and dropping it costs
 * r_s = Σ_j (w_sj − M_sj)₊², so the set with the largest Σ (q_s − r_s) that fits the risk is dropped.
 */
import type { ChanceBlock } from "@chancery/core/internal";
import { markLargest } from "@chancery/scenario-lp/internal";
import { packKnapsack } from "./knapsack.js";

/** min(w, M) for the entry of a scenario and row, where w > 0. */
export type Cap = (scenario: number, row: number, w: number) => number;

/** Overwrites `w`, a line per scenario, with y, and marks the dropped scenarios. */
export function project(block: ChanceBlock, w: Float64Array, cap: Cap): Uint8Array {
  const { rowCount } = block;
  const gains = new Float64Array(block.scenarioCount);
  for (let at = 0; at < w.length; at++) {
    if (w[at] <= 0) continue;
    const scenario = Math.floor(at / rowCount);
    const capped = cap(scenario, at % rowCount, w[at]);
    gains[scenario] += w[at] ** 2 - (w[at] - capped) ** 2;
    w[at] = capped;
  }
  const dropped = block.uniform
    ? markLargest(block, gains, block.budget)
    : packKnapsack(gains, block.mass, block.budget);
  for (let at = 0; at < w.length; at++) if (w[at] > 0 && !dropped[Math.floor(at / rowCount)]) w[at] = 0;
  return dropped;
}
