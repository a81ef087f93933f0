/**
 * The big-M rows g_sj(x) ≤ M_sj z_P of the subsets, as lazy rows. Of a subset only the most violated scenario of each
 * row is added, so one that another of the subset dominates never enters the model.
 */
import type { Cut, Plugin } from "@chancery/branch-and-cut";
import { Evaluator, rowTolerance } from "@chancery/core/internal";
import { FAILED, type Reduction } from "@chancery/exact/internal";
import type { Subset } from "./partition-of-block.js";

/** Solvers drop smaller coefficients, and a larger M is as valid. */
const LEAST_LIMIT = 1e-7;

export class LazyRows implements Plugin {
  readonly name = "subset rows";
  private readonly evaluators: Evaluator[];

  /** By block: its subsets, and for each scenario the column that lets it fail, or −1. */
  constructor(
    private readonly reduction: Reduction,
    private readonly subsets: readonly (readonly Subset[])[],
    private readonly indicators: readonly Int32Array[],
  ) {
    this.evaluators = reduction.blocks.map(({ block }) => new Evaluator(block));
  }

  enforce(point: Float64Array): readonly Cut[] {
    return this.violatedRows(point, false);
  }

  separate(point: Float64Array): readonly Cut[] {
    return this.violatedRows(point, false);
  }

  enforceRay(ray: Float64Array): readonly Cut[] {
    return this.violatedRows(ray, true);
  }

  private violatedRows(point: Float64Array, isRay: boolean): Cut[] {
    const cuts: Cut[] = [];
    for (const [index, reduced] of this.reduction.blocks.entries()) {
      const { block, fate } = reduced;
      const evaluator = this.evaluators[index].moveTo(point, isRay);
      const columns = this.indicators[index];
      const limitOf = (scenario: number, row: number): number =>
        reduced.isSoft(scenario, row) ? Math.max(LEAST_LIMIT, reduced.limit(scenario, row)) : 0;
      for (const subset of this.subsets[index]) {
        for (let row = 0; row < block.rowCount; row++) {
          let [worst, largest] = [-1, 0];
          for (const scenario of subset) {
            if (fate[scenario] === FAILED) continue;
            let excess = evaluator.excess(scenario, row);
            if (excess <= largest) continue;
            if (columns[scenario] >= 0) excess -= limitOf(scenario, row) * point[columns[scenario]];
            if (excess > largest) [worst, largest] = [scenario, excess];
          }
          if (worst < 0 || largest <= (isRay ? 1e-12 : 1e-3 * rowTolerance(block.rhs(worst, row)))) continue;
          const { indices, values, rhs } = block.inequality(worst, row);
          if (limitOf(worst, row) > 0) {
            indices.push(columns[worst]);
            values.push(-limitOf(worst, row));
          }
          cuts.push({ indices, values, upper: rhs });
        }
      }
    }
    return cuts;
  }
}
