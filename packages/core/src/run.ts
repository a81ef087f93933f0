import { Clock } from "./clock.js";
import { InputError, InternalError, SolverError } from "./errors.js";
import type { CheckedPoint, Judge } from "./judge.js";
import { checkMethodOptions, DEFAULT_GAP, DEFAULT_TIME_LIMIT, type MethodOptions } from "./options.js";
import { isSolved, type Limit, type Result } from "./result.js";
import { closingBound, gapMet, relativeGap } from "./tolerances.js";
import { validateResult } from "./validate-result.js";

/** A bound above the best point by this share of its size needs an explanation. */
const BOUND_OVERSHOOT = 1e-3;

/** A clock for these options, started now. */
export function startClock(options: MethodOptions): Clock {
  checkMethodOptions(options);
  return new Clock(options.timeLimit ?? DEFAULT_TIME_LIMIT, options.shouldStop);
}

/**
 * One call of a method: its clock, best point and best bound. A method offers points and raises the bound; the run
 * checks each point and derives the status, so no method states one. Everything here is a cost, to be minimised.
 */
export class Run {
  readonly gap: number;
  readonly seed: number;
  /** The user's start point, feasible or not. It has already been offered. */
  readonly start?: Float64Array;
  /** Goes into the result's `details`. */
  readonly details: Record<string, unknown> = {};
  private incumbent?: CheckedPoint;
  private lowerBound = -Infinity;
  private unbounded = false;
  private stage: string;
  private ownLimit?: Limit;
  private readonly notices = new Set<string>();

  constructor(
    readonly method: string,
    readonly backendName: string | null,
    readonly judge: Judge,
    private readonly options: MethodOptions,
    readonly clock: Clock = startClock(options),
  ) {
    this.gap = options.gap ?? DEFAULT_GAP;
    this.seed = options.seed ?? 1;
    this.stage = method;
    if (options.start) {
      const given = pointFrom(options.start, judge.variableNames);
      this.start = judge.extend?.(given) ?? given;
      if (!this.offer(this.start)) this.notice("The start point is not feasible, so it is at most a hint.");
    }
  }

  get best(): CheckedPoint | undefined {
    return this.incumbent;
  }

  /** ∞ without a point. */
  get bestCost(): number {
    return this.incumbent?.cost ?? Infinity;
  }

  get bound(): number {
    return this.lowerBound;
  }

  /** Only points that cost less than this still matter: a bound that reaches it closes the gap. ∞ without a point. */
  get cutoff(): number {
    if (!this.incumbent) return Infinity;
    const shift = this.judge.sense === "min" ? this.judge.constant : -this.judge.constant;
    return closingBound(this.incumbent.cost + shift, this.gap) - shift;
  }

  /** Whether optimality, infeasibility or unboundedness is proven. */
  get settled(): boolean {
    if (this.unbounded || this.lowerBound === Infinity) return true;
    const { gap } = this.figures();
    return gap !== null && gapMet(gap, this.gap);
  }

  /** Whether the method should return now. */
  get finished(): boolean {
    return this.settled || this.clock.expired();
  }

  /** Keeps the point if it is feasible and better than the best so far, and says whether it was. */
  offer(x: ArrayLike<number>): boolean {
    const point = this.judge.check(x, this.bestCost);
    return point !== undefined && this.keep(point);
  }

  /** Keeps a point that the judge has passed, if it is the best so far. */
  keep(point: CheckedPoint): boolean {
    if (point.cost >= this.bestCost) return false;
    this.incumbent = point;
    if (this.options.onIncumbent) {
      const result = this.result();
      if (isSolved(result)) this.options.onIncumbent(result);
    }
    this.reportProgress();
    return true;
  }

  /**
   * Records a proof that no feasible point costs less than `bound`; ∞ proves infeasibility.
   * A search that only looked below some cutoff must pass no more than that cutoff.
   */
  raiseBound(bound: number): void {
    if (!(bound > this.lowerBound)) return;
    this.lowerBound = bound;
    this.reportProgress();
  }

  /** Records a proof that feasible points exist and that their cost falls without end. */
  proveUnbounded(): void {
    this.unbounded = true;
  }

  /** Records that the method stopped at a limit of its own. */
  stopAt(limit: Limit): void {
    this.ownLimit = limit;
  }

  enter(stage: string): void {
    this.stage = stage;
    this.reportProgress();
  }

  notice(sentence: string): void {
    this.notices.add(sentence);
  }

  /** Runs the search and returns the result. A solver that fails, short of crashing, does not lose a point found. */
  complete(search: () => void): Result {
    try {
      search();
    } catch (error) {
      if (!(error instanceof SolverError) || error.crashed || !this.incumbent) throw error;
      this.notice(`The search ended early: ${error.message}`);
    }
    return this.result();
  }

  /** What is known now. */
  result(): Result {
    const { judge, incumbent } = this;
    this.checkBoundAgainstPoint();
    const limit = this.settled ? undefined : (this.clock.limit ?? this.ownLimit);
    const { objective, bound, gap } = this.figures();
    const point = this.unbounded ? undefined : incumbent;
    const result = {
      status: this.status(),
      ...(limit && { limit }),
      objective,
      bound,
      gap,
      values: point ? Object.fromEntries(judge.variableNames.map((name, column) => [name, point.x[column]])) : null,
      chance: judge.chance.map(({ name, risk }, i) => ({ name, risk, violation: point?.violations[i] ?? null })),
      ...(point && judge.report?.(point)),
      method: this.method,
      backend: this.backendName,
      seconds: this.clock.elapsed,
      notices: [...this.notices],
      ...(Object.keys(this.details).length > 0 && { details: { ...this.details } }),
    };
    // The validator establishes what the compiler cannot see: that the fields agree with the status.
    return validateResult(result as Result, judge.sense, this.gap);
  }

  /** A cost in the user's sense and units. */
  objectiveOf(cost: number): number {
    return this.judge.constant + (this.judge.sense === "min" ? cost : -cost);
  }

  private status(): Result["status"] {
    if (this.unbounded) return "unbounded";
    if (this.incumbent) return this.settled ? "optimal" : "feasible";
    return this.lowerBound === Infinity ? "infeasible" : "no-solution";
  }

  private figures(): { objective: number | null; bound: number | null; gap: number | null } {
    if (this.unbounded) return { objective: null, bound: null, gap: null };
    const { lowerBound, bestCost } = this;
    // A large constant can make the last digit of a cost look like a gap.
    const least = lowerBound >= bestCost - 4 * Number.EPSILON * Math.abs(bestCost) ? bestCost : lowerBound;
    const objective = this.incumbent ? this.objectiveOf(this.incumbent.cost) : null;
    const bound = Number.isFinite(least) ? this.objectiveOf(least) : null;
    return { objective, bound, gap: objective === null || bound === null ? null : relativeGap(objective, bound) };
  }

  private checkBoundAgainstPoint(): void {
    const { bestCost, lowerBound } = this;
    if (lowerBound <= bestCost + BOUND_OVERSHOOT * Math.max(1, Math.abs(bestCost))) return;
    if (this.incumbent && this.judge.needsTolerance?.(this.incumbent.x)) {
      this.notice(
        "The point holds only within the rows' tolerance, and beats any that holds exactly. Rescale the rows.",
      );
      return;
    }
    throw new InternalError(
      `${this.method} proved the bound ${this.objectiveOf(lowerBound)}, yet has a point at ${this.objectiveOf(bestCost)}`,
    );
  }

  private reportProgress(): void {
    this.options.onProgress?.({ stage: this.stage, seconds: this.clock.elapsed, ...this.figures() });
  }
}

/** Values by name, as a point. */
export function pointFrom(start: Readonly<Record<string, number>>, names: readonly string[]): Float64Array {
  return Float64Array.from(names, (name) => {
    if (Object.hasOwn(start, name) && Number.isFinite(start[name])) return start[name];
    throw new InputError(`the start point has no finite value for "${name}"`, {
      remedy: "Start from a result of a model with the same variables",
    });
  });
}
