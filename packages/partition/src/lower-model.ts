/** The relaxation with one binary per subset, whose optimum bounds the problem's. */
import { costStep, type Keeper, Search } from "@chancery/branch-and-cut";
import type { Limit } from "@chancery/core";
import { closingBound, costAt, Evaluator, firstIndices } from "@chancery/core/internal";
import { BigMModel, type ModelSink, openReduced, type Reduction } from "@chancery/exact/internal";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { LazyRows } from "./lazy-rows.js";
import { groupings } from "./limits.js";
import type { Partition } from "./partition-of-block.js";
import type { SubsetCosts } from "./subset-costs.js";

export interface ModelRules {
  readonly lazyRows: boolean;
  readonly driver: "tree" | "mip";
}

/**
 * Where one subset is enough, the optimum is the least ρ and needs no model. Raises the run's bound to it, and returns
 * its point unless that no longer matters; `"unbounded"` if it has none.
 */
export function cheapestSubset(
  run: LinearRun,
  { index, subsets }: Partition,
  costs: SubsetCosts,
): Float64Array | "unbounded" | undefined {
  const ranked = subsets
    .map((subset) => ({ subset, estimate: costs.estimate(index, subset) }))
    .sort((a, b) => (a.estimate === b.estimate ? 0 : a.estimate - b.estimate));
  let least = Infinity;
  let point: Float64Array | undefined;
  for (const { subset, estimate } of ranked) {
    run.raiseBound(Math.min(least, estimate));
    if (run.finished) return undefined;
    if (estimate >= least || least <= run.bound) break;
    const { cost, x } = costs.below(index, subset, Math.min(least, run.bestCost));
    if (cost < least) [least, point] = [cost, x];
  }
  if (run.clock.expired()) return undefined;
  run.raiseBound(least);
  return least === -Infinity ? "unbounded" : point;
}

/**
 * Solves the model below the run's cutoff, and raises the run's bound as it goes. Returns its optimum, or any point of
 * it if it is unbounded. Every soft row of the reduction must have an M.
 */
export function solveLowerModel(
  run: LinearRun,
  reduction: Reduction,
  partitions: readonly Partition[],
  { lazyRows, driver }: ModelRules,
): Float64Array | undefined {
  const { program } = reduction;
  const { master, sink: plain } = openReduced(run, reduction);
  const { model } = master;
  const integer = [...program.integer];
  const columns = { cost: [...program.cost], lower: [...reduction.lower], upper: [...reduction.upper], integer };
  const sink: ModelSink = {
    addRow: plain.addRow,
    addVariable(name, lower, upper, whole = false) {
      columns.cost.push(0);
      columns.lower.push(lower);
      columns.upper.push(upper);
      integer.push(Number(whole));
      return plain.addVariable(name, lower, upper, whole);
    },
  };
  const byBlock = program.blocks.map((_, index) => partitions.find((partition) => partition.index === index));
  const groups = groupings(reduction, partitions, "least");
  const { indicators } = new BigMModel(reduction, sink, { groups, lazy: lazyRows, shouldStop: () => run.finished });
  const subsets = program.blocks.map(
    (block, index) => byBlock[index]?.subsets ?? [[...firstIndices(block.scenarioCount)]],
  );
  const keeper = new LowerKeeper(run, partitions, reduction.level);
  // Whole variables go first: once they are fixed, so are the subsets that fail.
  const priority = integer.map((_, column) => Number(column < program.variableCount));
  const objectiveStep = program.quadratic ? 0 : costStep(program);
  if (!run.finished) {
    const outcome = new Search(
      {
        model,
        columns: { ...columns, priority },
        plugins: [new LazyRows(reduction, subsets, indicators)],
        objectiveStep,
      },
      { keeper, clock: run.clock, driver },
    ).run();
    if (outcome.status === "unbounded" && run.best) run.proveUnbounded();
    if (outcome.status === "unresolved") run.notice(outcome.reason);
  }
  master.close();
  return keeper.x;
}

/** Keeps the model's best point, and passes its points and bounds on to the run. */
class LowerKeeper implements Keeper {
  x?: Float64Array;
  private cost = Infinity;

  constructor(
    private readonly run: LinearRun,
    private readonly partitions: readonly Partition[],
    private readonly level: number,
  ) {}

  get bestCost(): number {
    return Math.min(this.cost, this.run.bestCost);
  }

  get cutoff(): number {
    return Math.min(this.x ? closingBound(this.cost, 0) : Infinity, this.run.cutoff);
  }

  /** A point at the run's bound cannot be bettered. */
  get finished(): boolean {
    return this.run.finished || this.cutoff <= this.run.bound;
  }

  offer(point: ArrayLike<number>): boolean {
    const { run } = this;
    const x = Float64Array.from({ length: run.program.variableCount }, (_, column) => point[column]);
    const cost = costAt(run.program, x);
    if (run.offer(x)) return true;
    if (!(cost < this.bestCost) || !this.partitions.every((partition) => partition.admits(x))) return false;
    // A point that keeps every risk and still was turned down breaks a row that no split can mend.
    if (this.partitions.every(({ block }) => new Evaluator(block).moveTo(x).failedMass() <= block.budget)) return false;
    this.x = x;
    this.cost = cost;
    return true;
  }

  raiseBound(bound: number): void {
    this.run.raiseBound(Math.min(bound, this.level));
  }

  stopAt(limit: Limit): void {
    this.run.stopAt(limit);
  }
}
