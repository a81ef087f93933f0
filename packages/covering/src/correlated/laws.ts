/**
 * The probability that an item stays uncovered, under the four models of Ahmed and Papageorgiou (2013).
 *   independent  Π q_j                     mixture   Σ_ℓ π_ℓ Π q_jℓ
 *   agnostic     1 − max p_j               pairwise  1 − Σ_j Φ_j(Σ_{k ≠ j} p_jk)
 * over the chosen sets, with q = 1 − p. The last is the bound of Kuai, Alajaji and Takahara (2000), where
 * Φ_j(t) = max over whole ℓ ≥ 1 of 2p_j/(ℓ + 1) − t/(ℓ(ℓ + 1)). One more set can lower it.
 */

import { UnsupportedError } from "@chancery/core";
import { positions } from "../common/frame.js";
import type { CoverageLaw } from "../problem.js";

export type Law<Model extends CoverageLaw["model"]> = CoverageLaw & { readonly model: Model };

const ROUNDING = 1e-14;

/** Φ, the share of a set with this probability when it overlaps the others by `overlap` in all. */
export function share(probability: number, overlap: number): number {
  if (probability === 0) return 0;
  const level = Math.floor(overlap / probability) + 1;
  return (2 * probability) / (level + 1) - overlap / (level * (level + 1));
}

export function missProbability(law: CoverageLaw, x: ArrayLike<number>): number {
  const chosen = positions(law.sets.length, (at) => x[law.sets[at]] > 0.5);
  const allMiss = (probabilities: Float64Array): number =>
    chosen.reduce((product, at) => product * (1 - probabilities[at]), 1);
  if (law.model === "mixture")
    return Math.min(
      1,
      law.priors.reduce((sum, prior, state) => sum + prior * allMiss(law.conditional[state]), 0),
    );
  if (law.model === "pairwise") {
    const overlap = (at: number): number =>
      chosen.reduce((sum, other) => (other === at ? sum : sum + law.both[at][other]), 0);
    const miss = chosen.reduce((rest, at) => rest - share(law.probabilities[at], overlap(at)), 1);
    return miss < ROUNDING ? 0 : miss;
  }
  const { model, probabilities } = law;
  return model === "independent"
    ? allMiss(probabilities)
    : chosen.reduce((least, at) => Math.min(least, 1 - probabilities[at]), 1);
}

/** An independent law is a mixture with one state. */
export function asMixture(law: CoverageLaw): Law<"mixture"> {
  if (law.model === "mixture") return law;
  if (law.model === "independent")
    return { model: "mixture", sets: law.sets, priors: Float64Array.of(1), conditional: [law.probabilities] };
  throw new UnsupportedError(
    `the ${law.model} model does not give a joint law`,
    "Give the states of a mixture, or independent probabilities",
  );
}

/** What someone who uses another model makes of a law: its own marginals, and for `pairwise` its own pairs. */
export function asModel(law: CoverageLaw, model: CoverageLaw["model"]): CoverageLaw {
  if (law.model === model) return law;
  if (model === "mixture") return asMixture(law);
  const { sets } = law;
  const moment = ({ priors, conditional }: Law<"mixture">, ...members: number[]): number =>
    Math.min(
      1,
      priors.reduce(
        (sum, prior, state) => sum + members.reduce((product, at) => product * conditional[state][at], prior),
        0,
      ),
    );
  const probabilities =
    law.model === "mixture" ? Float64Array.from(sets, (_, at) => moment(law, at)) : law.probabilities;
  if (model !== "pairwise") return { model, sets, probabilities };
  const mixture = asMixture(law);
  return {
    model,
    sets,
    probabilities,
    both: Array.from(sets, (_, at) => probabilities.map((_, other) => moment(mixture, at, other))),
  };
}
