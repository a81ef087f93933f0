/**
 * Jiang and Chen (2026), section 4.2: minimise c·x over x in [0, 1]ⁿ with Σx ≤ 0.2 n and P(ξ·x ≥ 1) ≥ 1 − risk. The costs
 * are whole numbers from 1 to 100 and the returns uniform on [0.8, 1.2], drawn in that order as NumPy draws them.
 */
import type { LinearProblem } from "@chancery/core";
import { firstIndices } from "@chancery/core/internal";
import { allocateTable, MersenneTwister } from "@chancery/stats/internal";
import { assemble, numbered } from "../assemble.js";
import type { Family } from "../family.js";
import { type OptionsOf, sampling, size, withDefaults } from "../parameters.js";

const PARAMETERS = { assets: size(50, "the number of assets"), ...sampling(500, 0.050333) };

/** The cheapest portfolio that reaches a return. The seeds 1231 to 1235 give the published instances. */
export function portfolio(options: OptionsOf<typeof PARAMETERS> = {}): LinearProblem {
  const { assets, scenarios: count, risk, seed } = withDefaults(PARAMETERS, options);
  const random = new MersenneTwister(seed);
  const costs = Float64Array.from({ length: assets }, () => random.integer(1, 100));
  const values = allocateTable(count, assets);
  for (let at = 0; at < values.length; at++) values[at] = random.uniform(0.8, 1.2);
  const columns = firstIndices(assets);
  return assemble({
    name: "portfolio",
    sense: "min",
    variables: { names: numbered("asset", assets), upper: 1 },
    objective: { name: "cost", linear: costs },
    rows: [
      { name: "budget", columns, coefficients: 1, relation: "<=", rhs: assets / 5 },
      { name: "return", columns, coefficients: "random", relation: ">=", rhs: 1 },
    ],
    risk,
    scenarios: { count, values },
  });
}

export const portfolioFamily: Family = {
  name: "portfolio",
  summary: "The cheapest portfolio that reaches a return; seeds 1231 to 1235 are the published instances",
  source: "Jiang and Chen (2026)",
  parameters: PARAMETERS,
  generate: portfolio,
};
