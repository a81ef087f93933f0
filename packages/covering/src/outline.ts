/** What a result says of a problem whatever the answer. It loads nothing, so that a host can import it cheaply. */
import type { Judge } from "@chancery/core/internal";
import type { CoveringProblem } from "./problem.js";

export function outlineOf(
  problem: CoveringProblem,
): Pick<Judge, "sense" | "chance"> & { readonly scenarioCount?: number } {
  const { kind } = problem;
  if (kind === "partial-covering") return { sense: "min", chance: [{ name: "target", risk: problem.risk }] };
  if (kind === "set-covering") {
    const { demand, risk } = problem;
    return {
      sense: "min",
      chance: [{ name: "demand", risk }],
      scenarioCount: demand.length === 1 ? demand[0].count : undefined,
    };
  }
  const { goal, items, risks } = problem;
  return {
    sense: goal === "cost" ? "min" : "max",
    chance: risks ? items.map((name, item) => ({ name, risk: risks[item] })) : [],
  };
}
