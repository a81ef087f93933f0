import { buildProblem, UnsupportedError } from "@chancery/core";
import { cvar } from "@chancery/cvar";
import { backends, forSmallProblems, highs, objectiveAt, violationsAt } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { BIG_M, CVAR, solvePlain } from "../src/linear/baselines.js";
import { recheckLinear } from "../src/linear/recheck.js";

const stock = (options = { upper: 9 }) =>
  buildProblem()
    .variables("x", options)
    .minimize({ x: 2 }, { constant: 1 })
    .row("limit", { x: 1 }, "<=", 5)
    .row("demand", { x: 1 }, ">=", [1, 2, 3])
    .weights([14, 5, 1])
    .chance("service", 0.05)
    .build();

describe("the baselines", () => {
  it.each(backends)("take weights and lower sides on $name", (backend) => {
    const exact = solvePlain(BIG_M, stock(), backend, 10);
    expect([exact.status, exact.objective]).toEqual(["optimal", expect.closeTo(5, 6)]);
    const cautious = solvePlain(CVAR, stock(), backend, 10);
    expect([cautious.status, cautious.objective, cautious.bound]).toEqual(["feasible", expect.closeTo(7, 6), null]);
  });

  it("never guess an M", () => {
    expect(() => solvePlain(BIG_M, stock({ lower: -Infinity }), highs, 10)).toThrow(UnsupportedError);
  });

  it("agree with brute force and with cvar, and pass the recheck", () => {
    let solved = 0;
    forSmallProblems({ runs: 30 }, (problem, truth) => {
      const cautious = solvePlain(CVAR, problem, highs, 10);
      const ours = cvar(problem, { backend: highs, gap: 0 }).objective;
      if (cautious.objective !== null) expect(cautious.objective).toBeCloseTo(ours, 2);
      expect(recheckLinear(problem, cautious)).toEqual([]);
      if (![...problem.variables.lower, ...problem.variables.upper].every(Number.isFinite)) return;
      const exact = solvePlain(BIG_M, problem, highs, 10);
      expect(exact.status).toBe(truth.status);
      expect(recheckLinear(problem, exact)).toEqual([]);
      if (exact.objective === null) return;
      expect(exact.objective).toBeCloseTo(truth.objective, 2);
      solved++;
    });
    expect(solved).toBeGreaterThan(5);
  });
});

describe("the recheck", () => {
  const faults = (x, changes = {}, problem = stock()) =>
    recheckLinear(problem, { status: "feasible", objective: 2 * x + 1, values: { x }, ...changes }).join();

  it("passes a point at the edge of the risk", () => {
    expect(faults(2 - 1e-6, { chance: [{ violation: 0.05 }] })).toBe("");
  });

  it("finds each kind of fault", () => {
    expect(faults(2 - 1e-5)).toMatch(/service fails with 0.3/);
    expect(faults(6)).toMatch(/row limit/);
    expect(faults(10)).toMatch(/x cannot be 10/);
    expect(faults(2, { values: {} })).toMatch(/x cannot be NaN/);
    expect(faults(2.5, {}, stock({ integer: true }))).toMatch(/x cannot be 2.5/);
    expect(faults(2, { objective: 4.99 })).toMatch(/objective is 5/);
    expect(faults(2, { chance: [{ violation: 0 }] })).toMatch(/not with 0/);
    expect(faults(2, { values: null })).toMatch(/no point/);
  });

  it("counts violations as the test kit does", () => {
    forSmallProblems({ runs: 15 }, (problem) => {
      const { names, lower, upper } = problem.variables;
      const x = names.map((_, column) => Math.min(Math.max(1, lower[column]), upper[column]));
      const chance = violationsAt(problem, x).map((violation) => ({ violation }));
      const values = Object.fromEntries(names.map((name, column) => [name, x[column]]));
      expect(recheckLinear(problem, { values, chance, objective: objectiveAt(problem, x) }).join()).not.toMatch(
        /, not /,
      );
    });
  });
});
