/** Repeated tightening and screening as a preprocessing step: shrinks the whole space once, and records what it learns. */
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { FAILED, OPEN, type Reduction } from "../tightening/reduction.js";
import { Shrinker } from "./shrinker.js";

/** Rounds go on while each closes this share of the gap. */
const ROUND_GAIN = 0.03;

/** The reduction must fit `DenseRows` and have a finite box. */
export function tightenRepeatedly(
  run: LinearRun,
  reduction: Reduction,
  anchor: Float64Array,
  onBound?: (bound: number) => void,
): void {
  const shouldStop = (): boolean => run.clock.expired();
  if (reduction.empty || shouldStop()) return;
  const shrinker = new Shrinker(reduction, anchor, shouldStop);
  const { region, ranges } = shrinker;
  const { rows, polytope } = region;
  const alive = shrinker.shrink(region.root, reduction.level, { gain: ROUND_GAIN, onBound });
  if (!alive) reduction.refute();
  if (!alive || shouldStop()) return;
  const cell = region.save();
  reduction.cuts.push(...cell.cuts.map((cut) => region.forSolver(cut)));
  for (let column = 0; column < rows.size; column++) reduction.narrow(column, cell.lower[column], cell.upper[column]);
  for (const [scenario, block] of rows.blockOf.entries()) {
    const reduced = reduction.blocks[block];
    const own = scenario - rows.firstScenarios[block];
    if (cell.fate[scenario] === FAILED && reduced.fate[own] === OPEN) reduced.fail(own);
  }
  // The cuts that screened a row may be gone, so it is hard, and is screened again by those that stay.
  const live = new Set(cell.live);
  region.allow(region.work);
  polytope.lower.set(reduction.lower);
  polytope.upper.set(reduction.upper);
  let at = 0;
  for (const { block, row, end } of rows.families) {
    const reduced = reduction.blocks[block];
    for (; at < end; at++) {
      if (at % 128 === 0 && shouldStop()) return;
      const scenario = rows.scenarioOf[at] - rows.firstScenarios[block];
      if (!reduced.block.hasRandomCoefficients(row) || reduced.fate[scenario] === FAILED) continue;
      reduced.lowerLimit(scenario, row, live.has(at) ? ranges.limits[at] : 0);
      if (live.has(at) || region.tired) continue;
      const excess = polytope.maximize(rows.terms, at * rows.size, 1, rows.rhs[at]) - rows.rhs[at];
      reduced.lowerLimit(scenario, row, excess, true);
    }
  }
  if (!reduction.empty) for (const reduced of reduction.blocks) reduced.updateQuantiles();
}
