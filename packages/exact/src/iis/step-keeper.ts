/**
 * The cutoff row cost ≤ u − ε, where u is the best cost. With the rule `mip` the step is the least that the fixed rows
 * allow, found anew at each u: max{cost : cost ≤ u − δ}, with δ no more than the gap or half the costs' divisor.
 * A step of the user's may skip better points, so the bound then ends at u − ε.
 */
import { costStep, type Keeper } from "@chancery/branch-and-cut";
import type { Limit } from "@chancery/core";
import { type Program, sparsify } from "@chancery/core/internal";
import { type LinearRun, lowerBoundOf } from "@chancery/scenario-lp/internal";

const NODE_LIMIT = 200;
/** A step is shortened by this share, so that one that was rounded up still admits a point one true step better. */
const STEP_TOLERANCE = 1e-3;

/** The divisor of rounded costs is sought among so many fractions of the least cost, and must fit to this share of it. */
const MOST_PARTS = 1000;
const DIVISOR_ERROR = 1e-7;

/** The greatest common divisor of the costs, also of those written to ten decimals or so; 0 if there is none. */
export function costDivisor(program: Program): number {
  const { cost, integer, lower, upper, quadratic } = program;
  const columns = [...cost.keys()].filter((column) => cost[column] !== 0);
  if (quadratic || columns.length === 0 || !columns.every((column) => integer[column])) return 0;
  const exact = costStep(program);
  if (exact > 0) return exact;
  const sizes = Float64Array.from(columns, (column) => Math.abs(cost[column])).sort();
  const [least, largest] = [sizes[0], sizes[sizes.length - 1]];
  for (let parts = 1; parts <= MOST_PARTS; parts++) {
    const divisor = largest / Math.round((largest * parts) / least);
    const error = columns.reduce((sum, i) => {
      const remainder = Math.abs(cost[i] - Math.round(cost[i] / divisor) * divisor);
      return sum + remainder * Math.max(-lower[i], upper[i]);
    }, 0);
    if (error <= DIVISOR_ERROR * divisor && divisor >= 1e-6 * largest) return divisor;
  }
  return 0;
}

export interface StepRule {
  /** The greatest common divisor of the costs, or 0. */
  readonly divisor: number;
  readonly byMip: boolean;
  readonly epsilon?: number;
  /** False when cuts may be invalid, so that nothing is proven. */
  readonly proving: boolean;
}

export class StepKeeper implements Keeper {
  readonly gap: number;
  private knownAt = Infinity;
  private level = Infinity;
  /** No point costs between `level` and this. */
  private skipsTo = Infinity;

  constructor(
    private readonly run: LinearRun,
    private readonly rule: StepRule,
    /** The search sees no point that costs more. */
    private readonly ceiling: number,
  ) {
    this.gap = run.gap;
  }

  get bestCost(): number {
    return this.run.bestCost;
  }

  get cutoff(): number {
    if (this.run.bestCost < this.knownAt) this.update();
    return this.level;
  }

  get finished(): boolean {
    return this.run.finished;
  }

  offer(x: ArrayLike<number>): boolean {
    return this.run.offer(x);
  }

  raiseBound(bound: number): void {
    const reached = bound >= this.cutoff ? Math.max(bound, this.skipsTo) : bound;
    if (this.rule.proving) this.run.raiseBound(Math.min(reached, this.ceiling));
  }

  stopAt(limit: Limit): void {
    this.run.stopAt(limit);
  }

  private update(): void {
    const { run, rule } = this;
    const best = run.bestCost;
    this.knownAt = best;
    let level = Math.min(run.cutoff, best - (1 - STEP_TOLERANCE) * (rule.epsilon ?? 0));
    let skipsTo = level;
    if (rule.byMip) {
      const limit = Math.min(level, best - rule.divisor / 2);
      const dearest = Math.min(limit, this.dearestUpTo(limit));
      // Without any such point, a level far below ends the search.
      const next = Math.max(dearest, limit - 1e3 * (1 + Math.abs(limit)));
      skipsTo = level === run.cutoff && rule.divisor > 0 && limit < level ? best : level;
      level = Math.min(level, next + STEP_TOLERANCE * (best - next) + 1e-7 * Math.max(1, Math.abs(next)));
    }
    if (level > this.level) return;
    this.level = level;
    this.skipsTo = skipsTo;
  }

  /** An upper bound on the costs up to `limit` that the fixed rows allow. */
  private dearestUpTo(limit: number): number {
    const { run } = this;
    const { cost } = run.program;
    const model = run.openModel();
    model.addRow(sparsify(cost), -Infinity, limit);
    model.setCosts(cost.map((value) => -value));
    const solution = model.solve({ nodeLimit: NODE_LIMIT, timeLimit: run.clock.remaining / 20 });
    run.closeModel(model);
    return -lowerBoundOf(solution);
  }
}
