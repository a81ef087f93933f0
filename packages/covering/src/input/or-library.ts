import { InputError } from "@chancery/core";
import { SparseMatrixBuilder } from "@chancery/core/internal";
import { lineAt, quote } from "@chancery/io/internal";
import type { Coverage } from "./coverage.js";

/** Beasley's format: the numbers of rows and columns, the costs, then for each row a count and its columns from 1. */
export function parseOrLibrary(text: string, file?: string): Coverage {
  const words = /\S+/g;
  let position = 0;
  const fail = (reason: string): never => {
    throw new InputError(reason, { file, line: lineAt(text, position) });
  };
  const next = (what: string, least: number, most: number, whole = true): number => {
    const match = words.exec(text) ?? fail(`the file ends before ${what}`);
    position = match.index;
    const value = /^[-+.\de]+$/i.test(match[0]) ? Number(match[0]) : NaN;
    if (value >= least && value <= most && Number.isFinite(value) && (!whole || Number.isInteger(value))) return value;
    const range = most < Infinity ? `from ${least} to ${most}` : `of at least ${least}`;
    return fail(`${what} must be a ${whole ? "whole " : ""}number ${range}, not ${quote(match[0])}`);
  };
  const [rows, columns] = [next("the number of rows", 1, Infinity), next("the number of columns", 1, Infinity)];
  const costs: number[] = [];
  while (costs.length < columns) costs.push(next(`the cost of column ${costs.length + 1}`, 0, Infinity, false));
  const coverage = new SparseMatrixBuilder();
  for (let row = 1; row <= rows; row++) {
    const members = new Set<number>();
    for (let left = next(`the count of row ${row}`, 0, Infinity); left > 0; left--)
      members.add(next(`a column of row ${row}`, 1, columns));
    for (const column of members) coverage.add(column - 1, 1);
    coverage.endRow();
  }
  const extra = words.exec(text);
  position = extra?.index ?? 0;
  if (extra) fail(`${quote(extra[0])} comes after the last of the ${rows} rows`);
  const numbered = (length: number): string[] => Array.from({ length }, (_, at) => String(at + 1));
  return {
    sets: { names: numbered(columns), costs: Float64Array.from(costs) },
    items: numbered(rows),
    coverage: coverage.build(),
  };
}
