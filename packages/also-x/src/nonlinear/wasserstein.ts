/**
 * Type-∞ Wasserstein robustness for rows that are monotone in the scenario (Jiang and Xie, 2022, section 5): under the
 * ∞-norm, the worst that a move of θ can do is to shift every entry by θ in the harmful direction.
 */
import { type NonlinearProblem, type RandomSource, UnsupportedError } from "@chancery/core";
import { checkChoice, checkOption } from "@chancery/core/internal";

export interface MonotoneWasserstein {
  readonly radius: number;
  readonly norm: "inf";
  /** The user's word that every row rises, or every row falls, with every entry of the scenario. */
  readonly monotone: "increasing" | "decreasing";
}

export function withShiftedScenarios(problem: NonlinearProblem, ball: MonotoneWasserstein): NonlinearProblem {
  const { radius, norm, monotone } = ball;
  checkOption("the Wasserstein radius", radius ?? null, (value) => value >= 0 && value < Infinity, "at least 0");
  checkChoice("monotone", monotone, ["increasing", "decreasing"]);
  if (radius === 0) return problem;
  if (norm !== "inf" || monotone === undefined) {
    throw new UnsupportedError(
      "a Wasserstein radius on a nonlinear problem needs the ∞-norm, and rows that are monotone in the scenario",
      'If they are, pass norm: "inf" and monotone: "increasing" or "decreasing"',
    );
  }
  const shift = monotone === "increasing" ? radius : -radius;
  const { scenarios, sampler } = problem;
  return {
    ...problem,
    scenarios: scenarios?.map((line) => Float64Array.from(line).map((value) => value + shift)),
    sampler: sampler && {
      width: sampler.width,
      draw(random: RandomSource, out: Float64Array): void {
        sampler.draw(random, out);
        for (let entry = 0; entry < out.length; entry++) out[entry] += shift;
      },
    },
  };
}
