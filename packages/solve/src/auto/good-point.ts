import { followBand } from "@chancery/cvar/internal";
import { searchSwaps } from "@chancery/heuristics/internal";
import { descend, type LinearRun, ScenarioLp } from "@chancery/scenario-lp/internal";

export function findGoodPoint(run: LinearRun): void {
  const lp = new ScenarioLp(run);
  if (run.start) descend(lp, run.start);
  followBand(lp);
  searchSwaps(lp, { patience: 100, iterations: 20000 });
  lp.close();
}
