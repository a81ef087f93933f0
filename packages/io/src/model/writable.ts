/** What the LP and MPS writers share: names that the format can hold, and rows that it can state exactly. */
import { checkProblem, InputError, type LinearProblem } from "@chancery/core";
import { named, quote } from "../messages.js";
import { UniqueNames } from "../names/unique.js";
import type { NoticeOptions } from "../options.js";

/** Readers take 255 characters, which leaves room for a suffix. */
const LONGEST_NAME = 240;

export interface Dialect {
  readonly name: string;
  /** The nearest name that the format can hold. */
  safeName(name: string): string;
  /** Whether a row with two different finite sides can be written as one. */
  holdsRange(lower: number, upper: number): boolean;
}

export interface WritableRow {
  readonly name: string;
  /** The row of the problem's matrix. */
  readonly source: number;
  readonly lower: number;
  readonly upper: number;
}

export interface Writable {
  readonly title?: string;
  readonly objective: string;
  readonly variables: readonly string[];
  readonly rows: readonly WritableRow[];
}

export function makeWritable(problem: LinearProblem, dialect: Dialect, { onNotice }: NoticeOptions): Writable {
  checkProblem(problem);
  if (problem.uncertainty || problem.chance.length > 0) {
    throw new InputError(`an ${dialect.name} file cannot hold uncertainty or chance constraints`, {
      remedy: "Write the problem as JSON, or write a reformulation of it",
    });
  }
  const changes: [from: string, to: string][] = [];
  const makeSafe = (names: readonly string[]): string[] => {
    const wanted = names.map((name) => dialect.safeName(name).slice(0, LONGEST_NAME));
    const unchanged = new Set(names.filter((name, at) => name === wanted[at]));
    const unique = new UniqueNames(unchanged, "_");
    return names.map((name, at) => {
      if (unchanged.delete(name)) return name;
      const safe = unique.claim(wanted[at]);
      changes.push([name, safe]);
      return safe;
    });
  };
  const variables = makeSafe(problem.variables.names);
  const rowNames = makeSafe([...problem.rows.names, problem.objective.name || "obj"]);
  if (changes.length > 0) {
    const others = changes.length > 1 ? `, and ${changes.length - 1} more are changed` : "";
    const [from, to] = changes[0].map(quote);
    onNotice?.(`An ${dialect.name} file cannot hold every name: ${from} becomes ${to}${others}.`);
  }

  const unique = new UniqueNames(rowNames, "_");
  const split: string[] = [];
  const rows = rowNames.slice(0, -1).flatMap((name, source): WritableRow[] => {
    const [lower, upper] = [problem.rows.lower[source], problem.rows.upper[source]];
    const ranged = Number.isFinite(lower) && Number.isFinite(upper) && lower !== upper;
    if (!ranged || dialect.holdsRange(lower, upper)) return [{ name, source, lower, upper }];
    split.push(name);
    return [
      { name: unique.claim(`${name}_lower`), source, lower, upper: Infinity },
      { name: unique.claim(`${name}_upper`), source, lower: -Infinity, upper },
    ];
  });
  if (split.length > 0) onNotice?.(`Each side of the ranged ${named("row", split)} is written as a row of its own.`);
  const title = problem.name?.replace(/[\s\p{C}]+/gu, " ").trim();
  return { title, objective: rowNames[rowNames.length - 1], variables, rows };
}
