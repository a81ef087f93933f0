/**
 * Jiang and Xie (2022), section 6: minimise c·x over x in [0, 1]ⁿ with P(Σ ξ_j x_j² ≤ 100) ≥ 1 − risk. The ranges and
 * the order of the draws are those of the authors' program, whose upper ends are one below the paper's.
 */
import type { NonlinearProblem } from "@chancery/core";
import { allocateTable, MersenneTwister } from "@chancery/stats/internal";
import { numbered } from "../assemble.js";
import { type OptionsOf, sampling, size, withDefaults } from "../parameters.js";

const PARAMETERS = { items: size(20, "the number of variables"), ...sampling(400, 0.05) };
const CAPACITY = 100;

/** A nonlinear problem with one convex row Σ ξ_j x_j² ≤ 100, and its derivatives. The authors' seed is 45. */
export function quadraticRow(options: OptionsOf<typeof PARAMETERS> = {}): NonlinearProblem {
  const { items, scenarios: count, risk, seed } = withDefaults(PARAMETERS, options);
  const random = new MersenneTwister(seed);
  const values = allocateTable(count, items);
  for (let at = 0; at < values.length; at++) values[at] = random.integer(1, 98);
  return {
    kind: "nonlinear",
    name: "quadratic-row",
    sense: "min",
    variables: numbered("item", items).map((name) => ({ name, lower: 0, upper: 1 })),
    objective: { linear: Float64Array.from({ length: items }, () => random.integer(-10, -2)) },
    scenarios: Array.from({ length: count }, (_, i) => values.subarray(i * items, (i + 1) * items)),
    chance: [{ risk, rows: 1, constraints, jacobian }],
  };
}

function constraints(x: Float64Array, scenario: ArrayLike<number>, out: Float64Array): void {
  let load = 0;
  for (let item = 0; item < x.length; item++) load += scenario[item] * x[item] * x[item];
  out[0] = load - CAPACITY;
}

function jacobian(x: Float64Array, scenario: ArrayLike<number>, out: Float64Array): void {
  for (let item = 0; item < x.length; item++) out[item] = 2 * scenario[item] * x[item];
}
