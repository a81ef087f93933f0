/**
 * The quantile bound (Ahmed, Luedtke, Song and Xie, 2017). Let η_s be the least cost under scenario s alone. A feasible
 * point keeps a scenario among any set of more mass than may fail, so it costs at least the upper quantile of η.
 * Any subset of the η gives a valid bound. They are computed worst first, and a scenario is skipped when an earlier
 * optimum that is no dearer than the bound so far satisfies it, since its η cannot then raise the bound.
 */
import { type ChanceBlock, descendingOrder, Evaluator, upperQuantile } from "@chancery/core/internal";
import type { LinearRun } from "./linear-run.js";
import { lowerBoundOf, SingleScenarioLp } from "./single-scenario-lp.js";

export interface QuantileBoundOptions {
  /** Also impose the quantile of each row with fixed coefficients. Stronger than the published bound. */
  readonly quantileRows?: boolean;
  /** Solve each scenario's MIP, not its relaxation. */
  readonly integer?: boolean;
  /** Stop a block after this many solves for each scenario that may fail, and a few more. */
  readonly effort?: number;
}

const WITNESS_COUNT = 24;

/** Raises the run's bound to the quantile bound, or as near as time allows, and returns that bound. */
export function quantileBound(run: LinearRun, options: QuantileBoundOptions = {}): number {
  const lp = new SingleScenarioLp(run, options);
  const base = lp.solve();
  let bound = lowerBoundOf(base);
  run.raiseBound(bound);
  const reference = run.best?.x ?? (base.status === "optimal" ? base.x : undefined);
  for (const block of run.program.blocks) {
    if (!block.hard && !run.finished) bound = blockBound(run, lp, block, reference, bound, options);
  }
  lp.close();
  return bound;
}

/** η for every scenario of a block, by the LP relaxation; −∞ for those that time did not reach. */
export function singleScenarioCosts(
  run: LinearRun,
  block: ChanceBlock,
  options: QuantileBoundOptions = {},
): Float64Array {
  const lp = new SingleScenarioLp(run, options);
  const costs = new Float64Array(block.scenarioCount).fill(-Infinity);
  for (let scenario = 0; scenario < costs.length && !run.clock.expired(); scenario++) {
    lp.enforce(block, scenario);
    costs[scenario] = lowerBoundOf(lp.solve({ relax: !options.integer, gap: 0 }));
  }
  lp.close();
  return costs;
}

function blockBound(
  run: LinearRun,
  lp: SingleScenarioLp,
  block: ChanceBlock,
  reference: Float64Array | undefined,
  known: number,
  { integer = false, effort = Infinity }: QuantileBoundOptions,
): number {
  const costs = new Float64Array(block.scenarioCount).fill(-Infinity);
  const solveLimit = effort * (block.risk * block.scenarioCount + 10);
  const witnesses: Evaluator[] = [];
  let bound = known;
  let solves = 0;
  let massAbove = 0;
  const update = (): void => {
    bound = Math.max(bound, upperQuantile(costs, block.mass, block.budget));
    massAbove = 0;
    run.raiseBound(bound);
  };
  for (const scenario of worstFirst(block, reference)) {
    if (run.finished || solves >= solveLimit) break;
    if (block.mass[scenario] === 0 || witnesses.some((witness) => !witness.fails(scenario))) continue;
    lp.enforce(block, scenario);
    const solution = lp.solve({ relax: !integer, gap: 0 });
    solves++;
    costs[scenario] = lowerBoundOf(solution);
    if (costs[scenario] > bound) {
      massAbove += block.mass[scenario];
      if (massAbove > block.budget / 16) update();
    } else if (solution.status === "optimal") {
      witnesses.unshift(new Evaluator(block).moveTo(solution.x));
      witnesses.length = Math.min(witnesses.length, WITNESS_COUNT);
    }
  }
  update();
  return bound;
}

function worstFirst(block: ChanceBlock, reference: Float64Array | undefined): Int32Array {
  if (!reference) return descendingOrder(block.mass);
  const evaluator = new Evaluator(block).moveTo(reference);
  return descendingOrder(evaluator.worstExcesses(evaluator.inverseDeviations()));
}
