import { InputError, type LinearProblem } from "@chancery/core";
import { parseChanceFlag } from "@chancery/io";
import { parseProblem } from "@chancery/io/internal";
import { fileSource, readResult, readScenarios } from "@chancery/io/node";
import { JSON_KINDS, type Problem } from "@chancery/solve/internal";
import { givenProblemFlags, type ProblemFlags } from "./flags/problem.js";
import { note, say } from "./output/terminal.js";
import { percent } from "./output/text.js";

/** For the commands that work on a linear model. */
export async function loadProblem(path: string, flags: ProblemFlags): Promise<LinearProblem> {
  const problem = await loadAnyProblem(path, flags);
  if (problem.kind === "linear") return problem;
  throw new InputError(`this command takes a linear model, not a problem of kind "${problem.kind}"`, { file: path });
}

/** The name by which messages refer to an input. */
export function fileName(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** The problem that a model file and the flags describe together. */
export async function loadAnyProblem(path: string, flags: ProblemFlags): Promise<Problem> {
  const { scenarios, risk, individual, sheet, delimiter, decimal } = flags;
  const stray = givenProblemFlags(flags).find((flag) => flag !== "--risk");
  if (scenarios === undefined && stray) {
    throw new InputError(`${stray} applies to a table of scenarios`, { remedy: "Name one with --scenarios" });
  }
  const chance = flags.chance?.map((text) => parseChanceFlag(text));
  if (risk !== undefined && chance?.every((group) => group.risk !== undefined)) {
    say("warning", "--risk has no effect: each --chance gives its own risk.");
  }
  const model = await parseProblem(fileSource(path), { file: fileName(path), onNotice: note }, JSON_KINDS);
  if (model.kind !== "linear") {
    const [flag] = givenProblemFlags(flags);
    if (!flag) return model;
    throw new InputError(`${flag} applies to linear models`, { file: path, remedy: "This file holds a whole problem" });
  }
  const problem =
    scenarios === undefined
      ? withRisk(model, risk)
      : await readScenarios(model, scenarios, { risk, chance, individual, sheet, delimiter, decimal, onNotice: note });
  warnOfHighRisks(problem.chance.map(({ risk }) => risk));
  return problem;
}

export function warnOfHighRisks(risks: readonly number[]): void {
  for (const high of new Set(risks.filter((risk) => risk > 0.5))) {
    say(
      "warning",
      `A risk of ${percent(high)} lets most scenarios fail. For ${percent(high)} reliability, give the risk as ${percent(1 - high)}.`,
    );
  }
}

function withRisk(problem: LinearProblem, risk: number | undefined): LinearProblem {
  if (risk === undefined) return problem;
  if (!problem.uncertainty) {
    say("warning", "--risk has no effect: the model has no uncertainty. Give a table with --scenarios.");
  } else if (problem.chance.length === 0) {
    say("warning", "--risk has no effect: the problem has no chance constraint, so every scenario must hold.");
  }
  return { ...problem, chance: problem.chance.map((constraint) => ({ ...constraint, risk })) };
}

/** The point in a saved result. */
export async function loadStart(path: string): Promise<Readonly<Record<string, number>>> {
  const { values, status } = await readResult(path);
  if (values) return values;
  throw new InputError(`this result is ${status} and holds no point to start from`, { file: path });
}
