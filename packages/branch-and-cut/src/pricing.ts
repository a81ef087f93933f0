/**
 * Column generation. An infeasible LP is priced with a Farkas ray y: only a column a with yᵀa > 0 can mend it. Where
 * the solver has no ray, the duals of the LP that minimises the rows' total violation are one.
 */
import type { OptimalSolution } from "@chancery/lp";
import type { PricedColumn, Prices } from "./plugin.js";
import type { PluginHost } from "./plugin-host.js";
import type { Workspace } from "./workspace.js";

export type PricingResult = "added" | "complete" | "incomplete";

export class Pricing {
  private readonly hosts: readonly PluginHost[];
  /** Columns that are empty and fixed at 0, except while they measure a row's violation. */
  private readonly artificials: number[] = [];

  constructor(
    private readonly workspace: Workspace,
    hosts: readonly PluginHost[],
  ) {
    this.hosts = hosts.filter((host) => host.plugin.price);
  }

  priceOptimum({ rowDuals, objective }: OptimalSolution): PricingResult {
    return this.hosts.length === 0 ? "complete" : this.price(rowDuals, objective);
  }

  priceInfeasible(farkas: Float64Array | undefined): PricingResult {
    if (this.hosts.length === 0) return "complete";
    const ray = farkas ?? this.leastViolationDuals();
    if (!ray) return "incomplete";
    // Pricers compare reduced costs with a fixed tolerance, and a ray has no scale of its own.
    const largest = ray.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const scaled = ray.map((value) => value / largest);
    return largest > 0 ? this.price(scaled, Infinity) : "incomplete";
  }

  private price(duals: Float64Array, objective: number): PricingResult {
    const { relaxation, counters } = this.workspace;
    const before = counters.pricedColumns;
    const prices: Prices = {
      costWeight: objective < Infinity ? 1 : 0,
      objective,
      rowDuals: duals.subarray(0, relaxation.baseRowCount),
      cuts: relaxation.rows
        .filter(({ tag, position, freed }) => tag !== undefined && !freed && duals[position] !== 0)
        .map(({ tag, position }) => ({ tag, dual: duals[position] })),
      addColumn: (column: PricedColumn): number => {
        counters.pricedColumns++;
        const entries = { indices: Array.from(column.entries.indices), values: Array.from(column.entries.values) };
        return relaxation.addColumn({ ...column, entries, coefficient: column.coefficient?.bind(column) });
      },
    };
    let result: PricingResult = "complete";
    for (const host of this.hosts) {
      if (host.plugin.price?.(prices, host.call()) !== "complete") result = "incomplete";
      if (counters.pricedColumns > before) return "added";
    }
    return result;
  }

  private leastViolationDuals(): Float64Array | undefined {
    const { relaxation } = this.workspace;
    const { model } = relaxation;
    const needed = 2 * model.rowCount;
    while (this.artificials.length < needed) {
      this.artificials.push(relaxation.addColumn({ cost: 0, upper: 0, entries: { indices: [], values: [] } }));
    }
    relaxation.write();
    const used = this.artificials.slice(0, needed);
    const costs = new Float64Array(model.columnCount);
    used.forEach((column, k) => {
      costs[column] = 1;
      model.setCoefficient(k >> 1, column, k % 2 ? -1 : 1);
      model.setColumnBounds(column, 0, Infinity);
    });
    model.setCosts(costs);
    const answer = relaxation.solveLp(Infinity);
    used.forEach((column, k) => {
      model.setCoefficient(k >> 1, column, 0);
      model.setColumnBounds(column, 0, 0);
    });
    model.setCosts(relaxation.cost);
    return answer.status === "optimal" && answer.objective > 0 ? answer.rowDuals : undefined;
  }
}
