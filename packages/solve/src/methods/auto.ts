import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const autoMethods: readonly Method[] = [
  defineMethod({
    name: "auto",
    summary: "Finds a good point first, then bounds, and then searches exactly until the proof or the limit.",
    source: "Chancery's own",
    guarantee: "the optimum, or at a limit the best point and a bound",
    settings: {},
    obstacle: needsOneStageScenarios,
    load: async () => (await import("../auto/auto.js")).auto,
  }),
];
