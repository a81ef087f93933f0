/** What stopped a method before it was done. */
export type Limit = "time" | "nodes" | "iterations" | "interrupt";

export interface ChanceOutcome {
  readonly name: string;
  /** The probability of failure that was allowed. */
  readonly risk: number;
  /** The probability of the scenarios that fail, recounted from `values`. */
  readonly violation: number;
}

/** What a method reports about its own work, such as scaling factors or a trace. Plain JSON data. */
export type Details = Readonly<Record<string, unknown>>;

interface ResultBase {
  /** Present when a limit struck. */
  readonly limit?: Limit;
  /** The name that was asked for. */
  readonly method: string;
  /** Null when no solver was used. */
  readonly backend: string | null;
  /** From problem read and backend loaded to the checked result. */
  readonly seconds: number;
  /** Sentences for the user, such as why there is no bound. */
  readonly notices: readonly string[];
  readonly details?: Details;
}

interface ResultWithPoint extends ResultBase {
  /** In the user's sense and units. */
  readonly objective: number;
  readonly values: Readonly<Record<string, number>>;
  /** The value of each recourse variable in each scenario. */
  readonly recourse?: Readonly<Record<string, readonly number[]>>;
  readonly chance: readonly ChanceOutcome[];
}

interface ResultWithoutPoint extends ResultBase {
  readonly objective: null;
  readonly gap: null;
  readonly values: null;
  readonly chance: readonly (Omit<ChanceOutcome, "violation"> & { readonly violation: null })[];
}

/** A checked point, and a proven bound within the gap that was asked for. */
export interface OptimalResult extends ResultWithPoint {
  readonly status: "optimal";
  readonly bound: number;
  readonly gap: number;
}

/** A checked point. No feasible point is better than `bound`; null makes no claim. */
export interface FeasibleResult extends ResultWithPoint {
  readonly status: "feasible";
  readonly bound: number | null;
  readonly gap: number | null;
}

/** Proven: no point is feasible, or feasible points improve without end. */
export interface NoOptimumResult extends ResultWithoutPoint {
  readonly status: "infeasible" | "unbounded";
  readonly bound: null;
}

/** No point was found. That does not imply that there is none. */
export interface NoSolutionResult extends ResultWithoutPoint {
  readonly status: "no-solution";
  readonly bound: number | null;
}

export type SolvedResult = OptimalResult | FeasibleResult;
export type Result = SolvedResult | NoOptimumResult | NoSolutionResult;

/** Whether the result holds a point. */
export function isSolved(result: Result): result is SolvedResult {
  return result.status === "optimal" || result.status === "feasible";
}
