/** Seeded small networks, and values by listing every path, which shares nothing with the code under test. */
import { type RandomStream, randomStream } from "@chancery/stats";
import fc from "fast-check";

/** `SOAK` multiplies the number of runs and changes the seed. */
export function forSeeds(runs: number, check: (random: RandomStream) => void) {
  const soak = Number(process.env.SOAK ?? 1);
  const property = fc.property(fc.noShrink(fc.noBias(fc.nat())), (seed) => check(randomStream(seed)));
  fc.assert(property, { seed: soak, numRuns: runs * soak });
}

export const range = (count: number) => Array.from({ length: count }, (_, at) => at);
export const sum = (values: Iterable<number>) => [...values].reduce((total, value) => total + value, 0);
export const pick = <Item>(random: RandomStream, items: readonly Item[]) => items[random.integer(0, items.length - 1)];

/** Mostly short steps forward, with some parallel arcs, cycles and loops. The last node may be out of reach. */
export function randomArcs(random: RandomStream, nodeCount: number, arcCount: number) {
  return range(arcCount).map((arc) => {
    const from = arc % (nodeCount - 1);
    const to =
      random.uniform() < 0.15 ? random.integer(0, nodeCount - 1) : Math.min(nodeCount - 1, from + random.integer(1, 2));
    return { from, to, interdictionCost: pick(random, [1, 1, 2, 3, 1.5, 0]), attackable: random.uniform() < 0.88 };
  });
}

export function allPaths({ nodes, tail, head, zones = [] }, from: string, to: string): number[][] {
  const walk = (node: number, path: number[]): number[][] => {
    if (nodes[node] === to) return [path];
    if (path.length > 0 && zones.includes(nodes[node])) return [];
    const onward = range(tail.length).filter(
      (arc) => tail[arc] === node && ![...path, arc].some((seen) => tail[seen] === head[arc]),
    );
    return onward.flatMap((arc) => walk(head[arc], [...path, arc]));
  };
  return walk(nodes.indexOf(from), []);
}

export function allPlans(allowed: ArrayLike<number>): number[][] {
  const plans = range(2 ** allowed.length).map((bits) => range(allowed.length).map((at) => (bits >> at) & 1));
  return plans.filter((plan) => plan.every((taken, at) => taken <= allowed[at]));
}

export const costOf = ({ interdictionCost }, plan: number[]) =>
  sum(plan.map((taken, arc) => taken * interdictionCost[arc]));
export const planOf = ({ ids }, result): number[] => ids.map((id) => Number(result.interdicted.includes(id)));
