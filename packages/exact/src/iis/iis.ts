/**
 * Branch-and-cut with IIS cuts (Canessa, Gallego, Ntaimo and Pagnoncelli, 2019) on the big-M model. It branches on the
 * scenarios first, and on integer variables only once those are decided.
 */
import { Search } from "@chancery/branch-and-cut";
import { type LinearProblem, type Result, UnsupportedError } from "@chancery/core";
import { checkChoice, checkOption, withMergedScenarios } from "@chancery/core/internal";
import {
  enforceEveryScenario,
  hasNoChoice,
  type LinearMethodOptions,
  type LinearRun,
  runLinear,
  ScenarioLp,
} from "@chancery/scenario-lp/internal";
import { BigMModel, openReduced } from "../big-m/model.js";
import { findFirstPoint } from "../first-point.js";
import { missingLimit, missingLimitError } from "../tightening/missing-limits.js";
import type { Reduction } from "../tightening/reduction.js";
import { levelOfBest, reduce } from "../tightening/tighten.js";
import { IisPlugin } from "./iis-plugin.js";
import { hardenRepeatedRows } from "./presolve.js";
import { costDivisor, StepKeeper } from "./step-keeper.js";

const FIRST_POINT_NODES = 10;

export interface IisSettings {
  /** `tree` seeks cuts throughout our own tree. `mip` cuts at the root and leaves the rest to the backend's MIP solver. */
  readonly driver?: "tree" | "mip";
  /** How far below the best cost the search looks: by the costs' greatest common divisor, or as a MIP finds. */
  readonly step?: "divisor" | "mip";
  /** Looks only for points that are better by this much. The bound then ends that far from the best point. */
  readonly epsilon?: number;
  /** Keeps in a cut only so many scenarios, those with most rows in the IIS. Such cuts are invalid: there is no bound. */
  readonly cutLength?: number;
}

export interface IisOptions extends LinearMethodOptions, IisSettings {}

/**
 * The optimum by branching on scenarios, with cuts from irreducible infeasible subsystems; at a limit the best point and
 * a bound. `details` counts nodes, cuts and the rows made deterministic. It needs an M for each row, as `bigM` does.
 */
export function iis(problem: LinearProblem, options: IisOptions): Result {
  return runLinear("iis", problem, options, (run) => solveIis(run, options));
}

export function solveIis(run: LinearRun, settings: IisSettings = {}): void {
  checkSettings(run, settings);
  if (hasNoChoice(run)) {
    enforceEveryScenario(run);
    return;
  }
  run.program = withMergedScenarios(run.program);
  const proving = settings.cutLength === undefined;
  if (!proving) run.notice("Cuts of limited length may remove the optimum, so there is no bound.");
  const cautious = new ScenarioLp(run);
  cautious.solveAndOffer({ nodeLimit: FIRST_POINT_NODES });
  cautious.close();
  // An M may exist only below the cost of a known point.
  if (proving && !run.best) findFirstPoint(run);
  Object.assign(run.details, { nodes: 0, cuts: 0, iisSeconds: 0 });
  if (run.finished) return;
  run.enter("tightening");
  const reduction = reduce(run, "auto", levelOfBest(run));
  if (reduction.empty && proving) run.raiseBound(reduction.level);
  if (reduction.empty || run.finished) return;
  run.details.deterministicRows = hardenRepeatedRows(reduction);
  const missing = missingLimit(reduction);
  if (missing) throw missingLimitError(missing);
  branchOnScenarios(run, reduction, settings);
}

function branchOnScenarios(run: LinearRun, reduction: Reduction, settings: IisSettings): void {
  const { program } = run;
  const { step, epsilon, cutLength, driver = run.backend.capabilities.warmStart ? "tree" : "mip" } = settings;
  const { master, sink } = openReduced(run, reduction);
  const { model } = master;
  const columns = {
    cost: [...program.cost],
    lower: [...reduction.lower],
    upper: [...reduction.upper],
    integer: [...program.integer],
  };
  const addVariable = (name: string, lower: number, upper: number, integer = false): number => {
    columns.cost.push(0);
    columns.lower.push(lower);
    columns.upper.push(upper);
    columns.integer.push(Number(integer));
    return sink.addVariable(name, lower, upper, integer);
  };
  const written = new BigMModel(reduction, { ...sink, addVariable }, { shouldStop: () => run.finished });
  if (run.finished) return;
  run.enter("IIS cuts");
  const priority = columns.cost.map((_, column) => Number(column >= program.variableCount));
  const divisor = costDivisor(program);
  const rule = { divisor, byMip: step === "mip", epsilon, proving: cutLength === undefined };
  const keeper = new StepKeeper(run, rule, reduction.level);
  const plugin = new IisPlugin(run, written, model, cutLength);
  const search = new Search(
    { model, columns: { ...columns, priority }, plugins: [plugin], objectiveStep: divisor },
    { keeper, clock: run.clock, driver },
  );
  const outcome = search.run();
  if (outcome.status === "unbounded") run.proveUnbounded();
  if (outcome.status === "unresolved") run.notice(outcome.reason);
  if (outcome.status === "closed" && epsilon && rule.proving && !run.settled) {
    run.notice(`No point is better by ${epsilon} or more. Smaller gains were not looked for.`);
  }
  Object.assign(run.details, { nodes: search.statistics.nodes, ...plugin.counts });
  plugin.close();
  master.close();
}

function checkSettings({ program }: LinearRun, { driver, step, epsilon, cutLength }: IisSettings): void {
  checkChoice("driver", driver, ["tree", "mip"]);
  checkChoice("step", step, ["divisor", "mip"]);
  checkOption("epsilon", epsilon, (value) => value > 0 && value < Infinity, "a positive number");
  checkOption(
    "the cut length",
    cutLength,
    (value) => Number.isInteger(value) && value > 0,
    "a whole number, at least 1",
  );
  if (step === "mip" && program.quadratic) {
    throw new UnsupportedError("the step mip needs a linear objective", "Leave the step out");
  }
}
