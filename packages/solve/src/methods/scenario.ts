import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

export const scenarioMethods: readonly Method[] = [
  defineMethod({
    name: "scenario",
    summary: "Enforces every scenario, whatever the risk allows.",
    source: "Calafiore and Campi, 2006",
    guarantee: "the most cautious point, which is optimal only where no scenario may fail",
    settings: {},
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/scenario-lp")).scenarioApproach,
  }),
];
