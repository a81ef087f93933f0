/** Branch and cut without big-M (Luedtke, 2014), on indicators of the scenarios or in the space of x. */
import { InputError, type LinearProblem, type Result, UnsupportedError } from "@chancery/core";
import { checkChoice, withMergedScenarios } from "@chancery/core/internal";
import {
  enforceEveryScenario,
  hasNoChoice,
  type LinearMethodOptions,
  type LinearRun,
  runLinear,
} from "@chancery/scenario-lp/internal";
import { findFirstPoint } from "./first-point.js";
import { ScenarioSearch } from "./scenario-cuts/search.js";
import { fitsDense } from "./spatial/dense-rows.js";
import { SpaceSearch } from "./spatial/search.js";
import { closeBox } from "./tightening/missing-limits.js";
import { reduce } from "./tightening/tighten.js";

export interface BranchAndCutSettings {
  /**
   * `scenarios`, the default, branches on an indicator per scenario. `space` splits the space of x and tightens in every
   * node. It is far stronger for random coefficients, but needs at most a few hundred variables, which can be bounded.
   */
  readonly branching?: "scenarios" | "space";
  /** Our own tree over LPs, or cuts at the root and then the backend's MIPs. By default the backend decides. */
  readonly driver?: "auto" | "tree" | "mip";
  /** Keeping a scenario keeps those that it dominates. On by default. */
  readonly dominance?: boolean;
}

export interface BranchAndCutOptions extends LinearMethodOptions, BranchAndCutSettings {}

/**
 * The optimum by quantile and mixing cuts, or at a limit the best point and a bound. It needs no bounds on the
 * variables, and also proves a problem infeasible or unbounded.
 */
export function branchAndCut(problem: LinearProblem, options: BranchAndCutOptions): Result {
  return runLinear("branch-and-cut", problem, options, (run) => solveBranchAndCut(run, options));
}

export function solveBranchAndCut(run: LinearRun, settings: BranchAndCutSettings = {}): void {
  const { branching = "scenarios", driver = "auto", dominance = true } = settings;
  checkChoice("branching", branching, ["scenarios", "space"]);
  checkChoice("driver", driver, ["auto", "tree", "mip"]);
  checkChoice("dominance", dominance, [true, false]);
  if (branching === "space" && driver === "mip") {
    throw new InputError("branching in space needs the driver tree", { remedy: "Leave the driver unset" });
  }
  if (hasNoChoice(run)) {
    enforceEveryScenario(run);
    return;
  }
  run.program = withMergedScenarios(run.program);
  if (branching === "space" && !fitsDense(run.program)) throw noSpace("the problem is too large");
  findFirstPoint(run);
  if (run.finished) return;
  if (branching === "scenarios") {
    const usual = run.backend.capabilities.warmStart ? "tree" : "mip";
    new ScenarioSearch(run, { driver: driver === "auto" ? usual : driver, dominance }).complete();
    return;
  }
  const reduction = reduce(run, "box", run.cutoff);
  if (closeBox(run, reduction)) new SpaceSearch(run, reduction).complete();
  else if (!run.finished) throw noSpace("a variable has no bound, and none can be derived");
}

function noSpace(reason: string): UnsupportedError {
  return new UnsupportedError(`branching in space is not possible: ${reason}`, "Branch on scenarios");
}
