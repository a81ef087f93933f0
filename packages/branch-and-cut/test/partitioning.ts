import type { Backend } from "@chancery/lp";
import { Clock, type Cut, Incumbent, type Plugin, Search } from "../src/index.js";
import { seeded } from "./random-mip.js";

/** A row's entry in the column of a set of items. */
type Tag = (set: number) => number;
interface Decision {
  pair: number;
  together: boolean;
}

const size = (set: number) => set.toString(2).replaceAll("0", "").length;
const obeys = (set: number, { pair, together }: Decision) => size(set & pair) !== (together ? 1 : 2);

/**
 * Set partitioning by branch-cut-and-price from an empty model, with subset-row cuts and Ryan–Foster branching, either
 * by rows or by node data. The pricer gives up after `patience` calls.
 */
export function partitionByPricing(backend: Backend, seed: number, byRows: boolean, patience = Infinity) {
  const random = seeded(seed);
  const items = Array.from({ length: random(5, 8) }, (_, item) => item);
  const sets = Array.from({ length: 2 ** items.length }, (_, set) => set);
  const allowed = sets.filter((set) => size(set) >= 2 && size(set) <= 3 && random(0, 2) === 0);
  const costs = new Map(allowed.map((set) => [set, random(10, 25)]));
  const cheapest = [0];
  for (const set of sets.slice(1)) {
    const parts = [...costs].filter(([part]) => (part & set) === part);
    cheapest.push(Math.min(...parts.map(([part, cost]) => cost + cheapest[set ^ part])));
  }

  const columns = new Map<number, number>();
  const sum = (tag: Tag, x: ArrayLike<number>) => [...columns].reduce((total, [set, j]) => total + tag(set) * x[j], 0);
  const rowOf = (tag: Tag): Cut => ({ indices: [...columns.values()], values: [...columns.keys()].map(tag), tag });
  const both = (pair: number) => (set: number) => Number((set & pair) === pair);
  const splitPair = (x: Float64Array) =>
    sets.find((pair) => size(pair) === 2 && Math.abs(sum(both(pair), x) - 0.5) < 0.5 - 1e-6);
  const separates = random(0, 1) === 0;
  let calls = 0;

  const plugin: Plugin<Decision[]> = {
    name: "sets",
    propagate(node) {
      for (const [set, j] of columns) if (node.data?.some((decision) => !obeys(set, decision))) node.tighten(j, 0, 0);
      return undefined;
    },
    price(prices, node) {
      if (calls++ >= patience) return "incomplete";
      let [best, least] = [0, -1e-7];
      for (const [set, cost] of costs) {
        if (columns.has(set) || node.data?.some((decision) => !obeys(set, decision))) continue;
        let reduced = prices.costWeight * cost;
        for (const item of items) reduced -= ((set >> item) & 1) * prices.rowDuals[item];
        for (const { tag, dual } of prices.cuts) reduced -= dual * (tag as Tag)(set);
        if (reduced < least) [best, least] = [set, reduced];
      }
      if (best === 0) return "complete";
      if (prices.costWeight) node.raiseBound(prices.objective + (items.length >> 1) * least);
      const indices = items.filter((item) => (best >> item) & 1);
      const entries = { indices, values: indices.map(() => 1) };
      const cost = costs.get(best) ?? 0;
      columns.set(best, prices.addColumn({ cost, entries, coefficient: (tag) => (tag as Tag)(best) }));
      return "complete";
    },
    enforce: (x) => (splitPair(x) ? "rejected" : []),
    separate: (x) =>
      sets
        .filter((triple) => separates && size(triple) === 3)
        .map((triple) => (set: number) => size(set & triple) >> 1)
        .filter((tag) => sum(tag, x) > 1.2)
        .map((tag) => ({ ...rowOf(tag), upper: 1 })),
    branch(x, node) {
      const pair = splitPair(x);
      if (!pair) return undefined;
      return [true, false].map((together) =>
        byRows
          ? { rows: [{ ...rowOf(both(pair)), ...(together ? { lower: 1 } : { upper: 0 }) }] }
          : { data: [...(node.data ?? []), { pair, together }] },
      );
    },
  };

  const model = backend.createModel();
  for (const _ of items) model.addRow({ indices: [], values: [] }, 1, 1);
  const keeper = new Incumbent((x) => {
    const chosen = [...columns].filter(([, j]) => x[j] > 0.5).map(([set]) => set);
    const exact = items.every((item) => chosen.filter((set) => (set >> item) & 1).length === 1);
    return exact ? chosen.reduce((total, set) => total + (costs.get(set) ?? 0), 0) : Infinity;
  });
  const none = { cost: [], lower: [], upper: [], integer: [] };
  const search = new Search(
    { model, columns: none, plugins: [plugin], objectiveStep: random(0, 1) },
    { keeper, clock: new Clock(Infinity), cutAge: 0, nodeRounds: random(0, 1) },
  );
  const outcome = search.run();
  model.dispose();
  return { outcome, keeper, optimum: cheapest[sets.length - 1], statistics: search.statistics };
}
