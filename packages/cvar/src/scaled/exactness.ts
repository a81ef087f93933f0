/**
 * When scaling can reach the optimum (Jiang and Chen, 2026, Theorem 2 and remark (iv) on Theorem 1): the problem is
 * convex, some point satisfies every scenario strictly, and no set of scenarios has a probability of exactly the risk.
 * The last can always be had, since any risk below the next larger probability of a set means the same constraint.
 */
import type { LinearProblem } from "@chancery/core";
import { ChanceBlock } from "@chancery/core/internal";
import { type LinearMethodOptions, runLinear, ScenarioLp } from "@chancery/scenario-lp/internal";
import { cvarShape } from "../tail-lp.js";

export interface ScalingExactness {
  /** Whether the conditions hold, so that the infimum over all factors is the optimum. It may not be attained. */
  readonly exact: boolean;
  /** No variable is integer. */
  readonly convex: boolean;
  /** Whether a point was found that satisfies every row of every scenario by 1e-5. */
  readonly strictlyFeasible: boolean;
  readonly chance: readonly {
    readonly name: string;
    /** Whether some set of scenarios has exactly the risk as its probability; null if there are too many sets to tell. */
    readonly riskAttained: boolean | null;
    /** Nearly the largest risk that means the same constraint. */
    readonly nudgedRisk: number;
  }[];
}

const STRICT_MARGIN = 1e-5;
const MOST_SUBSET_MASSES = 2 ** 14;
const SAME_MASS = 1e-9;

/** Checks the sufficient conditions for the scaled CVaR approximation to be exact, by one LP. */
export function checkScalingExactness(problem: LinearProblem, options: LinearMethodOptions): ScalingExactness {
  let strictlyFeasible = false;
  let chance: ScalingExactness["chance"] = [];
  runLinear("exactness check", problem, options, (run) => {
    const { program } = run;
    const lp = new ScenarioLp(run, { ...program, blocks: program.blocks.map(withMargin) });
    lp.master.useObjective(false);
    strictlyFeasible = lp.solve().status === "optimal";
    chance = program.blocks.slice(0, problem.chance.length).map((block) => {
      const around = subsetMassesAround(block);
      return {
        name: block.name,
        riskAttained: around ? around.below >= cvarShape(block).mass * (1 - SAME_MASS) : null,
        nudgedRisk: nudgedTailMass(block) / block.totalMass,
      };
    });
  });
  const convex = !problem.variables.integer.includes(1);
  const exact = convex && strictlyFeasible && chance.every(({ riskAttained }) => riskAttained === false);
  return { exact, convex, strictlyFeasible, chance };
}

/** A tail mass just short of letting one more set of scenarios fail. */
export function nudgedTailMass(block: ChanceBlock): number {
  const around = subsetMassesAround(block);
  return Math.max(cvarShape(block).mass, around ? around.above - (around.above - around.below) / 1000 : 0);
}

/** The largest mass of a set of scenarios that may fail, and the smallest of one that may not. */
function subsetMassesAround({
  uniform,
  budget,
  mass,
  totalMass,
}: ChanceBlock): { below: number; above: number } | undefined {
  if (uniform) return { below: budget, above: budget + 1 };
  const grain = SAME_MASS * budget;
  const fitting = new Map([[0, 0]]);
  let below = 0;
  let above = totalMass;
  for (const added of mass) {
    for (const sum of [...fitting.values()].map((earlier) => earlier + added)) {
      if (sum > budget) above = Math.min(above, sum);
      else if (sum > 0) {
        fitting.set(Math.round(sum / grain), sum);
        below = Math.max(below, sum);
      }
    }
    if (fitting.size > MOST_SUBSET_MASSES || fitting.size * mass.length > 1e7) return undefined;
  }
  return { below, above };
}

function withMargin(block: ChanceBlock): ChanceBlock {
  const layout = { ...block.layout, rhsShifts: block.layout.rhsShifts.map((shift) => shift - STRICT_MARGIN) };
  return new ChanceBlock(block.name, block.risk, layout, block.table, block.lineStarts, block);
}
