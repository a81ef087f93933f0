/** Writes free MPS. Fields keep to the fixed columns where they fit, and no bound is left to a reader's default. */
import type { LinearProblem } from "@chancery/core";
import { productsOf } from "../model/products.js";
import { type Dialect, makeWritable, type WritableRow } from "../model/writable.js";
import type { NoticeOptions } from "../options.js";
import { HEADERS } from "./lines.js";

const MPS: Dialect = {
  name: "MPS",
  safeName(name: string): string {
    const safe = name.replace(/[\s\p{C}]/gu, "_");
    return /^[$*']/.test(safe) || HEADERS.has(safe.toUpperCase()) ? `_${safe}` : safe;
  },
  holdsRange: (lower, upper) => rangedType(lower, upper, upper) !== undefined,
};

/** A problem without uncertainty as a free MPS file. Every number is written with all its digits. */
export function formatMps(problem: LinearProblem, options: NoticeOptions = {}): string {
  const { title, objective, variables, rows } = makeWritable(problem, MPS, options);
  const { lower, upper, integer } = problem.variables;
  const { constant, quadratic } = problem.objective;
  const types = rows.map((row) => rowType(row, problem.rows.rhs[row.source]));
  const rightSides = rows.flatMap((row, at) => {
    const rhs = types[at] === "L" ? row.upper : row.lower;
    return types[at] === "N" || rhs === 0 ? [] : [line("", "RHS", row.name, rhs)];
  });
  const ranges = rows
    .filter((row) => row.lower < row.upper && Number.isFinite(row.upper - row.lower))
    .map((row) => line("", "RNG", row.name, row.upper - row.lower));
  const bounds = variables.flatMap((name, column) =>
    boundLines(name, lower[column], upper[column], integer[column] > 0),
  );
  const squares = productsOf(quadratic).map(([first, second, value]) =>
    line("", variables[first], variables[second], first === second ? 2 * value : value),
  );
  const section = (header: string, lines: readonly string[]): string[] => (lines.length > 0 ? [header, ...lines] : []);
  return [
    `NAME          ${title ?? ""}`.trimEnd(),
    ...(problem.sense === "max" ? ["OBJSENSE", "    MAX"] : []),
    "ROWS",
    line("N", objective),
    ...rows.map((row, at) => line(types[at], row.name)),
    "COLUMNS",
    ...columnLines(problem, objective, variables, rows),
    "RHS",
    ...(constant === 0 ? [] : [line("", "RHS", objective, -constant)]),
    ...rightSides,
    ...section("RANGES", ranges),
    ...section("BOUNDS", bounds),
    ...section("QUADOBJ", squares),
    "ENDATA\n",
  ].join("\n");
}

function line(code: string, first: string, second = "", value: number | string = ""): string {
  return ` ${code.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${value}`.trimEnd();
}

/** A reader computes one side of a range from the other, so the type must be one for which that is exact. */
function rangedType(lower: number, upper: number, rhs: number): "G" | "L" | undefined {
  const width = upper - lower;
  if (!(width > 0 && width < 1e20)) return undefined;
  const [upward, downward] = [lower + width === upper, upper - width === lower];
  if (upward && (rhs === lower || !downward)) return "G";
  return downward ? "L" : undefined;
}

function rowType({ lower, upper }: WritableRow, rhs: number): string {
  if (lower === upper) return "E";
  if (lower === -Infinity) return upper === Infinity ? "N" : "L";
  return rangedType(lower, upper, rhs) ?? "G";
}

function columnLines(
  problem: LinearProblem,
  objective: string,
  variables: readonly string[],
  rows: readonly WritableRow[],
): string[] {
  const { starts, indices, values } = problem.rows.matrix;
  const { integer } = problem.variables;
  const entries: string[][] = variables.map(() => []);
  for (const { name, source } of rows) {
    for (let k = starts[source]; k < starts[source + 1]; k++) {
      entries[indices[k]].push(line("", variables[indices[k]], name, values[k]));
    }
  }
  const marker = (kind: string): string => line("", "MARKER", "'MARKER'", `${" ".repeat(15)}'${kind}'`);
  return variables.flatMap((name, column) => {
    const cost = problem.objective.linear[column];
    return [
      ...(integer[column] && !integer[column - 1] ? [marker("INTORG")] : []),
      ...(cost !== 0 || entries[column].length === 0 ? [line("", name, objective, cost)] : []),
      ...entries[column],
      ...(integer[column] && !integer[column + 1] ? [marker("INTEND")] : []),
    ];
  });
}

function boundLines(name: string, lower: number, upper: number, integer: boolean): string[] {
  const bound = (code: string, value?: number): string => line(code, "BND", name, value);
  if (lower === upper) return [bound("FX", lower)];
  if (lower === -Infinity) return upper === Infinity ? [bound("FR")] : [bound("MI"), bound("UP", upper)];
  return [
    ...(lower !== 0 || upper < 0 ? [bound("LO", lower)] : []),
    ...(upper < Infinity ? [bound("UP", upper)] : []),
    ...(upper === Infinity && integer ? [bound("PL")] : []),
  ];
}
