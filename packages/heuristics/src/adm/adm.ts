/**
 * The alternating direction method (Bai, Sun, Sun and Zheng, 2013). With y = g(x) split off, each round projects y onto
 * the chance constraint, minimises the augmented Lagrangian over x, and moves λ by κρ (y − g(x)).
 * As printed it can cycle, can stop far from a stationary point, and stops at a point that is not quite feasible. So by
 * default rows are scaled, ρ rises, x must have come to rest too, and the kept scenarios are solved exactly on the way.
 */
import { type LinearProblem, type Result, UnsupportedError } from "@chancery/core";
import { checkChoice, checkOption, costAt, Evaluator } from "@chancery/core/internal";
import {
  descend,
  enforceEveryScenario,
  hasNoChoice,
  type LinearMethodOptions,
  type LinearRun,
  polish,
  runLinear,
  ScenarioLp,
  SingleScenarioLp,
} from "@chancery/scenario-lp/internal";
import { RowMaxima } from "./row-maxima.js";
import { Splitting } from "./splitting.js";
import { XStep } from "./x-step.js";

export interface AdmOptions extends LinearMethodOptions {
  /** On by default. Off gives the printed method, with its ρ = 1 and κ = 0.1, and one final solve. */
  readonly safeguards?: boolean;
  /** The first ρ. By default it is estimated from what the chance constraint costs. */
  readonly penalty?: number;
  /** The factor by which ρ rises every 25 rounds; 1.5 by default. */
  readonly growth?: number;
  /** κ; 1 by default. */
  readonly stepSize?: number;
  /** The most rounds; 1500 by default. */
  readonly rounds?: number;
  /** The method ends when ‖y − g(x)‖² is at most this; 1e-6 by default. */
  readonly tolerance?: number;
}

const STAGE_ROUNDS = 25;
const SOLVE_EVERY = 5;

/** A feasible point of a continuous problem. `details` holds the `rounds` and the `lastObjective` of the iterates. */
export function adm(problem: LinearProblem, options: AdmOptions): Result {
  return runLinear("adm", problem, options, (run) => {
    checkSettings(run, options);
    if (hasNoChoice(run)) return enforceEveryScenario(run);
    const start = run.start ?? unconstrainedPoint(run);
    if (start) iterate(run, start, options);
    if (!run.best && !run.finished) run.notice("No feasible point was found, though there may be one. Try auto.");
    polish(run);
  });
}

function iterate(run: LinearRun, start: Float64Array, options: AdmOptions): void {
  const { safeguards = true, rounds = 1500, tolerance = 1e-6 } = options;
  const { growth = safeguards ? 1.5 : 1, stepSize = safeguards ? 1 : 0.1 } = options;
  const lp = new ScenarioLp(run);
  const subsets = lp.blocks.filter(({ block }) => !block.hard);
  const near = safeguards ? descend(lp, start)?.x : undefined;
  const maxima = new RowMaxima(run);
  const splittings = subsets.map(({ block }) => {
    const scales = new Evaluator(block).moveTo(near ?? start).inverseDeviations();
    return new Splitting(block, safeguards ? scales : scales.fill(1), maxima, start);
  });
  const solveKept = (x: Float64Array): void => {
    for (const [i, rows] of subsets.entries()) {
      rows.dropOnly(splittings[i].dropped);
      rows.seed(x);
    }
    lp.solveAndOffer({ cutoff: run.bestCost });
  };

  const step = new XStep(run, splittings);
  let penalty = options.penalty ?? (safeguards ? firstPenalty(run, start, near) : 1);
  let x = start;
  let round = 0;
  let atRest = false;
  while (!atRest && round < rounds && !run.finished) {
    for (const splitting of splittings) splitting.project(penalty);
    const next = step.solve(x, penalty);
    if (!next) break;
    x = next;
    const changes = splittings.map((splitting) => splitting.moveTo(next, stepSize * penalty));
    const total = (part: "residual" | "movement"): number => changes.reduce((sum, change) => sum + change[part], 0);
    atRest = total("residual") <= tolerance && (!safeguards || total("movement") <= tolerance);
    if (++round % STAGE_ROUNDS === 0) penalty *= round < 40 * STAGE_ROUNDS ? growth : 1;
    if (safeguards && round % SOLVE_EVERY === 0) solveKept(x);
  }
  step.close();
  if (round > 0) solveKept(x);
  if (!atRest && round === rounds) run.stopAt("iterations");
  Object.assign(run.details, { rounds: round, lastObjective: run.objectiveOf(costAt(run.program, x)) });
}

/** The least cost without the chance constraints, or any point of the fixed rows where there is no least. */
function unconstrainedPoint(run: LinearRun): Float64Array | undefined {
  const lp = new SingleScenarioLp(run);
  let solution = lp.solve();
  if (solution.status === "unbounded") {
    lp.master.useObjective(false);
    solution = lp.solve();
  }
  lp.close();
  return solution.status === "optimal" ? solution.x : undefined;
}

/** A ρ at which a violation of one deviation in every scenario that may fail costs a twentieth of the constraint. */
function firstPenalty({ program }: LinearRun, start: Float64Array, near: Float64Array | undefined): number {
  const startCost = costAt(program, start);
  const price = Math.abs(near ? costAt(program, near) - startCost : 0) || Math.abs(startCost) || 1;
  return (0.05 * price) / program.blocks.reduce((count, block) => count + block.risk * block.scenarioCount, 1);
}

function checkSettings({ program }: LinearRun, options: AdmOptions): void {
  const positive = (value: number): boolean => value > 0 && value < Infinity;
  checkChoice("safeguards", options.safeguards, [true, false]);
  checkOption("penalty", options.penalty, positive, "positive");
  checkOption("growth", options.growth, (value) => value >= 1 && value <= 2, "from 1 to 2");
  checkOption("the step size", options.stepSize, (value) => value > 0 && value < 2, "between 0 and 2");
  checkOption("rounds", options.rounds, (value) => Number.isInteger(value) && value > 0, "a positive whole number");
  checkOption("tolerance", options.tolerance, positive, "positive");
  if (!program.hasIntegers) return;
  const name = program.names[program.integer.indexOf(1)];
  throw new UnsupportedError(`adm needs continuous variables, and "${name}" is integer`, "Use cvar-band or auto");
}
