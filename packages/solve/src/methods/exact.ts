import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const exactMethods: readonly Method[] = [
  defineMethod({
    name: "big-m",
    summary: "One mixed-integer model with a binary per scenario, and each M derived for its row and scenario.",
    source: "Ruszczyński, 2002",
    guarantee: "the optimum, or at a limit the best point and a bound",
    settings: {
      tightening: {
        type: "choice",
        choices: ["auto", "box", "belotti", "song"],
        description:
          "How M is found for random coefficients: from the bounds, from those and the best cost, or by a quantile over all scenarios. auto combines them.",
      },
      form: {
        type: "choice",
        choices: ["auto", "tight", "extended"],
        description: "For random right-hand sides: a row per scenario, or the stronger extended formulation.",
      },
    },
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/exact")).bigM,
  }),
];
