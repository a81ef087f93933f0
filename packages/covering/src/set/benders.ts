/**
 * Branch and Benders cut (Chen, Chen, Dai and Lv 2024). Order a block's items by rising v, and let w_k be the mass of
 * the scenarios that first appear at item k. With p₀ for the mass of the empty scenarios, the block holds with
 * probability at most δ(v) = p₀ + Σ w_k v_k, and with exactly that at the point itself if it is whole.
 *   One block:  δ(v) ≥ 1 − ε.
 *   Several:    δ(v) ≥ d·(η + 1 − ln d), the tangent of exp η at d = max(δ, 1 − ε), with Σ η ≥ ln(1 − ε).
 */
import type { Cut, Plugin } from "@chancery/branch-and-cut";
import { dot } from "@chancery/core/internal";
import type { Host } from "../common/frame.js";
import { type Separator, SHALLOW, sumOf, violation, withTerm } from "../common/master.js";
import type { Block } from "./block.js";
import { roundingHeuristic } from "./heuristic.js";
import type { ItemMaster } from "./master.js";

/** The root loop ends after so many rounds in a row that each gain at most this share of the bound. */
const STALL = { rounds: 100, gain: 1e-4 };

/** The bound δ of a block at a point, in masses: `constant` + `values`·v. */
export function bendersBound(
  master: ItemMaster,
  block: Block,
  x: ArrayLike<number>,
): { indices: number[]; values: number[]; constant: number } {
  const value = (entry: number): number => x[master.covered[block.items[entry]]];
  // Among ties the often demanded come first, which keeps the cut short.
  const order = block.free.toSorted((a, b) => value(a) - value(b) || block.entryMass[b] - block.entryMass[a]);
  const values = block.firstMasses(order);
  const constant = block.totalMass - values.reduce((sum, mass) => sum + mass, 0);
  return { indices: master.columnsOf(block, order), values, constant };
}

/** Adds the columns that the cuts need, and gives their separator. */
export function bendersCuts(master: ItemMaster): Separator {
  const { blocks, risk } = master.demand;
  const logarithms = blocks.length > 1 ? master.addLogarithms() : undefined;
  return (x) =>
    blocks.flatMap((block, at): Cut[] => {
      const { indices, values, constant } = bendersBound(master, block, x);
      const { totalMass, budget } = block;
      // In units of the mass that may fail, so that one scenario in a million is well above the solver's tolerance.
      const terms = { indices, values: values.map((mass) => mass / budget) };
      const held = values.reduce((sum, mass, k) => sum + mass * x[indices[k]], constant) / totalMass;
      const cuts: Cut[] =
        held <= 0 ? [{ ...sumOf(indices.slice(0, values.findLastIndex(Boolean) + 1)), lower: 1 }] : [];
      if (!logarithms) return [...cuts, { ...terms, lower: (totalMass - budget - constant) / budget }];
      const point = Math.max(held, 1 - risk);
      const slope = (point * totalMass) / budget;
      return [
        ...cuts,
        { ...withTerm(terms, logarithms[at], -slope), lower: slope * (1 - Math.log(point)) - constant / budget },
      ];
    });
}

export interface BendersSettings {
  /** Also separate conflict and cover cuts, and round LP points to covers. */
  readonly strengthen?: boolean;
}

export function searchBenders(host: Host, master: ItemMaster, { strengthen = false }: BendersSettings): void {
  const cutsAt = bendersCuts(master);
  const lazy: Separator = (x) => {
    const cuts = cutsAt(x);
    return !strengthen && cuts.some((cut) => violation(cut, x) > SHALLOW) ? cuts : [...cuts, ...master.coverCuts(x)];
  };
  let [bound, stalled] = [-Infinity, 0];
  const benders: Plugin = {
    name: "benders",
    separate(x, node) {
      if (node.depth > 0) return cutsAt(x);
      const cost = dot(master.problem.sets.costs, x);
      stalled = cost - bound <= STALL.gain * Math.abs(cost) ? stalled + 1 : 0;
      bound = cost;
      return stalled < STALL.rounds ? cutsAt(x) : [];
    },
  };
  const conflicts: Plugin = { name: "conflicts", separate: (x) => [...master.conflictCuts(x), ...master.coverCuts(x)] };
  const plugins = strengthen ? [benders, conflicts, roundingHeuristic(master)] : [benders];
  master.search(host, { lazy, plugins, settings: strengthen ? {} : { stallRounds: Number.MAX_SAFE_INTEGER } });
}
