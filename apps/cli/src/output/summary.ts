import { isSolved, type Limit, type Result, type SolvedResult } from "@chancery/core";
import { findKind, type Problem } from "@chancery/solve/internal";
import { printable } from "./terminal.js";
import { counted, figure, percent, table } from "./text.js";

/** Longer lists are cut short. */
export const MOST_LINES = 20;

const STATUS: Record<Result["status"], string> = {
  optimal: "optimal",
  feasible: "feasible, not proven optimal",
  infeasible: "infeasible: no point meets the constraints",
  unbounded: "unbounded: the objective improves without end",
  "no-solution": "no solution found, which does not prove that there is none",
};

const LIMITS: Record<Limit, string> = {
  time: "the time limit",
  nodes: "the node limit",
  iterations: "the iteration limit",
  interrupt: "an interrupt",
};

/** Shows the point of a result in a model's own terms. */
export type Describe = (result: SolvedResult) => string;

/** A result for people to read. */
export function summarise(result: Result, problem: Problem, describe: Describe = decision): string {
  const parts = [overview(result, problem)];
  if (result.chance.length > 0) parts.push(risks(result));
  if (isSolved(result)) parts.push(describe(result));
  return parts.filter(Boolean).join("\n");
}

function overview(result: Result, problem: Problem): string {
  const { sense, scenarioCount } = findKind(problem.kind).outline(problem);
  const { status, limit, objective, bound, gap, method, backend, seconds } = result;
  const rows = [["Status", STATUS[status]]];
  if (limit) rows.push(["Stopped by", LIMITS[limit]]);
  if (objective !== null) rows.push(["Objective", `${figure(objective)} (${sense}imised)`]);
  if (bound !== null) rows.push(["Bound", `${figure(bound)}${gap === null ? "" : ` (gap ${percent(gap, 2)})`}`]);
  if (scenarioCount !== undefined) rows.push(["Scenarios", String(scenarioCount)]);
  rows.push(["Method", `${method}${backend ? ` on ${backend}` : ""}, ${seconds.toFixed(2)} s`]);
  return table(rows);
}

function risks({ chance }: Result): string {
  const rows = chance
    .slice(0, MOST_LINES)
    .map(({ name, risk, violation }) => [
      printable(name),
      percent(risk),
      violation === null ? "none" : percent(1 - violation),
    ]);
  return table([["Chance constraint", "Allowed risk", "Achieved reliability"], ...rows]) + omitted(chance.length);
}

function decision({ values }: SolvedResult): string {
  const all = Object.entries(values);
  const listed = all.length > MOST_LINES ? all.filter(([, value]) => value !== 0) : all;
  const rows = listed.slice(0, MOST_LINES).map(([name, value]) => [printable(name), figure(value)]);
  const zeros = all.length - listed.length;
  return [
    rows.length > 0 ? table([["Variable", "Value"], ...rows]) : "",
    omitted(listed.length),
    zeros > 0 ? `Not listed: ${counted(zeros, "variable")} at 0.\n` : "",
  ].join("");
}

export function omitted(count: number): string {
  return count > MOST_LINES ? `… and ${count - MOST_LINES} more; --json and --out give them all.\n` : "";
}
