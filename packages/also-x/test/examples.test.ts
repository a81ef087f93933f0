import { buildProblem, InputError, UnsupportedError } from "@chancery/core";
import { cvar } from "@chancery/cvar";
import { runLinear } from "@chancery/scenario-lp/internal";
import { backends, glpk, highs, oneRowExample } from "@chancery/test-kit";
import { describe, expect, test } from "vitest";
import { alternation, leastViolated } from "../src/alternation.js";
import { alsoX, alsoXPlus, alsoXSharp, relaxAndScale } from "../src/index.js";
import { differenceOfConvex } from "../src/linear/difference-of-convex.js";
import { LossLp } from "../src/linear/loss-lp.js";
import { rescaling, weightedHinge } from "../src/linear/reweighting.js";

/** Rows ξ·x ≥ 1. */
const covering = (costs, lines, risk, more = {}) =>
  oneRowExample({ costs, scenarios: lines.map((line) => [...line, 1]), risk, ...more });
// biome-ignore format: a table
const [SYMMETRIC, THREE_DEMANDS] = [[[2, 3], [2, 1], [1, 2]], [[1, 3], [1, 2], [1, 1]]];
const symmetric = covering([1, 1], SYMMETRIC, 1 / 3);

function expectBetween(value, low, high) {
  expect(value).toBeGreaterThanOrEqual(low - 1e-5);
  expect(value).toBeLessThanOrEqual(high + 1e-5);
}

describe.each(backends)("the examples of Jiang and Xie on $name", (backend) => {
  const bare = { backend, polish: false, tolerance: 1e-6, gap: 0 };
  const cvarOf = (problem) => cvar(problem, { backend }).objective;

  test.each([
    [false, 8 / 3],
    [true, 3],
  ])("7 and 1: three demands, integer %s", (integer, cautious) => {
    const problem = oneRowExample({ costs: [1], scenarios: THREE_DEMANDS, risk: 0.5, integer });
    expect(cvarOf(problem)).toBeCloseTo(cautious, 6);
    for (const method of [alsoX, alsoXSharp, alsoXPlus]) expect(method(problem, bare).objective).toBeCloseTo(2, 5);
  });

  test("2: on a binary variable the hinge loss finds nothing, and the sharp loss finds the optimum", () => {
    const scenarios = [[49, 50], ...Array(3).fill([-101, -99])];
    const problem = oneRowExample({ costs: [-1], scenarios, risk: 0.5, upper: 1, integer: true });
    const alone = { ...bare, bracketLow: -1, bracketHigh: 3 };
    expect(cvarOf(problem)).toBe(0);
    expect(alsoX(problem, alone).details.passes).toBe(0);
    expect(alsoXSharp(problem, alone)).toMatchObject({ objective: 0, details: { passes: 1 } });
    expect(alsoX(problem, bare)).toMatchObject({ objective: 0, status: "optimal" });
  });

  test("3 and 6: alternation breaks the symmetry", () => {
    expect(cvarOf(symmetric)).toBeCloseTo(2 / 3, 6);
    expectBetween(alsoX(symmetric, bare).objective, 1 / 2, 2 / 3);
    expect(alsoXPlus(symmetric, bare).objective).toBeCloseTo(1 / 2, 5);
    expect(alsoXPlus(symmetric, { ...bare, loss: "sharp" }).objective).toBeCloseTo(1 / 2, 5);
  });

  test.each([
    ["alternation", (run) => alternation(run, weightedHinge(new LossLp(run))), [0.3, 0.3]],
    ["scaling", (run) => rescaling(new LossLp(run)), [0.31, 0.29]],
    ["the difference of convex functions", differenceOfConvex, [0.31, 0.29]],
  ])("5 and 6: at a budget of 0.6, %s repairs a point that fails twice", (_, repairOf, from) => {
    const result = runLinear("repair", symmetric, { backend }, (run) => {
      expect(run.judge.check(from)).toBeUndefined();
      repairOf(run)(0.6, Float64Array.from(from));
    });
    expectBetween(result.objective, 0.5, 0.6);
  });

  test("4: with equalities success is not monotone, and a failure is no bound", () => {
    const problem = covering([1, 1], SYMMETRIC, 1 / 3, { relation: "=", lower: -Infinity });
    for (const exactBudget of [false, true]) {
      const missed = alsoX(problem, { ...bare, exactBudget, bracketLow: 0, bracketHigh: 1 });
      expect(missed).toMatchObject({ status: "feasible", objective: expect.closeTo(0.5, 5), bound: null });
      const { x0, x1 } = alsoX(problem, { ...bare, exactBudget, bracketLow: -1, bracketHigh: 1 }).values;
      expect([x0, x1]).toEqual([expect.closeTo(-1, 4), expect.closeTo(1, 4)]);
    }
  });

  test("an exact budget is spent in full", () => {
    const problem = covering([1, 1], SYMMETRIC, 1 / 3, { relation: "=", lower: -Infinity });
    const costAt = (exactBudget) => {
      let x = [];
      runLinear("budget", problem, { backend }, (run) => {
        const lp = new LossLp(run, { exactBudget });
        lp.useLoss("hinge");
        x = lp.solve(5).x;
      });
      return x[0] + x[1];
    };
    expect([costAt(false), costAt(true)]).toEqual([expect.closeTo(0.5, 6), expect.closeTo(5, 6)]);
  });

  test("8: set covering is solved exactly", () => {
    const problem = covering(
      [1, 2],
      [
        [1, 0],
        [0, 1],
        [1, 1],
      ],
      1 / 3,
      { upper: 1, integer: true },
    );
    expect(alsoX(problem, bare)).toMatchObject({ status: "optimal", objective: 1 });
  });

  test("10: ties can leave every member at CVaR", () => {
    const problem = covering(
      [3, 2],
      [
        [1, 0],
        [1, 1],
        [1, 1],
      ],
      1 / 3,
    );
    expect(cvarOf(problem)).toBeCloseTo(3, 6);
    for (const method of [alsoX, alsoXPlus]) expectBetween(method(problem, bare).objective, 2, 3);
  });

  test("11: a point is found where CVaR has none", () => {
    const problem = oneRowExample({
      costs: [1, 1],
      scenarios: [
        [1, 0, 1],
        [0, 1, 1],
        [-1, -1, -1],
      ],
      risk: 1 / 3,
    });
    expect(cvarOf(problem)).toBeNull();
    expect(alsoX(problem, { backend }).objective).toBeCloseTo(1, 6);
  });

  test("proposition 5: the ratio k + 1 holds on its worst case", () => {
    const problem = covering([1, 1, 1], [[1, 0, 0], [0, 1, 0], [0, 0, 1], ...Array(7).fill([1, 1, 1])], 0.2);
    expect(cvarOf(problem)).toBeCloseTo(3, 6);
    for (const bracket of ["cvar", "covering"]) expectBetween(alsoX(problem, { ...bare, bracket }).objective, 1, 3);
    expect(relaxAndScale(problem, { backend }).bound).toBeCloseTo(1, 6);
  });
});

test("alternation leaves out the worst scenarios, one of them in part, and never one that is too heavy", () => {
  const masses = { mass: Float64Array.of(0.5, 0.5, 2, 1), totalMass: 4, budget: 1.2, risk: 0.3 };
  expect([...leastViolated(masses, Float64Array.of(3, 1, 9, 2))]).toEqual([0, 1, 1, expect.closeTo(0.3, 9)]);
});

describe("brackets", () => {
  const backend = highs;

  test("are given and reported in the user's sense and units", () => {
    const builder = buildProblem().variables(["x"]).maximize({ x: 2 }, { constant: 100 });
    const problem = builder
      .row("room", { x: [1, 2, 4, 5] }, "<=", 20)
      .chance("c", 0.25)
      .build();
    const result = alsoX(problem, { backend, polish: false, bracketLow: 104, bracketHigh: 120, absoluteTolerance: 1 });
    expect(result.details).toMatchObject({ firstBracket: [104, 120], lastBracket: [110, 111], steps: 4 });
    expect(result).toMatchObject({ objective: 110, bound: null });
  });

  test("reach down when the quantile bound is infinite", () => {
    const scenarios = [
      [1, 0, -1],
      [1, 0, -2],
      [1, 0, -3],
      [0, 1, -1],
      [0, 1, -2],
      [0, 1, -3],
    ];
    const problem = oneRowExample({ costs: [1, 1], scenarios, risk: 0.34, lower: -Infinity });
    expect(alsoX(problem, { backend })).toMatchObject({ objective: expect.closeTo(-4, 6), bound: null });
  });

  test("a bisection that gains nothing says so", () => {
    const { notices } = alsoX(symmetric, { backend, bracketLow: 0.4, bracketHigh: 0.45, start: { x0: 1, x1: 1 } });
    expect(notices).toEqual([expect.stringMatching(/No budget passed/)]);
  });

  test("an approximation without a point is no proof of infeasibility", () => {
    const problem = oneRowExample({
      costs: [1],
      scenarios: [
        [1, 1],
        [1, 2],
        [1, 3],
      ],
      risk: 0.4,
      relation: "=",
    });
    const result = alsoX(problem, { backend, bracketLow: 0 });
    expect(result).toMatchObject({
      status: "no-solution",
      notices: [expect.stringMatching(/though there may be one/)],
    });
  });
});

describe("what cannot be done is said", () => {
  const backend = highs;

  test.each([
    [{ tolerance: 0 }, /tolerance must be between 0 and 1/],
    [{ tolerance: 0.1, absoluteTolerance: 1 }, /Give one of them/],
    [{ bracketLow: 2, bracketHigh: 1 }, /not below its high end/],
    [{ bracket: "wide" }, /one of cvar, covering/],
    [{ repair: "glue" }, /one of alternating, dc/],
    [{ repairTolerance: 1 }, /repair tolerance/],
    [{ mahalanobisRadius: 1 }, /normal laws/],
    [{ backend: undefined }, /needs a loaded backend/],
  ])("%j", (settings, message) => {
    const call = () => alsoXPlus(symmetric, { backend, ...settings });
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });

  test.each([
    [covering([1, -1], SYMMETRIC, 0.4, { upper: 1 }), /more of "x1" lowers the objective/],
    [covering([1, 1], SYMMETRIC, 0.4, { lower: -1 }), /"x0" may be negative/],
    [covering([1, 1], [...SYMMETRIC, [1, -1]], 0.4), /row "risky" of scenario 4/],
  ])("a problem that is not a covering: %#", (problem, message) => {
    expect(() => relaxAndScale(problem, { backend })).toThrow(message);
    expect(() => alsoX(problem, { backend, bracket: "covering" })).toThrow(UnsupportedError);
  });

  test("a quadratic objective takes neither an exact budget nor the repair dc", () => {
    const builder = buildProblem()
      .variables(["x"])
      .minimize({}, { products: [["x", "x", 1]] });
    const problem = builder.row("need", { x: 1 }, ">=", [1, 2, 3]).chance("c", 0.5).build();
    expect(alsoXPlus(problem, { backend }).objective).toBeCloseTo(4, 5);
    for (const settings of [{ exactBudget: true }, { repair: "dc" }]) {
      expect(() => alsoXPlus(problem, { backend, ...settings })).toThrow(UnsupportedError);
    }
  });

  test("ranging on a backend without it", () => {
    expect(alsoX(symmetric, { backend: glpk, ranging: true }).notices[0]).toMatch(/without ranging.*glpk/);
  });
});
