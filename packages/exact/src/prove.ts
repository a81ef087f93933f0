/**
 * The choice of an exact route.
 *
 * - Binary variables: the search on x alone.
 * - Random right-hand sides: the extended formulation, whose relaxation is nearly exact. Its size grows with the number
 *   of scenarios that may fail, so if there are few rows the search in space goes first.
 * - Integer variables, and few scenarios or many variables: big-M, for the sake of the backend's own cuts.
 * - Otherwise, as for packing and covering rows: the search in space is strongest when few variables end strictly
 *   between their bounds, and branching on scenarios when many do. That cannot be told beforehand, so they race.
 */
import { withMergedScenarios } from "@chancery/core/internal";
import { enforceEveryScenario, hasNoChoice, type LinearRun } from "@chancery/scenario-lp/internal";
import { solveBigM } from "./big-m/big-m.js";
import { fitsBinarySearch, searchBinary } from "./binary/binary-search.js";
import { findFirstPoint } from "./first-point.js";
import { race } from "./race.js";
import { ScenarioSearch } from "./scenario-cuts/search.js";
import { fitsDense } from "./spatial/dense-rows.js";
import { SpaceSearch } from "./spatial/search.js";
import { closeBox } from "./tightening/missing-limits.js";
import { reduce } from "./tightening/tighten.js";

/** With random right-hand sides: the most rows for the search in space, and its work for each step of the alternative. */
const FEW_ROWS = 20;
const WORK_PER_STEP = 1e5;
/** The relaxation of a larger extended formulation is slow, so some rounds of mixing cuts give a bound first. */
const MANY_STEPS = 15_000;
const EARLY_BOUND_WORK = 4e8;
/** Scenarios are many from this number per variable on. */
const MANY_SCENARIOS = 3;
/** A quick proof is tried on up to so many coefficients, for about so much work. */
const QUICK_ENTRIES = 1e5;
const QUICK_WORK = 5e7;

/** Settles the run, or leaves it with a point and a bound at its limit. It gains much from a good point in the run. */
export function proveOptimal(run: LinearRun): void {
  run.program = withMergedScenarios(run.program);
  if (hasNoChoice(run)) enforceEveryScenario(run);
  else if (fitsBinarySearch(run.program)) searchBinary(run);
  else {
    findFirstPoint(run);
    if (run.finished) return;
    if (run.program.blocks.every((block) => block.rhsOnly || block.hard)) proveRightHandSides(run);
    else proveGeneralRows(run);
  }
}

/** A short search in space, which settles small continuous problems sooner than a local search would improve their point. */
export function tryQuickProof(run: LinearRun): void {
  const { blocks, variableCount, hasIntegers } = run.program;
  const entries = variableCount * blocks.reduce((sum, block) => sum + block.rowCount * block.scenarioCount, 0);
  if (run.finished || hasNoChoice(run) || hasIntegers || entries > QUICK_ENTRIES || !hasManyScenarios(run)) return;
  spaceSearch(run)?.complete(QUICK_WORK);
}

function proveRightHandSides(run: LinearRun): void {
  const blocks = run.program.blocks.filter((block) => !block.hard);
  const rows = blocks.reduce((sum, block) => sum + block.rowCount, 0);
  const steps = blocks.reduce((sum, block) => sum + block.rowCount * block.risk * block.scenarioCount, 0);
  const joint = blocks.some((block) => block.rowCount > 1);
  if (joint && rows <= FEW_ROWS && hasManyScenarios(run)) spaceSearch(run)?.complete(WORK_PER_STEP * steps);
  if (steps > MANY_STEPS && !run.finished) new ScenarioSearch(run, { dominance: false }).complete(EARLY_BOUND_WORK);
  if (!run.finished) solveBigM(run);
}

function proveGeneralRows(run: LinearRun): void {
  const { warmStart } = run.backend.capabilities;
  const many = hasManyScenarios(run);
  const space = many || !run.program.hasIntegers ? spaceSearch(run) : undefined;
  if (!space && (run.program.hasIntegers || !warmStart) && !solveBigM(run)) return;
  const scenarios = new ScenarioSearch(run);
  if (!space) scenarios.complete();
  else if (!warmStart) space.complete();
  else if (many) race(run, space, scenarios);
  else race(run, scenarios, space);
}

function hasManyScenarios({ program }: LinearRun): boolean {
  const scenarios = program.blocks.reduce((sum, block) => sum + (block.hard ? 0 : block.scenarioCount), 0);
  return scenarios >= MANY_SCENARIOS * program.variableCount;
}

function spaceSearch(run: LinearRun): SpaceSearch | undefined {
  if (!fitsDense(run.program)) return undefined;
  const reduction = reduce(run, "box", run.cutoff);
  return closeBox(run, reduction) ? new SpaceSearch(run, reduction) : undefined;
}
