import type { LinearProblem } from "@chancery/core";
import type { RemovalOptions } from "@chancery/heuristics";
import { defineMethod, type Method, type MethodFunction } from "./method.js";
import { needsContinuousVariables, needsOneStageScenarios, needsRandomRhsOnly } from "./obstacles.js";

const REMOVAL = {
  source: "Reich, 2013",
  guarantee: "a feasible point with a quick bound; it may find none though one exists",
  settings: {
    ties: { type: "boolean", description: "Remove tied scenarios together. Default: true." },
    bound: {
      type: "choice",
      choices: ["quantile", "extended"],
      description: "Each row at its quantile (default), or the far tighter LP of the extended formulation.",
    },
    repairStep: {
      type: "number",
      description: "The step in probability that repairs an infeasible start. Default: 0.001.",
    },
  },
  obstacle: (problem: LinearProblem) => needsOneStageScenarios(problem) ?? needsRandomRhsOnly(problem),
} as const;

type BoundedRemoval = RemovalOptions & { readonly bound?: "quantile" | "extended" };

async function loadRemoval(method: "greedy" | "dual"): Promise<MethodFunction<BoundedRemoval>> {
  const [{ runRemoval }, { reduce, relaxationBound }] = await Promise.all([
    import("@chancery/heuristics/internal"),
    import("@chancery/exact/internal"),
  ]);
  return (problem, options) =>
    runRemoval(method, problem, options, (run) => {
      if (options.bound !== "extended") return;
      const reduction = reduce(run, "box");
      if (!run.finished) run.raiseBound(relaxationBound(run, reduction, "extended"));
    });
}

export const heuristicMethods: readonly Method[] = [
  defineMethod({
    ...REMOVAL,
    name: "greedy",
    summary: "Removes the scenario that saves most, one at a time, for random right-hand sides.",
    load: () => loadRemoval("greedy"),
  }),
  defineMethod({
    ...REMOVAL,
    name: "dual",
    summary: "As greedy, with the savings estimated from dual prices.",
    load: () => loadRemoval("dual"),
  }),
  defineMethod({
    name: "adm",
    summary: "Alternates a choice of scenarios with a convex quadratic step.",
    source: "Bai, Sun, Sun and Zheng, 2013",
    guarantee: "a feasible point, with no proof; it may find none though one exists",
    settings: {
      safeguards: { type: "boolean", description: "False gives the printed method. Default: true." },
      penalty: { type: "number", description: "The first penalty. Default: estimated from the problem." },
      growth: { type: "number", description: "The penalty's factor every 25 rounds. Default: 1.5." },
      stepSize: { type: "number", description: "The multipliers' step, relative to the penalty. Default: 1." },
      rounds: { type: "integer", description: "The most rounds. Default: 1500." },
      tolerance: { type: "number", description: "The squared residual at which it ends. Default: 1e-6." },
    },
    obstacle: (problem) => needsOneStageScenarios(problem) ?? needsContinuousVariables(problem),
    load: async () => (await import("@chancery/heuristics")).adm,
  }),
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
