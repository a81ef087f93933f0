import type { Progress } from "@chancery/core";
import { findMethod, openSession, parseSettings } from "@chancery/solve/internal";
import type { Command } from "commander";
import { addProblemFlags, MODEL_HELP, type ProblemFlags } from "../flags/problem.js";
import { addSolverFlags, type SolverFlags } from "../flags/solver.js";
import { abortOnInterrupt } from "../interrupt.js";
import { addResultFlags, checkResultFlags, deliverResult, type ResultFlags } from "../output/deliver.js";
import { ProgressLine } from "../output/progress-line.js";
import { summarise } from "../output/summary.js";

const EXAMPLES = `
Examples:
  All rows in the table must hold together in 95% of the scenarios:
    chancery solve plan.lp --scenarios demand.csv --risk 5%
  Two groups of rows, each with its own risk:
    chancery solve plan.lp --scenarios days.csv --chance 'need_*@5%' --chance 'grid@1%'
  A quick answer, saved, and then improved:
    chancery solve plan.lp --scenarios demand.csv --risk 5% --method cvar-band --out first.json
    chancery solve plan.lp --scenarios demand.csv --risk 5% --start first.json --time-limit 600

Ctrl-C stops the search and prints the best point so far.`;

export function define(command: Command): void {
  command
    .description("Find the best decision whose constraints fail with at most the given risk.")
    .argument("<model>", MODEL_HELP);
  addProblemFlags(command);
  addSolverFlags(command);
  addResultFlags(command);
  command.addHelpText("after", EXAMPLES).action(run);
}

async function run(model: string, flags: ProblemFlags & SolverFlags & ResultFlags): Promise<void> {
  const { method, backend, timeLimit, gap, seed } = flags;
  const settings = parseSettings(findMethod(method), flags.set ?? []);
  checkResultFlags(flags, [model, flags.scenarios, flags.start]);
  const controller = new AbortController();
  const line = new ProgressLine(process.stderr);
  const onProgress = (progress: Progress): void => line.update(progress);
  // The worker starts first, so that it loads the solver while this thread loads the readers and reads.
  const session = openSession({
    method,
    backend,
    timeLimit,
    gap,
    seed,
    settings,
    onProgress,
    signal: controller.signal,
  });
  try {
    const { loadProblem, loadStart } = await import("../input.js");
    const problem = await loadProblem(model, flags);
    const start = flags.start === undefined ? undefined : await loadStart(flags.start);
    abortOnInterrupt(controller);
    const result = await session.solve(problem, { start, giveUpTable: true }).finally(() => line.clear());
    await deliverResult(result, flags, () => summarise(result, problem));
  } finally {
    session.close();
  }
}
