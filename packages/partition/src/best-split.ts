/**
 * The split of a subset that makes its cheapest child dearest, with a failing scenario in every child. The published
 * model is a MIP in the children's duals, which have no bound. This search solves the same problem on the primal side.
 *
 * With some scenarios placed, no child can cost more than with all the unplaced ones added to it. If the LPs of these
 * enlarged children rest on different scenarios, each takes its own and that bound is reached. Otherwise the search
 * branches on a scenario that two of them want.
 */
import { type Subset, subsetOf } from "./partition-of-block.js";
import type { SubsetCost } from "./subset-costs.js";

export interface Split {
  readonly children: readonly Subset[];
  /** The least cost of a child, with integrality ignored. */
  readonly cost: number;
}

/** Deals scenarios to the children in turn. */
export function dealInTurn(scenarios: readonly number[], childCount: number): Subset[] {
  return Array.from({ length: childCount }, (_, child) =>
    subsetOf(scenarios.filter((_, at) => at % childCount === child)),
  );
}

/**
 * `worstFirst` opens with `failingCount` failing scenarios, at least one for each child. After `solveLimit` calls of
 * `costOf` the best split so far is returned.
 */
export function bestSplit(
  worstFirst: readonly number[],
  failingCount: number,
  childCount: number,
  costOf: (subset: Subset) => SubsetCost,
  solveLimit: number,
): Split {
  const failing = new Set(worstFirst.slice(0, failingCount));
  const evaluated = (children: Subset[]): Split => ({
    children,
    cost: Math.min(...children.map((child) => costOf(child).cost)),
  });
  let best = evaluated(dealInTurn(worstFirst, childCount));
  let solves = 0;
  const improves = (cost: number): boolean =>
    cost > best.cost && !(cost - best.cost <= 1e-9 * Math.abs(cost) && cost < Infinity);

  const explore = (placed: readonly number[][], open: readonly number[], known: (SubsetCost | undefined)[]): void => {
    const lacking = placed.filter((child) => !child.some((scenario) => failing.has(scenario)));
    if (open.filter((scenario) => failing.has(scenario)).length < lacking.length) return;
    const enlarged: SubsetCost[] = [];
    for (const [child, scenarios] of placed.entries()) {
      if (!known[child] && solves++ >= solveLimit) return;
      enlarged.push(known[child] ?? costOf([...scenarios, ...open]));
      if (!improves(enlarged[child].cost)) return;
    }
    const wanters = (scenario: number): number[] =>
      [...placed.keys()].filter((child) => enlarged[child].support.includes(scenario));
    let disputed = open.find((scenario) => wanters(scenario).length > 1);
    if (disputed === undefined) {
      const children = complete(placed, open, wanters, failing);
      if (children) {
        best = { children, cost: Math.min(...enlarged.map(({ cost }) => cost)) };
        return;
      }
      disputed = open.find((scenario) => failing.has(scenario));
    }
    if (disputed === undefined) return;
    const scenario = disputed;
    const rest = open.filter((other) => other !== scenario);
    const firstEmpty = placed.findIndex((child) => child.length === 0);
    const takers = [...placed.keys()].filter((child) => placed[child].length > 0 || child === firstEmpty);
    const byNeed = (a: number, b: number): number =>
      enlarged[a].cost - enlarged[b].cost || placed[a].length - placed[b].length;
    for (const taker of takers.sort(byNeed)) {
      explore(
        placed.map((child, at) => (at === taker ? [...child, scenario] : child)),
        rest,
        enlarged.map((cost, at) => (at === taker || !cost.support.includes(scenario) ? cost : undefined)),
      );
    }
  };
  const whole = costOf(worstFirst);
  explore(
    Array.from({ length: childCount }, () => []),
    worstFirst,
    Array.from({ length: childCount }, () => whole),
  );
  return best;
}

/** Gives each child what it wants, and the rest to the smallest. Nothing, if a child is left with no failing scenario. */
function complete(
  placed: readonly number[][],
  open: readonly number[],
  wanters: (scenario: number) => number[],
  failing: ReadonlySet<number>,
): Subset[] | undefined {
  const children = placed.map((child, at) => [...child, ...open.filter((scenario) => wanters(scenario)[0] === at)]);
  const lacks = (child: readonly number[]): boolean => !child.some((scenario) => failing.has(scenario));
  for (const scenario of open.filter((other) => wanters(other).length === 0)) {
    const smallest = children.reduce((first, second) => (second.length < first.length ? second : first));
    ((failing.has(scenario) && children.find(lacks)) || smallest).push(scenario);
  }
  return children.some(lacks) ? undefined : children.map(subsetOf);
}
