import type { LinearProblem } from "@chancery/core";
import { TAIL_FORM } from "./cvar.js";
import { defineMethod, type Method } from "./method.js";
import { needsOneStageScenarios } from "./obstacles.js";

const SHARED = {
  tolerance: { type: "number", description: "The bracket's last width, as a share of the objective. Default: 1e-4." },
  absoluteTolerance: { type: "number", description: "That width in the objective's own units." },
  bracketLow: { type: "number", description: "The smaller objective of the first bracket. Default: derived." },
  bracketHigh: { type: "number", description: "The larger objective of the first bracket. Default: derived." },
  bracket: {
    type: "choice",
    choices: ["cvar", "covering"],
    description: "Derive the first bracket from CVaR and the quantile bound, or from a covering problem's relaxation.",
  },
  ranging: { type: "boolean", description: "Skip budgets over which the LP's basis stays optimal. Default: false." },
  exactBudget: { type: "boolean", description: "Hold the cost at each budget, for equality rows. Default: false." },
  polish: { type: "boolean", description: "Solve again over the scenarios that hold. Default: true." },
  form: TAIL_FORM,
} as const;

const REPAIR_TOLERANCE = {
  type: "number",
  description: "A repair ends when a round lowers its loss by less than this share. Default: 0.01.",
} as const;

const MAHALANOBIS_RADIUS = {
  type: "number",
  description: "For normal laws: a Wasserstein radius in their Mahalanobis norm. Default: 0.",
} as const;

/** Laws are taken in closed form when they are normal and all lie in the one chance row. */
function needsScenariosOrOneNormalRow(problem: LinearProblem): string | undefined {
  const { uncertainty, chance, rows } = problem;
  if (!uncertainty?.laws) return needsOneStageScenarios(problem);
  const [row] = chance[0]?.rows ?? [];
  const fits =
    chance.length === 1 &&
    chance[0].rows.length === 1 &&
    chance[0].risk > 0 &&
    Number.isFinite(rows.lower[row]) !== Number.isFinite(rows.upper[row]) &&
    uncertainty.entries.row.every((member) => member === row) &&
    uncertainty.laws.every(({ law }) => law.family === "normal" || law.family === "multinormal");
  if (fits) return needsOneStageScenarios({ ...problem, uncertainty: undefined });
  return "needs scenarios, or normal laws in a single one-sided row with a risk above 0";
}

export const alsoXMethods: readonly Method[] = [
  defineMethod({
    name: "also-x",
    summary: "Bisects a budget on the cost, testing at each the point of least expected violation.",
    source: "Ahmed, Luedtke, Song and Xie, 2017; Jiang and Xie, 2022",
    guarantee: "a feasible point no worse than CVaR's, and a bound; the optimum for set covering",
    settings: { ...SHARED, mahalanobisRadius: MAHALANOBIS_RADIUS },
    obstacle: needsScenariosOrOneNormalRow,
    load: async () => (await import("@chancery/also-x")).alsoX,
  }),
  defineMethod({
    name: "also-x-plus",
    summary: "ALSO-X that repairs a failing point by giving up its worst scenarios and solving again.",
    source: "Jiang and Xie, 2022",
    guarantee: "a feasible point no worse than CVaR's and usually better than ALSO-X's, and a bound",
    settings: {
      ...SHARED,
      loss: { type: "choice", choices: ["hinge", "sharp"], description: "Build on ALSO-X, or on ALSO-X#." },
      repair: {
        type: "choice",
        choices: ["alternating", "dc"],
        description: "Alternating minimisation, or the slower difference-of-convex baseline.",
      },
      repairTolerance: REPAIR_TOLERANCE,
    },
    obstacle: needsOneStageScenarios,
    load: async () => (await import("@chancery/also-x")).alsoXPlus,
  }),
  defineMethod({
    name: "also-x-sharp",
    summary: "ALSO-X with a loss that also rewards slack, which suits integer variables.",
    source: "Jiang and Xie, 2025; Jiang and Chen, 2026",
    guarantee: "a feasible point no worse than CVaR's, and a bound; the optimum for set covering",
    settings: {
      ...SHARED,
      scaled: { type: "boolean", description: "Scale the scenarios and retry a budget that fails. Default: false." },
      repairTolerance: REPAIR_TOLERANCE,
      mahalanobisRadius: MAHALANOBIS_RADIUS,
    },
    obstacle: needsScenariosOrOneNormalRow,
    load: async () => (await import("@chancery/also-x")).alsoXSharp,
  }),
];
