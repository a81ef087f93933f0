import type { SearchNode } from "@chancery/branch-and-cut";
import type { LinearProblem } from "@chancery/core";
import { costAt, dot, Evaluator, sparseDot } from "@chancery/core/internal";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { Dice, highs, smallProblem } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { BigMModel, closeBox, FAILED, KEPT, Knapsack, openReduced, reduce, TIGHTENINGS } from "../src/internal.js";
import { BlockPlugin } from "../src/scenario-cuts/block-plugin.js";
import { Dominance } from "../src/scenario-cuts/dominance.js";
import { Polytope } from "../src/spatial/polytope.js";
import { Shrinker } from "../src/spatial/shrinker.js";
import { extremePoints, mediumProblem, openRun } from "./samples.js";

const SLACK = 1e-6;
const soak = Number(process.env.SOAK ?? 1);
const never = () => false;

/** Each problem with feasible points, and for every other one a level that only some of them meet. */
function forPointsThatMatter(check: (run: LinearRun, points: Float64Array[], level: number, dice: Dice) => void) {
  let checked = 0;
  for (let seed = 1; seed <= 24 * soak; seed++) {
    const problem: LinearProblem = seed % 3 === 0 ? mediumProblem(seed) : smallProblem(7919 * seed);
    const run = openRun(problem);
    run.complete(() => {
      const dice = new Dice(seed);
      const points = extremePoints(run, dice, run.program.hasIntegers ? 4 : 12);
      if (points.length === 0) return;
      if (seed % 2 === 0) run.offer(points[0]);
      if (run.best) points.push(run.best.x);
      const level = run.bestCost + SLACK;
      check(
        run,
        points.filter((x) => costAt(run.program, x) <= level),
        level,
        dice,
      );
      checked++;
    });
  }
  expect(checked).toBeGreaterThan(12 * soak);
}

describe("at every point that matters", () => {
  it("each rule's box, cuts, M and decided scenarios hold", () => {
    forPointsThatMatter((run, points, level) => {
      for (const rule of TIGHTENINGS) {
        const reduction = reduce(run, rule, level);
        expect(reduction.empty).toBe(false);
        for (const x of points) {
          expect(
            x.every((value, i) => value >= reduction.lower[i] - SLACK && value <= reduction.upper[i] + SLACK),
          ).toBe(true);
          expect(reduction.sureRows().filter((row) => sparseDot(row, x) > row.rhs + SLACK)).toEqual([]);
          for (const reduced of reduction.blocks) {
            const evaluator = new Evaluator(reduced.block).moveTo(x);
            const wrong = [...reduced.fate.keys()].filter((s) => {
              if (reduced.fate[s] === FAILED) return evaluator.worstExcess(s) <= 0;
              if (reduced.fate[s] === KEPT) return evaluator.fails(s);
              const limit = (row: number) => (reduced.isLive(s, row) ? reduced.limit(s, row) : 0);
              return reduced.block.layout.signs.some((_, row) => evaluator.excess(s, row) > limit(row) + SLACK);
            });
            expect(wrong).toEqual([]);
          }
        }
      }
    });
  });

  it("mixing cuts and dominance hold", () => {
    let cutCount = 0;
    let pairCount = 0;
    forPointsThatMatter((run, points, level, dice) => {
      const reduction = reduce(run, "box", level);
      const { master, sink } = openReduced(run, reduction);
      const model = new BigMModel(reduction, sink, { lazy: true });
      const extended = points.map((x) => model.extend(x));
      const filled = (value: number) => new Array(master.model.columnCount).fill(value);
      const node = { lower: filled(0), upper: filled(1) } as unknown as SearchNode;
      for (const [index, reduced] of reduction.blocks.entries()) {
        const plugin = new BlockPlugin(reduction, reduced, model.indicators[index], never);
        const probe = () =>
          extended[0].map((_, i) => dice.uniform() * (i < run.program.variableCount ? dice.between(-3, 6) : 1));
        const cuts = [probe(), probe(), probe()].flatMap((point) => plugin.separate(point, node));
        const { pairs } = new Dominance(reduction, reduced, model.indicators[index], never);
        cutCount += cuts.length;
        pairCount += pairs.length;
        for (const point of extended) {
          expect(cuts.filter((cut) => sparseDot(cut, point) > (cut.upper ?? 0) + SLACK)).toEqual([]);
          expect(pairs.filter((harder, k) => k % 2 === 0 && point[pairs[k + 1]] > point[harder])).toEqual([]);
        }
      }
    });
    expect(Math.min(cutCount, pairCount)).toBeGreaterThan(50);
  });

  it("a shrunk cell still holds the point", () => {
    let cutCount = 0;
    forPointsThatMatter((run, points, level, dice) => {
      const reduction = reduce(run, "box", level);
      if (!closeBox(run, reduction)) return;
      const shrinker = new Shrinker(reduction, points[0], never);
      const { region } = shrinker;
      for (const x of points) {
        const size = dice.pick([0, 0.1, 1]);
        const around = (bounds: Float64Array) =>
          bounds.map((bound, i) => x[i] + size * dice.uniform() * (bound - x[i]));
        const cell = { ...region.root, lower: around(reduction.lower), upper: around(reduction.upper) };
        expect(shrinker.shrink(cell, Math.min(level, costAt(run.program, x) + dice.pick([1e-3, 1, 100])))).toBe(true);
        const { lower, upper, cuts } = region.save();
        cutCount += cuts.length;
        expect(region.bound).toBeLessThanOrEqual(costAt(run.program, x) + SLACK);
        expect(x.every((value, i) => value >= lower[i] - SLACK && value <= upper[i] + SLACK)).toBe(true);
        expect(cuts.map((cut) => region.forSolver(cut)).filter((cut) => sparseDot(cut, x) > cut.rhs + SLACK)).toEqual(
          [],
        );
      }
    });
    expect(cutCount).toBeGreaterThan(20);
  });
});

describe("against the backend's LPs", () => {
  const dice = new Dice(5);
  const size = 5;
  const vector = () => Float64Array.from({ length: size }, () => dice.between(-3, 3));
  const indices = [0, 1, 2, 3, 4];

  function maximum(gains: Float64Array, lower: Float64Array, upper: Float64Array, rows: [Float64Array, number][]) {
    const model = highs.createModel();
    model.addColumns({ cost: gains.map((gain) => -gain), lower, upper });
    for (const [values, rhs] of rows) model.addRow({ indices, values }, -Infinity, rhs);
    const solution = model.solve();
    model.dispose();
    return solution.status === "optimal" ? -solution.objective : solution.status === "unbounded" ? Infinity : -Infinity;
  }

  it("a knapsack is exact for any signs and infinite bounds", () => {
    for (let k = 0; k < 150 * soak; k++) {
      const lower = vector().map(() => dice.pick([0, 0, 0, 1, -2, -2, -Infinity]));
      const upper = vector().map(() => dice.pick([1, 1, 1, 2, 4, 4, Infinity]));
      const [gains, values, rhs] = [vector(), vector(), dice.between(-8, 8)];
      const found = new Knapsack({ lower, upper }).aim({ indices, values: gains }).maximum({ indices, values, rhs });
      const truth = maximum(gains, lower, upper, [[values, rhs]]);
      // With an unbounded objective it need not notice that there is no point.
      if (found < Infinity || maximum(new Float64Array(size), lower, upper, [[values, rhs]]) === 0) {
        expect(found).toBeCloseTo(truth, 7);
      }
    }
  });

  it("a polytope is exact from a warm basis, and with one more row", () => {
    const polytope = new Polytope(size, 8);
    for (let k = 0; k < 25 * soak; k++) {
      const lower = vector().map(() => dice.between(-2, 1));
      const upper = lower.map((bound) => bound + dice.between(0, 4));
      const rows: [Float64Array, number][] = [];
      polytope.reset(lower, upper);
      while (rows.length < 6) {
        const [gains, terms, rhs] = [vector(), vector(), dice.between(-2, 8)];
        const before = polytope.focus(gains);
        expect(before).toBeCloseTo(maximum(gains, lower, upper, rows), 7);
        if (before === -Infinity) break;
        expect(dot(gains, polytope.point)).toBeCloseTo(before, 7);
        rows.push([terms, rhs]);
        polytope.maximumWith(vector(), 0, 0);
        expect(polytope.maximumWith(terms, 0, rhs)).toBeCloseTo(maximum(gains, lower, upper, rows), 7);
        polytope.addRow(terms, 0, rhs);
      }
    }
  });
});
