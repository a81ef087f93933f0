/** `var-portfolio-sp500` (Wang, Jiang, Kong and Balzano) and `stock-prices` (from PyPortfolioOpt). */
import { InputError, type LinearProblem } from "@chancery/core";
import { firstIndices } from "@chancery/core/internal";
import { assemble, entryMeans, meanVarianceProblem } from "@chancery/generators/internal";
import { type DataFolder, NumberReader } from "./folder.js";

/** A file such as `data_5_100_300_1`: the least variance, times 10⁴, with the return above a floor. */
export function readMeanVariance(data: DataFolder, name: string, risk: number): LinearProblem {
  const file = `var-portfolio-sp500/${name}.txt`;
  const reader = new NumberReader(data.text(file), file);
  const [assets, count, , , floor] = reader.take(5);
  const matrix = reader.take(assets * assets);
  const covariance = (first: number, second: number): number =>
    (matrix[first * assets + second] + matrix[second * assets + first]) / 2;
  const scenarios = { count, values: reader.finish(count * assets) };
  return meanVarianceProblem({ name, covariance, floor, cap: 0.5, risk, scenarios });
}

/** The greatest mean return over the last days of the table, with a daily loss above `loss` at the given risk. */
export function readStocks(data: DataFolder, days: number, loss: number, risk = 0.05): LinearProblem {
  const file = "stock-prices/stock_prices.csv";
  const lines = data.text(file).trim().split(/\r?\n/);
  const [names, ...table] = lines.map((line) => line.split(",").slice(1));
  const complete = table.length - 1 - table.findLastIndex((cells) => cells.includes(""));
  if (days >= complete) throw new InputError(`only the last ${complete - 1} days have every return`, { file });
  const prices = new NumberReader(table.slice(-days - 1).join(), file).finish((days + 1) * names.length);
  const scenarios = { count: days, values: prices.slice(names.length).map((price, at) => price / prices[at] - 1) };
  const columns = firstIndices(names.length);
  return assemble({
    name: "stocks",
    sense: "max",
    variables: { names },
    objective: { name: "mean", linear: entryMeans(scenarios) },
    rows: [
      { name: "budget", columns, coefficients: 1, relation: "=", rhs: 1 },
      { name: "return", columns, coefficients: "random", relation: ">=", rhs: -loss },
    ],
    risk,
    scenarios,
  });
}
