/**
 * One step that moves x and the factors together (Jiang and Chen, 2026, problem (11), with the sign of its Taylor term
 * corrected). With Δα and Δg measured from the last iterate (α°, g°), the product α g is at most
 *
 *     f(α, g) = α° g + g° Δα + ¼ (Δα + Δg)².
 *
 * A factor occurs in its own scenario only, so it is minimised out: φ_s(x) = min over α ≥ 1 of max_j f(α, g_sj(x)) is
 * convex, and the step is the CVaR constraint on φ. That is solved by cutting planes in x, with no conic solver.
 */
import { type ChanceBlock, dot, Evaluator, firstIndices, selectLargest, sparsify } from "@chancery/core/internal";
import type { Master, RowGenerator } from "@chancery/scenario-lp/internal";
import { EnvelopeMinimum } from "./envelope.js";

export interface JointStepStart {
  readonly x: Float64Array;
  readonly factors: Float64Array;
  readonly tailMass: number;
  readonly largest: number;
  /** Scenarios that keep the factor 1 and their linear rows. */
  readonly unscaled: Uint8Array;
}

export class JointStep implements RowGenerator {
  readonly tolerant = true;
  private readonly evaluator: Evaluator;
  /** g°, a line per scenario. */
  private readonly origins: Float64Array;
  private readonly excesses: Float64Array;
  private readonly envelope: EnvelopeMinimum;
  private readonly heights: Float64Array;
  private readonly order: Int32Array;
  private reach = 1;

  constructor(
    private readonly master: Master,
    private readonly block: ChanceBlock,
    private readonly start: JointStepStart,
  ) {
    const { rowCount, scenarioCount } = block;
    this.evaluator = new Evaluator(block).moveTo(start.x);
    this.origins = new Float64Array(scenarioCount * rowCount).map((_, at) =>
      this.evaluator.excess(Math.floor(at / rowCount), at % rowCount),
    );
    this.excesses = new Float64Array(rowCount);
    this.envelope = new EnvelopeMinimum(new Float64Array(rowCount), new Float64Array(rowCount));
    this.heights = new Float64Array(scenarioCount);
    this.order = firstIndices(scenarioCount);
  }

  /** The best factors at a point. */
  factorsAt(x: Float64Array): Float64Array {
    this.evaluator.moveTo(x);
    return this.start.factors.map((factor, scenario) => {
      this.measure(scenario);
      return this.start.unscaled[scenario] ? 1 : Math.max(1, factor + this.envelope.step);
    });
  }

  generate(point: Float64Array, isRay: boolean): boolean {
    const { block, heights, order, envelope, start } = this;
    // φ is curved, so a ray is cut off at a point along it, further out each time.
    if (isRay) this.reach *= 4;
    const x = isRay ? start.x.map((value, column) => value + this.reach * point[column]) : point;
    this.evaluator.moveTo(x);
    for (let scenario = 0; scenario < heights.length; scenario++) heights[scenario] = this.measure(scenario);
    const count = Math.min(order.length, selectLargest(order, order.length, heights, block.mass, start.tailMass) + 1);
    const gradient = new Float64Array(this.master.program.variableCount);
    let mean = 0;
    let room = start.tailMass;
    for (const scenario of order.subarray(0, count)) {
      const weight = Math.min(block.mass[scenario], Math.max(0, room)) / start.tailMass;
      room -= block.mass[scenario];
      mean += weight * this.measure(scenario);
      if (start.unscaled[scenario]) this.addRow(gradient, scenario, this.evaluator.worstRow, weight);
      else {
        this.addRow(
          gradient,
          scenario,
          envelope.first,
          weight * (1 - envelope.share) * this.slope(scenario, envelope.first),
        );
        this.addRow(
          gradient,
          scenario,
          envelope.second,
          weight * envelope.share * this.slope(scenario, envelope.second),
        );
      }
    }
    if (mean <= 1e-8 || this.reach > 1e9) return false;
    // Far from the last iterate the square makes the cut huge.
    const scale = 1 / Math.max(1, mean);
    this.master.addRow(sparsify(gradient.map((value) => scale * value)), scale * (dot(gradient, x) - mean), () => {});
    return true;
  }

  /** φ_s at the evaluator's point. */
  private measure(scenario: number): number {
    const { evaluator, envelope, excesses, origins, start } = this;
    if (start.unscaled[scenario]) return evaluator.worstExcess(scenario);
    const factor = start.factors[scenario];
    for (let row = 0; row < excesses.length; row++) {
      const origin = origins[scenario * excesses.length + row];
      excesses[row] = evaluator.excess(scenario, row);
      envelope.slopes[row] = (origin + excesses[row]) / 2;
      envelope.heights[row] = factor * excesses[row] + (excesses[row] - origin) ** 2 / 4;
    }
    envelope.solve(1 - factor, Math.max(0, start.largest - factor));
    return envelope.value;
  }

  /** ∂f/∂g for a row of the scenario that was measured last. */
  private slope(scenario: number, row: number): number {
    const change = this.excesses[row] - this.origins[scenario * this.excesses.length + row];
    return this.start.factors[scenario] + (this.envelope.step + change) / 2;
  }

  private addRow(gradient: Float64Array, scenario: number, row: number, weight: number): void {
    if (weight === 0) return;
    this.block.addFixedPart(gradient, row, weight);
    this.block.addRandomPart(gradient, scenario, row, weight);
  }
}
