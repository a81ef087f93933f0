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
import { partKeeper } from "../part-keeper.js";
import { Rounding } from "../rounding.js";
import type { Reduction } from "../tightening/reduction.js";
import { BlockPlugin, GROWTH } from "./block-plugin.js";
import { Dominance } from "./dominance.js";

export interface ScenarioSearchSettings {
  readonly driver: Settings["driver"];
  readonly dominance: boolean;
}

/** Indicators with the values at which they are fixed. */
type Part = readonly (readonly [number, number])[];

/** Nodes between two tries of the rounding heuristic, at least. */
const ROUNDING_PAUSE = 20;

export function searchScenarios(run: LinearRun, reduction: Reduction, settings: ScenarioSearchSettings): void {
  if (reduction.empty) run.raiseBound(reduction.level);
  if (run.finished || reduction.empty) return;
  const search = new ScenarioSearch(run, reduction, settings);
  search.explore();
  search.close();
}

class ScenarioSearch {
  private readonly master: Master;
  private readonly blocks: readonly BlockPlugin[];
  private readonly plugins: readonly Plugin[];
  private readonly rounding: Rounding;
  private nodes = 0;

  constructor(
    private readonly run: LinearRun,
    private readonly reduction: Reduction,
    private readonly settings: ScenarioSearchSettings,
  ) {
    const { master, sink } = openReduced(run, reduction);
    const { indicators } = new BigMModel(reduction, sink, { lazy: true });
    const shouldStop = (): boolean => run.clock.expired();
    const { blocks } = reduction;
    this.master = master;
    this.blocks = blocks.map((reduced, i) => new BlockPlugin(reduction, reduced, indicators[i], shouldStop));
    this.rounding = new Rounding(run, ROUNDING_PAUSE);
    this.plugins = [
      ...(settings.dominance
        ? blocks.map((reduced, i) => new Dominance(reduction, reduced, indicators[i], shouldStop))
        : []),
      ...this.blocks,
      this.rounding,
    ];
  }

  explore(): void {
    const { run } = this;
    const { level } = this.reduction;
    run.enter("search");
    const parts: Part[] = [[]];
    let finished = Infinity;
    for (let part = parts.pop(); part && !run.finished; part = parts.pop()) {
      const outcome = this.search(part, partKeeper(run, level, parts.length > 0 ? -Infinity : finished));
      if (typeof outcome === "number") parts.push([...part, [outcome, 0]], [...part, [outcome, 1]]);
      else if (outcome instanceof Float64Array) finished = Math.min(finished, this.followRay(part, outcome));
      else {
        finished = Math.min(finished, outcome.bound);
        if (outcome.status === "unresolved") run.notice(outcome.reason);
      }
      if (parts.length === 0) run.raiseBound(Math.min(finished, level));
    }
  }

  close(): void {
    this.run.details.nodes = this.nodes;
    this.rounding.close();
    this.master.close();
  }

  /** The outcome, or the indicator to split the part on, or a ray that nothing in the part stops. */
  private search(part: Part, keeper: Keeper): Outcome | number | Float64Array {
    let found: number | Float64Array | undefined;
    const rays: Plugin = {
      name: "rays",
      enforceRay: (ray) => {
        found ??= this.blocks.find(({ blocking }) => blocking >= 0)?.blocking ?? ray.slice();
        return "undecided";
      },
    };
    const outcome = this.runTree(part, keeper, [...this.plugins, rays], () => found !== undefined);
    return found ?? outcome;
  }

  /** Looks for a point that stays feasible along the ray. Returns a bound for the part. */
  private followRay(part: Part, ray: Float64Array): number {
    const { run, master } = this;
    const { blocks } = this.reduction.program;
    const staysFeasible = (candidate: ArrayLike<number>): boolean => {
      const point = run.judge.check(candidate);
      return blocks.every((block) => {
        if (!point) return false;
        const [here, along] = [new Evaluator(block).moveTo(point.x), new Evaluator(block).moveTo(ray, true)];
        const lost = (sum: number, mass: number, s: number): number =>
          here.fails(s) || along.worstExcess(s) > GROWTH ? sum + mass : sum;
        return block.mass.reduce(lost, 0) <= block.budget;
      });
    };
    const keeper = new Incumbent((x) => (staysFeasible(x) ? 0 : Infinity));
    master.useObjective(false);
    const outcome = this.runTree(part, keeper, this.blocks, () => false, false);
    master.useObjective(true);
    if (keeper.x) run.proveUnbounded();
    if (outcome.status === "unresolved") run.notice(outcome.reason);
    return outcome.bound === Infinity ? Infinity : -Infinity;
  }

  private runTree(
    part: Part,
    keeper: Keeper,
    plugins: readonly Plugin[],
    pause: () => boolean,
    priced = true,
  ): Outcome {
    const { reduction, run } = this;
    const { model } = this.master;
    const padded = (head: ArrayLike<number>, tail: number): Float64Array => {
      const values = new Float64Array(model.columnCount).fill(tail);
      values.set(head);
      return values;
    };
    const columns = {
      cost: padded(priced ? reduction.program.cost : [], 0),
      lower: padded(reduction.lower, 0),
      upper: padded(reduction.upper, 1),
      integer: padded(reduction.program.integer, 1),
      priority: padded(reduction.program.integer, 0),
    };
    const search = new Search({ model, columns, plugins }, { keeper, clock: run.clock, driver: this.settings.driver });
    for (const [column, value] of part) search.tighten(column, value, value);
    const outcome = search.run({ pause });
    this.nodes += search.statistics.nodes;
    search.release();
    return outcome;
  }
}
