/** Gives each column of a scenario table its role: a random entry, a cost, the weights or a label. */
import { InputError, type LinearProblem, OBJECTIVE_ROW, RIGHT_HAND_SIDE } from "@chancery/core";
import { entryName } from "@chancery/core/internal";
import { named, quote, quoteList } from "../messages.js";
import type { ReadOptions } from "../options.js";
import type { Table } from "../table/feed.js";
import type { Target, Targets } from "./targets.js";

export const WEIGHTS_HEADER = /^(?:probability|probabilities|prob|weights?)$/i;
const SURE_LABEL = /^(?:scenario|id|label)$/i;
/** Names of columns that tell scenarios apart, and so may hold numbers without being data. */
export const LABEL_HEADER = new RegExp(
  `^(?:${[
    "(?:scenario|sample|case|draw|run|trial|row|obs|observation)s?(?:[ _.-]?(?:id|no|nr|number|name|index|#))?",
    "id|index|label|name|no|nr|#",
    "date|time|datetime|timestamp|year|month|week|day|hour",
    // What pandas, R and Julia call an index without a name.
    "unnamed: \\d+|level_\\d+|\\.\\.\\.\\d+|column1",
  ].join("|")})\\.?$`,
  "i",
);

export interface TargetColumn extends Target {
  /** In the table, from 0. */
  readonly position: number;
}

export interface Columns {
  readonly entries: readonly TargetColumn[];
  /** Costs of variables chosen before the scenario is known, of which only the mean matters. */
  readonly costs: readonly TargetColumn[];
  readonly weights?: number;
  readonly labels: readonly number[];
}

export function isKnownColumn(name: string, targets: Targets): boolean {
  return WEIGHTS_HEADER.test(name) || targets.find(name).length > 0;
}

export function assignColumns(problem: LinearProblem, table: Table, targets: Targets, options: ReadOptions): Columns {
  const { header } = table;
  const fail = (reason: string, remedy?: string): never => {
    throw new InputError(reason, { file: options.file, line: table.headerLine, remedy });
  };
  const nameOf = ({ row, column }: Target): string => entryName(problem, row, column);
  const matched = new Map<string, TargetColumn>();
  const weights: number[] = [];
  const labels: number[] = [];
  header.forEach((name, position) => {
    const found = name === "" ? [] : targets.find(name);
    if (found.length > 1) {
      fail(`column ${quote(name)} could be any of ${quoteList(found.map(nameOf))}`, "Use the name in the model's file");
    } else if (found.length === 1) {
      const key = `${found[0].row} ${found[0].column}`;
      const earlier = matched.get(key)?.position;
      if (earlier !== undefined) {
        fail(`columns ${earlier + 1} and ${position + 1} both give ${quote(nameOf(found[0]))}`, "Keep one");
      }
      matched.set(key, { ...found[0], position });
      if (WEIGHTS_HEADER.test(name)) {
        options.onNotice?.(
          `Column ${quote(name)} gives the model's ${quote(nameOf(found[0]))}, not the scenarios' weights.`,
        );
      }
    } else if (WEIGHTS_HEADER.test(name)) weights.push(position);
    else if (name === "" || table.kindOf(position) !== "numbers") labels.push(position);
    else if (SURE_LABEL.test(name) || (LABEL_HEADER.test(name) && !targets.resembles(name))) labels.push(position);
    else if (Number.isFinite(Number(name))) {
      fail(`${quote(name)} is not a name in the model`, "The table needs a header, and a line per scenario below it");
    } else {
      const remedy = `${targets.remedy(name)} To skip the column, head it "label"`;
      fail(`column ${quote(name)} matches nothing in the model`, remedy);
    }
  });
  if (weights.length > 1) fail(`columns ${weights[0] + 1} and ${weights[1] + 1} both give the weights`, "Keep one");
  if (matched.size === 0) {
    const stray = labels.map((at) => header[at]).find((name) => name !== "" && !LABEL_HEADER.test(name));
    const remedy = `${targets.remedy(stray ?? "")} If the columns are not told apart, give --delimiter`;
    fail(`no column of ${quoteList(header)} matches the model`, remedy);
  }
  const recourse = new Set(problem.recourse?.variables);
  const isMean = ({ row, column }: Target): boolean => row === OBJECTIVE_ROW && !recourse.has(column);
  const entries = [...matched.values()].filter((target) => !isMean(target));
  const missing = missingEntries(problem, matched);
  if (missing.length > 0) fail(`there is no column for ${quoteList(missing)}, which the problem has as random`);
  for (const { row, column } of entries) {
    if (column === RIGHT_HAND_SIDE) checkRightHandSide(problem, row, fail, options);
  }
  noteLabels(table, labels, options);
  return { entries, costs: [...matched.values()].filter(isMean), weights: weights[0], labels };
}

/** The model's own value of a random entry is often just a placeholder, so it must not come back unnoticed. */
function missingEntries(problem: LinearProblem, matched: ReadonlyMap<string, Target>): string[] {
  const { row: rows = [], column: columns = [] } = problem.uncertainty?.entries ?? {};
  return [...rows].flatMap((row, entry) =>
    matched.has(`${row} ${columns[entry]}`) ? [] : [entryName(problem, row, columns[entry])],
  );
}

function checkRightHandSide(
  { rows }: LinearProblem,
  row: number,
  fail: (reason: string, remedy?: string) => never,
  { onNotice }: ReadOptions,
): void {
  const [name, lower, upper] = [quote(rows.names[row]), rows.lower[row], rows.upper[row]];
  if (lower === -Infinity && upper === Infinity) {
    fail(`row ${name} has no right-hand side to replace`, "Give it a finite one in the model");
  }
  if (Number.isFinite(lower) && Number.isFinite(upper) && lower !== upper) {
    const side = rows.rhs[row] === upper ? "upper" : "lower";
    onNotice?.(`The table gives the ${side} side of the ranged row ${name}; the other side moves along.`);
  }
}

function noteLabels(table: Table, labels: readonly number[], { onNotice }: ReadOptions): void {
  const names = labels
    .filter((position) => table.header[position] !== "" || table.kindOf(position) !== "empty")
    .map((position) => table.header[position] || `(unnamed, number ${position + 1})`);
  if (names.length > 0) onNotice?.(`Skipped the label ${named("column", names)}.`);
}
