import { buildProblem, type LinearProblem } from "@chancery/core";

export interface SmallExample {
  readonly costs: readonly number[];
  /** One row a scenario: its coefficients, then its right-hand side. */
  readonly scenarios: readonly (readonly number[])[];
  readonly risk: number;
  readonly relation?: "<=" | ">=" | "=";
  readonly lower?: number;
  readonly upper?: number;
  readonly integer?: boolean;
  readonly weights?: readonly number[];
}

/** Minimises over x0, x1, … ≥ 0 with a single random row, `>=` by default: the form of the papers' examples. */
export function oneRowExample({
  costs,
  scenarios,
  risk,
  relation = ">=",
  weights,
  ...bounds
}: SmallExample): LinearProblem {
  const names = costs.map((_, column) => `x${column}`);
  const series = (column: number): number[] => scenarios.map((line) => line[column]);
  const builder = buildProblem()
    .variables(names, bounds)
    .minimize(Object.fromEntries(names.map((name, column) => [name, costs[column]])))
    .row(
      "risky",
      Object.fromEntries(names.map((name, column) => [name, series(column)])),
      relation,
      series(costs.length),
    )
    .chance("joint", risk);
  return (weights ? builder.weights(weights) : builder).build();
}

/** The cheapest free x0, x1, … with x ≥ demand, jointly; a line of demands a scenario. Costs are 1 by default. */
export function demandExample(
  demands: readonly (readonly number[])[],
  risk: number,
  { costs, weights }: { costs?: readonly number[]; weights?: readonly number[] } = {},
): LinearProblem {
  const names = demands[0].map((_, column) => `x${column}`);
  const builder = buildProblem()
    .variables(names, { lower: -Infinity })
    .minimize(Object.fromEntries(names.map((name, column) => [name, costs?.[column] ?? 1])))
    .chance("joint", risk);
  names.forEach((name, column) => {
    builder.row(
      `need${column}`,
      { [name]: 1 },
      ">=",
      demands.map((line) => line[column]),
    );
  });
  return (weights ? builder.weights(weights) : builder).build();
}
