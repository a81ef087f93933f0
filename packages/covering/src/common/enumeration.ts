/**
 * Where the LP's bound is weak, a node with few affordable choices of sets left is quicker to try out than to search.
 * Each choice goes to the judge, and the node is closed.
 */
import type { Plugin, SearchNode } from "@chancery/branch-and-cut";
import { positions } from "./frame.js";

/** In entries of the problem that the judge reads. The root is given more, since it has nothing to lose. */
const WORK = { root: 3e7, node: 4e5 };

export interface EnumerationOptions {
  readonly costs: Float64Array;
  /** About how many entries the judge reads for one choice. */
  readonly size: number;
  /** No choice that costs more matters. */
  allowance(node: SearchNode): number;
}

export function enumeration({ costs, size, allowance }: EnumerationOptions): Plugin {
  const order = positions(costs.length).sort((a, b) => costs[a] - costs[b]);
  return {
    name: "enumeration",
    propagate(node) {
      if (node.tentative) return undefined;
      const x = costs.map((_, set) => node.lower[set]);
      const free = order.filter((set) => node.lower[set] < node.upper[set]);
      const start = costs.reduce((sum, cost, set) => sum + cost * x[set], 0);
      /** Ends early, with false, once `visit` gives false. */
      const walk = (from: number, spent: number, visit: () => boolean): boolean => {
        let going = visit();
        for (let at = from; going && at < free.length && spent + costs[free[at]] <= allowance(node); at++) {
          x[free[at]] = 1;
          going = walk(at + 1, spent + costs[free[at]], visit);
          x[free[at]] = 0;
        }
        return going;
      };
      // Beyond this depth of affordable sets the count is too large anyway, and the recursion might be too.
      const cheapest = free.slice(0, 30).reduce((sum, set) => sum + costs[set], start);
      if (free.length >= 30 && cheapest <= allowance(node)) return undefined;
      let left = (node.depth === 0 ? WORK.root : WORK.node) / (size + costs.length);
      if (!walk(0, start, () => left-- > 0)) return undefined;
      walk(0, start, () => {
        node.offer(x);
        return true;
      });
      return "infeasible";
    },
  };
}
