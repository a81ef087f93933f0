import { type CoveringProblem, type DemandLaw, reliabilityUnder } from "@chancery/covering";
import { missProbability, uncoveredItems } from "@chancery/covering/internal";
import { type Describe, MOST_LINES } from "../output/summary.js";
import { printable } from "../output/terminal.js";
import { figure, percent, table, wrap } from "../output/text.js";

const MOST_NAMES = 200;

/** The law from which a problem's demand was drawn. */
export const sampledLaws = new WeakMap<CoveringProblem, DemandLaw>();

/** The chosen sets, and the items that they leave uncovered. */
export function describeCover(problem: CoveringProblem): Describe {
  const { sets, items } = problem;
  return ({ values }) => {
    const x = sets.names.map((name) => values[name]);
    const chosen = sets.names.filter((_, set) => x[set] === 1);
    const cost = sets.costs.reduce((sum, value, set) => sum + value * x[set], 0);
    const parts = [list(`Chosen sets (${chosen.length} of ${x.length}, costing ${figure(cost)})`, chosen)];
    const listOpen = (open: readonly string[]): number =>
      parts.push(list(`Items left uncovered (${open.length} of ${items.length})`, open));
    if (problem.kind === "correlated-covering") {
      const misses = problem.laws.map((law) => missProbability(law, x));
      listOpen(items.filter((_, item) => misses[item] > 1 - 1e-12));
      const rows = [...items.keys()]
        .sort((a, b) => misses[b] - misses[a])
        .slice(0, MOST_LINES)
        .map((item) => [printable(items[item]), percent(1 - misses[item])]);
      if (problem.goal !== "cost")
        parts.push(
          table([["Item", "Coverage"], ...rows]) +
            (items.length > MOST_LINES ? "… and the others, which are covered better.\n" : ""),
        );
    } else {
      const [open, law] = [uncoveredItems(problem, x), sampledLaws.get(problem)];
      listOpen(open.map((item) => items[item]));
      if (law) parts.push(`Reliability under the ${law.shape} law itself: ${percent(reliabilityUnder(law, open))}\n`);
    }
    return parts.join("\n");
  };
}

function list(title: string, names: readonly string[]): string {
  const more = names.length > MOST_NAMES ? `, and ${names.length - MOST_NAMES} more; --json gives them all` : "";
  return `${title}\n${wrap((names.slice(0, MOST_NAMES).map(printable).join(", ") || "none") + more, 2)}`;
}
