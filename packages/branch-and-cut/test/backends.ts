import { loadGlpk } from "@chancery/backend-glpk";
import { loadHighs } from "@chancery/backend-highs";
import type { Model, Solution, SolveOptions } from "@chancery/lp";
import fc from "fast-check";

export const highs = await loadHighs();
export const glpk = await loadGlpk();
export const backends = [highs, glpk];

export function forSeeds(numRuns: number, check: (seed: number) => void): void {
  fc.assert(fc.property(fc.noBias(fc.nat()), check), { seed: 1, numRuns, endOnFailure: true });
}

/** Lets a test tamper with the model's answers. */
export function intercept(model: Model, answer: (solve: () => Solution, options?: SolveOptions) => Solution): Model {
  const solve = model.solve.bind(model);
  model.solve = (options) => answer(() => solve(options), options);
  return model;
}
