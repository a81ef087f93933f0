import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const TAIL_FORM = {
  type: "choice",
  choices: ["auto", "cuts", "rows"],
  description: "Cutting planes on the variables alone, or one LP with a column per scenario. auto goes by the shape.",
} as const;

export const cvarMethods: readonly Method[] = [
  defineMethod({
    name: "cvar",
    summary: "Makes the mean of the worst scenarios hold: the convex CVaR approximation.",
    source: "Nemirovski and Shapiro, 2006",
    guarantee: "a feasible, cautious point; it may find none though one exists",
    settings: {
      form: TAIL_FORM,
      normalise: { type: "boolean", description: "Divide each row by its right-hand side. Default: false." },
      polish: { type: "boolean", description: "Solve again over the scenarios that hold. Default: false." },
    },
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/cvar")).cvar,
  }),
  defineMethod({
    name: "cvar-band",
    summary: "Narrows CVaR step by step to a band of scenarios around the quantile.",
    source: "Chancery's own",
    guarantee: "a feasible point, usually near the optimum, with no proof",
    settings: {
      shrink: { type: "number", description: "The factor by which the band narrows at each step. Default: 0.7." },
      tolerance: { type: "number", description: "A step's accuracy, in standard deviations. Default: 0.002." },
      form: TAIL_FORM,
    },
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/cvar")).cvarBand,
  }),
];
