/**
 * Multidimensional knapsacks with random weights (Song, Luedtke and Küçükyavuz, 2014). In a scenario each item is absent
 * with a probability of its own, and then weighs nothing in any row; otherwise each of its weights is the base's times
 * an independent normal factor of mean 1, cut at 0. The two families differ in sizes and in how absence is drawn.
 */
import { InputError, type LinearProblem, type Scenarios } from "@chancery/core";
import { firstIndices } from "@chancery/core/internal";
import { allocateTable, type RandomStream, randomStream } from "@chancery/stats/internal";
import { assemble, numbered } from "../assemble.js";
import type { Family } from "../family.js";
import { checkBase, type KnapsackBase, syntheticBase } from "../knapsack-base.js";
import { amount, flag, type OptionsOf, sampling, size, withDefaults } from "../parameters.js";

const PACKING = {
  items: size(20, "the number of items", { most: 10_000 }),
  rows: size(10, "the number of capacities", { most: 1000 }),
  binary: flag("take items whole or not at all"),
  deviation: amount(0.1, "a weight's standard deviation, as a share of its mean", { least: 0, most: 10 }),
  ...sampling(3000, 0.100333),
};
const KNAPSACK = { ...PACKING, items: { ...PACKING.items, default: 10 }, ...sampling(500, 0.1) };

/** Without a `base`, a synthetic one of `items` × `rows` is drawn from the seed. */
export type KnapsackOptions = OptionsOf<typeof PACKING> & { readonly base?: KnapsackBase };

/** The packing problems of Jiang and Chen (2026): 20 × 10, 39 × 5 and 50 × 5. Absence is uniform up to 0.17. */
export function packing(options: KnapsackOptions = {}): LinearProblem {
  return perturb("packing", PACKING, options, (random) => 0.17 * random.uniform());
}

/** The knapsacks of Roland, Forel and Vidal (2024): 10 × 10, 20 × 10 and 40 × 30. Absence is exponential, of mean 0.1. */
export function knapsack(options: KnapsackOptions = {}): LinearProblem {
  return perturb("knapsack", KNAPSACK, options, (random) => Math.min(1, -0.1 * Math.log(random.uniform())));
}

function perturb(
  name: string,
  parameters: typeof PACKING,
  { base: given, ...options }: KnapsackOptions,
  drawAbsence: (random: RandomStream) => number,
): LinearProblem {
  const { items, rows, binary, deviation, scenarios: count, risk, seed } = withDefaults(parameters, options);
  const random = randomStream(seed);
  const base = given ?? syntheticBase(items, rows, random.split("base"));
  checkBase(base);
  const [itemCount, rowCount] = [base.profits.length, base.weights.length];
  if ((options.items ?? itemCount) !== itemCount || (options.rows ?? rowCount) !== rowCount) {
    throw new InputError(`the base has ${itemCount} items and ${rowCount} rows`, {
      remedy: "Leave out items and rows when you give a base",
    });
  }
  const absences = random.split("absence");
  const absence = Float64Array.from(base.absence ?? Array.from(base.profits, () => drawAbsence(absences)));
  const scenarios = drawWeights(base, absence, deviation, count, random.split("scenarios"));
  return knapsackProblem({ ...base, name, binary, risk, scenarios });
}

function drawWeights(
  { weights }: KnapsackBase,
  absence: Float64Array,
  deviation: number,
  count: number,
  random: RandomStream,
): Scenarios {
  const items = absence.length;
  const means = Float64Array.from(weights.flatMap((line) => Array.from(line)));
  const values = allocateTable(count, means.length);
  for (let line = 0; line < values.length; line += means.length) {
    for (let item = 0; item < items; item++) {
      if (random.uniform() < absence[item]) continue;
      for (let entry = item; entry < means.length; entry += items) {
        values[line + entry] = means[entry] * Math.max(0, 1 + deviation * random.normal());
      }
    }
  }
  return { count, values };
}

export interface KnapsackData extends Pick<KnapsackBase, "profits" | "capacities"> {
  readonly name: string;
  readonly binary: boolean;
  readonly risk: number;
  /** The weights, row after row. */
  readonly scenarios: Scenarios;
}

export function knapsackProblem({ name, profits, capacities, binary, risk, scenarios }: KnapsackData): LinearProblem {
  const columns = firstIndices(profits.length);
  return assemble({
    name,
    sense: "max",
    variables: { names: numbered("item", profits.length), upper: 1, integer: binary },
    objective: { name: "profit", linear: profits },
    rows: numbered("capacity", capacities.length).map((rowName, row) => ({
      name: rowName,
      columns,
      coefficients: "random",
      relation: "<=",
      rhs: capacities[row],
    })),
    risk,
    scenarios,
  });
}

export const packingFamily: Family = {
  name: "packing",
  summary: "Items under capacities, with random weights; published sizes are 20 × 10, 39 × 5 and 50 × 5",
  source: "Song, Luedtke and Küçükyavuz (2014); Jiang and Chen (2026)",
  parameters: PACKING,
  generate: packing,
};

export const knapsackFamily: Family = {
  name: "knapsack",
  summary: "As packing, with some items often absent; published sizes are 10 × 10, 20 × 10 and 40 × 30",
  source: "Roland, Forel and Vidal (2024)",
  parameters: KNAPSACK,
  generate: knapsack,
};
