/**
 * A partition of a chance constraint's scenarios. A subset fails when any of its scenarios does, and then takes only its
 * least mass from the risk. So every feasible point keeps the risk of the subsets too, and splitting tightens that.
 */
import { type ChanceBlock, descendingOrder, Evaluator, firstIndices } from "@chancery/core/internal";
import type { Grouping } from "@chancery/exact/internal";
import type { RandomStream } from "@chancery/stats";

/** Scenarios in rising order. A subset never changes, so what is known about it can be kept by its identity. */
export type Subset = readonly number[];

export class Partition {
  constructor(
    /** The block's place in the program. */
    readonly index: number,
    readonly block: ChanceBlock,
    public subsets: Subset[],
  ) {}

  leastMass(subset: Subset): number {
    return subset.reduce((least, scenario) => Math.min(least, this.block.mass[scenario]), Infinity);
  }

  /** Whether any one subset that holds is enough, and some subset must. With equal masses there are k + 1 of them. */
  get needsJustOne(): boolean {
    const masses = this.subsets.map((subset) => this.leastMass(subset));
    const total = masses.reduce((sum, mass) => sum + mass, 0);
    return total > this.block.budget && masses.every((mass) => total - mass <= this.block.budget);
  }

  /** What the subsets with a marked scenario take from the risk. */
  failedMass(fails: Uint8Array): number {
    return this.subsets.reduce((sum, subset) => (failsIn(subset, fails) ? sum + this.leastMass(subset) : sum), 0);
  }

  /** Whether the point is feasible for the subsets, as counted from the point and not from any indicator. */
  admits(x: ArrayLike<number>): boolean {
    const evaluator = new Evaluator(this.block).moveTo(x);
    const failed = this.subsets.filter((subset) => subset.some((scenario) => evaluator.fails(scenario)));
    return failed.reduce((sum, subset) => sum + this.leastMass(subset), 0) <= this.block.budget;
  }

  replace(old: readonly Subset[], by: readonly Subset[]): void {
    const gone = new Set(old);
    this.subsets = [...this.subsets.filter((subset) => !gone.has(subset)), ...by];
  }

  /** With the least masses the model is a relaxation, and with the total ones a restriction. */
  grouping(masses: "least" | "total" = "least"): Grouping {
    const groupOf = new Int32Array(this.block.scenarioCount);
    for (const [group, subset] of this.subsets.entries()) for (const scenario of subset) groupOf[scenario] = group;
    const total = (subset: Subset): number => subset.reduce((sum, scenario) => sum + this.block.mass[scenario], 0);
    return {
      groupOf,
      mass: this.subsets.map((subset) => (masses === "least" ? this.leastMass(subset) : total(subset))),
    };
  }
}

export function failsIn(subset: Subset, fails: Uint8Array): boolean {
  return subset.some((scenario) => fails[scenario] === 1);
}

export function subsetOf(scenarios: Iterable<number>): Subset {
  return [...scenarios].sort((a, b) => a - b);
}

/**
 * The dearest scenarios, to just beyond the mass that may fail, each open a subset, and the rest are dealt to these in
 * turn. A scenario passes over a subset that it would make lighter; those that fit none form one more. The bound is
 * therefore never below the quantile of the costs.
 */
export function dealByCost(block: ChanceBlock, costs: Float64Array): Subset[] {
  return deal(block, descendingOrder(costs));
}

export function dealAtRandom(block: ChanceBlock, random: RandomStream): Subset[] {
  const order = firstIndices(block.scenarioCount);
  random.shuffle(order);
  return deal(block, order);
}

function deal({ mass, budget }: ChanceBlock, order: Int32Array): Subset[] {
  const subsets: number[][] = [];
  const light: number[] = [];
  let [opened, lightest, turn] = [0, Infinity, 0];
  for (const scenario of order) {
    if (mass[scenario] === 0) continue;
    if (opened <= budget) {
      subsets.push([scenario]);
      opened += mass[scenario];
      lightest = Math.min(lightest, mass[scenario]);
    } else if (mass[scenario] < lightest) light.push(scenario);
    else {
      while (mass[subsets[turn % subsets.length][0]] > mass[scenario]) turn++;
      subsets[turn++ % subsets.length].push(scenario);
    }
  }
  return [...subsets, ...(light.length > 0 ? [light] : [])].map(subsetOf);
}
