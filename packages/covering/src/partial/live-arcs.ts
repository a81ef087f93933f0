/** Scenarios of partial covering as live-arc graphs: in each, an entry of the coverage matrix works or does not. */

import type { Cut } from "@chancery/branch-and-cut";
import { type RiskBudget, riskBudget, sparsify } from "@chancery/core/internal";
import { hasBit, setBit, wordsFor } from "../common/bits.js";
import { positions } from "../common/frame.js";
import type { BitTable, PartialCoveringProblem } from "../problem.js";

/** A coin per arc; or in the threshold model at most one arc per item, each with its probability (Kempe et al. 2003). */
export function sampleLiveArcs(
  { coverage, model, items }: PartialCoveringProblem,
  count: number,
  uniform: () => number,
): BitTable {
  const { starts, values } = coverage;
  const words = wordsFor(values.length);
  const bits = new Uint32Array(count * words);
  for (let scenario = 0; scenario < count; scenario++) {
    for (let item = 0; item < items.length; item++) {
      let rest = model === "threshold" ? uniform() : 0;
      for (let arc = starts[item]; arc < starts[item + 1] && rest >= 0; arc++) {
        if (model === "threshold") rest -= values[arc];
        if (model === "threshold" ? rest < 0 : uniform() < values[arc]) setBit(bits, scenario * words, arc);
      }
    }
  }
  return { count, width: values.length, bits };
}

/** The two families of bounds on the number of covered items. */
export type CutFamily = "submodular" | "shared";

export class LiveGraphs {
  readonly masses: RiskBudget;

  constructor(
    readonly problem: PartialCoveringProblem,
    readonly table: BitTable,
  ) {
    this.masses = riskBudget(problem.risk, table.count, table.weights);
  }

  /** Calls `visit` with the sets whose arc to each item is live, in an array that is used again. */
  forEachItem(scenario: number, visit: (sets: readonly number[]) => void): void {
    const { starts, indices } = this.problem.coverage;
    const sets: number[] = [];
    for (let item = 0; item + 1 < starts.length; item++) {
      sets.length = 0;
      for (let arc = starts[item]; arc < starts[item + 1]; arc++)
        if (hasBit(this.table, scenario, arc)) sets.push(indices[arc]);
      if (sets.length > 0) visit(sets);
    }
  }

  covered(scenario: number, x: ArrayLike<number>): number {
    let count = 0;
    this.forEachItem(scenario, (sets) => {
      if (sets.some((set) => x[set] > 0.5)) count++;
    });
    return count;
  }

  accepts(x: ArrayLike<number>): boolean {
    const { mass, budget } = this.masses;
    const failed = positions(this.table.count, (scenario) => this.covered(scenario, x) < this.problem.target);
    return failed.reduce((sum, scenario) => sum + mass[scenario], 0) <= budget;
  }

  /**
   * count ≤ |W| + Σ_i (live items of i outside W)·x_i, for any items W, as `upper` + `values`·x. The submodular cut
   * takes all items that x covers. The shared cut takes only those with two or more live arcs, and dominates it.
   */
  countBound(scenario: number, x: ArrayLike<number>, family: CutFamily): Cut & { readonly upper: number } {
    const gains = new Float64Array(this.problem.sets.costs.length);
    let upper = 0;
    this.forEachItem(scenario, (sets) => {
      const covered = sets.reduce((sum, set) => sum + x[set], 0) >= 1 - 1e-9;
      if (covered && (family === "submodular" || sets.length > 1)) upper++;
      else for (const set of sets) gains[set]++;
    });
    return { ...sparsify(gains), upper };
  }
}
