/**
 * Scenario-wise scaling (Jiang and Chen, 2026). Multiplying scenario s by α_s ≥ 1 leaves the chance constraint as it is
 * and changes its CVaR approximation, so every α gives a feasible point and the methods search over α:
 * Algorithm 1 alternates Theorem 1's construction with the scaled LP, Algorithm 2 moves x and α together by convex
 * steps, and Algorithm 3 does so for the scenarios that hold and then hands over to Algorithm 1.
 */
import { isSolved, type LinearProblem, type Result } from "@chancery/core";
import { checkChoice, checkOption, pointFrom } from "@chancery/core/internal";
import {
  enforceEveryScenario,
  hasNoChoice,
  type LinearMethodOptions,
  type LinearRun,
  polish,
  runLinear,
} from "@chancery/scenario-lp/internal";
import { withUnitRightHandSides } from "../normalise.js";
import { TAIL_FORMS } from "../tail-bound.js";
import { cvarShape } from "../tail-lp.js";
import { checkFactorNames, givenFactors, type ScalingFactors } from "./construction.js";
import { nudgedTailMass } from "./exactness.js";
import { Fixing } from "./fixing.js";
import { ScalingSearch } from "./scaling-search.js";

export interface CvarScaledOptions extends LinearMethodOptions {
  /**
   * `alternating` (the default), `joint` and `hybrid` are Algorithms 1, 2 and 3. `pipeline` is what the paper's tables
   * ran: one step of Algorithm 3, then Algorithm 1, with fixing and the printed rule.
   */
  readonly algorithm?: "alternating" | "joint" | "hybrid" | "pipeline";
  /**
   * `printed` is the paper's update, which barely moves. `boosted` scales ten times as far. `releasing`, the default,
   * is boosted and also leaves unscaled the scenarios that are next to fail, which would otherwise pin the point.
   */
  readonly rule?: "releasing" | "boosted" | "printed";
  /** The most rounds of each algorithm; 25 by default. With 0, the approximation is solved for `factors` alone. */
  readonly rounds?: number;
  /** The first factors; ones by default. */
  readonly factors?: ScalingFactors;
  /** A scenario is scaled when its rows hold by more than this; 0.005 by default. */
  readonly margin?: number;
  /** No factor is raised above this; 1e6 by default. */
  readonly largestFactor?: number;
  /** An algorithm ends when a round changes the cost by less than this share; 1e-7 by default. */
  readonly tolerance?: number;
  /** Use nearly the largest risk that means the same chance constraint. On by default under the releasing rule. */
  readonly nudge?: boolean;
  /** Keep the factor 1 for scenarios that alone cost more than the best point. On by default in the pipeline. */
  readonly fixing?: boolean;
  /** As for `cvar`. */
  readonly normalise?: boolean;
  readonly form?: "auto" | "cuts" | "rows";
  /** Solve once more over the scenarios that the best round satisfies; on by default. */
  readonly polish?: boolean;
  /** Finds a start when there is none and CVaR is infeasible. The paper uses `alsoXSharp`. */
  readonly findStart?: (problem: LinearProblem, options: LinearMethodOptions) => Result;
}

/** Rows outlive a change of the factors and cuts do not, so over many rounds rows pay on longer tails than in one solve. */
const LONGEST_TAIL_AS_ROWS = 1200;
const RULES = {
  printed: { boost: 1, release: 0 },
  boosted: { boost: 10, release: 0 },
  releasing: { boost: 10, release: 0.2 },
} as const;

/**
 * A feasible point that is no worse than CVaR's. `details` holds the `factors` of the best round, its `scaledObjective`
 * before the polish, and the objective of all `rounds`.
 */
export function cvarScaled(problem: LinearProblem, options: CvarScaledOptions): Result {
  return runLinear("cvar-scaled", problem, options, (run) => {
    checkSettings(problem, options);
    if (hasNoChoice(run)) return enforceEveryScenario(run);
    const { program } = run;
    if (options.normalise) run.program = withUnitRightHandSides(program);
    const search = openSearch(run, options);
    search.x = run.start;
    if (run.start && options.rounds !== 0) search.construct();
    if (!search.solve() && !run.finished) restart(run, search, options);
    improve(run, search, options);
    if (search.best) {
      run.details.factors = Object.fromEntries(search.best.factors.map(([name, factors]) => [name, [...factors]]));
      run.details.scaledObjective = run.objectiveOf(search.best.cost);
      run.details.rounds = search.costs.map((cost) => run.objectiveOf(cost));
    } else if (!run.finished) {
      run.notice("The scaled approximation has no feasible point, though the problem may. Give a start, or try auto.");
    }
    run.program = program;
    if (options.polish ?? true) polish(run);
  });
}

function openSearch(run: LinearRun, options: CvarScaledOptions): ScalingSearch {
  const published = options.algorithm === "pipeline";
  const {
    rule = published ? "printed" : "releasing",
    fixing = published,
    margin = 0.005,
    largestFactor = 1e6,
  } = options;
  const { nudge = rule === "releasing" && options.rounds !== 0 } = options;
  const { form = "auto", rounds } = options;
  const shortTails = run.program.blocks.every((block) => block.risk * block.scenarioCount <= LONGEST_TAIL_AS_ROWS);
  return new ScalingSearch(run, {
    threshold: -margin,
    ...RULES[rule],
    largest: largestFactor,
    tailMass: nudge ? nudgedTailMass : (block) => cvarShape(block).mass,
    firstFactors: (block) => givenFactors(block, options.factors),
    form: form === "auto" && rounds !== 0 && shortTails ? "rows" : form,
    fixing: fixing ? new Fixing(run) : undefined,
  });
}

function restart(run: LinearRun, search: ScalingSearch, options: CvarScaledOptions): void {
  const { findStart, backend, seed, wasserstein, shouldStop, rounds } = options;
  if (!findStart || run.best || rounds === 0) return;
  const timeLimit = Math.max(run.clock.remaining, 1e-3);
  const found = findStart(run.program.problem, { backend, seed, wasserstein, shouldStop, timeLimit });
  if (!isSolved(found)) return;
  run.notice(`The CVaR approximation has no feasible point, so the start comes from ${found.method}.`);
  search.x = run.judge.check(pointFrom(found.values, run.judge.variableNames))?.x;
  if (search.x) run.offer(search.x);
  if (search.construct()) search.solve();
}

function improve(run: LinearRun, search: ScalingSearch, options: CvarScaledOptions): void {
  const { algorithm = "alternating", rounds = 25, tolerance = 1e-7 } = options;
  const repeat = (limit: number, step: () => boolean): void => {
    for (let round = 0; round < limit && !run.finished && step(); round++) {
      const [before, after = Infinity] = search.costs.slice(-2);
      if (Math.abs(before - after) <= tolerance * Math.abs(before)) return;
    }
  };
  if (rounds === 0) return;
  run.enter("scaling");
  if (algorithm !== "alternating") {
    repeat(algorithm === "pipeline" ? 1 : rounds, () => search.stepJointly(algorithm !== "joint"));
  }
  // Corollary 2: the LP at the last factors can only do better than the convex step that found them.
  if (algorithm === "joint") search.solve();
  else repeat(rounds, () => (search.construct() || algorithm !== "alternating") && search.solve());
}

function checkSettings(problem: LinearProblem, options: CvarScaledOptions): void {
  checkChoice("algorithm", options.algorithm, ["alternating", "joint", "hybrid", "pipeline"]);
  checkChoice("rule", options.rule, Object.keys(RULES));
  checkChoice("form", options.form, TAIL_FORMS);
  for (const name of ["nudge", "fixing", "normalise", "polish"] as const)
    checkChoice(name, options[name], [true, false]);
  checkOption("rounds", options.rounds, (value) => Number.isInteger(value) && value >= 0, "a whole number");
  checkOption("margin", options.margin, (value) => value >= 0 && value < Infinity, "at least 0");
  checkOption("the largest factor", options.largestFactor, (value) => value >= 1 && value <= 1e8, "from 1 to 1e8");
  checkOption("tolerance", options.tolerance, (value) => value >= 0, "at least 0");
  checkFactorNames(problem, options.factors);
}
