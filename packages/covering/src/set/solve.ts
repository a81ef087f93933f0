import { checkChoice, checkOption } from "@chancery/core/internal";
import { named } from "@chancery/io/internal";
import { bySet, membersOf, uncoveredItems, uncoveredNames } from "../common/columns.js";
import {
  allSets,
  type CoveringOptions,
  type CoveringResult,
  type Host,
  runCovering,
  type Subject,
} from "../common/frame.js";
import type { SetCoveringProblem } from "../problem.js";
import { searchSaxena, searchScenarioMip } from "./baselines.js";
import { type BendersSettings, searchBenders } from "./benders.js";
import { Demand } from "./demand.js";
import { type DroppableSettings, searchDroppable } from "./droppable.js";
import { greedyCover } from "./heuristic.js";
import { checkSetCovering, setCoveringJudge } from "./judge.js";
import { ItemMaster } from "./master.js";

type Settings = BendersSettings & DroppableSettings;

/** The options of `solveSetCovering`. */
export interface SetCoveringOptions extends CoveringOptions, Settings {
  /** `auto` by default. */
  readonly method?: "auto" | "benders" | "droppable" | "scenario-mip" | "saxena";
}

const SEARCHES: Record<
  NonNullable<SetCoveringOptions["method"]>,
  (host: Host, master: ItemMaster, settings: Settings) => void
> = {
  auto(host, master, settings) {
    host.run.offer(greedyCover(master)());
    host.run.enter("droppable sets");
    if (searchDroppable(host, withoutDominated(master), settings)) return;
    host.run.enter("benders");
    searchBenders(host, withoutDominated(new ItemMaster(master.problem, master.demand)), { strengthen: true });
  },
  benders: searchBenders,
  droppable(host, master, settings) {
    if (searchDroppable(host, master, settings) || host.run.finished) return;
    host.run.stopAt("iterations");
    host.run.notice("There are too many droppable sets to search. The methods auto and benders go on from here.");
  },
  "scenario-mip": searchScenarioMip,
  saxena: searchSaxena,
};

/** The cheapest sets that cover all of a random demand with the required probability. Every method is exact. */
export function solveSetCovering(problem: SetCoveringProblem, options: SetCoveringOptions): CoveringResult {
  const { method = "auto" } = options;
  checkChoice("the method", method, Object.keys(SEARCHES));
  checkOption("listed", options.listed, (count) => Number.isInteger(count) && count >= 0, "a whole number, at least 0");
  const prepare = (): Subject => {
    checkSetCovering(problem);
    return { judge: setCoveringJudge(problem), uncovered: (x) => uncoveredNames(problem, x) };
  };
  return runCovering(method, options, prepare, (host) => searchSetCovering(host, problem, options));
}

export function searchSetCovering(
  host: Host,
  problem: SetCoveringProblem,
  options: Omit<SetCoveringOptions, "backend"> = {},
): void {
  const { run } = host;
  const demand = new Demand(problem);
  const blamed = demand.minimalCover(uncoveredItems(problem, allSets(problem)));
  if (blamed) {
    const names = blamed.map((item) => problem.items[item]);
    run.notice(`No set covers ${named("item", names)}, and that alone fails more often than the risk allows.`);
    run.raiseBound(Infinity);
    return;
  }
  run.details.forcedItems = demand.forced.size;
  run.details.mergedScenarios = demand.blocks.reduce((sum, block) => sum + block.mass.length, 0);
  SEARCHES[options.method ?? "auto"](host, new ItemMaster(problem, demand), options);
}

/** Excludes each set that costs more than the cheapest sets of its items together (Beasley 1987). */
function withoutDominated(master: ItemMaster): ItemMaster {
  const { coverage, sets, items, constraints } = master.problem;
  if (constraints?.names.length) return master;
  const cheapest = items.map((_, item) =>
    membersOf(coverage, item).reduce((least, set) => Math.min(least, sets.costs[set]), Infinity),
  );
  const columns = bySet(coverage, master.setCount);
  sets.costs.forEach((cost, set) => {
    if (membersOf(columns, set).reduce((sum, item) => sum + cheapest[item], 0) < cost) master.exclude(set);
  });
  return master;
}
