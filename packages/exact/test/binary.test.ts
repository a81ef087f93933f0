import { buildProblem } from "@chancery/core";
import { compileProblem, linearJudge, sparseDot, withMergedScenarios } from "@chancery/core/internal";
import { runLinear } from "@chancery/scenario-lp/internal";
import { backends, Dice, expectExact, expectSound, forSmallProblems, highs, oneRowExample } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { Activities, FREE } from "../src/binary/activities.js";
import { fitsBinarySearch, searchBinary } from "../src/binary/binary-search.js";
import { liftedCover } from "../src/binary/covers.js";
import { quantileRows } from "../src/binary/quantile-rows.js";

const soak = Number(process.env.SOAK ?? 1);
const search = (problem, options, settings = {}) =>
  runLinear("binary", problem, options, (run) => {
    run.program = withMergedScenarios(run.program);
    searchBinary(run, settings);
  });

/** Knapsacks with noise: packing, covering or mixed signs, sometimes with weights, a fixed row or two constraints. */
function noisyKnapsack(seed, size, count = 24) {
  const dice = new Dice(seed);
  const names = Array.from({ length: size }, (_, column) => `x${column}`);
  const terms = (make) => Object.fromEntries(names.map((name, column) => [name, make(column)]));
  const kind = dice.pick(["packing", "covering", "mixed"]);
  const signs = names.map(() => (kind === "packing" ? 1 : kind === "covering" ? -1 : dice.pick([1, -1])));
  const scale = dice.pick([1, Math.PI]);
  const builder = buildProblem()
    .variables(names, { upper: 1, integer: true })
    .maximize(terms((column) => scale * signs[column] * dice.between(1, 30)));
  for (const row of ["a", "b", "c"]) {
    const means = signs.map((sign) => dice.between(1, 20) * (kind === "mixed" && dice.chance(0.2) ? -sign : sign));
    const rhs = Math.round(means.reduce((sum, mean) => sum + mean * (mean > 0 ? 0.55 : 0.35), 0));
    const noisy = (column) => Array.from({ length: count }, () => means[column] + dice.between(-3, 3));
    builder.row(row, terms(noisy), "<=", rhs);
  }
  if (dice.chance(0.3)) builder.row("one", { x0: 1, x1: 1, x2: 1 }, "=", 1);
  if (dice.chance(0.3)) builder.chance("first", 0.2, ["a"]).chance("second", 0.1, ["b", "c"]);
  else builder.chance("joint", dice.pick([0.1, 0.25]));
  if (dice.chance(0.4)) builder.weights(Array.from({ length: count }, () => dice.between(1, 5)));
  return builder.build();
}

function feasiblePoints(problem) {
  const judge = linearJudge(compileProblem(problem));
  const { names } = problem.variables;
  const all = Array.from({ length: 2 ** names.length }, (_, mask) => names.map((_, column) => (mask >> column) & 1));
  return all.flatMap((x) => judge.check(x) ?? []);
}

function truthOf(problem) {
  const [best] = feasiblePoints(problem).sort((a, b) => a.cost - b.cost);
  return best ? { status: "optimal", objective: -best.cost, x: best.x } : { status: "infeasible" };
}

describe("the binary search", () => {
  it("takes binary problems with a linear cost only", () => {
    const fits = (bounds) =>
      fitsBinarySearch(compileProblem(oneRowExample({ costs: [1], scenarios: [[1, 1]], risk: 0, ...bounds })));
    expect(fits({ upper: 1, integer: true })).toBe(true);
    expect(fits({ upper: 2, integer: true })).toBe(false);
    expect(fits({ upper: 1 })).toBe(false);
    const wide = (scenarios) => fitsBinarySearch(compileProblem(noisyKnapsack(1, 70, scenarios)));
    expect([wide(20), wide(80)]).toEqual([false, true]);
  });

  it("enumerates small problems without a solver", () => {
    const backend = { ...highs, name: "none", createModel: () => expect.unreachable() };
    forSmallProblems({ runs: 40, variables: "binary", maxVariables: 6, maxScenarios: 6 }, (problem, truth) => {
      expectExact(problem, search(problem, { backend }), truth);
    });
    for (let seed = 1; seed <= 15 * soak; seed++) {
      const problem = noisyKnapsack(seed, 11);
      expectExact(problem, search(problem, { backend }), truthOf(problem));
    }
  });

  describe.each(backends)("by cuts alone on $name", (backend) => {
    it.each(["tree", "mip"])("agrees with brute force under the driver %s", (driver) => {
      forSmallProblems({ runs: 12, variables: "binary", maxScenarios: 6 }, (problem, truth) => {
        expectExact(problem, search(problem, { backend }, { enumerate: "nothing", driver }), truth);
      });
      for (let seed = 1; seed <= 3 * soak; seed++) {
        const problem = noisyKnapsack(seed, 9);
        expectExact(problem, search(problem, { backend }, { enumerate: "nothing", driver }), truthOf(problem));
      }
    });
  });

  it("reaches the same optimum through subtrees as through one enumeration", () => {
    for (let seed = 1; seed <= 2 * soak; seed++) {
      const problem = noisyKnapsack(seed, 30);
      const whole = search(problem, { backend: highs, gap: 0 });
      expectExact(problem, search(problem, { backend: highs }, { enumerate: "subtrees" }), whole);
    }
  });

  it("is sound wherever it is stopped", () => {
    const problem = noisyKnapsack(5, 10);
    const truth = truthOf(problem);
    for (const enumerate of ["all", "nothing"]) {
      for (let polls = 0; polls < 400; polls += 1 + polls) {
        let count = 0;
        const result = search(problem, { backend: highs, shouldStop: () => count++ >= polls }, { enumerate });
        expectSound(problem, result, truth);
        expect(result.bound).not.toBeNull();
      }
    }
  });

  it("makes only cuts that hold at every feasible point of their node", () => {
    const seen = { covers: 0, lifted: 0, quantile: 0 };
    for (let seed = 1; seed <= 30 * soak; seed++) {
      const problem = noisyKnapsack(seed, 9);
      const points = feasiblePoints(problem);
      const activities = new Activities(compileProblem(problem));
      const dice = new Dice(seed);
      for (let trial = 0; trial < 20; trial++) {
        const held = new Int8Array(9).map(() => (trial % 2 && dice.chance(0.3) ? dice.between(0, 1) : FREE));
        const x = Float64Array.from(held, (value) => (value === FREE ? dice.pick([0, 1, dice.uniform()]) : value));
        const box = { lower: held.map((value) => Math.max(0, value)), upper: held.map(Math.abs) };
        const cover = liftedCover(activities, x, held);
        const rows = activities.blocks.flatMap((part) => quantileRows(part, x, box));
        const inside = points.filter((point) => held.every((value, i) => value === FREE || point.x[i] === value));
        for (const cut of cover ? [cover, ...rows] : rows) {
          expect(inside.filter((point) => sparseDot(cut, point.x) > cut.upper + 1e-9)).toEqual([]);
        }
        seen.covers += Number(cover !== undefined);
        seen.lifted += Number(cover?.values.some((value) => Math.abs(value) > 1) ?? false);
        seen.quantile += rows.length;
      }
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
  });
});
