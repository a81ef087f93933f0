/**
 * The primal half of `auto`. The bench's suites `approximations` and `heuristics` are behind its choices: where only
 * right-hand sides vary, removing scenarios by their true saving is best; elsewhere the band is, at a fraction of the
 * cost of scaling, ALSO-X or alternating direction; and swaps then match or beat them all.
 */
import { searchBudgets } from "@chancery/also-x/internal";
import type { ChanceBlock } from "@chancery/core/internal";
import { followBand } from "@chancery/cvar/internal";
import { tryQuickProof } from "@chancery/exact/internal";
import { removeScenarios, searchSwaps } from "@chancery/heuristics/internal";
import { descend, type LinearRun, quantileBound, ScenarioLp } from "@chancery/scenario-lp/internal";

/** Removal takes an LP or two per scenario, so beyond this many the band is quicker. */
const MOST_REMOVALS = 1000;
/** The swap search must leave time for the proof. */
const MOST_PATIENCE = 300;
const SWAP_ITERATIONS = 100_000;

export function findGoodPoint(run: LinearRun): void {
  const { blocks, hasIntegers, variableCount, quadratic } = run.program;
  const choices = blocks.filter(({ hard }) => !hard);
  const rhsOnly = choices.every((block) => block.rhsOnly);
  const failures = choices.reduce((count, block) => count + typicalFailures(block), 0);
  const lp = new ScenarioLp(run);
  const removed = rhsOnly && failures <= MOST_REMOVALS;
  if (removed) removeScenarios(lp, "greedy");
  if (!run.finished && !(removed && run.best)) followBand(lp);
  if (!run.finished && run.start) descend(lp, run.start);
  // Each of its steps would be a MIP, and the exact search finds integer points sooner.
  if (!run.finished && !run.best && !hasIntegers) searchBudgets(run, { loss: "sharp", repair: "alternating" });
  if (run.best && !rhsOnly) tryQuickProof(run);
  // A short limit must not end in the swaps with no bound worth the name.
  if (!run.finished && !rhsOnly) quantileBound(run, { quantileRows: true, effort: 1.5 });
  // With fixed coefficients the relaxation is nearly exact, and the proof finds what swaps would.
  // With a quadratic cost the relaxation is weak, and it seldom does.
  const size = variableCount + 2 * failures;
  const patience = rhsOnly ? 10 : Math.min(MOST_PATIENCE, quadratic ? 3 * size : size);
  searchSwaps(lp, { patience, iterations: SWAP_ITERATIONS });
  lp.close();
}

function typicalFailures({ risk, scenarioCount }: ChanceBlock): number {
  return Math.ceil(risk * scenarioCount);
}
