/**
 * Cuts a point off by changing the partition. Subsets are split, with a failing scenario in each child, until the failing
 * ones exceed the risk; with equal masses that takes μ = k + 1 − (failing subsets) new ones, and no fewer would do.
 *
 * If every child then costs more than the level, no point up to the level satisfies any of them. Joining μ + 1 subsets
 * then restores the size of the partition and lets no such point back in, so the search cannot cycle.
 */
import type { LinearRun } from "@chancery/scenario-lp/internal";
import type { RandomStream } from "@chancery/stats";
import { bestSplit, dealInTurn, type Split } from "./best-split.js";
import { failsIn, type Partition, type Subset, subsetOf } from "./partition-of-block.js";
import type { SubsetCosts } from "./subset-costs.js";
import type { Violations } from "./violations.js";

/** The LPs for the best split of one subset. That settles subsets of up to about a dozen scenarios. */
const SPLIT_SOLVES = 100;

export interface RefinementRules {
  readonly split: "random" | "violation" | "best";
  readonly merge: boolean;
  /** The most children of one split. */
  readonly children: number;
}

export class Refiner {
  /** By subset, its last best split, with the failing scenarios and the number of children that it was made for. */
  private readonly plans = new WeakMap<Subset, { readonly key: string; readonly split: Split }>();

  constructor(
    private readonly run: LinearRun,
    private readonly costs: SubsetCosts,
    private readonly rules: RefinementRules,
    private readonly random: RandomStream,
  ) {}

  /** No point that was cut off so far, this one included, may cost more than `level`. */
  exclude(partition: Partition, violations: Violations, level: number): { splits: number; merges: number } {
    const { block, index } = partition;
    const above = level + 1e-7 * Math.max(1, Math.abs(level));
    const before = new Set(partition.subsets);
    let splits = 0;
    while (!this.run.clock.expired()) {
      const room = block.budget - partition.failedMass(violations.fails);
      if (room < 0) break;
      const most = Math.min(this.rules.children, block.uniform ? room + 2 : Infinity);
      const choice = this.choose(partition, violations, most, above) ?? shedLightScenarios(partition, violations);
      if (!choice) break;
      partition.replace([choice.subset], choice.children);
      splits++;
    }
    const mayMerge = this.rules.merge && block.uniform && splits > 0 && !this.run.clock.expired();
    const isDear = (subset: Subset): boolean => this.costs.below(index, subset, above).cost >= above;
    if (!mayMerge || !partition.subsets.every((subset) => before.has(subset) || isDear(subset)))
      return { splits, merges: 0 };
    return { splits, merges: this.merge(partition, violations, before.size) };
  }

  private choose(partition: Partition, violations: Violations, most: number, above: number): Choice | undefined {
    const candidates = partition.subsets.filter((subset) => violations.failingCount(subset) > 1);
    if (candidates.length === 0) return undefined;
    const childCount = (subset: Subset): number => Math.min(most, violations.failingCount(subset));
    if (this.rules.split === "random") {
      const subset = candidates[this.random.integer(0, candidates.length - 1)];
      const shuffled = [...subset];
      this.random.shuffle(shuffled);
      shuffled.sort((a, b) => violations.fails[b] - violations.fails[a]);
      return { subset, children: dealInTurn(shuffled, childCount(subset)) };
    }
    if (this.rules.split === "violation") {
      const [worst] = violations.worstFirst(candidates.flat());
      const [subset] = candidates.filter((candidate) => candidate.includes(worst));
      return { subset, children: dealInTurn(violations.worstFirst(subset), childCount(subset)) };
    }
    const plans = candidates.map((subset) => ({
      subset,
      ...this.plan(partition, subset, violations, childCount(subset)),
    }));
    // The cheapest split that allows a merge saves the dearer ones for later, when the level is higher.
    const merging = plans.filter(({ cost }) => cost >= above);
    if (merging.length > 0) return merging.reduce((first, second) => (second.cost < first.cost ? second : first));
    return plans.reduce((first, second) => (second.cost > first.cost ? second : first));
  }

  private plan({ index }: Partition, subset: Subset, violations: Violations, childCount: number): Split {
    const failing = subset.filter((scenario) => violations.fails[scenario]);
    const key = `${childCount}:${failing}`;
    const known = this.plans.get(subset);
    if (known?.key === key) return known.split;
    const costOf = (scenarios: Subset): ReturnType<SubsetCosts["relaxed"]> => this.costs.relaxed(index, scenarios);
    const split = bestSplit(violations.worstFirst(subset), failing.length, childCount, costOf, SPLIT_SOLVES);
    this.plans.set(subset, { key, split });
    return split;
  }

  /** Joins the dearest subsets that hold; if there are only μ of those, also the dearest that fails. Returns μ. */
  private merge(partition: Partition, { fails }: Violations, size: number): number {
    const excess = partition.subsets.length - size;
    const dearestFirst = (subsets: Subset[]): Subset[] =>
      subsets
        .map((subset) => ({ subset, cost: this.costs.estimate(partition.index, subset) }))
        .sort((a, b) => (a.cost === b.cost ? 0 : b.cost - a.cost))
        .map(({ subset }) => subset);
    const joined = dearestFirst(partition.subsets.filter((subset) => !failsIn(subset, fails))).slice(0, excess + 1);
    if (joined.length < excess) return 0;
    if (joined.length === excess)
      joined.push(dearestFirst(partition.subsets.filter((subset) => failsIn(subset, fails)))[0]);
    partition.replace(joined, [subsetOf(joined.flat())]);
    return excess;
  }
}

interface Choice {
  readonly subset: Subset;
  readonly children: readonly Subset[];
}

/** With unequal masses a subset can hide its one failing scenario behind lighter ones. This frees the most mass. */
function shedLightScenarios(partition: Partition, { fails }: Violations): Choice | undefined {
  const { mass } = partition.block;
  let choice: Choice | undefined;
  let largestGain = 0;
  for (const subset of partition.subsets) {
    const failing = subset.find((scenario) => fails[scenario]);
    if (failing === undefined || mass[failing] - partition.leastMass(subset) <= largestGain) continue;
    largestGain = mass[failing] - partition.leastMass(subset);
    const children = [subset.filter((s) => mass[s] >= mass[failing]), subset.filter((s) => mass[s] < mass[failing])];
    choice = { subset, children };
  }
  return choice;
}
