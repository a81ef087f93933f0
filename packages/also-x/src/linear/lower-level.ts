import { costAt } from "@chancery/core/internal";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { alternation, type Repair } from "../alternation.js";
import { type Attempt, accept } from "../budget-search.js";
import type { Variant } from "../variant.js";
import { differenceOfConvex } from "./difference-of-convex.js";
import { LossLp, type LossLpSettings, pointOf } from "./loss-lp.js";
import { rescaling, weightedHinge } from "./reweighting.js";
import { hasUnitViolations, hasWholeCosts, provesFailure } from "./set-covering.js";

export interface LowerLevelSettings extends LossLpSettings {
  /** Skip the budgets over which the LP's basis stays optimal. It saves solves at tight tolerances. Off by default. */
  readonly ranging?: boolean;
}

/** One step of the bisection on a table of scenarios: the loss LP, the test, and the variant's repair. */
export class LinearLowerLevel {
  readonly lp: LossLp;
  /** The last point of least loss. */
  last?: Float64Array;
  /** Repairs have a model of their own, so that neither loses its basis to the other. */
  private readonly repairLp?: LossLp;
  private readonly repair?: Repair;
  private readonly ranging: boolean;
  private readonly exact: boolean;

  constructor(
    private readonly run: LinearRun,
    { repair, repairTolerance }: Variant,
    settings: LowerLevelSettings,
  ) {
    const { program } = run;
    this.ranging = (settings.ranging ?? false) && canRange(run, settings);
    // Only with a column per scenario does a basis fix which scenarios fail.
    this.lp = new LossLp(run, this.ranging ? { ...settings, form: "rows" } : settings);
    const { blocks } = this.lp;
    this.exact = !settings.exactBudget && blocks.length === 1 && hasUnitViolations(program, blocks[0]);
    if (this.exact || !repair) return;
    if (repair === "dc") this.repair = differenceOfConvex(run, repairTolerance);
    else {
      this.repairLp = new LossLp(run, settings);
      this.repair =
        repair === "scaling"
          ? rescaling(this.repairLp, repairTolerance)
          : alternation(run, weightedHinge(this.repairLp), repairTolerance);
    }
  }

  attempt(budget: number): Attempt {
    const { run, lp } = this;
    const solution = lp.solve(budget, this.exact ? { gap: 0 } : undefined);
    const range = this.ranging && solution.status === "optimal" ? lp.budgetRange() : undefined;
    const x = pointOf(solution);
    this.last = x;
    if (x && accept(run, x)) return { passed: true, cost: costAt(run.program, x), reach: range?.lower };
    if (this.exact && provesFailure(lp.blocks[0], solution)) {
      run.raiseBound(hasWholeCosts(run.program) ? Math.floor(budget) + 1 : budget);
    }
    if (!x) return { passed: false, cost: Infinity };
    const repaired = this.repair?.(budget, x);
    if (repaired) return { passed: true, cost: costAt(run.program, repaired) };
    return { passed: false, cost: costAt(run.program, x), reach: this.repair ? undefined : range?.upper };
  }

  close(): void {
    this.lp.close();
    this.repairLp?.close();
  }
}

function canRange(run: LinearRun, { form }: LossLpSettings): boolean {
  const { backend, program } = run;
  const obstacle = [
    !backend.capabilities.ranging && `the backend ${backend.name} has none`,
    (program.hasIntegers || program.quadratic || program.cones.length > 0) && "the lower level is not an LP",
    form === "cuts" && "it needs the form rows",
  ].find(Boolean);
  if (obstacle) run.notice(`The bisection ran without ranging, because ${obstacle}.`);
  return !obstacle;
}
