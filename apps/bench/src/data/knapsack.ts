/** `cc-mknap`: the multidimensional knapsacks of Roland, Forel and Vidal (2024), and the OR-Library bases behind them. */
import type { LinearProblem } from "@chancery/core";
import type { KnapsackBase } from "@chancery/generators";
import { knapsackProblem } from "@chancery/generators/internal";
import { type DataFolder, NumberReader } from "./folder.js";

/** The base of each family, by items × rows. */
export const KNAPSACK_FAMILIES = { "10x10": "instance2", "20x10": "instance4", "40x30": "instance8" };

/** A file such as `ccmknap-6-10-30`: a line of sizes, then profits, the scenarios' weights and capacities. */
export function readKnapsack(data: DataFolder, name: string, risk: number, binary = false): LinearProblem {
  const file = `cc-mknap/${name}.csv`;
  const text = data.text(file);
  const lineEnd = text.indexOf("\n");
  const [items, rows, count] = new NumberReader(text.slice(0, lineEnd), file).take(3);
  const reader = new NumberReader(text.slice(lineEnd), file);
  const profits = reader.take(items);
  const scenarios = { count, values: reader.take(count * rows * items) };
  return knapsackProblem({ name, profits, scenarios, capacities: reader.finish(rows), risk, binary });
}

/** A base such as `instance4`, for `knapsack({ base })`. */
export function readKnapsackBase(data: DataFolder, name: string): KnapsackBase {
  const file = `cc-mknap/base/${name}.txt`;
  const reader = new NumberReader(data.text(file), file);
  const [items, rows] = reader.take(3);
  const profits = reader.take(items);
  const weights = Array.from({ length: rows }, () => reader.take(items));
  return { profits, weights, capacities: reader.finish(rows) };
}
