/** The searches that are exact under the true law. */

import { UnsupportedError } from "@chancery/core";
import { bisect, matrixRow, withinRisk } from "@chancery/core/internal";
import { membersOf } from "../common/columns.js";
import { enumeration } from "../common/enumeration.js";
import { type Host, positions } from "../common/frame.js";
import { Master, type Separator, sumOf, withTerm } from "../common/master.js";
import type { PartialCoveringProblem } from "../problem.js";
import { type Oracle, shortfall } from "./oracle.js";
import { completionPruning, greedyChoice, monotoneCuts } from "./oracle-cuts.js";

/** Rows leave this much more room than the judge does, so that rounding cuts off no feasible point. */
const ROOM = 1e-9;
const MOST_PRODUCTS = 1e6;

/** Whether each set covers all items with one probability. */
export function hasIdenticalItems({ coverage, items }: PartialCoveringProblem): boolean {
  const key = (item: number): string => {
    const { indices, values } = matrixRow(coverage, item);
    return Array.from(indices)
      .flatMap((set, at) => (values[at] > 0 ? [`${set}:${values[at]}`] : []))
      .sort()
      .join();
  };
  const first = key(0);
  return items.every((_, item) => key(item) === first);
}

/**
 * With identical items the count is binomial, so a choice is feasible when the probability q of missing an item is at
 * most some q*. That is one knapsack row: Σ −ln(1 − a)·x ≥ −ln q*, or Σ a·x ≥ 1 − q* in the threshold model.
 */
export function searchKnapsack(host: Host, problem: PartialCoveringProblem, oracle: Oracle): void {
  if (!hasIdenticalItems(problem)) {
    throw new UnsupportedError("knapsack needs each set to cover all items with one probability", "Use auto or oracle");
  }
  const { items, target, risk, model, coverage } = problem;
  const { high } = bisect(
    { low: 0, high: 1 },
    ({ low, high }) => high - low <= 1e-12,
    (miss) =>
      withinRisk(
        shortfall(
          items.map(() => miss),
          target,
        ),
        risk,
      )
        ? { low: miss }
        : { high: miss },
  );
  const needed = model === "independent" ? -Math.log(high) : 1 - high;
  const { indices, values } = matrixRow(coverage, 0);
  const master = new Master(problem);
  if (needed > 0) {
    const shares = Array.from(values, (value) =>
      Math.min(1, (model === "independent" ? -Math.log1p(-value) : value) / needed),
    );
    master.addRow({ indices, values: shares, lower: 1 - ROOM });
  }
  master.search(host, { lazy: monotoneCuts(problem, oracle, { grow: true }), settings: { driver: "mip" } });
}

/**
 * The compact model of the threshold case (Wu and Küçükyavuz 2019, Section 2.2). A(j, c), the probability of c covered
 * items among the first j, obeys A(j+1, c) = A(j, c) + Σ_i a_ij·x_i·(A(j, c−1) − A(j, c)), and each product x·A is a
 * column held by McCormick's rows. Only the counts below τ are needed.
 */
export function searchCompact(host: Host, problem: PartialCoveringProblem, oracle: Oracle): void {
  const { model, coverage, items, target, risk } = problem;
  if (model !== "threshold") throw new UnsupportedError("compact takes the threshold model only", "Use auto or oracle");
  if (coverage.values.length * target > MOST_PRODUCTS) {
    throw new UnsupportedError(`the compact model would have over ${MOST_PRODUCTS} columns`, "Use auto or oracle");
  }
  const master = new Master(problem);
  let states = [master.addColumn({ lower: 1 })];
  for (const item of positions(items.length)) {
    const { indices, values } = matrixRow(coverage, item);
    const shares = Array.from(values);
    const products = states.map((state) =>
      Array.from(indices, (set) => {
        const product = master.addColumn();
        master.addRow({ indices: [product, set], values: [1, -1], upper: 0 });
        master.addRow({ indices: [product, state], values: [1, -1], upper: 0 });
        master.addRow({ indices: [product, state, set], values: [1, -1, -1], lower: -1 });
        return product;
      }),
    );
    const before = states;
    states = positions(Math.min(target, item + 2)).map((count) => {
      const state = master.addColumn();
      const stays = count < before.length;
      master.addRow({
        indices: [state, ...(stays ? [before[count], ...products[count]] : []), ...(products[count - 1] ?? [])],
        values: [1, ...(stays ? [-1, ...shares] : []), ...(count > 0 ? shares.map((share) => -share) : [])],
        lower: 0,
        upper: 0,
      });
      return state;
    });
  }
  master.addRow({ ...sumOf(states), upper: risk + ROOM });
  master.search(host, { lazy: monotoneCuts(problem, oracle, {}), settings: { driver: "mip" } });
}

/**
 * The expected count is at least τ(1 − ε) by Markov's inequality, and for ε < ½ at least τ − 1, since a median of a
 * Poisson-binomial count is within 1 of its mean (Jogdeo and Samuels 1968). It is concave in x: these are tangents.
 */
export function meanCuts({ coverage, sets, items, model, target, risk }: PartialCoveringProblem): Separator {
  const least = Math.max(target * (1 - risk), risk < 0.49 ? target - 1 : 0) * (1 - 10 * ROOM);
  const rates = coverage.values.map((value) => (model === "independent" ? Math.min(40, -Math.log1p(-value)) : value));
  const { starts, indices } = coverage;
  return (x) => {
    const values = new Float64Array(sets.costs.length);
    let constant = 0;
    for (let item = 0; item < items.length; item++) {
      let rate = 0;
      for (let at = starts[item]; at < starts[item + 1] && model === "independent"; at++)
        rate += rates[at] * x[indices[at]];
      const slope = Math.exp(-rate);
      constant += 1 - slope * (1 + rate);
      // No set can lift an item above 1.
      for (let at = starts[item]; at < starts[item + 1]; at++)
        values[indices[at]] += slope * Math.min(rates[at], 1 + rate);
    }
    return [{ indices: positions(values.length), values, lower: least - constant }];
  };
}

/** Oracle cuts from maximal failed choices, with a greedy start, pruning, and two relaxations of the count. */
export function searchStrengthened(
  host: Host,
  problem: PartialCoveringProblem,
  oracle: Oracle,
  enumerate: boolean,
): void {
  const { run } = host;
  run.offer(greedyChoice(problem, oracle, () => run.finished));
  const master = new Master(problem);
  const reached = problem.items.map((_, item) => {
    const column = master.addColumn();
    master.addRow({ ...withTerm(sumOf(membersOf(problem.coverage, item)), column, -1), lower: 0 });
    return column;
  });
  master.addRow({ ...sumOf(reached), lower: problem.target });
  const [lazy, mean] = [monotoneCuts(problem, oracle, { grow: true }), meanCuts(problem)];
  const plugins = [
    completionPruning(problem, oracle),
    { name: "count", separate: (x: Float64Array) => [...mean(x), ...lazy(x)] },
  ];
  const size = problem.coverage.values.length + problem.items.length * problem.target;
  if (enumerate) plugins.push(enumeration({ costs: problem.sets.costs, size, allowance: ({ cutoff }) => cutoff }));
  master.search(host, { lazy, plugins, settings: { driver: "tree" } });
}
