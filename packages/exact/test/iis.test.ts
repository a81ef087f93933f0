import { buildProblem, InputError } from "@chancery/core";
import { compileProblem, linearJudge, sparseDot } from "@chancery/core/internal";
import { runLinear } from "@chancery/scenario-lp/internal";
import {
  backends,
  bruteForce,
  Dice,
  demandExample,
  expectExact,
  expectFeasible,
  expectSound,
  forSmallProblems,
  highs,
  oneRowExample,
} from "@chancery/test-kit";
import { describe, expect, it, vi } from "vitest";
import { IisFinder } from "../src/iis/finder.js";
import { IisPlugin, mostFrequent } from "../src/iis/iis-plugin.js";
import { costDivisor, StepKeeper } from "../src/iis/step-keeper.js";
import { Subsystems } from "../src/iis/subsystems.js";
import { iis } from "../src/index.js";

const soak = Number(process.env.SOAK ?? 1);
const binary = { upper: 1, integer: true };

/** Set cover with random demand, or one policy per household type under a random reproduction number. */
function application(seed) {
  const dice = new Dice(seed);
  const names = Array.from({ length: 9 }, (_, column) => `x${column}`);
  const terms = (make) => Object.fromEntries(names.map((name, column) => [name, make(column)]));
  const series = (make) => Array.from({ length: 12 }, make);
  const builder = buildProblem().variables(names, binary);
  if (seed % 2 === 0) {
    builder.minimize(terms(() => dice.between(3, 9)));
    for (let row = 0; row < 12; row++) {
      const covers = terms((column) => Number(column === row % 9 || dice.chance(0.2)));
      const demands = series(() => Number(dice.chance(0.2)));
      builder.row(`cover${row}`, covers, ">=", demands);
    }
  } else {
    builder.minimize(terms((column) => (4 / 13) * (column % 3) * dice.between(4, 7)));
    for (const first of [0, 3, 6]) {
      const group = terms((column) => Number(column >= first && column < first + 3));
      builder.row(`type${first}`, group, "=", 1);
    }
    const spread = terms((column) => series(() => (0.7 * dice.uniform()) / (1 + (column % 3))));
    builder.row("reproduction", spread, "<=", 0.8);
  }
  return builder.chance("joint", 0.17).build();
}

describe.each(backends)("on $name", (backend) => {
  it.each([
    ["the reals", { lower: -Infinity }, ["ABC", "ABE", "BD"]],
    ["binaries", binary, ["BC", "BD", "BE"]],
  ])("the finder gives exactly the published subsystems over %s", (_, bounds, expected) => {
    const scenarios = [
      [-1, 1, 0],
      [0, -2, -1],
      [1, 1, 2],
      [0, 1, 1],
      [2, 1, 3],
    ];
    const found = new Set();
    runLinear("iis", oneRowExample({ costs: [0, 0], scenarios, risk: 0.5, ...bounds }), { backend }, (run) => {
      const finder = new IisFinder(run, new Subsystems(run));
      for (let mask = 0; mask < 32; mask++) {
        const rows = [0, 1, 2, 3, 4].filter((row) => (mask >> row) & 1);
        const refuted = finder.refute(rows, [], Infinity);
        const subsystem = refuted && finder.filter(refuted, [], Infinity, (row) => row);
        if (subsystem) found.add(subsystem.map((row) => "ABCDE"[row]).join(""));
      }
    });
    expect([...found].sort()).toEqual(expected);
  });

  it.each([
    [0.1, null],
    [0.2, 0],
    [0.3, -3],
    [0.7, -6],
  ])("iis solves the authors' toy at the risk %d", (risk, objective) => {
    const scenarios = [
      [0, -2, 1, 0, 0, 0],
      [-1, 1, 1, -1, -1, -1],
      [0, 1, 1, 0, 0, 0],
      [-2, 1, 2, 0, 1, 0],
      [1, 1, -2, 1, 1, 0],
    ];
    const weights = [0.013, 0.161, 0.251, 0.233, 0.342];
    const problem = oneRowExample({ costs: [1, -2, -2, -2, 1], scenarios, weights, risk, relation: "<=", ...binary });
    expect(iis(problem, { backend })).toMatchObject({
      status: objective === null ? "infeasible" : "optimal",
      objective,
    });
  });

  it.each(["tree", "mip"])("iis agrees with brute force under the driver %s", (driver) => {
    for (const variables of ["binary", "mixed"]) {
      forSmallProblems({ runs: 15, boxed: true, variables }, (problem, truth) => {
        expectExact(problem, iis(problem, { backend, driver }), truth);
      });
    }
    for (let seed = 1; seed <= 2 * soak; seed++) {
      const problem = application(seed);
      const step = seed % 4 < 2 ? "mip" : "divisor";
      expectExact(problem, iis(problem, { backend, driver, step }), bruteForce(problem, highs));
    }
  });

  it("iis does not let an outlier leak", () => {
    const demands = [
      [1e9, 0],
      [0, 900],
      [0, 800],
      [1, 1],
    ];
    expect(iis(demandExample(demands, 0.25), { backend })).toMatchObject({ status: "optimal", objective: 901 });
  });
});

describe("iis", () => {
  const backend = highs;

  it("is exact with unbounded variables, quadratic costs and steps from a MIP", () => {
    const check = (settings) => (problem, truth) => expectExact(problem, iis(problem, { backend, ...settings }), truth);
    forSmallProblems({ runs: 20, rhsOnly: true }, check({}));
    forSmallProblems({ runs: 6, boxed: true, quadratic: true, variables: "continuous", maxScenarios: 5 }, check({}));
    forSmallProblems({ runs: 20, boxed: true }, check({ step: "mip" }));
  });

  it("makes only cuts that hold at every feasible point below the cutoff", () => {
    const { separate } = IisPlugin.prototype;
    let checked = 0;
    for (let seed = 1; seed <= 12 * soak; seed++) {
      const problem = application(seed);
      const judge = linearJudge(compileProblem(problem));
      const all = Array.from({ length: 512 }, (_, mask) => problem.variables.names.map((_, i) => (mask >> i) & 1));
      const points = all.flatMap((x) => judge.check(x) ?? []);
      const spy = vi.spyOn(IisPlugin.prototype, "separate").mockImplementation(function (x, node) {
        const cuts = separate.call(this, x, node);
        for (const cut of cuts) {
          const below = points.filter(({ cost }) => cost < node.cutoff);
          expect(below.filter((point) => sparseDot(cut, this.written.extend(point.x)) < 1)).toEqual([]);
          checked++;
        }
        return cuts;
      });
      // Without its heuristic the search keeps a poor point for longer, so that more points are below the cutoff.
      const idle = vi.spyOn(IisPlugin.prototype, "findPoints").mockImplementation(() => {});
      iis(problem, { backend });
      spy.mockRestore();
      idle.mockRestore();
    }
    expect(checked).toBeGreaterThan(0);
  });

  it("truncates a cut to the scenarios with most rows, and then claims no bound", () => {
    const owners = [1, 9, 12, 15, 18, 22].map((row) => Math.ceil(row / 8));
    expect(mostFrequent(owners, 2)).toEqual([2, 3]);
    expect(mostFrequent(owners, Infinity).sort()).toEqual([1, 2, 3]);
    const problem = application(2);
    const result = iis(problem, { backend, cutLength: 1 });
    expect(result).toMatchObject({ status: "feasible", bound: null });
    expectFeasible(problem, result);
  });

  it("claims no more than a step of the user's proves", () => {
    forSmallProblems({ runs: 20, boxed: true }, (problem, truth) => {
      const result = iis(problem, { backend, epsilon: 3 });
      expectSound(problem, result, truth);
      if (truth.status === "optimal") expect(Math.abs(result.objective - result.bound)).toBeLessThanOrEqual(3);
    });
  });

  it("finds the divisor of costs that were cut to ten decimals, and none where there is none", () => {
    const divisorOf = (costs) =>
      costDivisor(compileProblem(oneRowExample({ costs, scenarios: [[1, 1, 1, 1]], risk: 0, ...binary })));
    expect(divisorOf([1.5384615385, 6.1538461538, 2.4615384615])).toBeCloseTo(4 / 13, 9);
    expect(divisorOf([1, 10, 0])).toBe(1);
    expect(divisorOf([1, Math.PI, Math.E])).toBe(0);
  });

  it("finds the step anew at each cost, so that a long one does not hide a short one", () => {
    const problem = oneRowExample({ costs: [1, 10], scenarios: [[0, 0, 0]], risk: 0, ...binary });
    runLinear("iis", problem, { backend }, (run) => {
      const keeper = new StepKeeper(run, { divisor: 1, byMip: true, proving: true }, Infinity);
      keeper.offer([0, 1]);
      expect(keeper.cutoff).toBeCloseTo(1, 1);
      expect(keeper.cutoff).toBeGreaterThan(1);
      keeper.offer([1, 0]);
      expect(keeper.cutoff).toBeGreaterThan(0);
    });
  });

  it("counts the rows that are repeated too often to fail", () => {
    const problem = buildProblem()
      .variables(["a", "b", "c"], binary)
      .minimize({ a: 2, b: 3, c: 4 })
      .row("often", { a: [1, 1, 1, 0, 2], b: [0, 0, 0, 1, 1] }, ">=", [1, 1, 1, 1, 0])
      .row("seldom", { c: 1 }, ">=", [0, 1, 0, 0, 0])
      .chance("joint", 0.2)
      .build();
    expect(iis(problem, { backend })).toMatchObject({ objective: 5, details: { deterministicRows: 1 } });
  });

  it("is sound wherever it is stopped", () => {
    const problem = application(3);
    const truth = bruteForce(problem, highs);
    for (let polls = 0; polls < 600; polls += 1 + polls) {
      let count = 0;
      expectSound(problem, iis(problem, { backend, shouldStop: () => count++ >= polls }), truth);
    }
  });

  it.each([{ epsilon: 0 }, { cutLength: 1.5 }, { step: "gcd" }, { driver: "lp" }])("refuses %j", (settings) => {
    expect(() => iis(application(1), { backend, ...settings })).toThrow(InputError);
  });
});
