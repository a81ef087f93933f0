import { type ChanceBlock, dot, Evaluator } from "@chancery/core/internal";

/** How the scenarios of a block fare at a point. */
export class Violations {
  readonly fails: Uint8Array;
  /** For a scenario that fails, the distance of the point from its furthest row; otherwise its largest excess, at most 0. */
  readonly depths: Float64Array;

  constructor(block: ChanceBlock, x: ArrayLike<number>) {
    const evaluator = new Evaluator(block).moveTo(x);
    this.fails = new Uint8Array(block.scenarioCount);
    this.depths = block.mass.map((_, scenario) => {
      if (!evaluator.fails(scenario)) return Math.min(0, evaluator.worstExcess(scenario));
      this.fails[scenario] = 1;
      let depth = Number.MIN_VALUE;
      for (let row = 0; row < block.rowCount; row++) {
        if (!evaluator.rowFails(scenario, row)) continue;
        const { values } = block.inequality(scenario, row);
        depth = Math.max(depth, evaluator.excess(scenario, row) / Math.sqrt(dot(values, values)));
      }
      return depth;
    });
  }

  failingCount(scenarios: readonly number[]): number {
    return scenarios.reduce((count, scenario) => count + this.fails[scenario], 0);
  }

  /** Those that fail come first. */
  worstFirst(scenarios: readonly number[]): number[] {
    const { depths } = this;
    return [...scenarios].sort((a, b) => (depths[a] === depths[b] ? a - b : depths[b] - depths[a]));
  }
}
