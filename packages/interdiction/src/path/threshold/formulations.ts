/** The exact formulations for a follower who sees the scenario (Song and Shen, 2016, section 3). z = 1 marks a met scenario. */
import { type Cut, costStep, type Plugin } from "@chancery/branch-and-cut";
import type { Run } from "@chancery/core/internal";
import { solveMip } from "../../network/mip.js";
import { type ModelDraft, searchModel } from "../../network/model.js";
import { Follower } from "../instance.js";
import type { PathOptions } from "../options.js";
import { addPotentials } from "../potentials.js";
import type { Greedy } from "./heuristic.js";
import { PathKnapsack } from "./lifting.js";
import { LiftingLp } from "./lp-lifting.js";
import { masterDraft, type OpenScenarios, type ShortPaths } from "./open-scenarios.js";
import { type Lifter, Openings, PackSeparator } from "./packs.js";
import { probabilisticPackCuts } from "./probabilistic-packs.js";

/** Scenarios with a smaller z are not separated, and cuts that are violated by less are not added. */
const LEAST_INDICATOR = 1e-3;
const VIOLATION = 1e-3;

export interface Tools {
  readonly run: Run;
  readonly paths: ShortPaths;
  readonly greedy: Greedy;
  readonly options: PathOptions;
}

type ScenarioCuts = (scenario: number, openings: Openings) => Cut[];

/** (6): potentials for each scenario, with u_sink ≥ threshold · z. */
export function extendedForm({ run, paths: { open }, options: { backend } }: Tools): void {
  const draft = masterDraft(open, "binary");
  open.length.forEach((length, scenario) => {
    const { columns } = addPotentials(draft, open, length, open.delay[scenario], open.threshold);
    draft.row(
      [
        [columns[open.sink], 1],
        [open.graph.arcCount + scenario, -open.needed / open.threshold],
      ],
      0,
    );
  });
  solveMip(run, draft, { backend });
}

/** (5): for each path P, Σ delay · x ≥ (threshold − length(P)) · z. */
export function bendersForm(tools: Tools): void {
  const { open } = tools.paths;
  searchWith(tools, masterDraft(open, "binary"), bendersCuts(open), false);
}

export function bendersCuts(open: OpenScenarios): ScenarioCuts {
  const { graph, length, delay, needed, threshold } = open;
  const follower = new Follower(open);
  return (scenario, { x }) => {
    const indicator = graph.arcCount + scenario;
    const plan = x.subarray(0, graph.arcCount).map((share) => share / x[indicator]);
    if (follower.shortest(scenario, plan, needed * (1 - 1e-5 / x[indicator])) === Infinity) return [];
    const path = follower.path();
    const missing = path.reduce((rest, arc) => rest - length[scenario][arc], needed);
    const values = [...path.map((arc) => delay[scenario][arc]), -missing].map((value) => value / threshold);
    return [{ indices: [...path, indicator], values, lower: 0 }];
  };
}

/** (7), with the lifted inequalities (11). z needs no branching, as packs are separated exactly at whole plans. */
export function packForm(tools: Tools): void {
  const { paths, options } = tools;
  const { lifting = "path", liftAll = true, probabilistic = false } = options;
  const lp = lifting === "lp" ? new LiftingLp(options.backend, paths) : undefined;
  const lifter: Lifter = (scenario, path) =>
    lifting === "path" ? new PathKnapsack(paths.open, scenario, path) : lp?.open(scenario);
  const separator = new PackSeparator(paths, lifter, liftAll);
  try {
    const cuts: ScenarioCuts = (scenario, openings) => separator.cuts(scenario, openings, VIOLATION);
    searchWith(tools, masterDraft(paths.open, "continuous"), cuts, probabilistic);
  } finally {
    lp?.dispose();
  }
}

/** (12), with the lifted inequalities (14). */
export function probabilisticPackForm(tools: Tools): void {
  searchWith(tools, masterDraft(tools.paths.open, "none"), undefined, true);
}

function searchWith(
  { run, paths, greedy, options }: Tools,
  draft: ModelDraft,
  cutsOf: ScenarioCuts | undefined,
  probabilistic: boolean,
): void {
  const { backend, driver, lifting = "path", liftAll = true } = options;
  const { graph, mass } = paths.open;
  const mode = lifting === "none" ? "none" : liftAll ? "full" : "partial";
  const scenarioCuts = (openings: Openings): Cut[] => {
    const cuts: Cut[] = [];
    for (let scenario = 0; cutsOf && scenario < mass.length && !run.clock.expired(); scenario++) {
      if (openings.x[graph.arcCount + scenario] > LEAST_INDICATOR) cuts.push(...cutsOf(scenario, openings));
    }
    return cuts;
  };
  const plugin: Plugin = {
    name: "paths",
    enforce(x) {
      if (paths.feasible(x)) return [];
      const openings = new Openings(x, graph.arcCount);
      const cuts = scenarioCuts(openings);
      // What slips through the tolerances above cannot slip through a probabilistic pack.
      return cuts.length > 0 ? cuts : probabilisticPackCuts(paths, openings, "none");
    },
    separate(x) {
      const openings = new Openings(x, graph.arcCount);
      return [...scenarioCuts(openings), ...(probabilistic ? probabilisticPackCuts(paths, openings, mode) : [])];
    },
  };
  const plugins = [plugin, greedy.plugin()];
  searchModel(run, draft, {
    backend,
    driver,
    plugins,
    objectiveStep: costStep(draft.columns),
    nodeRounds: 1,
    cutsPerRound: 500,
  });
}
