/**
 * Adaptive partitioning (Roland, Forel and Vidal, 2024). Scenarios are grouped into subsets that share a binary, which
 * gives a small relaxation. Its optimum is a bound, its point is projected onto the feasible set, and the partition is
 * changed just enough to cut that point off. Each chance constraint has a partition of its own.
 */
import type { LinearProblem, Result } from "@chancery/core";
import { checkChoice, checkOption, costAt, dot, upperQuantile } from "@chancery/core/internal";
import {
  findFirstPoint,
  levelOfBest,
  missingLimit,
  missingLimitError,
  type Reduction,
  reduce,
} from "@chancery/exact/internal";
import {
  enforceEveryScenario,
  hasNoChoice,
  type LinearMethodOptions,
  type LinearRun,
  runLinear,
  ScenarioLp,
  singleScenarioCosts,
} from "@chancery/scenario-lp/internal";
import { type RandomStream, randomStream } from "@chancery/stats";
import { project, solveUpperModel } from "./feasible-points.js";
import { tightenByBound, tightenByPartition } from "./limits.js";
import { cheapestSubset, solveLowerModel } from "./lower-model.js";
import { dealAtRandom, dealByCost, Partition } from "./partition-of-block.js";
import { Refiner } from "./refinement.js";
import { SubsetCosts } from "./subset-costs.js";
import { Violations } from "./violations.js";

const VARIANTS = {
  random: { start: "random", split: "random", merge: false },
  init: { start: "cost", split: "random", merge: false },
  infeas: { start: "cost", split: "violation", merge: true },
  final: { start: "cost", split: "best", merge: true },
} as const;

export interface PartitionSettings {
  /**
   * `random` starts and splits at random. `init` starts from the scenarios' costs. `infeas` also splits by violation and
   * merges. `final`, the default, makes the best splits and merges.
   */
  readonly variant?: "random" | "init" | "infeas" | "final";
  /** The most parts that one split makes; 2 by default. */
  readonly children?: number;
  /**
   * How M is found: as in `bigM`, where `belotti` and `auto` also use the bound each time it moves; or, for `partition`,
   * by a MIP for each row over the first lower model.
   */
  readonly tightening?: "auto" | "box" | "belotti" | "song" | "partition";
  /** Whether the big-M rows enter the lower model only when violated; true by default. */
  readonly lazyRows?: boolean;
  /** Whether each iteration also solves the restriction in which a subset weighs as much as all its scenarios. */
  readonly upperModel?: boolean;
  /** Who solves the lower model: our own tree, or the backend's MIP solver. By default the tree, given warm starts. */
  readonly driver?: "tree" | "mip";
}

export interface PartitionOptions extends LinearMethodOptions, PartitionSettings {}

/** One entry of `details.trace`. Values are in the user's sense and units, and null where there is none. */
export interface PartitionIteration {
  readonly bound: number | null;
  readonly objective: number | null;
  /** In the lower model of this iteration, over all chance constraints. */
  readonly subsets: number;
  /** Made after it. A merge of μ + 1 subsets counts as μ. */
  readonly splits: number;
  readonly merges: number;
}

/**
 * The optimum by a sequence of small relaxations, or at a limit the best point and a bound. `details` holds the `trace`,
 * the totals of `splits` and `merges`, and the `quantileBound`. It needs an M for each row, as `bigM` does.
 */
export function partition(problem: LinearProblem, options: PartitionOptions): Result {
  return runLinear("partition", problem, options, (run) => solvePartition(run, options));
}

/** Runs the method from whatever point and bound the run has. Merged scenarios have unequal masses, so none is merged here. */
export function solvePartition(run: LinearRun, settings: PartitionSettings = {}): void {
  checkSettings(settings);
  if (hasNoChoice(run)) enforceEveryScenario(run);
  else if (!run.finished) new PartitionSearch(run, settings).solve();
}

class PartitionSearch {
  private readonly variant: (typeof VARIANTS)[keyof typeof VARIANTS];
  private readonly random: RandomStream;
  private readonly costs: SubsetCosts;
  private readonly partitions: Partition[] = [];
  private reduction?: Reduction;
  private tightenedAt = -Infinity;

  constructor(
    private readonly run: LinearRun,
    private readonly settings: PartitionSettings,
  ) {
    this.variant = VARIANTS[settings.variant ?? "final"];
    this.random = randomStream(run.seed);
    this.costs = new SubsetCosts(run);
  }

  solve(): void {
    const { run, partitions, settings } = this;
    const lp = new ScenarioLp(run);
    const refiner = new Refiner(run, this.costs, { ...this.variant, children: settings.children ?? 2 }, this.random);
    const trace: PartitionIteration[] = [];
    const totals = { splits: 0, merges: 0 };
    run.enter("first partition");
    if (run.start) project(lp, run.start);
    this.deal();
    run.enter("partition");
    for (let level = -Infinity; !run.finished; ) {
      const subsets = partitions.reduce((sum, { subsets }) => sum + subsets.length, 0);
      const x = this.solveRelaxation();
      if (x && !run.finished) project(lp, x);
      const reduction = settings.upperModel && !run.finished ? this.limits() : undefined;
      if (reduction) solveUpperModel(run, reduction, partitions);
      let change = { splits: 0, merges: 0 };
      for (const part of partitions) {
        if (!x || run.finished || change.splits > 0) break;
        const violations = new Violations(part.block, x);
        if (dot(violations.fails, part.block.mass) <= part.block.budget) continue;
        level = Math.max(level, run.bound, costAt(run.program, x));
        change = refiner.exclude(part, violations, level);
      }
      totals.splits += change.splits;
      totals.merges += change.merges;
      const bound = this.shown(Math.min(run.bound, run.bestCost));
      trace.push({ bound, objective: this.shown(run.bestCost), subsets, ...change });
      Object.assign(run.details, { ...totals, trace: [...trace] });
      if (change.splits === 0) break;
    }
    if (!run.finished) run.notice("The proof is incomplete: a solver's point fails the check on the original data.");
    lp.close();
    this.costs.close();
  }

  private deal(): void {
    const { run } = this;
    let quantile = -Infinity;
    for (const [index, block] of run.program.blocks.entries()) {
      if (block.hard) continue;
      const costs = this.variant.start === "cost" ? singleScenarioCosts(run, block) : undefined;
      if (costs) quantile = Math.max(quantile, upperQuantile(costs, block.mass, block.budget));
      this.partitions.push(
        new Partition(index, block, costs ? dealByCost(block, costs) : dealAtRandom(block, this.random)),
      );
    }
    run.details.quantileBound = this.shown(quantile);
    run.raiseBound(quantile);
  }

  private solveRelaxation(): Float64Array | undefined {
    const { run, partitions } = this;
    if (partitions.length === 1 && partitions[0].needsJustOne) {
      const x = cheapestSubset(run, partitions[0], this.costs);
      if (x !== "unbounded") return x;
    }
    const reduction = this.limits();
    const { lazyRows = true, driver = run.backend.capabilities.warmStart ? "tree" : "mip" } = this.settings;
    return reduction && solveLowerModel(run, reduction, partitions, { lazyRows, driver });
  }

  /** M is derived when a model first needs it. Nothing is returned once the run is finished. */
  private limits(): Reduction | undefined {
    const { run } = this;
    const { tightening = "auto" } = this.settings;
    if (!this.reduction) {
      // An M may exist only below the cost of a known point.
      if (!run.best) findFirstPoint(run);
      this.reduction = reduce(run, tightening === "partition" ? "box" : tightening, levelOfBest(run));
      if (this.reduction.empty) run.raiseBound(this.reduction.level);
      if (run.finished || this.reduction.empty) return undefined;
      const missing = missingLimit(this.reduction);
      if (missing) throw missingLimitError(missing);
      if (tightening === "partition") tightenByPartition(run, this.reduction, this.partitions);
    }
    if ((tightening === "auto" || tightening === "belotti") && run.bound > this.tightenedAt) {
      this.tightenedAt = run.bound;
      tightenByBound(run, this.reduction);
    }
    return run.finished ? undefined : this.reduction;
  }

  private shown(cost: number): number | null {
    return Number.isFinite(cost) ? this.run.objectiveOf(cost) : null;
  }
}

function checkSettings({ variant, children, tightening, lazyRows, upperModel, driver }: PartitionSettings): void {
  checkChoice("variant", variant, Object.keys(VARIANTS));
  checkOption("children", children, (value) => Number.isInteger(value) && value >= 2, "a whole number, at least 2");
  checkChoice("tightening", tightening, ["auto", "box", "belotti", "song", "partition"]);
  checkChoice("lazyRows", lazyRows, [true, false]);
  checkChoice("upperModel", upperModel, [true, false]);
  checkChoice("driver", driver, ["tree", "mip"]);
}
