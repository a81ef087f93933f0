import type { ChanceBlock } from "@chancery/core/internal";
import { type LinearRun, Master } from "@chancery/scenario-lp/internal";

/** M_sj = max(0, the largest g_sj over the bounds and fixed rows), on demand: in closed form on a box, or by an LP. */
export class RowMaxima {
  private master?: Master;

  constructor(private readonly run: LinearRun) {}

  of(block: ChanceBlock, scenario: number, row: number): number {
    const { lower, upper, fixedRows, variableCount } = this.run.program;
    const { indices, values, rhs } = block.inequality(scenario, row);
    if (fixedRows.names.length === 0) {
      const largest = values.reduce((sum, value, k) => sum + value * (value > 0 ? upper : lower)[indices[k]], 0);
      return Math.max(0, largest - rhs);
    }
    this.master ??= new Master(this.run, { ...this.run.program, quadratic: undefined, cones: [] });
    const costs = new Float64Array(variableCount);
    indices.forEach((column, k) => {
      costs[column] = -values[k];
    });
    this.master.model.setCosts(costs);
    const solution = this.master.solve([]);
    return solution.status === "optimal" ? Math.max(0, -solution.objective - rhs) : Infinity;
  }
}
