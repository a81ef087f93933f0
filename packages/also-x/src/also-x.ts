import { InputError, type LinearProblem, type NonlinearProblem, type Result } from "@chancery/core";
import { checkChoice, checkOption } from "@chancery/core/internal";
import { type LinearMethodOptions, runLinear } from "@chancery/scenario-lp/internal";
import { type EllipticalSettings, searchElliptical } from "./elliptical/search.js";
import { relaxThenScale } from "./linear/covering.js";
import { type LinearSettings, searchBudgets } from "./linear/search.js";
import { type NonlinearOptions, runNonlinear } from "./nonlinear/search.js";
import type { Variant } from "./variant.js";

/** The options of the family on a linear problem, with a table of scenarios or with laws. */
export interface AlsoXOptions extends LinearMethodOptions, LinearSettings, EllipticalSettings {}

interface RepairSettings {
  /** A repair ends when a round lowers its loss by less than this share; 0.01 by default. */
  readonly repairTolerance?: number;
}

/** What `alsoXSharp` takes beyond the family's options. */
export interface SharpSettings extends RepairSettings {
  /** When a point fails the test, scale the scenarios and try the same budget again. Off by default. */
  readonly scaled?: boolean;
}

/** What `alsoXPlus` takes beyond the family's options. */
export interface PlusSettings extends RepairSettings {
  /** The loss of each budget's first solve: that of ALSO-X by default, or that of ALSO-X#. */
  readonly loss?: "hinge" | "sharp";
  /** Alternating minimisation by default, or the slower difference-of-convex baseline. */
  readonly repair?: "alternating" | "dc";
}

type AnyProblem = LinearProblem | NonlinearProblem;
type AnyOptions = AlsoXOptions | NonlinearOptions;

/** Bisects a budget on the cost, testing at each the point of least expected violation. */
export function alsoX(problem: NonlinearProblem, options?: NonlinearOptions): Result;
export function alsoX(problem: LinearProblem, options: AlsoXOptions): Result;
export function alsoX(problem: AnyProblem, options: AnyOptions = {}): Result {
  return dispatch("also-x", problem, { loss: "hinge" }, options);
}

/** As `alsoX`, with a loss that also rewards slack, so that every budget that CVaR meets passes the test. */
export function alsoXSharp(problem: NonlinearProblem, options?: NonlinearOptions): Result;
export function alsoXSharp(problem: LinearProblem, options: AlsoXOptions & SharpSettings): Result;
export function alsoXSharp(problem: AnyProblem, options: AnyOptions & SharpSettings = {}): Result {
  const { scaled, repairTolerance } = options;
  checkChoice("scaled", scaled, [true, false]);
  const repair = scaled ? "scaling" : undefined;
  return dispatch("also-x-sharp", problem, { loss: "sharp", repair, repairTolerance }, options);
}

/** As `alsoX`, but a point that fails the test is repaired by giving up its worst scenarios and solving again. */
export function alsoXPlus(problem: NonlinearProblem, options?: NonlinearOptions & Omit<PlusSettings, "repair">): Result;
export function alsoXPlus(problem: LinearProblem, options: AlsoXOptions & PlusSettings): Result;
export function alsoXPlus(problem: AnyProblem, options: AnyOptions & PlusSettings = {}): Result {
  const { loss = "hinge", repair = "alternating", repairTolerance } = options;
  checkChoice("loss", loss, ["hinge", "sharp"]);
  checkChoice("repair", repair, ["alternating", "dc"]);
  return dispatch("also-x-plus", problem, { loss, repair, repairTolerance }, options);
}

/** For covering problems: the least feasible multiple of the relaxation's optimum, and that relaxation's bound. */
export function relaxAndScale(problem: LinearProblem, options: LinearMethodOptions): Result {
  return runLinear("relax-and-scale", problem, options, (run) => {
    relaxThenScale(run, "Use also-x");
    if (run.best || run.finished) return;
    run.notice("No multiple of the relaxation's point is feasible within the bounds and the fixed rows. Try also-x.");
  });
}

function dispatch(method: string, problem: AnyProblem, variant: Variant, options: AnyOptions): Result {
  checkOption("the repair tolerance", variant.repairTolerance, (value) => value >= 0 && value < 1, "in [0, 1)");
  // The overloads pair each kind of problem with its own options.
  const linearOptions = options as AlsoXOptions;
  if (problem?.kind === "linear" && problem.uncertainty?.laws) {
    return searchElliptical(method, problem, variant, linearOptions);
  }
  // To ignore these would be to answer for another law than the one that was asked for.
  if (linearOptions.generator !== undefined || linearOptions.mahalanobisRadius) {
    throw new InputError("a generator and a Mahalanobis radius need a linear problem with normal laws", {
      remedy: "For a table of scenarios, give a Wasserstein radius",
    });
  }
  if (problem?.kind === "nonlinear") return runNonlinear(method, problem, variant, options as NonlinearOptions);
  return runLinear(method, problem, linearOptions, (run) => searchBudgets(run, variant, linearOptions));
}
