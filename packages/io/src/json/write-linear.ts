import { checkProblem, type LinearProblem, type RandomEntries, type SparseVector } from "@chancery/core";
import { matrixRow, sparsify } from "@chancery/core/internal";
import { productsOf } from "../model/products.js";

/** The keys of a problem of kind "linear". What has its default value is undefined. */
export function writeLinear(problem: LinearProblem): object {
  checkProblem(problem);
  const { variables, objective, rows } = problem;
  const recourse = new Set(problem.recourse?.variables);
  const terms = ({ indices, values }: SparseVector): object =>
    Object.fromEntries(Array.from(indices, (column, k) => [variables.names[column], values[k]]));
  const products = productsOf(objective.quadratic);
  return {
    name: problem.name,
    sense: problem.sense,
    variables: variables.names.map((name, column) => ({
      name,
      lower: variables.lower[column] === 0 ? undefined : (finite(variables.lower[column]) ?? null),
      upper: finite(variables.upper[column]),
      integer: variables.integer[column] ? true : undefined,
      recourse: recourse.has(column) || undefined,
    })),
    objective: {
      name: objective.name || undefined,
      constant: objective.constant || undefined,
      terms: terms(sparsify(objective.linear)),
      products:
        products.length > 0
          ? products.map(([i, j, value]) => [variables.names[i], variables.names[j], value])
          : undefined,
    },
    rows: rows.names.map((name, row) => {
      const [lower, upper] = [finite(rows.lower[row]), finite(rows.upper[row])];
      return {
        name,
        terms: terms(matrixRow(rows.matrix, row)),
        lower,
        // A row with no side says so, since forgetting both is an error.
        upper: upper ?? (lower === undefined ? null : undefined),
        rhs: upper !== undefined && rows.rhs[row] !== upper ? "lower" : undefined,
      };
    }),
    chance: problem.chance.map(({ name, risk, rows: members }) => ({
      name,
      risk,
      rows: Array.from(members, (row) => rows.names[row]),
    })),
    ...writeUncertainty(problem),
  };
}

function finite(value: number): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}

function writeUncertainty(problem: LinearProblem): object {
  if (!problem.uncertainty) return {};
  const { scenarios, laws } = problem.uncertainty;
  const entries = nameEntries(problem, problem.uncertainty.entries);
  if (!scenarios) {
    return {
      laws: laws?.map((block) => ({ entries: Array.from(block.entries, (entry) => entries[entry]), ...block.law })),
    };
  }
  const width = entries.length;
  const values = Array.from({ length: scenarios.count }, (_, at) =>
    scenarios.values.subarray(at * width, (at + 1) * width),
  );
  return { scenarios: { entries, values, weights: scenarios.weights } };
}

/** The objective and the right-hand side are at position −1, where there is no name. */
function nameEntries({ rows, variables }: LinearProblem, { row, column }: RandomEntries): object[] {
  return Array.from(row, (position, entry) => ({
    row: rows.names[position],
    variable: variables.names[column[entry]],
  }));
}
