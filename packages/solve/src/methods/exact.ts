import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const exactMethods: readonly Method[] = [
  defineMethod({
    name: "big-m",
    summary: "One mixed-integer program with a binary per scenario, and an M derived for each row and scenario.",
    source: "Ruszczyński, 2002; Luedtke, Ahmed and Nemhauser, 2010; Song, Luedtke and Küçükyavuz, 2014",
    guarantee: "the optimum, or at the limit the best point and a bound",
    settings: {
      tightening: {
        type: "choice",
        choices: ["auto", "box", "belotti", "song"],
        description: "How M is found for rows with random coefficients; auto takes the tightest that is affordable.",
      },
      form: {
        type: "choice",
        choices: ["auto", "tight", "extended"],
        description: "The formulation of rows in which only the right-hand side is random.",
      },
    },
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/exact")).bigM,
  }),
];
