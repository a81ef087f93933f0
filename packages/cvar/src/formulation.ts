import type { LinearProblem } from "@chancery/core";
import { blockRowName, Reformulation } from "@chancery/core/internal";
import { compileFor } from "@chancery/scenario-lp/internal";
import { checkFactorNames, givenFactors } from "./scaled/construction.js";
import type { CvarScaledOptions } from "./scaled/cvar-scaled.js";

/**
 * The CVaR approximation written out as one ordinary model, whose first variables are the problem's own. Each chance
 * constraint gets a level β, an excess u_s ≥ 0 per scenario, the rows α_s g_sj ≤ β + u_s, and ε β + Σ p_s u_s ≤ 0.
 * The factors α are ones unless given.
 */
export function cvarFormulation(
  problem: LinearProblem,
  options: Pick<CvarScaledOptions, "wasserstein" | "factors"> = {},
): LinearProblem {
  const program = compileFor(problem, options);
  checkFactorNames(problem, options.factors);
  const model = new Reformulation(program);
  for (const block of program.blocks) {
    if (block.hard) {
      model.enforce(block);
      continue;
    }
    const factors = givenFactors(block, options.factors);
    const level = model.addVariable(`${block.name}_level`, -Infinity, 0);
    const mean = { indices: [level], values: [block.risk * block.totalMass] };
    for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
      if (block.mass[scenario] === 0) continue;
      const excess = model.addVariable(`${block.name}_excess_${scenario + 1}`, 0, Infinity);
      mean.indices.push(excess);
      mean.values.push(block.mass[scenario]);
      for (let row = 0; row < block.rowCount; row++) {
        const { indices, values, rhs } = block.inequality(scenario, row);
        const terms = {
          indices: [...indices, level, excess],
          values: [...values, -1 / factors[scenario], -1 / factors[scenario]],
        };
        model.addRow(`${blockRowName(program, block, row)}_${scenario + 1}`, terms, -Infinity, rhs);
      }
    }
    model.addRow(`${block.name}_cvar`, mean, -Infinity, 0);
  }
  return model.build();
}
