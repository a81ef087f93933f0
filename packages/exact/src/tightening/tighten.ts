import type { LinearRun } from "@chancery/scenario-lp/internal";
import { fitsDense } from "../spatial/dense-rows.js";
import { tightenRepeatedly } from "../spatial/root-limits.js";
import { meanRowCuts, tightenByKnapsacks } from "./knapsack-limits.js";
import { closeBox, deriveMissingLimits } from "./missing-limits.js";
import { Reduction } from "./reduction.js";
import { tightenBySong } from "./song-limits.js";

export const TIGHTENINGS = ["auto", "box", "belotti", "song"] as const;
export type Tightening = (typeof TIGHTENINGS)[number];

/** Entries of knapsacks that `auto` spends on Song's rule. */
const SONG_WORK = 4e7;

/**
 * An M for every row of every scenario of the run's program, as far as there is one, valid for the feasible points that
 * cost at most `level`. A finite level needs the run to have a point. When time runs out some M stay infinite.
 */
export function reduce(run: LinearRun, rule: Tightening = "auto", level = Infinity): Reduction {
  const reduction = new Reduction(run.program);
  if (run.best) reduction.lowerLevel(level, run.best.x);
  if (reduction.empty) return reduction;
  tightenByKnapsacks(run, reduction);
  deriveMissingLimits(run, reduction);
  if (rule === "box" || reduction.empty) return reduction;
  const costRows = reduction.costRow ? [reduction.costRow] : [];
  if (rule === "belotti") tightenByKnapsacks(run, reduction, costRows);
  else if (rule === "auto" && hasVaryingRows(reduction) && fitsDense(reduction) && closeBox(run, reduction)) {
    tightenRepeatedly(reduction, referencePoint(run, reduction), () => run.clock.expired());
  } else if (rule === "auto" && !reduction.empty) {
    reduction.cuts.push(...meanRowCuts(run, reduction));
    tightenByKnapsacks(run, reduction, costRows, reduction.sureRows());
  }
  if (rule === "belotti" || reduction.empty) return reduction;
  tightenBySong(run, reduction, referencePoint(run, reduction), rule === "auto" ? SONG_WORK : Infinity);
  return reduction;
}

/** A level that the run's best point is just below, so that a model at this level still holds it. */
export function levelOfBest({ bestCost }: LinearRun): number {
  return bestCost + 1e-7 * Math.max(1, Math.abs(bestCost));
}

/** The best point, or else the middle of the box. */
export function referencePoint(run: LinearRun, { lower, upper }: Reduction): Float64Array {
  return run.best?.x ?? lower.map((low, i) => [(low + upper[i]) / 2, low, upper[i]].find(Number.isFinite) ?? 0);
}

/** Whether a row with random coefficients may fail. */
export function hasVaryingRows({ program }: Reduction): boolean {
  return program.blocks.some((block) => !block.rhsOnly && !block.hard);
}
