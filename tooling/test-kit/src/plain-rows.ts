import { type LinearProblem, RIGHT_HAND_SIDE } from "@chancery/core";

export interface PlainRow {
  readonly coefficients: number[];
  readonly lower: number;
  readonly upper: number;
}

/** A row in a scenario, written densely from the problem itself: the oracles share no code with the kernel. */
export function plainRow({ rows, variables, uncertainty }: LinearProblem, row: number, scenario: number): PlainRow {
  const coefficients = variables.names.map(() => 0);
  for (let k = rows.matrix.starts[row]; k < rows.matrix.starts[row + 1]; k++) {
    coefficients[rows.matrix.indices[k]] = rows.matrix.values[k];
  }
  let shift = 0;
  uncertainty?.entries.row.forEach((entryRow, entry, all) => {
    if (entryRow !== row || !uncertainty.scenarios) return;
    const value = uncertainty.scenarios.values[scenario * all.length + entry];
    const column = uncertainty.entries.column[entry];
    if (column === RIGHT_HAND_SIDE) shift = value - rows.rhs[row];
    else coefficients[column] = value;
  });
  return { coefficients, lower: rows.lower[row] + shift, upper: rows.upper[row] + shift };
}

export function probabilities({ uncertainty }: LinearProblem): number[] {
  const { count = 1, weights = Array<number>(count).fill(1) } = uncertainty?.scenarios ?? {};
  const total = [...weights].reduce((sum, weight) => sum + weight, 0);
  return [...weights].map((weight) => weight / total);
}

/** The chance constraints, then the rows outside them as one of risk 0. */
export function allConstraints({ chance, rows }: LinearProblem): { risk: number; rows: number[] }[] {
  const others = [...rows.names.keys()].filter((row) => !chance.some((constraint) => constraint.rows.includes(row)));
  return [...chance.map(({ risk, rows: members }) => ({ risk, rows: [...members] })), { risk: 0, rows: others }];
}

/** The probability of failure of each of `allConstraints` at a point. */
export function violationsAt(problem: LinearProblem, x: ArrayLike<number>): number[] {
  const holds = ({ coefficients, lower, upper }: PlainRow): boolean => {
    const activity = coefficients.reduce((sum, value, column) => sum + value * x[column], 0);
    const slack = (side: number): number => 1e-6 * Math.max(1, Math.abs(side));
    return activity >= lower - slack(lower) && activity <= upper + slack(upper);
  };
  return allConstraints(problem).map(({ rows }) =>
    probabilities(problem).reduce(
      (sum, probability, scenario) =>
        rows.every((row) => holds(plainRow(problem, row, scenario))) ? sum : sum + probability,
      0,
    ),
  );
}

export function objectiveAt({ objective }: LinearProblem, x: ArrayLike<number>): number {
  const { quadratic } = objective;
  return objective.linear.reduce((sum, cost, column) => {
    let slope = cost;
    for (let k = quadratic?.starts[column] ?? 0; quadratic && k < quadratic.starts[column + 1]; k++) {
      slope += (quadratic.values[k] * x[quadratic.indices[k]]) / 2;
    }
    return sum + slope * x[column];
  }, objective.constant);
}
