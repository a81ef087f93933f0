import type { LinearRun } from "@chancery/scenario-lp/internal";
import { meanRowCuts, tightenByKnapsacks } from "./knapsack-limits.js";
import { deriveMissingLimits } from "./missing-limits.js";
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
  if (rule === "auto") reduction.cuts.push(...meanRowCuts(run, reduction));
  if (rule !== "song") tightenByKnapsacks(run, reduction, costRows, rule === "auto" ? reduction.sureRows() : []);
  if (rule === "belotti" || reduction.empty) return reduction;
  const reference = run.best?.x ?? reduction.lower.map((low, column) => middle(low, reduction.upper[column]));
  tightenBySong(run, reduction, reference, rule === "auto" ? SONG_WORK : Infinity);
  return reduction;
}

/** A level that the run's best point is just below, so that a model at this level still holds it. */
export function levelOfBest({ bestCost }: LinearRun): number {
  return bestCost + 1e-7 * Math.max(1, Math.abs(bestCost));
}

function middle(lower: number, upper: number): number {
  return [(lower + upper) / 2, lower, upper].find(Number.isFinite) ?? 0;
}
