import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios, needsRandomRhsOnly } from "./obstacles.js";

export const pEfficientMethods: readonly Method[] = [
  defineMethod({
    name: "p-efficient",
    summary: "Tries the least demands that keep the risk, cheapest first, for random right-hand sides.",
    source: "Lejeune and Noyan, 2010",
    guarantee: "the optimum, or at a limit the best point and a bound",
    settings: {
      points: { type: "integer", description: "The most points for each chance constraint. Default: no limit." },
      formulation: {
        type: "choice",
        choices: ["levels", "big-m", "bundled", "outer"],
        description: "The MIP that finds a point, or the paper's outer approximation. Default: levels.",
      },
      criterion: {
        type: "choice",
        choices: ["first", "largest"],
        description: "For outer: which bundles become binary. Default: first.",
      },
      inequalities: { type: "boolean", description: "For outer: the strengthening inequalities. Default: true." },
      fixing: { type: "boolean", description: "For outer: the fixing heuristic, which proves less. Default: false." },
    },
    obstacle: (problem) => needsOneStageScenarios(problem) ?? needsRandomRhsOnly(problem),
    load: async () => (await import("@chancery/p-efficient")).pEfficient,
  }),
];
