/**
 * The longest expected shortest path within a budget: the max-min model of Israeli and Wood (2002), and its
 * risk-neutral form (Song and Shen, 2016, models 1 and 3).
 */
import type { Cut, Plugin } from "@chancery/branch-and-cut";
import { dot, firstIndices, type Run } from "@chancery/core/internal";
import { solveMip } from "../../network/mip.js";
import { ModelDraft, searchModel } from "../../network/model.js";
import { spendingLimit } from "../../network/plan.js";
import { roundWithinBudget } from "../../network/rounding.js";
import { Follower, type PathInstance } from "../instance.js";
import type { PathOptions } from "../options.js";
import { addPotentials } from "../potentials.js";
import { detours } from "../prune.js";

/** The models' objective is near this at most, far above the solver's tolerances. */
const OBJECTIVE_SIZE = 1e4;

/** An instance with finite delays. */
export interface BudgetInstance extends PathInstance {
  readonly spending: number;
  /** By scenario, the follower's value when every arc is interdicted. No delay needs to take a path beyond it. */
  readonly ceiling: Float64Array;
}

export function budgetInstance(
  instance: PathInstance,
  spending: number,
  giveUp: number,
  prune: boolean,
): BudgetInstance {
  const follower = new Follower(instance);
  const all = instance.network.interdictionCost.map((cost) => Number(cost <= spendingLimit(spending)));
  const ceiling = instance.mass.map((_, scenario) => Math.min(giveUp, follower.shortest(scenario, all)));
  const through = detours(instance);
  const walks = prune ? instance.length.map(through) : instance.length;
  const length = walks.map((walk, scenario) =>
    instance.length[scenario].map((own, arc) => (walk[arc] < ceiling[scenario] ? own : Infinity)),
  );
  const delay = walks.map((walk, scenario) =>
    instance.delay[scenario].map(
      (added, arc) => all[arc] * Math.max(0, Math.min(added, ceiling[scenario] - walk[arc])),
    ),
  );
  return { ...instance, length, delay, spending, ceiling };
}

function planDraft({ network, graph, spending, delay, ceiling, mass, totalMass }: BudgetInstance): {
  draft: ModelDraft;
  scale: number;
  costs: Float64Array;
} {
  const draft = new ModelDraft();
  draft.planColumns(network, firstIndices(graph.arcCount), spending);
  for (let arc = 0; arc < graph.arcCount; arc++)
    if (delay.every((line) => line[arc] === 0)) draft.columns.upper[arc] = 0;
  const scale = (OBJECTIVE_SIZE * totalMass) / dot(mass, ceiling);
  return { draft, scale, costs: ceiling.map((highest, scenario) => (-scale * highest * mass[scenario]) / totalMass) };
}

/** One MIP, with the follower's dual for each scenario. */
export function potentialsForm(run: Run, instance: BudgetInstance, { backend }: PathOptions): void {
  const { draft, scale, costs } = planDraft(instance);
  instance.ceiling.forEach((highest, scenario) => {
    if (highest === 0) return;
    const { columns } = addPotentials(draft, instance, instance.length[scenario], instance.delay[scenario], highest);
    draft.columns.cost[columns[instance.sink]] = costs[scenario];
  });
  solveMip(run, draft, { backend, scale });
}

/**
 * Benders: θ ≤ length(P) + Σ delay · x for each path P. A plan that has been valued also yields Israeli and Wood's
 * supervalid inequality: a better one interdicts a further arc on one of the follower's paths.
 */
export function pathCutForm(run: Run, instance: BudgetInstance, { backend, driver }: PathOptions): void {
  const { network, graph, length, delay, ceiling, spending } = instance;
  const { draft, scale, costs } = planDraft(instance);
  for (const cost of costs) draft.column(cost, 0, 1);
  const follower = new Follower(instance);
  const pathsAt = (x: Float64Array, below: (scenario: number) => number): (number[] | undefined)[] =>
    Array.from(ceiling, (_, scenario) =>
      follower.shortest(scenario, x, below(scenario)) < Infinity ? follower.path() : undefined,
    );
  const cutOf = (path: number[] | undefined, scenario: number): Cut[] => {
    if (!path) return [];
    const share = path.reduce((sum, arc) => sum + length[scenario][arc], 0) / ceiling[scenario];
    const values = path.map((arc) => -Math.min(delay[scenario][arc] / ceiling[scenario], 1 - share));
    return [{ indices: [...path, graph.arcCount + scenario], values: [...values, 1], upper: share }];
  };
  const plugin: Plugin = {
    name: "paths",
    enforce(x, node) {
      if (dot(network.interdictionCost, x) > spendingLimit(spending)) return "rejected";
      node.offer(x);
      const paths = pathsAt(x, (scenario) => ceiling[scenario]);
      const further = new Set(
        paths.flatMap((path = [], scenario) => path.filter((arc) => x[arc] === 0 && delay[scenario][arc] > 0)),
      );
      return [...paths.flatMap(cutOf), { indices: [...further], values: Array.from(further, () => 1), lower: 1 }];
    },
    separate: (x) => pathsAt(x, (scenario) => ceiling[scenario] * (x[graph.arcCount + scenario] - 1e-5)).flatMap(cutOf),
    findPoints(x, node) {
      if (node.id % 10 === 0) node.offer(roundWithinBudget(x, network.interdictionCost, spending));
    },
  };
  searchModel(run, draft, { backend, driver, scale, plugins: [plugin], nodeRounds: 1, cutsPerRound: 500 });
}
