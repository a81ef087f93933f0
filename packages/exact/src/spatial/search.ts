/**
 * The search in the space of x, for problems with few variables and any number of scenarios.
 *
 * Cells shrink fastest under a low level, so a bound well below the best cost is much cheaper to prove as a level of its
 * own than as the weakest open node of one tree. The search therefore refutes a rising sequence of levels, each chosen
 * to take a few times the work of the last (iterative deepening; Korf, 1985), and ends at the run's cutoff.
 */
import { type Outcome, Search } from "@chancery/branch-and-cut";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { partKeeper } from "../part-keeper.js";
import { Rounding } from "../rounding.js";
import type { Reduction } from "../tightening/reduction.js";
import { referencePoint } from "../tightening/tighten.js";
import { CellPlugin } from "./cell-plugin.js";
import type { Cell } from "./region.js";
import { Shrinker } from "./shrinker.js";

/** The work of a first attempt at the whole proof, which settles small problems. */
const FIRST_WORK = 4e7;
/** The work that each level is meant to take, over that of the last. */
const GROWTH = 4;
/** Nodes between two tries of the rounding heuristic, at least. */
const ROUNDING_PAUSE = 3;
/** Bytes of open nodes, and what the tree counts for one without its cell. */
const MEMORY = 2 ** 28;
const NODE_BYTES = 2000;

/** The reduction must fit `DenseRows` and have a finite box. It stops after about `work` multiplications. */
export function searchSpace(run: LinearRun, reduction: Reduction, work = Infinity): void {
  if (reduction.empty) run.raiseBound(reduction.level);
  if (run.finished || reduction.empty) return;
  const search = new LevelSearch(run, reduction, work);
  search.deepen();
  search.close();
}

class LevelSearch {
  private readonly shrinker: Shrinker;
  private readonly rounding: Rounding;
  private root: Cell;
  private nodes = 0;

  constructor(
    private readonly run: LinearRun,
    private readonly reduction: Reduction,
    private readonly workLimit: number,
  ) {
    this.shrinker = new Shrinker(reduction, referencePoint(run, reduction), () => run.clock.expired());
    this.root = this.shrinker.region.root;
    this.rounding = new Rounding(run, ROUNDING_PAUSE);
  }

  deepen(): void {
    const { run } = this;
    const { region } = this.shrinker;
    run.enter("tightening");
    const level = this.ceiling;
    if (!this.shrinker.shrink(this.root, level, (bound) => run.raiseBound(bound))) run.raiseBound(level);
    if (this.over || run.bound >= level) return;
    this.root = region.save();
    run.enter("search");
    if (region.work < FIRST_WORK / 4 && this.refute(Infinity, FIRST_WORK).status !== "paused") return;
    let step = (this.ceiling - run.bound) / 2;
    for (let last = Infinity; !this.over; ) {
      const before = region.work;
      const next = run.bound + 1.5 * step < this.ceiling ? run.bound + step : Infinity;
      if (this.refute(next).status !== "closed" || next === Infinity) return;
      const work = Math.max(region.work - before, FIRST_WORK / 4);
      if (last === Infinity) step /= 4;
      else step *= Math.min(2, Math.max(0.5, Math.log(GROWTH) / Math.log(Math.max(1.01, work / last))));
      last = work;
    }
  }

  close(): void {
    this.run.details.nodes = this.nodes;
    this.run.details.work = Math.round(this.shrinker.region.work / 1e6);
    this.rounding.close();
  }

  private get ceiling(): number {
    return Math.min(this.run.cutoff, this.reduction.level);
  }

  private get over(): boolean {
    return this.run.finished || this.shrinker.region.work >= this.workLimit;
  }

  /** Looks for points below a level. Each that it finds lowers the level to the run's cutoff. */
  private refute(level: number, work = Infinity): Outcome {
    const { run, shrinker, root } = this;
    const columns = { ...this.reduction.program, lower: root.lower, upper: root.upper };
    const model = run.openModel(columns);
    const cellBytes = 2 * root.live.length + root.fate.length + 200 * root.lower.length;
    const search = new Search(
      { model, columns, plugins: [new CellPlugin(run, shrinker, root), this.rounding] },
      {
        keeper: partKeeper(run, Math.min(level, this.reduction.level)),
        clock: run.clock,
        nodeRounds: 5,
        divingShare: 0,
        reducedCostFixing: false,
        memoryLimit: ((MEMORY / 2 ** 20) * NODE_BYTES) / (NODE_BYTES + cellBytes),
      },
    );
    const workLimit = Math.min(this.workLimit, shrinker.region.work + work);
    const outcome = search.run({ pause: () => shrinker.region.work >= workLimit });
    if (outcome.status === "unresolved") run.notice(outcome.reason);
    this.nodes += search.statistics.nodes;
    run.closeModel(model);
    return outcome;
  }
}
