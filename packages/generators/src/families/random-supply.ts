/**
 * Bai, Sun, Sun and Zheng, section 4.3: supplier i sends the share x_ij of its random supply ξ_i to customer j. Minimise
 * Σ E[ξ_i] c_ij x_ij with Σ_j x_ij ≤ 1, so that Σ_i ξ_i x_ij ≥ d_j for all j together with probability 1 − risk.
 */
import type { LinearProblem } from "@chancery/core";
import { allocateTable, randomStream } from "@chancery/stats/internal";
import { assemble } from "../assemble.js";
import type { Family } from "../family.js";
import { type OptionsOf, sampling, withDefaults } from "../parameters.js";
import { NETWORK_SIZE, shippingNetwork } from "../shipping-network.js";

const PARAMETERS = { ...NETWORK_SIZE, ...sampling(500, 0.05) };

/** Transportation with normal supplies and demands. It needs a supplier for every 2.5 customers or so. */
export function randomSupply(options: OptionsOf<typeof PARAMETERS> = {}): LinearProblem {
  const { suppliers, customers, scenarios: count, risk, seed } = withDefaults(PARAMETERS, options);
  const values = allocateTable(count, customers * (suppliers + 1));
  const random = randomStream(seed);
  const uniform = (length: number, low: number, high: number): Float64Array =>
    Float64Array.from({ length }, () => low + (high - low) * random.uniform());
  const [supplyMeans, supplyDeviations] = [uniform(suppliers, 100, 120), uniform(suppliers, 0, 10)];
  const [demandMeans, demandDeviations] = [uniform(customers, 30, 40), uniform(customers, 0, 5)];
  const costs = uniform(suppliers * customers, 0, 1).map((cost, at) => cost * supplyMeans[Math.floor(at / customers)]);
  const supplies = new Float64Array(suppliers);
  for (let at = 0; at < values.length; ) {
    for (let i = 0; i < suppliers; i++) supplies[i] = supplyMeans[i] + supplyDeviations[i] * random.normal();
    for (let j = 0; j < customers; j++, at += suppliers + 1) {
      values.set(supplies, at);
      values[at + suppliers] = demandMeans[j] + demandDeviations[j] * random.normal();
    }
  }
  const { names, rows } = shippingNetwork(new Float64Array(suppliers).fill(1), customers, "random");
  return assemble({
    name: "random-supply",
    sense: "min",
    variables: { names },
    objective: { name: "cost", linear: costs },
    rows,
    risk,
    scenarios: { count, values },
  });
}

export const randomSupplyFamily: Family = {
  name: "random-supply",
  summary: "Transportation with random supply and demand; it needs a supplier for every 2.5 customers or so",
  source: "Bai, Sun, Sun and Zheng",
  parameters: PARAMETERS,
  generate: randomSupply,
};
