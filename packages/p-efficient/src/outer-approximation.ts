/**
 * Algorithm 1 of Lejeune and Noyan (2010): a sequence of outer approximations, each with Q more bundles binary, until
 * the optimum is a sufficient point. With fixing, relaxed bundles that do not fail are held for good, which is much
 * quicker and proves nothing.
 */
import { descendingOrder, dot, firstIndices } from "@chancery/core/internal";
import type { Backend, Solution, SolveOptions } from "@chancery/lp";
import { knapsackModel } from "./knapsack-model.js";
import type { DemandLaw } from "./law.js";
import type { PointModel, PointQuery } from "./point-model.js";

export interface OuterSettings {
  /** Which bundles become binary: the first by index (the default, Criterion 2), or those that fail most (Criterion 1). */
  readonly criterion?: "first" | "largest";
  /** The strengthening inequalities on relaxed bundles; on by default. */
  readonly inequalities?: boolean;
  /** The fixing heuristic; off by default. Points are still p-efficient, but need not come in order, or all. */
  readonly fixing?: boolean;
}

/** `point` may be a little short of sufficient when the solver's tolerance let too much mass fail. */
export interface PointAnswer {
  readonly point?: Float64Array;
  /** No point that is still wanted costs less; ∞ when there is none. */
  readonly bound: number;
  readonly stopped: boolean;
}

export function approximateFromOutside(
  backend: Backend,
  query: PointQuery,
  { criterion = "first", inequalities = true, fixing = false }: OuterSettings,
  solve: (model: PointModel, options?: SolveOptions) => Solution,
): PointAnswer {
  const { law, costs, earlier } = query;
  const count = law.outcomes.scenarioCount;
  const isNew = (point: Float64Array): boolean => earlier.every((old) => old.some((value, row) => point[row] < value));
  const relaxation = {
    relaxed: new Set(firstIndices(count)),
    fixed: new Set<number>(),
    floor: law.quantiles,
    inequalities,
  };
  const batch = batchSize(law);
  let solution = solve(knapsackModel(backend, query), { relax: true });
  let incumbent: Float64Array | undefined;
  let bound = -Infinity;
  for (let round = 0; solution.status === "optimal"; round++) {
    if (relaxation.fixed.size === 0) bound = solution.bound;
    const point = law.snap(solution.x);
    if (relaxation.relaxed.size === 0 || (law.suffices(point) && isNew(point))) return { point, bound, stopped: false };
    const failures = solution.x.subarray(costs.length, costs.length + count);
    if (round === 0) incumbent = [roundFailures(law, failures)].find(isNew);
    for (const outcome of fixing && round > 0 ? relaxation.relaxed : []) {
      if (failures[outcome] > 1e-9) continue;
      relaxation.relaxed.delete(outcome);
      relaxation.fixed.add(outcome);
      hold(law, relaxation.floor, outcome);
    }
    const candidates = Int32Array.from(relaxation.relaxed);
    if (criterion === "largest") descendingOrder(failures, candidates);
    for (const outcome of candidates.subarray(0, batch)) relaxation.relaxed.delete(outcome);
    solution = solve(knapsackModel(backend, query, relaxation), { cutoff: incumbent && dot(costs, incumbent) });
  }
  const stopped = solution.status === "stopped";
  if (!stopped && relaxation.fixed.size === 0) bound = incumbent ? dot(costs, incumbent) : Infinity;
  return { point: incumbent, bound, stopped };
}

/** Q of (18) and (19), and at least 1. */
function batchSize({ outcomes: { mass, budget }, block }: DemandLaw): number {
  let total = 0;
  const fitting = descendingOrder(mass).findIndex((outcome) => {
    total += mass[outcome];
    return total > budget;
  });
  const count = block.scenarioCount;
  return Math.max(1, Math.min(fitting, Math.floor(0.15 * count)), Math.floor(0.05 * count));
}

/** Lets outcomes fail in order of falling γ until the next does not fit, and holds the rest. */
function roundFailures(law: DemandLaw, failures: Float64Array): Float64Array {
  const point = law.quantiles;
  let total = 0;
  for (const outcome of descendingOrder(failures)) {
    total += law.outcomes.mass[outcome];
    if (total > law.outcomes.budget) hold(law, point, outcome);
  }
  return point;
}

function hold(law: DemandLaw, point: Float64Array, outcome: number): void {
  for (const row of point.keys()) point[row] = Math.max(point[row], law.demand(outcome, row));
}
