/**
 * p-efficient points in order of cost (Lejeune and Noyan, 2010, section 4). Each is the cheapest sufficient point that
 * lies strictly below every earlier one in some coordinate; when there is none, the list is complete.
 */
import { type ChanceBlock, checkChoice, dot } from "@chancery/core/internal";
import type { Solution, SolveOptions } from "@chancery/lp";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { knapsackModel } from "./knapsack-model.js";
import { DemandLaw } from "./law.js";
import { levelModel } from "./level-model.js";
import { approximateFromOutside, type OuterSettings, type PointAnswer } from "./outer-approximation.js";
import type { PointModel, PointQuery } from "./point-model.js";

export interface PointSettings extends OuterSettings {
  /**
   * `levels`, the default, has a binary per distinct demand. `big-m` and `bundled` are the paper's MKP and SMKP, and
   * `outer` is its outer approximation, which `criterion`, `inequalities` or `fixing` imply.
   */
  readonly formulation?: "levels" | "big-m" | "bundled" | "outer";
}

export function checkPointSettings({ formulation, criterion, inequalities, fixing }: PointSettings): void {
  checkChoice("formulation", formulation, ["levels", "big-m", "bundled", "outer"]);
  checkChoice("criterion", criterion, ["first", "largest"]);
  checkChoice("inequalities", inequalities, [true, false]);
  checkChoice("fixing", fixing, [true, false]);
}

/** A setting of the outer approximation asks for it, and goes with no other formulation. */
function formulationOf({ formulation, criterion, inequalities, fixing }: PointSettings): string {
  if (!fixing && !criterion && inequalities === undefined) return formulation ?? "levels";
  checkChoice("with criterion, inequalities or fixing, the formulation", formulation, ["outer"]);
  return "outer";
}

export class Enumeration implements PointQuery {
  readonly law: DemandLaw;
  readonly earlier: Float64Array[] = [];
  readonly covers: Int32Array[] = [];
  /** No p-efficient point that is not yet listed costs less than this; ∞ once the list is complete. */
  bound: number;
  /** No point at all costs less than this. */
  leastCost: number;
  /** Whether `next` may still give a point. */
  open = true;

  constructor(
    private readonly run: LinearRun,
    block: ChanceBlock,
    readonly costs: Float64Array,
    private readonly settings: PointSettings,
  ) {
    this.law = new DemandLaw(block, formulationOf(settings) !== "big-m");
    this.bound = dot(costs, this.law.quantiles);
    this.leastCost = this.bound;
  }

  /** At the time limit this may be a p-efficient point that is not the next cheapest. */
  next(): Float64Array | undefined {
    const { law, run } = this;
    while (this.open && !run.clock.expired()) {
      const { point, bound, stopped } = this.ask();
      this.bound = Math.max(this.bound, bound);
      if (this.earlier.length === 0) this.leastCost = this.bound;
      if (stopped) run.clock.expire();
      if (!point) this.open = false;
      else if (!law.suffices(point)) this.covers.push(law.exceeding(point));
      else return this.earlier[this.earlier.push(law.lower(point)) - 1];
    }
    return undefined;
  }

  private ask(): PointAnswer {
    const { backend, clock } = this.run;
    const formulation = formulationOf(this.settings);
    const solve = (model: PointModel, options?: SolveOptions): Solution =>
      model.solveOnce({ ...options, timeLimit: clock.remaining, shouldStop: () => clock.expired() });
    if (formulation === "outer") return approximateFromOutside(backend, this, this.settings, solve);
    const solution = solve((formulation === "levels" ? levelModel : knapsackModel)(backend, this));
    if (solution.status !== "optimal" && solution.status !== "stopped") return { bound: Infinity, stopped: false };
    const point = solution.x && this.law.snap(solution.x);
    return { point, bound: solution.bound, stopped: solution.status === "stopped" };
  }
}
