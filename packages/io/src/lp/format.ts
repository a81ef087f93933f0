/** Writes the part of the LP format on which solvers agree. That leaves out ranged rows and square brackets in names. */
import type { LinearProblem } from "@chancery/core";
import { matrixRow } from "@chancery/core/internal";
import { productsOf } from "../model/products.js";
import { type Dialect, makeWritable, type WritableRow } from "../model/writable.js";
import type { NoticeOptions } from "../options.js";
import { SECTIONS } from "./sections.js";

const LINE_WIDTH = 100;
/** A reader may take these for the start of a number, or for part of a keyword. */
const MISLEADING = /^(?:[\d.,()]|e\d|inf|nan|(?:free|subject|such|lazy|user|scenario)$)/i;

const LP: Dialect = {
  name: "LP",
  safeName(name: string): string {
    const safe = name
      .replaceAll("[", "(")
      .replaceAll("]", ")")
      .replace(/[^\p{L}\d!"#$%&(),.?@_`'{}|~]/gu, "_");
    return MISLEADING.test(safe) || SECTIONS.has(safe.toLowerCase()) ? `_${safe}` : safe;
  },
  holdsRange: () => false,
};

/** A problem without uncertainty as a CPLEX LP file. Every number is written with all its digits. */
export function formatLp(problem: LinearProblem, options: NoticeOptions = {}): string {
  const { title, objective, variables, rows } = makeWritable(problem, LP, options);
  const { lower, upper, integer } = problem.variables;
  const bounds = variables.flatMap((name, column) => boundLine(name, lower[column], upper[column]));
  const integers = variables.filter((_, column) => integer[column]);
  const rowLine = (row: WritableRow): string => {
    const { indices, values } = matrixRow(problem.rows.matrix, row.source);
    const terms = Array.from(indices, (column, k) => term(values[k], variables[column]));
    return wrap([`${row.name}:`, ...(terms.length > 0 ? terms : [`0 ${variables[0] ?? ""}`]), rightSide(row)]);
  };
  return [
    ...(title ? [`\\Problem name: ${title}`] : []),
    problem.sense === "max" ? "Maximize" : "Minimize",
    wrap([`${objective}:`, ...objectiveTerms(problem, variables)]),
    "Subject To",
    ...rows.map(rowLine),
    ...(bounds.length > 0 ? ["Bounds", ...bounds] : []),
    ...(integers.length > 0 ? ["Generals", wrap(integers)] : []),
    "End\n",
  ].join("\n");
}

/** Costs of 0 are written too, so that every variable is declared, and in order. */
function objectiveTerms({ objective }: LinearProblem, variables: readonly string[]): string[] {
  const squares = productsOf(objective.quadratic).map(([first, second, value]) =>
    term(2 * value, first === second ? `${variables[first]} ^2` : `${variables[first]} * ${variables[second]}`),
  );
  return [
    ...variables.map((name, column) => term(objective.linear[column], name)),
    ...(squares.length > 0 ? ["+ [", ...squares, "] / 2"] : []),
    ...(objective.constant === 0 ? [] : [term(objective.constant, "").trimEnd()]),
  ];
}

function term(value: number, name: string): string {
  return `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${name}`;
}

function rightSide({ lower, upper }: WritableRow): string {
  if (lower === upper) return `= ${lower}`;
  if (upper < Infinity) return `<= ${upper}`;
  return `>= ${lower > -Infinity ? lower : "-1e+30"}`;
}

function boundLine(name: string, lower: number, upper: number): string[] {
  if (lower === upper) return [` ${name} = ${lower}`];
  if (upper < Infinity) return [` ${lower > -Infinity ? lower : "-inf"} <= ${name} <= ${upper}`];
  if (lower === -Infinity) return [` ${name} free`];
  return lower === 0 ? [] : [` ${name} >= ${lower}`];
}

function wrap(words: readonly string[]): string {
  const lines = [""];
  for (const [at, word] of words.entries()) {
    if (at > 0 && lines[lines.length - 1].length + word.length >= LINE_WIDTH) lines.push("  ");
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join("\n");
}
