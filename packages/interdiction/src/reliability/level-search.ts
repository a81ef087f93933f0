/** Solves the level formulation: levels are learnt at roundings of its LP, then at its MIP's points, until the bounds meet. */
import type { Run } from "@chancery/core/internal";
import type { Backend } from "@chancery/lp";
import { solveMip } from "../network/mip.js";
import { roundWithinBudget } from "../network/rounding.js";
import { objectiveScale, type ReliabilityInstance } from "./instance.js";
import { Levels } from "./levels.js";

const THRESHOLDS = [0.001, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.999];

export function searchLevels(run: Run, instance: ReliabilityInstance, backend: Backend): void {
  const { costs, budget } = instance;
  const levels = new Levels(instance);
  const scale = objectiveScale(instance);
  const negligible = (error: number): boolean => error <= Math.max(run.gap, 1e-5) * run.bestCost;
  levels.learn(new Float64Array(costs.length));

  run.enter("levels");
  for (let round = 1, error = Infinity; !run.finished && !negligible(error); round++) {
    const solution = levels
      .model(scale)
      .draft.withModel(backend, (model) =>
        model.solve({ relax: true, timeLimit: run.clock.remaining, shouldStop: () => run.finished }),
      );
    if (solution.status !== "optimal") break;
    run.raiseBound(solution.objective / scale);
    Object.assign(run.details, { solves: round, lpBound: solution.objective / scale, levels: levels.count });
    const x = solution.x.subarray(0, costs.length);
    const rounded = roundWithinBudget(x, costs, budget);
    run.offer(rounded);
    const plans = [rounded, ...THRESHOLDS.map((threshold) => x.map((share) => Number(share > threshold)))];
    error = [...new Map(plans.map((plan) => [plan.join(""), plan])).values()].reduce(
      (sum, plan) => sum + levels.learn(plan),
      0,
    );
  }

  run.enter("search");
  for (let learnt = true; learnt && run.best && !run.finished; ) {
    levels.learn(run.best.x);
    const { draft, extend } = levels.model(scale);
    learnt = false;
    solveMip(run, draft, {
      backend,
      scale,
      start: extend(run.best.x),
      onPoint(x) {
        learnt = levels.learn(x.subarray(0, costs.length).map(Math.round)) > 0 || learnt;
      },
      outdated: () => learnt,
    });
    run.details.levels = levels.count;
  }
}
