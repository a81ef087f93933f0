/**
 * The search in the space of x, for problems with few variables and any number of scenarios.
 *
 * Cells shrink fastest under a low level, so a bound well below the best cost is much cheaper to prove as a level of its
 * own than as the weakest open node of one tree. The search therefore refutes a rising sequence of levels, each chosen
 * to take a few times the work of the last (iterative deepening; Korf, 1985), and ends at the run's cutoff.
 */
import { type Outcome, Search } from "@chancery/branch-and-cut";
import type { Model } from "@chancery/lp";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { Contender } from "../contender.js";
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
/** The work of a node in the tree and the backend. */
const NODE_WORK = 1e5;
/** Nodes between two tries of the rounding heuristic, at least. */
const ROUNDING_PAUSE = 3;
/** Megabytes of open nodes, and the bytes that the tree counts for one, which leave out its cell. */
const MEMORY = 256;
const NODE_BYTES = 2000;

export class SpaceSearch extends Contender {
  private shrinker?: Shrinker;
  private model?: Model;
  private readonly rounding: Rounding;

  /** The reduction must be empty, or fit `DenseRows` and have a finite box. */
  constructor(
    run: LinearRun,
    private readonly reduction: Reduction,
  ) {
    super(run);
    this.rounding = new Rounding(run, ROUNDING_PAUSE);
  }

  get work(): number {
    return (this.shrinker?.region.work ?? 0) + NODE_WORK * this.nodes + this.rounding.work;
  }

  close(): void {
    if (this.model) this.run.closeModel(this.model);
    this.rounding.close();
  }

  protected *steps(): Generator<void> {
    const { run, reduction } = this;
    const level = this.ceiling;
    if (reduction.empty) return this.raiseBound(level);
    run.enter("tightening");
    const shrinker = new Shrinker(reduction, referencePoint(run, reduction), () => run.clock.expired());
    this.shrinker = shrinker;
    const onBound = (bound: number): void => this.raiseBound(bound);
    if (!shrinker.shrink(shrinker.region.root, level, { onBound })) return this.raiseBound(level);
    const root = shrinker.region.save();
    run.enter("search");
    if (this.work < FIRST_WORK / 4 && (yield* this.refute(shrinker, root, Infinity, FIRST_WORK)) !== "paused") return;
    let step = (this.ceiling - run.bound) / 2;
    for (let last = Infinity; !run.finished; ) {
      if (this.spent) yield;
      const before = this.work;
      const next = run.bound + 1.5 * step < this.ceiling ? run.bound + step : Infinity;
      const status = yield* this.refute(shrinker, root, next);
      if (next === Infinity || (status !== "closed" && run.bound < next)) return;
      const work = Math.max(this.work - before, FIRST_WORK / 4);
      if (last === Infinity) step /= 4;
      else step *= Math.min(2, Math.max(0.5, Math.log(GROWTH) / Math.log(Math.max(1.01, work / last))));
      last = work;
    }
  }

  private get ceiling(): number {
    return Math.min(this.run.cutoff, this.reduction.level);
  }

  /** Looks for points below a level, for at most about so much work. Each that it finds lowers the level. */
  private *refute(shrinker: Shrinker, root: Cell, level: number, work = Infinity): Generator<void, Outcome["status"]> {
    const { run } = this;
    const columns = { ...this.reduction.program, lower: root.lower, upper: root.upper };
    if (this.model) run.closeModel(this.model);
    this.model = run.openModel(columns);
    const cellBytes = 2 * root.live.length + root.fate.length + 200 * root.lower.length;
    const keeper = this.keeper(Math.min(level, this.reduction.level));
    const nodesBefore = this.nodes;
    const search = new Search(
      { model: this.model, columns, plugins: [new CellPlugin(run, shrinker, root), this.rounding] },
      {
        keeper,
        clock: run.clock,
        nodeRounds: 5,
        divingShare: 0,
        reducedCostFixing: false,
        memoryLimit: (MEMORY * NODE_BYTES) / (NODE_BYTES + cellBytes),
        onProgress: ({ nodes }) => {
          this.nodes = nodesBefore + nodes;
        },
      },
    );
    for (const end = this.work + work; ; yield) {
      const outcome = search.run({ pause: () => this.spent || this.work >= end });
      if (outcome.status === "unresolved") run.notice(outcome.reason);
      if (outcome.status !== "paused" || keeper.finished || this.work >= end) return outcome.status;
    }
  }
}
