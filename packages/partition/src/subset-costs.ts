/** ρ: the least cost with all scenarios of a subset enforced. Every point that turns up is offered to the run. */
import { Subsystems } from "@chancery/exact/internal";
import { type LinearRun, lowerBoundOf } from "@chancery/scenario-lp/internal";
import type { Subset } from "./partition-of-block.js";

export interface SubsetCost {
  /** A lower bound that is ρ itself unless time ran out or a cutoff was reached. It may be infinite either way. */
  readonly cost: number;
  readonly x?: Float64Array;
  /** The scenarios that alone give the same cost. */
  readonly support: readonly number[];
}

export class SubsetCosts {
  private readonly subsystems: Subsystems;
  private readonly relaxedCosts = new WeakMap<Subset, SubsetCost>();
  private readonly trueCosts = new WeakMap<Subset, SubsetCost>();

  constructor(private readonly run: LinearRun) {
    this.subsystems = new Subsystems(run);
  }

  /** With integrality ignored. */
  relaxed(index: number, subset: Subset): SubsetCost {
    const known = this.relaxedCosts.get(subset) ?? this.solve(index, subset, true);
    this.relaxedCosts.set(subset, known);
    return known;
  }

  /** ρ and its point if it is below the cutoff, and otherwise a bound of at least the cutoff. */
  below(index: number, subset: Subset, cutoff: number): SubsetCost {
    const known = this.trueCosts.get(subset);
    if (known && (known.x || known.cost >= cutoff)) return known;
    const relaxed = this.relaxed(index, subset);
    if (!this.run.program.hasIntegers || relaxed.cost >= cutoff) return relaxed;
    const found = this.solve(index, subset, false, cutoff);
    this.trueCosts.set(subset, found);
    return found.cost >= relaxed.cost || found.x ? found : { ...found, cost: relaxed.cost };
  }

  /** The best bound on ρ that is at hand or takes an LP. */
  estimate(index: number, subset: Subset): number {
    return Math.max(this.relaxed(index, subset).cost, this.trueCosts.get(subset)?.cost ?? -Infinity);
  }

  close(): void {
    this.subsystems.close();
  }

  private solve(index: number, subset: Subset, relax: boolean, cutoff = Infinity): SubsetCost {
    const { numbering } = this.subsystems;
    const { solution, support } = this.subsystems.solve(numbering.rowsOf(index, subset), { relax, cutoff, gap: 0 });
    const x = solution.status === "optimal" ? solution.x : undefined;
    if (x) this.run.offer(x);
    const scenarios = new Set(support.map((row) => numbering.scenarioOf(row, index)));
    return { cost: lowerBoundOf(solution, cutoff), x, support: [...scenarios] };
  }
}
