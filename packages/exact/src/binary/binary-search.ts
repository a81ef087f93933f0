/**
 * Binary problems, searched on x alone (Song, Luedtke and Küçükyavuz, 2014): once x is whole, the scenarios that fail
 * are counted, so they need no variables. A small problem is enumerated with no solver. A larger one goes to
 * branch-and-cut over quantile rows and lifted covers, which hands its small subtrees back to the enumeration.
 */
import { Search, type Settings } from "@chancery/branch-and-cut";
import type { Program } from "@chancery/core/internal";
import { type LinearRun, quantileBound } from "@chancery/scenario-lp/internal";
import { findFirstPoint } from "../first-point.js";
import { Activities, fixedBy } from "./activities.js";
import { BinaryPlugin, MOST_ENUMERATED } from "./binary-plugin.js";
import { Enumeration } from "./enumeration.js";
import { Neighbourhoods } from "./neighbourhoods.js";
import { freeColumns } from "./prices.js";

/** The work, in slacks updated, of the enumerations of the whole problem before and after the local search. */
const QUICK_WORK = 5e7;
const ROOT_WORK = 1e9;
const FIRST_REACH = 24;

export interface BinarySettings {
  /** What may be proven by enumeration. The rest is left to branch-and-cut. */
  readonly enumerate?: "all" | "subtrees" | "nothing";
  readonly driver?: Settings["driver"];
}

/**
 * Whether every variable is binary and the cost linear, and x is the better space to search. Beyond the reach of
 * enumeration it is not if only right-hand sides vary, or if there are fewer scenarios to decide on than variables.
 */
export function fitsBinarySearch(program: Program): boolean {
  const { integer, lower, upper, quadratic, cones, fillDerived } = program;
  if (quadratic || cones.length > 0 || fillDerived) return false;
  if (!lower.every((low, column) => integer[column] && low >= 0 && low <= upper[column] && upper[column] <= 1)) {
    return false;
  }
  const count = freeColumns(fixedBy(lower, upper)).length;
  const varying = program.blocks.filter((block) => !block.hard && !block.rhsOnly);
  return count <= MOST_ENUMERATED || varying.reduce((sum, block) => sum + block.scenarioCount, 0) >= count;
}

/** Settles a run whose program fits, or leaves it with a point and a bound at a limit. It needs no first point. */
export function searchBinary(run: LinearRun, { enumerate = "all", driver }: BinarySettings = {}): void {
  const { program } = run;
  const { cost, lower, upper } = program;
  run.raiseBound(cost.reduce((sum, value, column) => sum + value * (value > 0 ? lower : upper)[column], 0));
  if (run.finished) return;
  run.enter("greedy");
  const activities = new Activities(program);
  const enumeration = new Enumeration(run, activities);
  const neighbourhoods = new Neighbourhoods(run, activities, enumeration);
  const counts = { enumerated: 0, nodes: 0, cuts: 0 };
  const root = fixedBy(lower, upper);
  const greedy = neighbourhoods.greedy();
  const tryEnumeration = (work: number): void => {
    if (run.finished || enumerate !== "all" || freeColumns(root).length > MOST_ENUMERATED) return;
    run.enter("enumeration");
    if (enumeration.search(root, run.best?.x ?? greedy, work)) run.raiseBound(enumeration.horizon);
  };
  tryEnumeration(QUICK_WORK);
  if (!run.finished) {
    run.raiseBound(enumeration.bound(root, run.best?.x ?? greedy));
    run.enter("local search");
    neighbourhoods.improve(Math.ceil(freeColumns(root).length / 5));
  }
  tryEnumeration(ROOT_WORK);
  if (!run.best) findFirstPoint(run);
  if (!run.finished) {
    run.enter("bound");
    quantileBound(run, { quantileRows: true, effort: 2 });
  }
  if (!run.finished) {
    run.enter("branch-and-cut");
    const model = run.openModel();
    for (const row of activities.sureRows.slice(sideCount(program))) model.addRow(row, -Infinity, row.rhs);
    const plugin = new BinaryPlugin(
      run,
      activities,
      enumeration,
      neighbourhoods,
      enumerate === "nothing" ? 0 : FIRST_REACH,
    );
    const search = new Search(
      { model, columns: program, plugins: [plugin], objectiveStep: enumeration.step },
      { keeper: run, clock: run.clock, driver, rootRounds: 12, nodeRounds: 2, stallRounds: 3 },
    );
    const outcome = search.run();
    if (outcome.status === "unresolved") run.notice(outcome.reason);
    counts.nodes = search.statistics.nodes;
    counts.cuts = search.statistics.cuts + search.statistics.lazyCuts;
    run.closeModel(model);
  }
  run.details.binarySearch = { ...counts, enumerated: enumeration.nodes };
}

/** The sure rows open with the sides of the fixed rows, which a model already has. */
function sideCount({ fixedRows }: Program): number {
  return [...fixedRows.lower, ...fixedRows.upper].filter(Number.isFinite).length;
}
