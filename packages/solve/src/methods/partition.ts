import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const partitionMethods: readonly Method[] = [
  defineMethod({
    name: "partition",
    summary: "Groups scenarios into subsets that share a binary, and splits and merges them until the bounds meet.",
    source: "Roland, Forel and Vidal, 2024",
    guarantee: "the optimum, or at a limit the best point and a bound",
    settings: {
      variant: {
        type: "choice",
        choices: ["final", "infeas", "init", "random"],
        description:
          "random starts and splits at random; init starts from the scenarios' costs; infeas also splits by violation and merges; final makes the best splits.",
      },
      children: { type: "integer", description: "The most parts that one split makes." },
      tightening: {
        type: "choice",
        choices: ["auto", "box", "belotti", "song", "partition"],
        description: "How M is found: as in big-m, or by a MIP for each row over the first lower model, which is slow.",
      },
      lazyRows: { type: "boolean", description: "Add a big-M row to the lower model only when it is violated." },
      upperModel: {
        type: "boolean",
        description: "Also seek points in the model in which a subset weighs as much as all its scenarios.",
      },
      driver: {
        type: "choice",
        choices: ["tree", "mip"],
        description: "Solve the lower model by Chancery's own tree, or by the backend's MIP solver.",
      },
    },
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/partition")).partition,
  }),
];
