/**
 * Transportation with random demand (Luedtke, Ahmed and Nemhauser, 2010; Reich, 2013): minimise Σ c·x over x ≥ 0 within
 * the suppliers' capacities, so that all customers are served together with probability 1 − risk. No generator was
 * published; the laws here are fitted to the authors' files.
 */
import type { LinearProblem, Scenarios } from "@chancery/core";
import { allocateTable, randomStream } from "@chancery/stats/internal";
import { assemble } from "../assemble.js";
import type { Family } from "../family.js";
import { amount, flag, type OptionsOf, sampling, withDefaults } from "../parameters.js";
import { NETWORK_SIZE, shippingNetwork } from "../shipping-network.js";

const PARAMETERS = {
  ...NETWORK_SIZE,
  weighted: flag("give the scenarios unequal probabilities"),
  supplyRatio: amount(1.1, "total capacity over the sum of the customers' largest demands", { least: 0, most: 1000 }),
  ...sampling(1000, 0.05),
};

/** Only right-hand sides are random. As in the authors' files, a demand may be negative. */
export function transport(options: OptionsOf<typeof PARAMETERS> = {}): LinearProblem {
  const {
    suppliers,
    customers,
    weighted,
    supplyRatio,
    scenarios: count,
    risk,
    seed,
  } = withDefaults(PARAMETERS, options);
  const random = randomStream(seed);
  const positive = (length: number, mean: number, deviation: number): Float64Array =>
    Float64Array.from({ length }, () => Math.max(1, Math.round(mean + deviation * random.normal())));
  const costs = positive(suppliers * customers, 125, 30);
  const shares = positive(suppliers, 15_000, 3700);
  const means = positive(customers, 3600, 1000);
  const deviations = positive(customers, 578, 32);
  const largest = new Float64Array(customers);
  const values = allocateTable(count, customers);
  for (let line = 0; line < values.length; line += customers) {
    for (let customer = 0; customer < customers; customer++) {
      // Adding 0 turns a rounded −0 into 0.
      const demand = Math.round(means[customer] + deviations[customer] * random.normal()) + 0;
      values[line + customer] = demand;
      largest[customer] = Math.max(largest[customer], demand);
    }
  }
  const scale = (supplyRatio * total(largest)) / total(shares);
  const capacities = shares.map((share) => Math.ceil(share * scale));
  const weights = weighted ? new Float64Array(count).map(() => Math.exp(random.normal())) : undefined;
  const scenarios = { count, values, ...(weights && { weights }) };
  return transportProblem({ name: "transport", costs, capacities, risk, scenarios });
}

function total(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

export interface TransportData {
  readonly name: string;
  /** Supplier after supplier. */
  readonly costs: ArrayLike<number>;
  readonly capacities: ArrayLike<number>;
  readonly risk: number;
  /** A demand per customer. */
  readonly scenarios: Scenarios;
}

export function transportProblem({ name, costs, capacities, risk, scenarios }: TransportData): LinearProblem {
  const { names, rows } = shippingNetwork(capacities, costs.length / capacities.length, 1);
  const objective = { name: "cost", linear: costs };
  return assemble({ name, sense: "min", variables: { names }, objective, rows, risk, scenarios });
}

export const transportFamily: Family = {
  name: "transport",
  summary: "Transportation with random demand, in equally or unequally likely scenarios",
  source: "Luedtke, Ahmed and Nemhauser (2010); Reich (2013)",
  parameters: PARAMETERS,
  generate: transport,
};
