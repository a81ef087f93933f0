import { withMergedScenarios } from "@chancery/core/internal";
import { enforceEveryScenario, hasNoChoice, type LinearRun } from "@chancery/scenario-lp/internal";
import { solveBigM } from "./big-m/big-m.js";
import { findFirstPoint } from "./first-point.js";
import { fitsDense } from "./spatial/dense-rows.js";
import { searchSpace } from "./spatial/search.js";
import { closeBox } from "./tightening/missing-limits.js";
import { reduce } from "./tightening/tighten.js";

export function proveOptimal(run: LinearRun): void {
  if (hasNoChoice(run)) return enforceEveryScenario(run);
  run.program = withMergedScenarios(run.program);
  findFirstPoint(run);
  if (run.finished) return;
  const reduction = reduce(run, "box", run.cutoff);
  if (!reduction.empty && fitsDense(reduction) && closeBox(run, reduction)) searchSpace(run, reduction);
  else solveBigM(run);
}
