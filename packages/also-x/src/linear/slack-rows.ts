import { type ChanceBlock, Evaluator, rowTolerance } from "@chancery/core/internal";
import type { Master, RowGenerator } from "@chancery/scenario-lp/internal";

/** The rows g_sj(x) ≤ unit_sj · v_s, each added once it is violated. The slack v_s is column `firstSlack` + s. */
export class SlackRows implements RowGenerator {
  private readonly evaluator: Evaluator;
  private readonly written = new Set<number>();

  constructor(
    private readonly master: Master,
    private readonly block: ChanceBlock,
    private readonly firstSlack: number,
    private readonly unitOf: (scenario: number, row: number) => number,
  ) {
    this.evaluator = new Evaluator(block);
  }

  generate(point: Float64Array, isRay: boolean): boolean {
    const { block, evaluator, written } = this;
    const before = written.size;
    evaluator.moveTo(point, isRay);
    for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
      if (block.mass[scenario] === 0) continue;
      const slack = point[this.firstSlack + scenario] ?? 0;
      let worstRow = -1;
      let worst = 0;
      for (let row = 0; row < block.rowCount; row++) {
        if (written.has(scenario * block.rowCount + row)) continue;
        const excess = evaluator.excess(scenario, row) - this.unitOf(scenario, row) * slack;
        if (excess > worst && excess > 1e-3 * rowTolerance(block.rhs(scenario, row))) [worst, worstRow] = [excess, row];
      }
      if (worstRow >= 0) this.write(scenario, worstRow);
    }
    return written.size > before;
  }

  private write(scenario: number, row: number): void {
    const { indices, values, rhs } = this.block.inequality(scenario, row);
    indices.push(this.firstSlack + scenario);
    values.push(-this.unitOf(scenario, row));
    this.master.addRow({ indices, values }, rhs);
    this.written.add(scenario * this.block.rowCount + row);
  }
}
