import { TAIL_FORM } from "./cvar.js";
import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

const SETTINGS = {
  tolerance: { type: "number", description: "The bracket's last width, as a share of the objective. Default: 1e-4." },
  absoluteTolerance: { type: "number", description: "That width in the objective's own units." },
  bracketLow: { type: "number", description: "The smaller objective of the first bracket. Default: derived." },
  bracketHigh: { type: "number", description: "The larger objective of the first bracket. Default: derived." },
  polish: { type: "boolean", description: "Solve again over the scenarios that hold. Default: true." },
  form: TAIL_FORM,
} as const;

export const alsoXMethods: readonly Method[] = [
  defineMethod({
    name: "also-x",
    summary: "Bisects a budget on the cost, testing at each the point of least expected violation.",
    source: "Ahmed, Luedtke, Song and Xie, 2017; Jiang and Xie, 2022",
    guarantee: "a feasible point no worse than that of cvar, and the quantile bound",
    settings: SETTINGS,
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/also-x")).alsoX,
  }),
  defineMethod({
    name: "also-x-sharp",
    summary: "ALSO-X with a loss that also rewards slack, as CVaR does.",
    source: "Jiang and Xie, 2025",
    guarantee: "a feasible point no worse than that of cvar, and the quantile bound",
    settings: SETTINGS,
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/also-x")).alsoXSharp,
  }),
];
