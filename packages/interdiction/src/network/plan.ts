/** What the models share: a plan says how far each arc is interdicted, and a follower without a solver model values it. */
import type { MethodOptions, Result, Sense, SolvedResult } from "@chancery/core";
import { dot, firstIndices, type Judge, Run } from "@chancery/core/internal";
import type { Backend } from "@chancery/lp";
import type { Network } from "./network.js";

/** What the result of an interdiction model says about its plan. `values` has the same plan by arc id. */
export interface PlanReport<Reply> {
  /** The ids of the arcs that are interdicted, wholly or in part. */
  readonly interdicted: readonly string[];
  /** The same arcs with their ends, and what is spent on each. */
  readonly arcs: readonly { readonly id: string; readonly from: string; readonly to: string; readonly cost: number }[];
  readonly spent: number;
  /** The follower's value with no interdiction, and under the plan. */
  readonly before: number;
  readonly after: number;
  /** The follower's best reply to the plan. */
  readonly reply: Reply;
}

/** A `Result` that, when it has a plan, reports on it. */
export type InterdictionResult<Reply> = (SolvedResult & PlanReport<Reply>) | Exclude<Result, SolvedResult>;

/** The options of every method that needs a solver. */
export interface InterdictionOptions extends MethodOptions {
  readonly backend: Backend;
}

/** A model as its judge sees it. Plans are by arc. */
export interface Game<Reply> {
  readonly network: Network;
  readonly sense: Sense;
  /** No limit by default. */
  readonly budget?: number;
  /** Whether an arc can be interdicted in part. */
  readonly continuous?: boolean;
  /** The arcs that the entries of a point stand for; every arc by default. Others are never interdicted. */
  readonly columns?: Int32Array;
  readonly chance?: Judge["chance"];
  /** The objective in the user's sense, with a violation per chance constraint; undefined for an infeasible plan. */
  assess(plan: Float64Array): { readonly objective: number; readonly violations?: readonly number[] } | undefined;
  /** The follower's value and best reply. */
  respond(plan: Float64Array): { readonly value: number; readonly reply: Reply };
}

/** The most that a plan may cost: in doubles 0.1 + 0.2 exceeds 0.3. */
export function spendingLimit(budget: number): number {
  return budget * (1 + 1e-9);
}

export function planJudge<Reply>(game: Game<Reply>): Judge {
  const { network, sense, budget = Infinity, columns = firstIndices(network.ids.length) } = game;
  const planOf = (x: Float64Array): Float64Array => {
    const plan = new Float64Array(network.ids.length);
    for (let column = 0; column < columns.length; column++) plan[columns[column]] = x[column];
    return plan;
  };
  let before: number | undefined;
  let last: { x: Float64Array; report: PlanReport<Reply> } | undefined;
  return {
    sense,
    constant: 0,
    variableNames: Array.from(columns, (arc) => network.ids[arc]),
    chance: game.chance ?? [],
    check(candidate, below = Infinity) {
      const x = new Float64Array(columns.length);
      for (let column = 0; column < x.length; column++) {
        const share = game.continuous ? candidate[column] : Math.round(candidate[column]);
        // Adding 0 turns −0 into 0.
        x[column] = Math.min(network.attackable[columns[column]], Math.max(0, share)) + 0;
      }
      const plan = planOf(x);
      if (!(dot(network.interdictionCost, plan) <= spendingLimit(budget))) return undefined;
      const outcome = game.assess(plan);
      if (!outcome) return undefined;
      const cost = sense === "min" ? outcome.objective : -outcome.objective;
      return cost < below ? { x, cost, violations: outcome.violations ?? [] } : undefined;
    },
    report({ x }): PlanReport<Reply> {
      if (last?.x === x) return last.report;
      const plan = planOf(x);
      const { value: after, reply } = game.respond(plan);
      before ??= x.some(Boolean) ? game.respond(new Float64Array(plan.length)).value : after;
      last = { x, report: { ...describePlan(network, plan), before, after, reply } };
      return last.report;
    },
  };
}

export function describePlan(
  { ids, nodes, tail, head, interdictionCost }: Network,
  plan: ArrayLike<number>,
): Pick<PlanReport<never>, "interdicted" | "arcs" | "spent"> {
  const arcs: PlanReport<never>["arcs"][number][] = [];
  ids.forEach((id, arc) => {
    if (plan[arc] > 0)
      arcs.push({ id, from: nodes[tail[arc]], to: nodes[head[arc]], cost: plan[arc] * interdictionCost[arc] });
  });
  return { interdicted: arcs.map(({ id }) => id), arcs, spent: dot(interdictionCost, plan) };
}

/** One call of a method on a game. The search offers points and raises the bound, as costs to be minimised. */
export function playGame<Reply>(
  method: string,
  game: Game<Reply>,
  options: MethodOptions & { readonly backend?: Backend },
  search: (run: Run) => void,
): InterdictionResult<Reply> {
  const run = new Run(method, options.backend?.name ?? null, planJudge(game), options);
  // The judge's report adds the keys that the compiler cannot see.
  return run.complete(() => search(run)) as InterdictionResult<Reply>;
}
