import { InputError } from "@chancery/core";
import { Clock } from "@chancery/core/internal";
import { type Comparison, compareModels } from "@chancery/covering";
import { writeFileAtomic } from "@chancery/io/node";
import { solve } from "@chancery/solve";
import { findMethod, parseSettings } from "@chancery/solve/internal";
import { EXIT } from "../exit.js";
import type { SolverFlags } from "../flags/solver.js";
import { abortOnInterrupt } from "../interrupt.js";
import type { ResultFlags } from "../output/deliver.js";
import { checkOutFile, formatOfFile } from "../output/out-file.js";
import { ProgressLine } from "../output/progress-line.js";
import { print, printableLines } from "../output/terminal.js";
import { figure, table } from "../output/text.js";
import type { CoverFlags } from "./flags.js";
import { loadCovering } from "./input.js";

/** `cover --compare`. The time limit is for all the solves together. */
export async function runComparison(
  path: string,
  flags: CoverFlags & SolverFlags & ResultFlags,
  budgets: readonly number[],
): Promise<void> {
  const { method, backend, timeLimit, gap, seed, out } = flags;
  const stray = (["model", "pairs", "budget", "start"] as const).find((name) => flags[name] !== undefined);
  if (stray) throw new InputError(`--${stray} does not go with --compare`);
  if (out !== undefined) checkOutFile(out, [path]);
  if (out !== undefined && !formatOfFile(out, ["json"]))
    throw new InputError("a comparison is saved as JSON", { file: out, remedy: "End the name in .json" });
  const problem = await loadCovering(path, flags);
  if (problem.kind !== "correlated-covering")
    throw new InputError("--compare needs a problem of correlated covering", { file: path });
  const settings = parseSettings(findMethod(method, problem.kind), flags.set ?? []);
  const [controller, line, clock] = [new AbortController(), new ProgressLine(process.stderr), new Clock(timeLimit)];
  abortOnInterrupt(controller);
  let solves = 4 * budgets.length;
  const comparisons = await compareModels(problem, budgets, (variant) =>
    solve(variant, {
      ...{ method, backend, gap, seed, settings },
      timeLimit: timeLimit > 0 ? Math.max(1e-3, clock.remaining / solves--) : timeLimit,
      signal: controller.signal,
      onProgress: (progress) => line.update(progress),
    }),
  ).finally(() => line.clear());
  const whole = `${JSON.stringify({ comparisons }, null, 2)}\n`;
  await print(flags.json ? printableLines(whole) : summary(comparisons));
  if (out !== undefined) await writeFileAtomic(out, whole);
  process.exitCode = comparisons.some(({ result }) => result.values) ? EXIT.success : EXIT.noSolution;
}

function summary(comparisons: readonly Comparison[]): string {
  const shown = (value: number | null): string => (value === null ? "none" : figure(value, 6));
  const rows = comparisons.map(({ budget, model, result, trueObjective }) => [
    figure(budget),
    model,
    result.status,
    shown(result.objective),
    shown(trueObjective),
  ]);
  return table([["Budget", "Model", "Status", "Believed", "True"], ...rows]);
}
