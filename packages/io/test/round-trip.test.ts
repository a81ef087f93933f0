import { buildProblem, type LinearProblem } from "@chancery/core";
import { quadraticFromProducts, SparseMatrixBuilder } from "@chancery/core/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatLp, formatMps, formatProblemJson, parseLp, parseMps, parseProblemJson } from "../src/index.js";
import { byNames, noticeBoard, refusal } from "./helpers.js";

const AWKWARD =
  "__proto__ constructor end st gen free inf inflow e1 2x x[1,2] x(1,2) a:b a_b RHS NAME 'MARKER' $a *b ü x/2";
const name = fc.oneof(
  fc.constantFrom(...AWKWARD.split(" "), "a b", "a\nEnd", "n".repeat(300)),
  fc.string({ minLength: 1, maxLength: 5 }),
  fc.string({ minLength: 1, maxLength: 3, unit: "binary" }),
);
const number = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.integer({ min: -999, max: 999 }).map((value) => value / 70),
  fc.double({ min: -1e19, max: 1e19, noNaN: true }).map((value) => (Math.abs(value) < 1e-300 ? 0 : value)),
);
const sides = fc.tuple(
  fc.option(number, { nil: -Infinity, freq: 2 }),
  fc.option(number, { nil: Infinity, freq: 2 }),
  fc.nat(4),
);
const named = (minLength: number) =>
  fc.uniqueArray(
    fc.record({ name, sides, flag: fc.boolean(), values: fc.array(number, { minLength: 5, maxLength: 5 }) }),
    {
      selector: (item) => item.name,
      minLength,
      maxLength: 5,
    },
  );

const problems = fc
  .tuple(named(1), named(0), name, number, fc.boolean())
  .map(([columns, rows, goal, constant, max]) => {
    const limits = (items: typeof rows) => ({
      names: items.map((item) => item.name),
      lower: Float64Array.from(items, ({ sides }) => sides[0]),
      upper: Float64Array.from(items, ({ sides }) => (sides[2] === 0 && sides[0] > -Infinity ? sides[0] : sides[1])),
    });
    const matrix = new SparseMatrixBuilder();
    for (const { values } of rows) matrix.endRow({ indices: columns.map((_, j) => j), values });
    const products = columns.flatMap(({ values }, j) => (values[1] > 1 ? [[j, j >> 1, values[2]] as const] : []));
    const { lower, upper, names } = limits(rows);
    return {
      kind: "linear",
      name: goal,
      sense: max ? "max" : "min",
      variables: { ...limits(columns), integer: Uint8Array.from(columns, ({ flag }) => Number(flag)) },
      objective: {
        name: goal,
        constant,
        linear: Float64Array.from(columns, ({ values }) => values[0]),
        quadratic: quadraticFromProducts(columns.length, products),
      },
      rows: {
        names,
        lower,
        upper,
        matrix: matrix.build(),
        rhs: Float64Array.from(
          rows,
          ({ flag }, i) => [(flag ? lower : upper)[i], lower[i], upper[i]].find(Number.isFinite) ?? 0,
        ),
      },
      chance: [],
    } satisfies LinearProblem;
  });

/** The mathematics alone: variables by position, and each side of a row on its own. */
function substance(problem: LinearProblem) {
  const variables = { ...problem.variables, names: problem.variables.names.map((_, j) => `x${j}`) };
  const { rows, ...rest } = byNames({
    ...problem,
    variables,
    rows: { ...problem.rows, names: problem.rows.names.map((_, i) => `r${i}`) },
  });
  const inequalities = Object.values(rows).flatMap(([lower, terms, upper]) => [
    ...(lower === -Infinity ? [] : [[terms, ">=", lower]]),
    ...(upper === Infinity ? [] : [[terms, "<=", upper]]),
  ]);
  return { ...rest, inequalities };
}

test.each([
  ["LP", formatLp, parseLp],
  ["MPS", formatMps, parseMps],
])("%s keeps every number, whatever the names", (_, format, parse) => {
  const property = fc.property(problems, (problem) => {
    const board = noticeBoard();
    const copy = parse(format(problem, board));
    expect(substance(copy)).toEqual(substance(problem));
    if (board.notices.length > 0) return;
    expect([copy.variables.names, copy.rows.names]).toEqual([problem.variables.names, problem.rows.names]);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("JSON keeps the names and the side that is the right-hand side too", async () => {
  const property = fc.asyncProperty(problems, async (problem) => {
    const copy = await parseProblemJson(formatProblemJson(problem));
    expect(substance(copy)).toEqual(substance(problem));
    expect([copy.name, copy.variables, copy.rows.names]).toEqual([problem.name, problem.variables, problem.rows.names]);
    expect(copy.rows.rhs).toEqual(problem.rows.rhs);
  });
  await fc.assert(property, { seed: 2, numRuns: 100 });
});

test("a safe name never takes a name that was safe already", () => {
  const board = noticeBoard();
  const problem = buildProblem().variables(["x[1]", "x(1)"]).build();
  expect(parseLp(formatLp(problem, board)).variables.names).toEqual(["x(1)_1", "x(1)"]);
  expect(board.text()).toMatch(/"x\[1\]" becomes "x\(1\)_1"/);
});

test("uncertainty is never dropped in silence", async () => {
  const problem = buildProblem().variables("x").row("need", { x: 1 }, ">=", [1, 2]).build();
  for (const format of [formatLp, formatMps]) expect(await refusal(() => format(problem))).toMatch(/uncertainty/);
});
