import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const iisMethods: readonly Method[] = [
  defineMethod({
    name: "iis",
    summary: "Branches on scenarios, and cuts off each irreducible set of them that leaves no better point.",
    source: "Canessa, Gallego, Ntaimo and Pagnoncelli, 2019",
    guarantee: "the optimum, or at a limit the best point and a bound",
    settings: {
      driver: {
        type: "choice",
        choices: ["tree", "mip"],
        description: "Seek cuts throughout the tree, or only before the backend's MIP solver takes over.",
      },
      step: {
        type: "choice",
        choices: ["divisor", "mip"],
        description:
          "How far below the best cost to look: by the costs' common divisor, or by the least drop a MIP finds.",
      },
      epsilon: {
        type: "number",
        description: "Look only for points that are better by this much. The bound ends that far from the best point.",
      },
      cutLength: {
        type: "integer",
        description: "Keep only so many scenarios in a cut. This may remove the optimum, so there is then no bound.",
      },
    },
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/exact")).iis,
  }),
];
