/**
 * Band continuation. The chance constraint says that a quantile of h = max_j g_j is at most 0, and the mean of a band
 * of scenarios around that quantile is a smoothed form of it. With mass k allowed to fail and a half-width w, discard
 * the worst k − w at the current point and minimise the cost subject to the mean of the next 2w + 1 being at most 0,
 * which is convex. Starting from CVaR, w shrinks geometrically from k to 0, where the step is a plain scenario LP and
 * its point is feasible. Rows are measured in their standard deviations. An infeasible step minimises the mean instead.
 */
import type { LinearProblem, Result } from "@chancery/core";
import { type ChanceBlock, checkChoice, checkOption, Evaluator, type Program } from "@chancery/core/internal";
import type { Solution } from "@chancery/lp";
import {
  descend,
  enforceEveryScenario,
  HEURISTIC_NODE_LIMIT,
  hasNoChoice,
  type LinearMethodOptions,
  type LinearRun,
  type MasterSolveOptions,
  markLargest,
  markWorst,
  runLinear,
  ScenarioLp,
} from "@chancery/scenario-lp/internal";
import { TAIL_FORMS, type TailBound } from "./tail-bound.js";
import { cvarShape, TailLp } from "./tail-lp.js";

export interface BandSettings {
  /** The factor by which the band narrows at each step; 0.7 by default. Nearer to 1 is slower and a little better. */
  readonly shrink?: number;
  /** By how many standard deviations a step's mean may exceed 0; 0.002 by default. The last step is exact. */
  readonly tolerance?: number;
  /** As for `cvar`. */
  readonly form?: "auto" | "cuts" | "rows";
}

export interface CvarBandOptions extends LinearMethodOptions, BandSettings {}

/** Steps at width 0 that look for a feasible subset, when the path has ended without one. */
const RECOVERY_STEPS = 8;

/** A feasible point, usually within a fraction of a percent of the optimum, also where CVaR has none. */
export function cvarBand(problem: LinearProblem, options: CvarBandOptions): Result {
  return runLinear("cvar-band", problem, options, (run) => {
    checkOption("shrink", options.shrink, (value) => value > 0 && value < 1, "between 0 and 1");
    checkOption("tolerance", options.tolerance, (value) => value > 0 && value < Infinity, "positive");
    checkChoice("form", options.form, TAIL_FORMS);
    if (hasNoChoice(run)) return enforceEveryScenario(run);
    const lp = new ScenarioLp(run);
    followBand(lp, options);
    if (!run.best && !run.finished) run.notice("The band found no feasible point, though there may be one. Try auto.");
  });
}

/** Follows the path on the relaxation and ends it on `lp`. If integers spoil that, follows it again with MIP steps. */
export function followBand(lp: ScenarioLp, settings: BandSettings = {}): void {
  const { run } = lp;
  run.enter("band");
  const ended = new BandPath(lp, settings, { relax: true }).follow();
  if (ended || !run.program.hasIntegers || run.finished) return;
  new BandPath(
    lp,
    { ...settings, shrink: (settings.shrink ?? 0.7) ** 2 },
    { nodeLimit: HEURISTIC_NODE_LIMIT },
  ).follow();
}

class BandPath {
  private readonly run: LinearRun;
  private readonly steps: TailLp;
  private readonly shrink: number;
  private readonly tolerance: number;

  constructor(
    private readonly subsets: ScenarioLp,
    { shrink = 0.7, tolerance = 0.002, form }: BandSettings,
    private readonly stepOptions: MasterSolveOptions,
  ) {
    this.run = subsets.run;
    this.shrink = shrink;
    this.tolerance = tolerance;
    const inside = insidePoint(this.run.program);
    this.steps = new TailLp(this.run, (block) => ({ ...cvarShape(block), rowScales: scalesAt(block, inside) }), form);
  }

  /** Whether the path ended on a subset of scenarios that has an optimum. */
  follow(): boolean {
    const end = this.narrow();
    const ended = end !== undefined && this.land(end);
    this.steps.close();
    return ended;
  }

  private narrow(): Float64Array | undefined {
    const { run, steps } = this;
    // The start only has to place the scales, and to give a first point early.
    for (const bound of steps.bounds) bound.tolerance = 10 * this.tolerance;
    let x = this.step();
    if (!x) return undefined;
    if (!run.best && !run.program.hasIntegers) {
      this.subsets.dropAt(x, markWorst);
      this.subsets.solveAndOffer();
    }
    const start = x;
    const scales = steps.bounds.map(({ tail }) => scalesAt(tail.block, start));
    const widest = Math.max(0, ...steps.bounds.map(({ tail }) => fullWidth(tail.block) / meanMass(tail.block)));
    for (const bound of steps.bounds) bound.tolerance = this.tolerance;
    for (let share = 1; x && share * widest >= 0.75 && !run.finished; share *= this.shrink) {
      for (const [i, bound] of steps.bounds.entries()) centreBand(bound, x, share, scales[i]);
      x = this.step();
    }
    return x;
  }

  private land(from: Float64Array): boolean {
    const { run, steps } = this;
    let x: Float64Array | undefined = from;
    let leastLoss = Infinity;
    for (let attempt = 0; x && attempt <= RECOVERY_STEPS && !run.finished; attempt++) {
      if (descend(this.subsets, x)) return true;
      for (const bound of steps.bounds) centreBand(bound, x, 0, bound.tail.shape.rowScales);
      const nearest = this.leastLoss();
      if (nearest.status !== "optimal" || nearest.objective >= leastLoss) break;
      leastLoss = nearest.objective;
      x = nearest.x;
    }
    return false;
  }

  private step(): Float64Array | undefined {
    const solution = this.steps.solve(this.stepOptions);
    if (solution.status === "optimal" || solution.status === "stopped") return solution.x;
    const nearest = this.leastLoss();
    if (nearest.status !== "optimal") return undefined;
    if (solution.status !== "unbounded") return nearest.x;
    // Far along the ray, the worst scenarios are those to give up if the problem itself is unbounded.
    const reach = 1e4 * nearest.x.reduce((largest, value) => Math.max(largest, Math.abs(value)), 1);
    return nearest.x.map((value, column) => value + reach * (solution.ray[column] ?? 0));
  }

  private leastLoss(): Solution {
    this.steps.minimise("loss");
    const solution = this.steps.solve(this.stepOptions);
    this.steps.minimise("cost");
    return solution;
  }
}

/** Sets the band to a share of its full width, around the quantile at `x`. */
function centreBand(bound: TailBound, x: Float64Array, share: number, rowScales: Float64Array | undefined): void {
  const { block } = bound.tail;
  const exactWidth = share * fullWidth(block);
  const width = block.uniform ? Math.round(exactWidth) : exactWidth;
  const discarded = markLargest(block, bound.tail.scan(x, rowScales), block.budget - width);
  const mass = Math.min(2 * width + meanMass(block), block.totalMass - block.budget + width);
  bound.reshape({ mass, rowScales, discarded }, x);
}

/** The band can reach neither above the worst scenario nor below the best. */
function fullWidth(block: ChanceBlock): number {
  return Math.min(block.budget, Math.max(0, block.totalMass - block.budget - meanMass(block)));
}

function meanMass(block: ChanceBlock): number {
  return block.totalMass / block.scenarioCount;
}

function scalesAt(block: ChanceBlock, x: Float64Array): Float64Array {
  return new Evaluator(block).moveTo(x).inverseDeviations();
}

/** A point at which every variable is in play, to measure the rows at before anything is known. */
function insidePoint({ lower, upper }: Program): Float64Array {
  return lower.map((low, column) => Math.max(low, Math.min(upper[column], upper[column] > 0 ? 1 : -1)));
}
