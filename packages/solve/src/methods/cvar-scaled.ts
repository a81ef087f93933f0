import type { CvarScaledOptions } from "@chancery/cvar";
import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const cvarScaledMethods: readonly Method[] = [
  defineMethod<CvarScaledOptions>({
    name: "cvar-scaled",
    summary: "Tightens CVaR by scaling each scenario with a factor of its own.",
    source: "Jiang and Chen, 2026",
    guarantee: "a feasible point no worse than CVaR's, with no proof",
    settings: {
      algorithm: {
        type: "choice",
        choices: ["alternating", "joint", "hybrid", "pipeline"],
        description: "The paper's Algorithm 1 (default), 2 or 3, or the pipeline behind its tables.",
      },
      rule: {
        type: "choice",
        choices: ["releasing", "boosted", "printed"],
        description: "How factors are updated. Default: releasing, and printed in the pipeline.",
      },
      rounds: { type: "integer", description: "The most rounds of each algorithm. Default: 25." },
      margin: { type: "number", description: "A scenario is scaled when it holds by more. Default: 0.005." },
      largestFactor: { type: "number", description: "The cap on the factors. Default: 1e6." },
      tolerance: { type: "number", description: "Ends at a smaller relative change in cost. Default: 1e-7." },
      nudge: { type: "boolean", description: "Use nearly the largest equivalent risk. Default: with releasing." },
      fixing: {
        type: "boolean",
        description: "Never scale scenarios dearer than the best point. Default: in the pipeline.",
      },
      normalise: { type: "boolean", description: "Divide each row by its right-hand side. Default: false." },
      form: { type: "choice", choices: ["auto", "cuts", "rows"], description: "As for cvar." },
      polish: { type: "boolean", description: "Solve again over the scenarios that hold. Default: true." },
    },
    obstacle: needsOneStageScenarios,
    async load() {
      const [{ cvarScaled }, { alsoXSharp }] = await Promise.all([
        import("@chancery/cvar"),
        import("@chancery/also-x"),
      ]);
      return (problem, options) => cvarScaled(problem, { ...options, findStart: alsoXSharp });
    },
  }),
];
