import type { Command } from "commander";
import { addCoverFlags, type CoverFlags, kindOfFlags } from "../cover/flags.js";
import { addSolverFlags, type SolverFlags } from "../flags/solver.js";
import { addResultFlags, type ResultFlags } from "../output/deliver.js";
import { runSearch } from "../search.js";

const EXAMPLES = `
Methods:
  random demand   auto, benders, droppable, scenario-mip, saxena
  --target        auto, oracle, knapsack, compact, decomposition, scenario-mip
  per item        auto, compact, milp

Examples:
  Every call of a night must be covered, in 90% of the nights:
    chancery cover stations.csv --scenarios calls.csv --risk 10%
  At least 4 rooms must be watched, with 95% probability:
    chancery cover sensors.csv --target 4 --risk 5%
  Each room must be watched with 80% probability:
    chancery cover sensors.csv --risk 20%
  The worst watched room as well as a budget allows:
    chancery cover sensors.csv --goal least --budget 12

Ctrl-C stops the search and prints the best point so far.`;

export function define(command: Command): void {
  command
    .description("Choose the cheapest sets that cover the items, when demand or coverage is uncertain.")
    .argument(
      "<matrix>",
      "an OR-Library file, a table of sets, costs and coverage, or a problem .json; - is standard input",
    );
  addCoverFlags(command);
  addSolverFlags(command);
  addResultFlags(command);
  command.addHelpText("after", EXAMPLES).action(run);
}

async function run(matrix: string, flags: CoverFlags & SolverFlags & ResultFlags): Promise<void> {
  const kind = kindOfFlags(matrix, flags);
  if (flags.compare) return (await import("../cover/compare.js")).runComparison(matrix, flags, flags.compare);
  await runSearch(flags, {
    inputs: [matrix, flags.scenarios, flags.pairs],
    kind,
    load: async () => (await import("../cover/input.js")).loadCovering(matrix, flags),
  });
}
