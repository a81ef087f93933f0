/** What the methods of all three problems share: the judge of a choice of sets, and the frame of a run. */

import type { MethodOptions, Result } from "@chancery/core";
import { dot, type Judge, Run, rowActivity, rowTolerance, startClock } from "@chancery/core/internal";
import type { Backend } from "@chancery/lp";
import type { SetChoice } from "../problem.js";

/** The options of every covering method. */
export interface CoveringOptions extends MethodOptions {
  /** A loaded solver, such as `await loadHighs()`. */
  readonly backend: Backend;
}

/** Where a search reports to, and what it solves with. */
export interface Host {
  readonly run: Run;
  readonly backend: Backend;
}

/** How one kind of problem judges a 0/1 point that keeps to the side constraints. */
export interface Criteria extends Pick<Judge, "sense" | "chance"> {
  /** By default the cost of the chosen sets. */
  cost?(x: Float64Array): number;
  /** One per chance constraint, or nothing if a risk is exceeded. */
  violations(x: Float64Array): number[] | undefined;
}

export function choiceJudge({ sets, constraints }: SetChoice, criteria: Criteria): Judge {
  const holds = (x: Float64Array): boolean =>
    !constraints ||
    constraints.lower.every((low, row) => {
      const [activity, high] = [rowActivity(constraints.matrix, row, x), constraints.upper[row]];
      return activity >= low - rowTolerance(low) && activity <= high + rowTolerance(high);
    });
  return {
    sense: criteria.sense,
    constant: 0,
    variableNames: sets.names,
    chance: criteria.chance,
    check(candidate, below = Infinity) {
      const x = sets.costs.map((_, set) => (candidate[set] >= 0.5 ? 1 : 0));
      const cost = criteria.cost?.(x) ?? dot(sets.costs, x);
      const violations = cost < below && holds(x) ? criteria.violations(x) : undefined;
      return violations && { x, cost, violations };
    },
  };
}

/** A result that, if it has a point, says what the point means. */
export type CoveringResult = Result & {
  /** The positions of the chosen sets, from 1. */
  readonly chosen?: readonly number[];
  /** The names of the items that no chosen set can cover. */
  readonly uncovered?: readonly string[];
};

/** A problem that has been checked, as a run needs it. */
export interface Subject {
  readonly judge: Judge;
  uncovered?(x: ArrayLike<number>): string[];
}

/** Starts the clock, prepares the problem, runs the search and returns the checked result. */
export function runCovering(
  method: string,
  options: CoveringOptions,
  prepare: () => Subject,
  search: (host: Host) => void,
): CoveringResult {
  const { backend, onIncumbent } = options;
  const clock = startClock(options);
  const { judge, uncovered } = prepare();
  const explain = <Plain extends Result>(result: Plain): Plain => {
    const { values } = result;
    if (!values) return result;
    const x = judge.variableNames.map((name) => values[name]);
    const chosen = x.flatMap((value, set) => (value === 1 ? [set + 1] : []));
    return { ...result, chosen, ...(uncovered && { uncovered: uncovered(x) }) };
  };
  const reporting: MethodOptions = {
    ...options,
    onIncumbent: onIncumbent && ((result) => onIncumbent(explain(result))),
  };
  const run = new Run(method, backend.name, judge, reporting, clock);
  return explain(run.complete(() => search({ run, backend })));
}

export function allSets({ sets }: SetChoice): Float64Array {
  return new Float64Array(sets.costs.length).fill(1);
}

/** The positions from 0 up to `count` that pass the test. */
export function positions(count: number, test: (position: number) => boolean = () => true): number[] {
  const found: number[] = [];
  for (let position = 0; position < count; position++) if (test(position)) found.push(position);
  return found;
}
