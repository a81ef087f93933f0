import { compileProblem, upperQuantile } from "@chancery/core/internal";
import { knapsack } from "@chancery/generators";
import { runLinear } from "@chancery/scenario-lp/internal";
import { randomStream } from "@chancery/stats";
import { Dice, demandExample, highs } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { bestSplit, dealAtRandom, dealByCost, Partition, SubsetCosts, Violations } from "../src/internal.js";
import { Refiner } from "../src/refinement.js";

const soak = Number(process.env.SOAK ?? 1);
const seeds = (count) => Array.from({ length: count * soak }, (_, seed) => seed + 1);

/** x ≥ demand in two dimensions, so that the grid holds an optimum of every lower model. */
function demands(seed, weighted = false) {
  const dice = new Dice(seed);
  const lines = Array.from({ length: 12 }, () => [dice.between(0, 7), dice.between(0, 7)]);
  const weights = weighted ? lines.map(() => dice.between(1, 4)) : undefined;
  return { lines, problem: demandExample(lines, 0.25, { weights }) };
}
const GRID = Array.from({ length: 64 }, (_, cell) => [cell >> 3, cell & 7]);
const lowerValue = (partition) => Math.min(...GRID.filter((x) => partition.admits(x)).map(([a, b]) => a + b));

describe("the best split", () => {
  it.each([2, 3])("into %d is as good as enumeration finds", (childCount) => {
    for (const seed of seeds(4)) {
      runLinear("split", knapsack({ items: 6, rows: 3, scenarios: 6, risk: 0.2, seed }), { backend: highs }, (run) => {
        const costs = new SubsetCosts(run);
        const all = [0, 1, 2, 3, 4, 5];
        const subsets = Array.from({ length: 64 }, (_, mask) => all.filter((scenario) => (mask >> scenario) & 1));
        const costOf = (subset) =>
          costs.relaxed(0, subsets[subset.reduce((mask, scenario) => mask | (1 << scenario), 0)]);
        const worth = (children) =>
          children.every((child) => child.some((scenario) => scenario < 3))
            ? Math.min(...children.map((child) => costOf(child).cost))
            : -Infinity;
        const everySplit = Array.from({ length: childCount ** 6 }, (_, code) =>
          all
            .slice(0, childCount)
            .map((child) => all.filter((s) => Math.floor(code / childCount ** s) % childCount === child)),
        );
        const { children, cost } = bestSplit(all, 3, childCount, costOf, Infinity);
        expect(children.flat().sort()).toEqual(all);
        expect(cost).toBeCloseTo(worth(children), 4);
        expect(cost).toBeCloseTo(Math.max(...everySplit.map(worth)), 4);
      });
    }
  });
});

describe("partitions", () => {
  it("start no lower than the quantile bound, and admit every feasible point", () => {
    for (const seed of seeds(30)) {
      const { lines, problem } = demands(seed, seed % 2 === 0);
      const [block] = compileProblem(problem).blocks;
      const costs = Float64Array.from(lines, ([a, b]) => a + b);
      const first = new Partition(0, block, dealByCost(block, costs));
      const finest = new Partition(
        0,
        block,
        [...lines.keys()].map((scenario) => [scenario]),
      );
      expect(lowerValue(first)).toBeGreaterThanOrEqual(upperQuantile(costs, block.mass, block.budget));
      expect(GRID.filter((x) => finest.admits(x) && !first.admits(x))).toEqual([]);
    }
  });

  it.each(["random", "violation", "best"])("cut a point off by %s splits, and let no cheaper one back in", (split) => {
    for (const seed of seeds(10)) {
      const { problem } = demands(seed, seed % 3 === 0);
      runLinear("refine", problem, { backend: highs }, (run) => {
        const [block] = run.program.blocks;
        const random = randomStream(seed);
        const partition = new Partition(0, block, dealAtRandom(block, random));
        const refiner = new Refiner(run, new SubsetCosts(run), { split, merge: true, children: 2 }, random);
        for (;;) {
          const level = lowerValue(partition);
          const x = GRID.find(([a, b]) => a + b === level && partition.admits([a, b]));
          if (run.judge.check(x)) break;
          const violations = new Violations(block, x);
          const needed = block.budget + 1 - partition.failedMass(violations.fails);
          const excluded = GRID.filter(([a, b]) => a + b <= level && !partition.admits([a, b]));
          const { splits, merges } = refiner.exclude(partition, violations, level);
          if (block.uniform) expect(splits).toBe(needed);
          expect(block.uniform ? [0, splits] : [0]).toContain(merges);
          expect([x, ...excluded].filter((point) => partition.admits(point))).toEqual([]);
          expect(partition.subsets.flat().sort((a, b) => a - b)).toEqual([...block.mass.keys()]);
        }
      });
    }
  });

  it("keep their value when subsets that every nearly feasible point satisfies are merged", () => {
    const merged = { pairs: 0, triples: 0 };
    for (const seed of seeds(10)) {
      const { lines, problem } = demands(seed);
      const [block] = compileProblem(problem).blocks;
      const singles = [...lines.keys()].map((scenario) => [scenario]);
      const value = lowerValue(new Partition(0, block, singles));
      const holds = (x, scenario) => x[0] >= lines[scenario][0] && x[1] >= lines[scenario][1];
      const nearlyFeasible = (slack) =>
        GRID.filter(
          (x) => x[0] + x[1] <= value && singles.filter(([s]) => !holds(x, s)).length <= block.budget + slack,
        );
      const valueAfterJoining = (joined) =>
        lowerValue(new Partition(0, block, [...singles.filter(([s]) => !joined.includes(s)), joined]));
      for (let first = 0; first < 10; first++) {
        const [pair, triple] = [2, 3].map((size) => Array.from({ length: size }, (_, at) => first + at));
        if (nearlyFeasible(1).every((x) => pair.some((scenario) => holds(x, scenario)))) {
          expect(valueAfterJoining(pair)).toBe(value);
          merged.pairs++;
        }
        if (nearlyFeasible(2).every((x) => triple.every((scenario) => holds(x, scenario)))) {
          expect(valueAfterJoining(triple)).toBe(value);
          merged.triples++;
        }
      }
    }
    expect(Math.min(merged.pairs, merged.triples)).toBeGreaterThan(0);
  });
});
