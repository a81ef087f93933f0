/**
 * Jiang and Xie (2022), section 6: minimise c·x over x in [0, 1]ⁿ under one row with random whole coefficients. The
 * ranges and the order of the draws are those of the authors' program, whose upper ends are one below the paper's.
 */
import type { LinearProblem } from "@chancery/core";
import { firstIndices } from "@chancery/core/internal";
import { allocateTable, MersenneTwister } from "@chancery/stats/internal";
import { assemble, numbered } from "../assemble.js";
import type { Family } from "../family.js";
import { type OptionsOf, sampling, size, withDefaults } from "../parameters.js";

const PARAMETERS = { items: size(20, "the number of variables"), ...sampling(400, 0.05) };

const SHAPES = {
  packing: { cheapest: -10, dearest: -2, relation: "<=", rhs: 100 },
  covering: { cheapest: 1, dearest: 9, relation: ">=", rhs: 40 },
} as const;

/** One row ξ·x ≤ 100. The seed 45 gives the authors' instances. */
export function uniformPacking(options: OptionsOf<typeof PARAMETERS> = {}): LinearProblem {
  return uniformRow("packing", options);
}

/** One row ξ·x ≥ 40. The seed 45 gives the authors' instances. */
export function uniformCovering(options: OptionsOf<typeof PARAMETERS> = {}): LinearProblem {
  return uniformRow("covering", options);
}

function uniformRow(shape: keyof typeof SHAPES, options: OptionsOf<typeof PARAMETERS>): LinearProblem {
  const { items, scenarios: count, risk, seed } = withDefaults(PARAMETERS, options);
  const { cheapest, dearest, relation, rhs } = SHAPES[shape];
  const random = new MersenneTwister(seed);
  const values = allocateTable(count, items);
  for (let at = 0; at < values.length; at++) values[at] = random.integer(1, 49);
  const costs = Float64Array.from({ length: items }, () => random.integer(cheapest, dearest));
  return assemble({
    name: `uniform-${shape}`,
    sense: "min",
    variables: { names: numbered("item", items), upper: 1 },
    objective: { name: "cost", linear: costs },
    rows: [{ name: shape, columns: firstIndices(items), coefficients: "random", relation, rhs }],
    risk,
    scenarios: { count, values },
  });
}

export const uniformPackingFamily: Family = {
  name: "uniform-packing",
  summary: "One packing row with uniform whole coefficients; seed 45 is the authors'",
  source: "Jiang and Xie (2022)",
  parameters: PARAMETERS,
  generate: uniformPacking,
};

export const uniformCoveringFamily: Family = {
  name: "uniform-covering",
  summary: "One covering row with uniform whole coefficients; seed 45 is the authors'",
  source: "Jiang and Xie (2022)",
  parameters: PARAMETERS,
  generate: uniformCovering,
};
