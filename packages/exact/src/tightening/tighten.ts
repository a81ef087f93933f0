import type { LinearRun } from "@chancery/scenario-lp/internal";
import { fitsDense } from "../spatial/dense-rows.js";
import { tightenRepeatedly } from "../spatial/root-limits.js";
import { meanRowCuts, tightenByKnapsacks } from "./knapsack-limits.js";
import { closeBox, deriveMissingLimits } from "./missing-limits.js";
import { Reduction } from "./reduction.js";
import { tightenBySong } from "./song-limits.js";

export const TIGHTENINGS = ["auto", "box", "belotti", "song", "porras"] as const;
export type Tightening = (typeof TIGHTENINGS)[number];

/** Entries of knapsacks that `auto` spends on Song's rule. */
const SONG_WORK = 4e7;

/**
 * An M for every row of every scenario of the run's program, as far as there is one, valid for the feasible points that
 * cost at most `level`. A finite level needs the run to have a point. When time runs out some M stay infinite.
 * `onBound` hears of the bounds on the cost that turn up on the way.
 */
export function reduce(
  run: LinearRun,
  rule: Tightening = "auto",
  level = Infinity,
  onBound?: (bound: number) => void,
): Reduction {
  const reduction = new Reduction(run.program);
  if (run.best) reduction.lowerLevel(level, run.best.x);
  if (reduction.empty) return reduction;
  tightenByKnapsacks(run, reduction);
  deriveMissingLimits(run, reduction);
  const { program, costRow } = reduction;
  if (rule === "box" || reduction.empty || program.blocks.every((block) => block.rhsOnly)) return reduction;
  const costRows = costRow ? [costRow] : [];
  if (rule === "belotti") tightenByKnapsacks(run, reduction, costRows);
  if (rule === "porras" || rule === "auto") {
    if (fitsDense(program) && closeBox(run, reduction))
      tightenRepeatedly(run, reduction, referencePoint(run, reduction), onBound);
    if (!reduction.empty) reduction.cuts.push(...meanRowCuts(run, reduction));
    if (!reduction.empty) tightenByKnapsacks(run, reduction, costRows, reduction.sureRows());
  }
  if ((rule === "song" || rule === "auto") && !reduction.empty) {
    tightenBySong(run, reduction, referencePoint(run, reduction), rule === "auto" ? SONG_WORK : Infinity);
  }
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
