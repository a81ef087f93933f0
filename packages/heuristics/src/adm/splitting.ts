import type { SparseVector } from "@chancery/core";
import { type ChanceBlock, Evaluator } from "@chancery/core/internal";
import { project } from "./projection.js";
import type { RowMaxima } from "./row-maxima.js";

/** One block's share of the augmented Lagrangian, Σ λ·(y − g(x)) + (ρ/2) ‖y − g(x)‖², with row j of g scaled. */
export class Splitting {
  /** The scenarios that the last projection dropped. */
  dropped: Uint8Array = new Uint8Array(0);
  private readonly evaluator: Evaluator;
  /** These hold a line per scenario. */
  private readonly values: Float64Array;
  private readonly targets: Float64Array;
  private readonly multipliers: Float64Array;
  /** The largest value seen, which M is at least; and M, once it was needed. */
  private readonly seen: Float64Array;
  private readonly limits: Float64Array;

  constructor(
    readonly block: ChanceBlock,
    private readonly rowScales: Float64Array,
    private readonly maxima: RowMaxima,
    x: Float64Array,
  ) {
    const size = block.scenarioCount * block.rowCount;
    this.evaluator = new Evaluator(block);
    this.values = new Float64Array(size);
    this.targets = new Float64Array(size);
    this.multipliers = new Float64Array(size);
    this.seen = new Float64Array(size);
    this.limits = new Float64Array(size).fill(NaN);
    this.moveTo(x, 0);
  }

  /** The (y, z) step. */
  project(penalty: number): void {
    const { block, values, targets, multipliers, limits } = this;
    for (let at = 0; at < targets.length; at++) targets[at] = values[at] - multipliers[at] / penalty;
    this.dropped = project(block, targets, (scenario, row, w) => {
      const at = scenario * block.rowCount + row;
      if (w <= this.seen[at]) return w;
      if (Number.isNaN(limits[at])) limits[at] = this.rowScales[row] * this.maxima.of(block, scenario, row);
      return Math.min(w, limits[at]);
    });
  }

  /** Adds the gradient at the current x. */
  addGradient(gradient: Float64Array, penalty: number): void {
    const { block, values, targets, multipliers } = this;
    for (let row = 0; row < block.rowCount; row++) {
      let total = 0;
      for (let scenario = 0, at = row; at < values.length; scenario++, at += block.rowCount) {
        const weight = this.rowScales[row] * (penalty * (values[at] - targets[at]) - multipliers[at]);
        if (weight !== 0) block.addRandomPart(gradient, scenario, row, weight);
        total += weight;
      }
      block.addFixedPart(gradient, row, total);
    }
  }

  /** Vectors v with Σ v vᵀ = GᵀG, the curvature per unit of ρ. A row with fixed coefficients gives only one. */
  *curvatureTerms(): Generator<SparseVector> {
    const { block } = this;
    for (let row = 0; row < block.rowCount; row++) {
      const count = block.hasRandomCoefficients(row) ? block.scenarioCount : 1;
      const scale = this.rowScales[row] * Math.sqrt(block.scenarioCount / count);
      for (let scenario = 0; scenario < count; scenario++) {
        const { indices, values } = block.inequality(scenario, row);
        yield { indices, values: values.map((value) => scale * value) };
      }
    }
  }

  /** Takes a new x, and moves λ by `stride` · (y − g). Returns ‖y − g‖² and the squared change in g. */
  moveTo(x: Float64Array, stride: number): { residual: number; movement: number } {
    const { block, values, evaluator } = this;
    let residual = 0;
    let movement = 0;
    evaluator.moveTo(x);
    for (let at = 0; at < values.length; at++) {
      const row = at % block.rowCount;
      const value = this.rowScales[row] * evaluator.excess((at - row) / block.rowCount, row);
      movement += (value - values[at]) ** 2;
      residual += (this.targets[at] - value) ** 2;
      this.multipliers[at] += stride * (this.targets[at] - value);
      this.seen[at] = Math.max(this.seen[at], value);
      values[at] = value;
    }
    return { residual, movement };
  }
}
