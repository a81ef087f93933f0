import { loadGlpk } from "@chancery/backend-glpk";
import { loadHighs } from "@chancery/backend-highs";
import type { LinearProblem } from "@chancery/core";
import type { Backend } from "@chancery/lp";
import fc from "fast-check";
import { bruteForce, type Truth } from "./brute-force.js";
import { type ProblemTraits, smallProblems } from "./random-problems.js";

export * from "./brute-force.js";
export * from "./plain-rows.js";
export * from "./random-problems.js";
export * from "./soundness.js";
export * from "./worked-examples.js";

export const highs: Backend = await loadHighs();
export const glpk: Backend = await loadGlpk();
export const backends: readonly Backend[] = [highs, glpk];

/** Many tests draw the same problems, and brute force costs more than most methods. */
const truths = new Map<string, Truth>();

/**
 * Checks a property on seeded random problems, each with its true optimum. For a longer soak, the environment variable
 * `SOAK` multiplies the number of runs and changes the seed.
 */
export function forSmallProblems(
  { runs, ...traits }: ProblemTraits & { readonly runs: number },
  check: (problem: LinearProblem, truth: Truth) => void,
): void {
  const soak = Number(process.env.SOAK ?? 1);
  const property = fc.property(smallProblems(traits), (problem) => {
    const key = `${problem.name} ${JSON.stringify(traits)}`;
    const truth = truths.get(key) ?? bruteForce(problem, highs);
    truths.set(key, truth);
    check(problem, truth);
  });
  fc.assert(property, {
    seed: soak,
    numRuns: runs * soak,
    reporter: ({ failed, counterexample, errorInstance }) => {
      if (failed)
        throw new Error(`Failed on the small problem of ${counterexample?.[0].name}`, { cause: errorInstance });
    },
  });
}
