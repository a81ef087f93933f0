/**
 * The tail loss by cutting planes in the space of x (Künzi-Bay and Mayer, 2006): the loss is a maximum of weighted
 * sums of rows, and each round adds the sum that attains it. When the shape changes the old cuts lapse, but the points
 * of those that were binding are good places to cut again.
 */
import { sparsify } from "@chancery/core/internal";
import type { Master, MasterRow } from "@chancery/scenario-lp/internal";
import type { Tail } from "./tail.js";
import type { TailWriter } from "./tail-bound.js";

export class TailCuts implements TailWriter {
  /** Each cut, with the point at which it was made unless that was a ray. */
  private readonly cuts = new Map<MasterRow, Float64Array | undefined>();
  private readonly dense: Float64Array;
  private readonly rowWeights: Float64Array;

  constructor(
    private readonly master: Master,
    private readonly tail: Tail,
    private readonly lossColumn: number,
  ) {
    this.dense = new Float64Array(master.program.variableCount);
    this.rowWeights = new Float64Array(tail.block.rowCount);
  }

  write(point: Float64Array, isRay: boolean): boolean {
    const { block, scenarios, rows, weights, termCount } = this.tail;
    const dense = this.dense.fill(0);
    const rowWeights = this.rowWeights.fill(0);
    let rhs = 0;
    for (let i = 0; i < termCount; i++) {
      const scenario = scenarios[i];
      const row = rows[scenario];
      block.addRandomPart(dense, scenario, row, weights[i]);
      rowWeights[row] += weights[i];
      rhs += weights[i] * block.rhs(scenario, row);
    }
    rowWeights.forEach((weight, row) => {
      if (weight !== 0) block.addFixedPart(dense, row, weight);
    });
    const terms = sparsify(dense);
    terms.indices.push(this.lossColumn);
    terms.values.push(-1);
    const cut: MasterRow = this.master.addRow(terms, rhs, () => this.cuts.delete(cut));
    this.cuts.set(cut, isRay ? undefined : point);
    return true;
  }

  reshape(hint?: Float64Array): void {
    const old = [...this.cuts];
    const points = old.flatMap(([cut, point]) => (point && cut.idle === 0 ? [point] : []));
    this.cuts.clear();
    for (const [cut] of old) this.master.retire(cut);
    if (!hint) return;
    this.write(hint, false);
    for (const point of points) {
      this.tail.measureWatched(point);
      this.write(point, false);
    }
  }
}
