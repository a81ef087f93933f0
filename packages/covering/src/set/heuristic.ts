/**
 * From an LP point to a cover: drop the least covered items while the risk allows, cover the others greedily at
 * costs that the point discounts, then give up each set, dearest first, whose own items can be dropped too.
 */
import type { Plugin } from "@chancery/branch-and-cut";
import { bySet, membersOf } from "../common/columns.js";
import { positions } from "../common/frame.js";
import type { ItemMaster } from "./master.js";

const NODES_BETWEEN_TRIES = 10;

/** Gives the function from a point, or from none, to a choice of sets. Side constraints are left to the judge. */
export function greedyCover(master: ItemMaster): (x?: ArrayLike<number>) => Float64Array {
  const { problem, demand, setCount, freeItems } = master;
  const { coverage, sets } = problem;
  const columns = bySet(coverage, setCount);
  const demanded = [...demand.forced, ...freeItems];
  return (x) => {
    let dropped = demanded.filter((item) => membersOf(coverage, item).length === 0);
    for (const item of x ? master.openItems(x).filter((item) => x[master.covered[item]] < 0.5) : []) {
      if (!dropped.includes(item) && demand.mayDrop([...dropped, item])) dropped.push(item);
    }
    const open = new Set(demanded.filter((item) => !dropped.includes(item)));
    const gains = new Int32Array(setCount);
    for (const item of open) for (const set of membersOf(coverage, item)) gains[set]++;
    const prices = sets.costs.map((cost, set) => cost * (1.001 - (x?.[set] ?? 0)));
    const [choice, times] = [new Float64Array(setCount), new Int32Array(problem.items.length)];
    while (open.size > 0) {
      let best = -1;
      for (let set = 0; set < setCount; set++) {
        if (gains[set] > 0 && (best < 0 || prices[set] * gains[best] < prices[best] * gains[set])) best = set;
      }
      choice[best] = 1;
      for (const item of membersOf(columns, best)) {
        times[item]++;
        if (open.delete(item)) for (const set of membersOf(coverage, item)) gains[set]--;
      }
    }
    dropped = dropped.filter((item) => times[item] === 0);
    for (const set of positions(setCount, (set) => choice[set] === 1).sort((a, b) => sets.costs[b] - sets.costs[a])) {
      const own = membersOf(columns, set).filter((item) => times[item] === 1);
      if (own.length > 0 && !demand.mayDrop([...dropped, ...own])) continue;
      choice[set] = 0;
      dropped = [...dropped, ...own];
      for (const item of membersOf(columns, set)) times[item]--;
    }
    return choice;
  };
}

export function roundingHeuristic(master: ItemMaster): Plugin {
  const round = greedyCover(master);
  let calls = 0;
  return {
    name: "rounding",
    findPoints(x, node) {
      if (node.depth === 0 || calls++ % NODES_BETWEEN_TRIES === 0) node.offer(round(x));
    },
  };
}
