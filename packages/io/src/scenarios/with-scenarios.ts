import {
  type ChanceConstraint,
  checkProblem,
  InputError,
  InternalError,
  type LinearProblem,
  OBJECTIVE_ROW,
  type Objective,
} from "@chancery/core";
import { inFile, named } from "../messages.js";
import { NameIndex } from "../names/name-index.js";
import type { NoticeOptions, Source, TableOptions } from "../options.js";
import type { TableConsumer } from "../table/feed.js";
import { readTable } from "../table/read-table.js";
import { type ChanceOptions, ChancePlan } from "./chance.js";
import { ScenarioCollector } from "./collector.js";
import { assignColumns, isKnownColumn, type TargetColumn } from "./columns.js";
import { Targets } from "./targets.js";

/** How the table is written, and which chance constraints to form. */
export interface ScenarioOptions extends TableOptions, ChanceOptions {}

/**
 * The problem with a table of scenarios, CSV or xlsx, as its uncertainty. A column is headed `row` for a right-hand
 * side, `row:variable` for a coefficient, or `probability`. A problem with chance constraints keeps them.
 */
export async function withScenarios(
  problem: LinearProblem,
  source: Source,
  options: ScenarioOptions = {},
): Promise<LinearProblem> {
  checkProblem(problem);
  const rowIndex = new NameIndex(problem.rows.names);
  const plan = new ChancePlan(problem, rowIndex, options);
  const targets = new Targets(problem, rowIndex, plan.onlyRow);
  let reading: { collector: ScenarioCollector; chance: ChanceConstraint[] } | undefined;
  const consume: TableConsumer = (table) => {
    if (table.sample.length === 0) {
      throw new InputError("there are no scenarios below the header", { file: options.file, line: table.headerLine });
    }
    const columns = assignColumns(problem, table, targets, options);
    const touched = new Set(columns.entries.map(({ row }) => row).filter((row) => row !== OBJECTIVE_ROW));
    const collector = new ScenarioCollector(table, columns, options);
    reading = { collector, chance: plan.constraints([...touched].sort((a, b) => a - b)) };
    return (cells, line) => collector.add(cells, line);
  };
  await readTable(source, (name) => isKnownColumn(name, targets), consume, options);
  if (!reading) throw new InternalError("the table was read without its header");

  const { scenarios, meanCosts } = reading.collector.finish();
  const { entries, costs } = reading.collector.columns;
  const { uncertainty: _replaced, ...model } = problem;
  const random = {
    row: Int32Array.from(entries, ({ row }) => row),
    column: Int32Array.from(entries, ({ column }) => column),
  };
  const result: LinearProblem = {
    ...model,
    objective: withCosts(problem, costs, meanCosts, options),
    chance: reading.chance,
    ...(entries.length > 0 && { uncertainty: { entries: random, scenarios } }),
  };
  // The values were checked cell by cell.
  inFile(options.file, () => checkProblem({ ...result, uncertainty: undefined }));
  return result;
}

function withCosts(
  { objective, variables }: LinearProblem,
  costs: readonly TargetColumn[],
  means: Float64Array,
  { onNotice }: NoticeOptions,
): Objective {
  if (costs.length === 0) return objective;
  const linear = objective.linear.slice();
  for (const [at, { column }] of costs.entries()) linear[column] = means[at];
  const names = costs.map(({ column }) => variables.names[column]);
  onNotice?.(`The objective takes the mean over the scenarios for ${named("variable", names)}.`);
  return { ...objective, linear };
}
