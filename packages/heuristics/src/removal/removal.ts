/**
 * Removing scenarios one at a time, where only right-hand sides are random (Reich, 2013). The LP has each row at its
 * tightest kept right-hand side. `dual` removes the scenario with the largest Σ_j π_j · (relief of row j) per mass.
 * `greedy` re-solves without each candidate and removes the one that truly saves most per mass. By duality the first
 * score bounds the second, so candidates are tried in its order, and only while they can still win.
 */
import type { LinearProblem, Result } from "@chancery/core";
import { checkChoice, checkOption } from "@chancery/core/internal";
import type { OptimalSolution } from "@chancery/lp";
import {
  enforceEveryScenario,
  hasNoChoice,
  type LinearMethodOptions,
  type LinearRun,
  markFailing,
  polish,
  quantileBound,
  requireRandomRhsOnly,
  runLinear,
  ScenarioLp,
} from "@chancery/scenario-lp/internal";
import { repair } from "./repair.js";
import { RowOrders } from "./row-orders.js";

export interface RemovalSettings {
  /** Remove scenarios that tie for a row together, and go on through removals that save nothing yet. On by default. */
  readonly ties?: boolean;
  /** The repair's step in probability; 0.001 by default. */
  readonly repairStep?: number;
}

export interface RemovalOptions extends LinearMethodOptions, RemovalSettings {}

const OFFER_EVERY = 32;

interface Candidate {
  readonly orders: RowOrders;
  readonly group: ReadonlySet<number>;
  readonly mass: number;
  /** The saving per mass that the dual prices promise. */
  readonly promise: number;
}

/** A feasible point by removing the scenario that saves most, until the risk is spent. For random right-hand sides. */
export function greedy(problem: LinearProblem, options: RemovalOptions): Result {
  return runRemoval("greedy", problem, options);
}

/** As `greedy`, with each saving estimated from dual prices, so that a removal takes one LP. */
export function dual(problem: LinearProblem, options: RemovalOptions): Result {
  return runRemoval("dual", problem, options);
}

/** `raiseBound` may add a better bound than that of the quantile rows, from a package that this one cannot import. */
export function runRemoval(
  method: "greedy" | "dual",
  problem: LinearProblem,
  options: RemovalOptions,
  raiseBound?: (run: LinearRun) => void,
): Result {
  return runLinear(method, problem, options, (run) => {
    checkChoice("ties", options.ties, [true, false]);
    checkOption("the repair step", options.repairStep, (value) => value >= 1e-6 && value <= 1, "from 1e-6 to 1");
    requireRandomRhsOnly(run);
    if (hasNoChoice(run)) return enforceEveryScenario(run);
    removeScenarios(new ScenarioLp(run), method, options);
    if (!run.best && !run.finished) run.notice("No feasible point was found, though there may be one. Try auto.");
    polish(run);
    if (!run.finished) quantileBound(run, { quantileRows: true, effort: 0 });
    if (!run.finished) raiseBound?.(run);
  });
}

/** Starts from the scenarios that `lp` keeps. With integers it follows the relaxation, and ends on a MIP. */
export function removeScenarios(lp: ScenarioLp, method: "greedy" | "dual", settings: RemovalSettings = {}): void {
  const { run } = lp;
  const { ties = true, repairStep = 0.001 } = settings;
  let solution = lp.solveAndOffer({ relax: true });
  if (solution.status === "infeasible") {
    const repaired = repair(run, repairStep);
    if (!repaired) return;
    lp.dropAt(repaired, markFailing);
    solution = lp.solveAndOffer({ relax: true });
  }
  run.enter(method);
  const orders = lp.blocks.filter(({ block }) => !block.hard).map((rows) => new RowOrders(rows));
  for (let removals = 1; solution.status === "optimal" && !run.finished; removals++) {
    const current = solution;
    const candidates = orders
      .flatMap((order) => candidatesOf(order, current, ties))
      .sort((a, b) => b.promise - a.promise);
    const chosen =
      method === "dual" ? candidates[0] : (bestBySolving(lp, current, candidates) ?? (ties && candidates[0]));
    if (!chosen) break;
    for (const scenario of chosen.group) chosen.orders.rows.drop(scenario);
    solution = lp.solve({ relax: true });
    // Checking a point takes a pass over the table, which can cost far more than the LP.
    if (removals % OFFER_EVERY === 0 || solution.status === "stopped") run.offer(current.x);
  }
  if (solution.status === "optimal") run.offer(solution.x);
  if (!run.finished) lp.solveAndOffer();
}

function candidatesOf(orders: RowOrders, solution: OptimalSolution, ties: boolean): Candidate[] {
  const { block, droppedMass } = orders.rows;
  const binding = orders.rows.bindingRows(solution);
  const groups = new Map(binding.map(({ row }) => orders.tightest(row)).map((tied) => [tied.join(), new Set(tied)]));
  return [...groups.values()].flatMap((group) => {
    const mass = [...group].reduce((sum, scenario) => sum + block.mass[scenario], 0);
    if (droppedMass + mass > block.budget || (group.size > 1 && !ties)) return [];
    const saving = binding.reduce((sum, { row, price }) => sum + price * orders.relief(row, group), 0);
    return [{ orders, group, mass, promise: saving / mass }];
  });
}

function bestBySolving(
  lp: ScenarioLp,
  current: OptimalSolution,
  candidates: readonly Candidate[],
): Candidate | undefined {
  let best: Candidate | undefined;
  let bestSaving = 1e-12 * Math.abs(current.objective);
  for (const candidate of candidates) {
    if (candidate.promise <= bestSaving) break;
    const { rows } = candidate.orders;
    for (const scenario of candidate.group) rows.drop(scenario);
    const without = lp.solve({ relax: true });
    for (const scenario of candidate.group) rows.restore(scenario);
    const saving = without.status === "optimal" ? (current.objective - without.objective) / candidate.mass : 0;
    if (saving > bestSaving) [best, bestSaving] = [candidate, saving];
  }
  return best;
}
