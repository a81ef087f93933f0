import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const heuristicMethods: readonly Method[] = [
  defineMethod({
    name: "swap",
    summary: "Improves a start by exchanging the scenarios that it gives up, guided by dual prices.",
    source: "Chancery's own",
    guarantee: "a feasible point no worse than a feasible start, with no proof",
    settings: {
      patience: { type: "integer", description: "Ends after this many moves without improvement. Default: 300." },
    },
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/heuristics")).swapSearch,
  }),
];
