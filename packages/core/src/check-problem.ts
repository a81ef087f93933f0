import { InputError } from "./errors.js";
import { type LinearProblem, OBJECTIVE_ROW, RIGHT_HAND_SIDE, type Scenarios, type Uncertainty } from "./problem.js";
import { checkRisk } from "./risk.js";
import type { SparseMatrix } from "./sparse.js";

/** Throws an `InputError` that names the first malformed part. Crossed bounds are not malformed, only infeasible. */
export function checkProblem(problem: LinearProblem): void {
  if (problem?.kind !== "linear" || !problem.variables || !problem.objective || !problem.rows || !problem.chance) {
    throw new InputError("this is not a linear problem", { remedy: "Make one with buildProblem(), or read a file" });
  }
  const { variables, objective, rows, sense } = problem;
  if (sense !== "min" && sense !== "max") fail(`the sense must be "min" or "max", not ${sense}`);
  const variableCount = variables.names.length;
  checkBounds("variable", variables);
  checkBounds("row", rows);
  checkLength("integer flags", variables.integer, variableCount);
  checkLength("costs", objective.linear, variableCount);
  checkLength("right-hand sides", rows.rhs, rows.names.length);
  if (!Number.isFinite(objective.constant)) fail(`the objective's constant is ${objective.constant}`);
  objective.linear.forEach((cost, column) => {
    if (!Number.isFinite(cost)) fail(`the cost of "${variables.names[column]}" is ${cost}`);
  });
  rows.rhs.forEach((rhs, row) => {
    const free = rows.lower[row] === -Infinity && rows.upper[row] === Infinity;
    if (!Number.isFinite(rhs) || !(free || rhs === rows.lower[row] || rhs === rows.upper[row])) {
      fail(`the right-hand side ${rhs} of row "${rows.names[row]}" is neither of its finite sides`);
    }
  });
  checkMatrix("row", rows.matrix, rows.names, variables.names);
  if (objective.quadratic) checkQuadratic(objective.quadratic, variables.names);
  checkChanceConstraints(problem);
  if (problem.recourse) checkIndices("the recourse variables", problem.recourse.variables, variableCount);
  if (problem.uncertainty) checkUncertainty(problem, problem.uncertainty);
}

/** A random entry as a scenario table heads it: `row` or `row:variable`. */
export function entryName({ rows, variables, objective }: LinearProblem, row: number, column: number): string {
  const rowName = row === OBJECTIVE_ROW ? objective.name : rows.names[row];
  return column === RIGHT_HAND_SIDE ? rowName : `${rowName}:${variables.names[column]}`;
}

function fail(reason: string): never {
  throw new InputError(reason);
}

function checkLength(what: string, values: ArrayLike<number>, expected: number): void {
  if (values?.length !== expected) fail(`there are ${values?.length ?? "no"} ${what}, where ${expected} are needed`);
}

function checkNames(kind: string, names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (typeof name !== "string" || name === "") fail(`a ${kind} has no name`);
    if (seen.has(name)) fail(`two ${kind}s are named "${name}"`);
    seen.add(name);
  }
}

function checkBounds(kind: string, part: { names: readonly string[]; lower: Float64Array; upper: Float64Array }): void {
  checkNames(kind, part.names);
  checkLength(`lower bounds of ${kind}s`, part.lower, part.names.length);
  checkLength(`upper bounds of ${kind}s`, part.upper, part.names.length);
  part.names.forEach((name, i) => {
    if (!(part.lower[i] < Infinity)) fail(`the lower bound of ${kind} "${name}" is ${part.lower[i]}`);
    if (!(part.upper[i] > -Infinity)) fail(`the upper bound of ${kind} "${name}" is ${part.upper[i]}`);
  });
}

function checkIndices(what: string, indices: Int32Array, count: number): void {
  for (const index of indices) if (!(index >= 0 && index < count)) fail(`index ${index} in ${what} is out of range`);
  if (new Set(indices).size < indices.length) fail(`an index occurs twice in ${what}`);
}

function checkMatrix(kind: string, matrix: SparseMatrix, lines: readonly string[], columns: readonly string[]): void {
  const { starts, indices, values } = matrix;
  checkLength(`starts of ${kind}s`, starts, lines.length + 1);
  checkLength("matrix indices", indices, starts[lines.length]);
  checkLength("matrix values", values, indices.length);
  if (starts[0] !== 0) fail("a matrix must start at position 0");
  const lastLine = new Int32Array(columns.length).fill(-1);
  lines.forEach((name, line) => {
    if (starts[line] > starts[line + 1]) fail(`${kind} "${name}" ends before it starts`);
    for (let k = starts[line]; k < starts[line + 1]; k++) {
      const column = indices[k];
      if (!(column >= 0 && column < columns.length)) fail(`${kind} "${name}" has an entry in unknown column ${column}`);
      if (lastLine[column] === line) fail(`${kind} "${name}" names "${columns[column]}" twice`);
      if (!Number.isFinite(values[k])) fail(`${kind} "${name}" has ${values[k]} for "${columns[column]}"`);
      lastLine[column] = line;
    }
  });
}

function checkQuadratic(matrix: SparseMatrix, names: readonly string[]): void {
  checkMatrix("quadratic line", matrix, names, names);
  const imbalance = new Map<number, number>();
  let largest = 0;
  for (let row = 0; row < names.length; row++) {
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) {
      const column = matrix.indices[k];
      const pair = Math.min(row, column) * names.length + Math.max(row, column);
      imbalance.set(pair, (imbalance.get(pair) ?? 0) + Math.sign(row - column) * matrix.values[k]);
      largest = Math.max(largest, Math.abs(matrix.values[k]));
    }
  }
  for (const [pair, difference] of imbalance) {
    if (Math.abs(difference) <= 1e-12 * largest) continue;
    const [first, second] = [names[Math.floor(pair / names.length)], names[pair % names.length]];
    fail(`the quadratic objective is not symmetric in "${first}" and "${second}"`);
  }
}

function checkChanceConstraints({ chance, rows }: LinearProblem): void {
  checkNames(
    "chance constraint",
    chance.map(({ name }) => name),
  );
  for (const constraint of chance) {
    checkRisk(constraint.risk, `the risk of "${constraint.name}"`);
    if (constraint.rows.length === 0) fail(`chance constraint "${constraint.name}" has no rows`);
    checkIndices(`the rows of "${constraint.name}"`, constraint.rows, rows.names.length);
  }
}

function checkUncertainty(problem: LinearProblem, { entries, scenarios, laws }: Uncertainty): void {
  const variableCount = problem.variables.names.length;
  const recourse = new Set(problem.recourse?.variables);
  const nameOf = (entry: number): string => entryName(problem, entries.row[entry], entries.column[entry]);
  checkLength("columns of random entries", entries.column, entries.row.length);
  const seen = new Set<number>();
  entries.row.forEach((row, entry) => {
    const column = entries.column[entry];
    if (
      row < OBJECTIVE_ROW ||
      row >= problem.rows.names.length ||
      column < RIGHT_HAND_SIDE ||
      column >= variableCount
    ) {
      fail(`random entry ${entry + 1} lies outside the model`);
    }
    if (row === OBJECTIVE_ROW && !recourse.has(column)) {
      throw new InputError(`the cost "${nameOf(entry)}" is random, which only that of a recourse variable can be`, {
        remedy: "Use its mean",
      });
    }
    const position = (row + 1) * (variableCount + 1) + column + 1;
    if (seen.has(position)) fail(`"${nameOf(entry)}" is listed twice as a random entry`);
    seen.add(position);
  });
  if (!scenarios === !laws) fail("uncertainty needs either scenarios or laws");
  if (scenarios) checkScenarios(scenarios, entries.row.length, nameOf);
  if (laws) {
    const covered = Int32Array.from(laws.flatMap((block) => [...block.entries]));
    checkIndices("the entries of the laws", covered, entries.row.length);
    checkLength("entries with a law", covered, entries.row.length);
  }
}

function checkScenarios({ count, values, weights }: Scenarios, width: number, nameOf: (entry: number) => string): void {
  if (!Number.isInteger(count) || count < 1) fail("there must be at least one scenario");
  checkLength("scenario values", values, count * width);
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) {
      fail(`scenario ${Math.floor(at / width) + 1} has ${values[at]} for "${nameOf(at % width)}"`);
    }
  }
  if (!weights) return;
  checkLength("scenario weights", weights, count);
  let total = 0;
  weights.forEach((weight, scenario) => {
    if (!(weight >= 0)) fail(`scenario ${scenario + 1} has the weight ${weight}; a probability cannot be negative`);
    total += weight;
  });
  if (!(total > 0 && total < Infinity)) fail(`the scenario weights sum to ${total}`);
}
