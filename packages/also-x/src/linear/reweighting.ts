/**
 * Repairs that solve the lower level again with other weights on the scenarios: alternating minimisation, and the
 * scaled ALSO-X# of Jiang and Chen (2026, Algorithm 5).
 *
 * Their construction of factors needs a feasible point, and a repair starts from one that is not. It is applied here to
 * h_s − q, where q is the least height among the scenarios that may fail: the point is feasible for those heights.
 * So the factors are 1 on the worst scenarios, and largest on those that come next.
 */
import { type ChanceBlock, upperQuantile } from "@chancery/core/internal";
import { constructFactors } from "@chancery/cvar/internal";
import {
  countRepairRound,
  DEFAULT_REPAIR_TOLERANCE,
  leastViolated,
  MOST_REPAIR_ROUNDS,
  type Repair,
  type WeightedHinge,
  weightedLoss,
} from "../alternation.js";
import { accept } from "../budget-search.js";
import { type LossLp, pointOf } from "./loss-lp.js";

/** Larger factors would magnify the solver's tolerance beyond that of the rows. */
const LARGEST_FACTOR = 1e3;

export function weightedHinge(lp: LossLp): WeightedHinge {
  return {
    constraints: lp.blocks,
    heightsAt: (x) => lp.heightsAt(x),
    minimise(budget, weights, from) {
      const changes = weights.map((line) => ({
        discarded: new Uint8Array(line.length).map((_, scenario) => (line[scenario] === 0 ? 1 : 0)),
        scenarioScales: line.map((weight) => weight || 1),
      }));
      lp.useLoss("hinge", from, changes);
      return pointOf(lp.solve(budget));
    },
  };
}

export function rescaling(lp: LossLp, tolerance: number = DEFAULT_REPAIR_TOLERANCE): Repair {
  const { run, blocks } = lp;
  return (budget, failed) => {
    let x: Float64Array | undefined = failed;
    let factors: (Float64Array | undefined)[] = [];
    let lastLoss = Infinity;
    for (let round = 0; round < MOST_REPAIR_ROUNDS && !run.finished; round++) {
      const heights = lp.heightsAt(x);
      const loss = blocks.reduce(
        (sum, block, i) => sum + weightedLoss(block, heights[i], leastViolated(block, heights[i])),
        0,
      );
      if (loss >= (1 - tolerance) * lastLoss) break;
      lastLoss = loss;
      countRepairRound(run);
      factors = blocks.map((block, i) => factorsAt(block, heights[i], factors[i]));
      lp.useLoss(
        "sharp",
        x,
        factors.map((scenarioScales) => ({ scenarioScales })),
      );
      x = pointOf(lp.solve(budget));
      if (!x) break;
      if (accept(run, x)) return x;
    }
    return undefined;
  };
}

function factorsAt(block: ChanceBlock, heights: Float64Array, previous?: Float64Array): Float64Array | undefined {
  const { mass, budget } = block;
  const firstKept = upperQuantile(heights, mass, budget);
  const above = heights.reduce((least, height) => (height > firstKept ? Math.min(least, height) : least), Infinity);
  if (above === Infinity) return previous;
  const shifted = heights.map((height) => height - Math.max(0, above));
  // The construction needs room in the tail beyond the scenarios that fail.
  const tailMass = budget + block.totalMass / block.scenarioCount;
  return constructFactors(block, shifted, tailMass, { largest: LARGEST_FACTOR, previous }) ?? previous;
}
