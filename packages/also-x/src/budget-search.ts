/**
 * The upper level of ALSO-X (Ahmed, Luedtke, Song and Xie, 2017; Jiang and Xie, 2022): bisect a budget t on the cost.
 * A lower level proposes a point of cost at most t; if it is feasible the upper end falls, and otherwise the lower end
 * rises. Success is not monotone in t, so the run keeps the best point seen and the lower end proves nothing.
 */
import { InputError } from "@chancery/core";
import { type Bracket, bisect, checkOption, type Run } from "@chancery/core/internal";

export interface BisectionSettings {
  /** The width at which the bracket is narrow enough, as a share of the objective; 1e-4 by default. */
  readonly tolerance?: number;
  /** That width in the objective's own units, in place of `tolerance`. */
  readonly absoluteTolerance?: number;
  /** The smaller objective value of the first bracket. By default a bound or CVaR gives it, as the sense requires. */
  readonly bracketLow?: number;
  /** The larger one. */
  readonly bracketHigh?: number;
}

/** Looks for a feasible point within the budget, which may be ∞, and gives the run what it finds. */
export type LowerLevel = (budget: number) => Attempt;

export interface Attempt {
  /** The cost of the point that was proposed; ∞ if there was none. */
  readonly cost: number;
  readonly passed: boolean;
  /** The same verdict is expected down to this budget after a pass, and up to it after a failure. */
  readonly reach?: number;
}

/** Without a finite lower end, the step below the best point doubles at most this often. */
const DOUBLINGS = 24;
/** The first budget lies this many halvings of the bracket below its upper end. */
const APPROACH_HALVINGS = 4;
/** A budget within this share below the end of a basis's range may still pass, but only by the rows' tolerance. */
const BREAKPOINT_MARGIN = 1e-5;

export function checkBisectionSettings(settings: BisectionSettings): void {
  const { tolerance, absoluteTolerance, bracketLow = -Infinity, bracketHigh = Infinity } = settings;
  checkOption("tolerance", tolerance, (value) => value > 0 && value < 1, "between 0 and 1");
  checkOption("the absolute tolerance", absoluteTolerance, (value) => value > 0 && value < Infinity, "positive");
  checkOption("the low end of the bracket", settings.bracketLow, Number.isFinite, "a finite number");
  checkOption("the high end of the bracket", settings.bracketHigh, Number.isFinite, "a finite number");
  if (tolerance !== undefined && absoluteTolerance !== undefined) {
    throw new InputError("both a relative and an absolute tolerance are given", { remedy: "Give one of them" });
  }
  if (bracketLow >= bracketHigh) {
    throw new InputError(`the low end of the bracket, ${bracketLow}, is not below its high end, ${bracketHigh}`);
  }
}

/** The ends that the user gave, as costs. */
export function givenBracket({ judge }: Run, { bracketLow, bracketHigh }: BisectionSettings): Partial<Bracket> {
  const costOf = (value?: number): number | undefined =>
    value === undefined ? undefined : (judge.sense === "min" ? 1 : -1) * (value - judge.constant);
  const [low, high] = judge.sense === "min" ? [bracketLow, bracketHigh] : [bracketHigh, bracketLow];
  return { low: costOf(low), high: costOf(high) };
}

export class BudgetSearch {
  private steps = 0;
  private passes = 0;

  constructor(
    private readonly run: Run,
    private readonly lowerLevel: LowerLevel,
    private readonly settings: BisectionSettings,
    /** No two costs differ by less than this. */
    private readonly costStep: number = 0,
  ) {}

  attempt(budget: number): Attempt {
    const attempt = this.lowerLevel(budget);
    this.steps++;
    if (attempt.passed) this.passes++;
    this.recordCounts();
    return attempt;
  }

  /** Narrows a bracket whose lower end may be −∞, and records it in the run's details. */
  narrow(start: Bracket): void {
    const { run } = this;
    if (run.finished || start.high === Infinity) return;
    run.enter("bisection");
    const hadPoint = run.best !== undefined;
    const first = start.low === -Infinity ? this.reachDown(start.high) : start;
    run.details.firstBracket = this.objectives(first);
    this.recordCounts();
    const last = this.halve(first, start.low === -Infinity ? first : this.approach(first));
    if (!run.best && !run.finished) this.attempt(last.high);
    run.details.lastBracket = this.objectives(last);
    if (hadPoint && this.steps > 0 && this.passes === 0 && !run.finished) {
      run.notice("No budget passed the test, so the bisection did not improve on the point that it started from.");
    }
  }

  /**
   * The first midpoints lie far below what can be met, where most scenarios fail and the lower level is at its dearest.
   * So they are tried in reverse, from the upper end down to the first failure. Where success is monotone, that leaves
   * the very bracket that plain bisection comes to.
   */
  private approach(first: Bracket): Bracket {
    const { run } = this;
    if (!run.best) return first;
    const width = first.high - first.low;
    const halvings = Math.min(APPROACH_HALVINGS, Math.ceil(Math.log2(width / this.finalWidth(first, first))));
    let { high } = first;
    for (let count = halvings; count > 0 && !run.finished; count--) {
      const budget = first.high - width / 2 ** count;
      if (budget >= high) continue;
      const { passed, cost } = this.attempt(budget);
      if (!passed) return { low: run.finished ? first.low : budget, high };
      high = Math.min(budget, cost);
    }
    return { low: first.low, high };
  }

  /**
   * Bisects the bracket that the attempts' `reach` leads one to expect. A reach is only a forecast, so the search ends
   * on the bracket of budgets that were really tried, and goes on from there wherever a forecast was wrong.
   */
  private halve(first: Bracket, start: Bracket): Bracket {
    const { run } = this;
    const done = (bracket: Bracket): boolean =>
      run.finished || bracket.high - bracket.low <= this.finalWidth(bracket, first);
    let tried = start;
    const probe = (budget: number): Partial<Bracket> | undefined => {
      const { passed, cost, reach = budget } = this.attempt(budget);
      if (!passed && run.finished) return undefined;
      tried = passed ? { ...tried, high: Math.min(budget, cost) } : { ...tried, low: budget };
      return passed ? { high: Math.min(tried.high, reach) } : { low: Math.max(budget, reach) };
    };
    for (;;) {
      const expected = bisect(tried, done, probe);
      if (done(tried) || (expected.low === tried.low && expected.high === tried.high)) return tried;
      const halfWidth = this.finalWidth(tried, first) / 2;
      const threshold = Math.max(expected.high, tried.low + halfWidth);
      if (threshold < tried.high) probe(threshold);
      if (tried.high > threshold || done(tried)) continue;
      const below = tried.high - Math.max(halfWidth, BREAKPOINT_MARGIN * Math.abs(tried.high));
      if (below > tried.low) probe(below);
      if (tried.low >= below) return tried;
    }
  }

  /** Steps down from a budget that passes until one fails. */
  private reachDown(from: number): Bracket {
    let high = from;
    let step = Math.max(1, Math.abs(from)) / 8;
    for (let count = 0; count < DOUBLINGS && !this.run.finished; count++, step *= 2) {
      const { passed, cost } = this.attempt(high - step);
      if (!passed) return { low: high - step, high };
      high = Math.min(high - step, cost);
    }
    if (!this.run.finished) this.run.notice("Every budget passed, however low. The problem may be unbounded.");
    return { low: high, high };
  }

  private finalWidth({ low, high }: Bracket, first: Bracket): number {
    const { tolerance = 1e-4, absoluteTolerance } = this.settings;
    const size = Math.min(Math.abs(this.run.objectiveOf(low)), Math.abs(this.run.objectiveOf(high)));
    // A share of the objective alone would never be reached where the bracket closes on 0.
    const width = absoluteTolerance ?? tolerance * Math.max(size, Math.min(1, 1e-3 * (first.high - first.low)));
    return Math.max(width, 0.999 * this.costStep, 1e-14 * Math.max(Math.abs(low), Math.abs(high)));
  }

  private recordCounts(): void {
    Object.assign(this.run.details, { steps: this.steps, passes: this.passes });
  }

  private objectives({ low, high }: Bracket): number[] {
    return [low, high].map((cost) => this.run.objectiveOf(cost)).sort((a, b) => a - b);
  }
}

/** Gives the run a proposed point, and says whether it is feasible. */
export function accept(run: Run, x: ArrayLike<number>): boolean {
  const point = run.judge.check(x);
  if (point) run.keep(point);
  return point !== undefined;
}

export function noticeIfEmptyHanded(run: Run, advice: string): void {
  if (!run.best && !run.finished) run.notice(`No budget gave a feasible point, though there may be one. ${advice}`);
}
