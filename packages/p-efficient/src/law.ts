import { type ChanceBlock, firstIndices } from "@chancery/core/internal";
import { bundleScenarios, quantileRhs } from "@chancery/scenario-lp/internal";

/**
 * A block with random right-hand sides as a law of demands: row j reads −a_j·x ≥ ξ_j with ξ_j = −b_j. A point v is
 * sufficient when the outcomes that exceed it somewhere may fail, and p-efficient when no other sufficient one is below.
 */
export class DemandLaw {
  readonly outcomes: ChanceBlock;
  /** For each coordinate the values that a p-efficient point can take, rising from its marginal quantile. */
  readonly levels: Float64Array[];

  constructor(
    readonly block: ChanceBlock,
    bundled = true,
  ) {
    this.outcomes = bundled ? bundleScenarios(block) : block;
    this.levels = Array.from({ length: block.rowCount }, (_, row) => {
      const quantile = 0 - quantileRhs(block, row);
      const demands = this.outcomes.mass.map((mass, outcome) => (mass > 0 ? this.demand(outcome, row) : quantile));
      return Float64Array.from(new Set(demands.map((demand) => Math.max(quantile, demand)))).sort();
    });
  }

  get quantiles(): Float64Array {
    return Float64Array.from(this.levels, (levels) => levels[0]);
  }

  demand(outcome: number, row: number): number {
    return 0 - this.outcomes.rhs(outcome, row);
  }

  /** The outcomes that exceed the point somewhere. */
  exceeding(point: Float64Array): Int32Array {
    return firstIndices(this.outcomes.scenarioCount).filter((outcome) =>
      point.some((value, row) => this.demand(outcome, row) > value),
    );
  }

  suffices(point: Float64Array): boolean {
    const { mass, budget } = this.outcomes;
    return this.exceeding(point).reduce((sum, outcome) => sum + mass[outcome], 0) <= budget;
  }

  /** A solver's point on the highest levels that it reaches, give or take its tolerance. */
  snap(values: ArrayLike<number>): Float64Array {
    return Float64Array.from(this.levels, (levels, row) => {
      const slack = (level: number): number =>
        Math.min(1e-6 * Math.max(1, Math.abs(levels[level])), (levels[level] - levels[level - 1]) / 2);
      return levels[levels.findLastIndex((value, level) => level === 0 || value - slack(level) <= values[row])];
    });
  }

  /** A p-efficient point at or below a sufficient one: each coordinate in turn is lowered as far as it goes. */
  lower(sufficient: Float64Array): Float64Array {
    const point = sufficient.slice();
    this.levels.forEach((levels, row) => {
      for (let level = levels.indexOf(point[row]); level > 0; level--) {
        point[row] = levels[level - 1];
        if (this.suffices(point)) continue;
        point[row] = levels[level];
        break;
      }
    });
    return point;
  }
}
