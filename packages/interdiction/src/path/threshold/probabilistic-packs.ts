/**
 * Probabilistic packs (Song and Shen, 2016, section 3.4): if C is a pack in more scenarios than may fail, x(C) ≥ 1.
 * These inequalities alone describe the feasible plans, with no column per scenario.
 */
import type { Cut } from "@chancery/branch-and-cut";
import { sparseDot } from "@chancery/core/internal";
import { liftPack, PathKnapsack, plainCover, quantileProblem, WHOLE } from "./lifting.js";
import type { ShortPaths } from "./open-scenarios.js";
import { type Openings, shortfall } from "./packs.js";

const VIOLATION = 5e-4;

/** At most one cut, and one for sure when the plan is whole and infeasible. */
export function probabilisticPackCuts(
  paths: ShortPaths,
  openings: Openings,
  lifting: "none" | "partial" | "full",
): Cut[] {
  const { open } = paths;
  const { x } = openings;
  const opened = openings.fewest(1 - WHOLE, (plan) => !paths.feasible(plan));
  if (opened === undefined) return [];
  const plan = openings.plan(opened);
  const short = [...open.mass.keys()].flatMap((scenario) => {
    const path = paths.shortest(scenario, plan);
    if (!path) return [];
    const pack = path.filter((arc) => plan[arc] === 0 && open.delay[scenario][arc] > 0);
    return { scenario, path, pack, missing: shortfall(open, scenario, path, pack) };
  });
  const uses = new Map<number, number>();
  for (const { pack } of short) for (const arc of pack) uses.set(arc, (uses.get(arc) ?? 0) + 1);
  const candidates = [...uses]
    .sort(([a, usesOfA], [b, usesOfB]) => x[b] - x[a] || usesOfA - usesOfB)
    .map(([arc]) => arc);
  const minimal = candidates.filter((arc) => {
    const left = short.map(
      ({ scenario, pack, missing }) => missing - (pack.includes(arc) ? open.delay[scenario][arc] : 0),
    );
    const failed = short.reduce((sum, { scenario }, at) => (left[at] > 0 ? sum + open.mass[scenario] : sum), 0);
    if (failed <= open.budget) return true;
    for (const [at, entry] of short.entries()) entry.missing = left[at];
    return false;
  });
  let cover = plainCover(minimal);
  if (lifting !== "none" && opened > 0) {
    const knapsacks = short.map(({ scenario, path }) => new PathKnapsack(open, scenario, path));
    const mass = Float64Array.from(short, ({ scenario }) => open.mass[scenario]);
    cover = liftPack(minimal, x, quantileProblem(knapsacks, mass, open.budget), lifting === "full");
  }
  return cover.side - sparseDot(cover, x) > VIOLATION
    ? [{ indices: cover.indices, values: cover.values, lower: cover.side }]
    : [];
}
