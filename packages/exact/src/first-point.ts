import { descend, type LinearRun, ScenarioLp, SingleScenarioLp } from "@chancery/scenario-lp/internal";

/**
 * Raises the bound to that of the quantile rows, and gives a run without a point a first one if that is easy: by
 * descent from the user's start, from the optimum over all scenarios, or from the optimum over none.
 */
export function findFirstPoint(run: LinearRun): void {
  if (run.finished) return;
  run.enter("first point");
  const relaxation = new SingleScenarioLp(run, { quantileRows: true });
  const relaxed = relaxation.solve({ relax: true, bounding: true });
  relaxation.close();
  if (relaxed.status === "infeasible") run.raiseBound(run.cutoff);
  if (run.best || run.finished) return;
  const lp = new ScenarioLp(run);
  const cautious = lp.solveAndOffer({ relax: true });
  for (const from of [run.start, ...[cautious, relaxed].map((end) => (end.status === "optimal" ? end.x : undefined))]) {
    if (from && !run.finished) descend(lp, from);
  }
  lp.close();
}
