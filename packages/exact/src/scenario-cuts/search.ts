/**
 * Branch and cut over x and an indicator per scenario. The model starts with the risk rows alone.
 *
 * A tree needs a bounded relaxation. While a ray is stopped by nothing but a scenario that may still fail, the problem
 * is split on that scenario and each part gets a tree of its own. A ray that only failing scenarios stop makes the
 * problem unbounded if its part has a point at all.
 */
import { Incumbent, type Keeper, type Outcome, type Plugin, Search, type Settings } from "@chancery/branch-and-cut";
import { Evaluator } from "@chancery/core/internal";
import type { LinearRun, Master } from "@chancery/scenario-lp/internal";
import { BigMModel, openReduced } from "../big-m/model.js";
import { Contender } from "../contender.js";
import { Rounding } from "../rounding.js";
import type { Reduction } from "../tightening/reduction.js";
import { reduce } from "../tightening/tighten.js";
import { BlockPlugin, GROWTH } from "./block-plugin.js";
import { Dominance } from "./dominance.js";

export interface ScenarioSearchSettings {
  readonly driver?: Settings["driver"];
  readonly dominance?: boolean;
}

/** Indicators with the values at which they are fixed. */
type Part = readonly (readonly [number, number])[];

interface Setup {
  readonly reduction: Reduction;
  readonly master: Master;
  readonly blocks: readonly BlockPlugin[];
  /** Plug-ins that serve the search for the optimum, but not that for any point. */
  readonly dominance: readonly Plugin[];
  readonly rounding: Rounding;
}

/** Nodes between two tries of the rounding heuristic, at least. */
const ROUNDING_PAUSE = 20;
/** A solve costs as much as this many simplex iterations, and each of those this much work beside its row's. */
const SOLVE_ITERATIONS = 4;
const ITERATION_WORK = 3000;

export class ScenarioSearch extends Contender {
  private setup?: Setup;
  private solverWork = 0;

  /** It tightens for itself when it first runs, below the cutoff that the run then has. */
  constructor(
    run: LinearRun,
    private readonly settings: ScenarioSearchSettings = {},
  ) {
    super(run);
  }

  get work(): number {
    const { setup } = this;
    return setup ? setup.blocks.reduce((sum, block) => sum + block.work, this.solverWork + setup.rounding.work) : 0;
  }

  close(): void {
    this.setup?.rounding.close();
    this.setup?.master.close();
  }

  protected *steps(): Generator<void> {
    const { run } = this;
    run.enter("tightening");
    const reduction = reduce(run, "porras", run.cutoff, (bound) => this.raiseBound(bound));
    const { level } = reduction;
    if (reduction.empty) return this.raiseBound(level);
    if (run.finished) return;
    const setup = this.prepare(reduction);
    this.setup = setup;
    run.enter("search");
    const parts: Part[] = [[]];
    let settled = Infinity;
    for (let part = parts.pop(); part && !run.finished; part = parts.pop()) {
      const keeper = this.keeper(level, { elsewhere: parts.length > 0 ? -Infinity : settled, halts: true });
      const end = yield* this.searchPart(setup, part, keeper);
      if (typeof end === "number") parts.push([...part, [end, 0]], [...part, [end, 1]]);
      else settled = Math.min(settled, end instanceof Float64Array ? this.followRay(setup, part, end) : end.bound);
      if (parts.length === 0) this.raiseBound(Math.min(settled, level));
    }
  }

  private prepare(reduction: Reduction): Setup {
    const { run } = this;
    const { master, sink } = openReduced(run, reduction);
    const { indicators } = new BigMModel(reduction, sink, { lazy: true });
    const shouldStop = (): boolean => run.clock.expired();
    const dominated = this.settings.dominance === false ? [] : reduction.blocks;
    return {
      reduction,
      master,
      blocks: reduction.blocks.map((reduced, i) => new BlockPlugin(reduction, reduced, indicators[i], shouldStop)),
      dominance: dominated.map((reduced, i) => new Dominance(reduction, reduced, indicators[i], shouldStop)),
      rounding: new Rounding(run, ROUNDING_PAUSE, indicators),
    };
  }

  /** The outcome, or the indicator to split the part on, or a ray that nothing in the part stops. */
  private *searchPart(setup: Setup, part: Part, keeper: Keeper): Generator<void, Outcome | number | Float64Array> {
    const { run } = this;
    const { blocks, dominance, rounding } = setup;
    let found: number | Float64Array | undefined;
    // It is asked only when no block has a cut.
    const rays: Plugin = {
      name: "rays",
      enforceRay: (ray) => {
        found ??= blocks.find(({ blocking }) => blocking >= 0)?.blocking ?? ray.slice();
        return "undecided";
      },
    };
    const search = this.openTree(setup, part, keeper, [...dominance, ...blocks, rounding, rays], true);
    const pause = (): boolean => found !== undefined;
    let outcome = search.run({ pause });
    while (outcome.status === "paused" && found === undefined && this.spent) {
      yield;
      outcome = search.run({ pause });
    }
    search.release();
    if (found === undefined && outcome.status === "unresolved") run.notice(outcome.reason);
    return found ?? outcome;
  }

  /** Looks for a point that stays feasible along the ray. Returns a bound for the part. */
  private followRay(setup: Setup, part: Part, ray: Float64Array): number {
    const { run } = this;
    const keeper = new Incumbent((x) => (staysFeasible(run, x, ray) ? 0 : Infinity));
    setup.master.useObjective(false);
    const search = this.openTree(setup, part, keeper, setup.blocks, false);
    const outcome = search.run();
    search.release();
    setup.master.useObjective(true);
    if (keeper.x) run.proveUnbounded();
    if (outcome.status === "unresolved") run.notice(outcome.reason);
    return outcome.bound === Infinity ? Infinity : -Infinity;
  }

  private openTree(setup: Setup, part: Part, keeper: Keeper, plugins: readonly Plugin[], priced: boolean): Search {
    const { program, lower, upper } = setup.reduction;
    const { model } = setup.master;
    const padded = (head: ArrayLike<number>, tail: number): Float64Array => {
      const values = new Float64Array(model.columnCount).fill(tail);
      values.set(head);
      return values;
    };
    const columns = {
      cost: padded(priced ? program.cost : [], 0),
      lower: padded(lower, 0),
      upper: padded(upper, 1),
      integer: padded(program.integer, 1),
      priority: padded(program.integer, 0),
    };
    const rowLength = Math.max(
      0,
      ...program.blocks.map(
        ({ layout, rowCount }) => (layout.fixed.indices.length + layout.randomColumns.length) / Math.max(1, rowCount),
      ),
    );
    const nodesBefore = this.nodes;
    let counted = 0;
    const search = new Search(
      { model, columns, plugins },
      {
        keeper,
        clock: this.run.clock,
        driver: this.settings.driver,
        onProgress: ({ nodes, iterations, solves }) => {
          const steps = iterations + SOLVE_ITERATIONS * solves;
          this.solverWork += (steps - counted) * (ITERATION_WORK + model.rowCount * rowLength + 5 * model.columnCount);
          this.nodes = nodesBefore + nodes;
          counted = steps;
        },
      },
    );
    for (const [column, value] of part) search.tighten(column, value, value);
    return search;
  }
}

/** Whether a point is feasible even if every scenario fails in which a row grows along the ray. */
function staysFeasible(run: LinearRun, candidate: ArrayLike<number>, ray: Float64Array): boolean {
  const point = run.judge.check(candidate);
  if (!point) return false;
  return run.program.blocks.every((block) => {
    const here = new Evaluator(block).moveTo(point.x);
    const along = new Evaluator(block).moveTo(ray, true);
    const lost = block.mass.filter((_, scenario) => here.fails(scenario) || along.worstExcess(scenario) > GROWTH);
    return lost.reduce((sum, mass) => sum + mass, 0) <= block.budget;
  });
}
