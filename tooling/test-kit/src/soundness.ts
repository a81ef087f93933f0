import { isSolved, type LinearProblem, type Result } from "@chancery/core";
import { expect } from "vitest";
import type { Truth } from "./brute-force.js";
import { allConstraints, objectiveAt, violationsAt } from "./plain-rows.js";

/** Fails unless the result's point, if it has one, is feasible and reported as it is. */
export function expectFeasible(problem: LinearProblem, result: Result): void {
  if (!isSolved(result)) return;
  const { names, lower, upper, integer } = problem.variables;
  const x = names.map((name) => result.values[name]);
  x.forEach((value, column) => {
    expect(value).toBeGreaterThanOrEqual(lower[column]);
    expect(value).toBeLessThanOrEqual(upper[column]);
    if (integer[column]) expect(Number.isInteger(value)).toBe(true);
  });
  const violations = violationsAt(problem, x);
  allConstraints(problem).forEach(({ risk }, i) => {
    expect(violations[i]).toBeLessThanOrEqual(risk + 1e-9);
  });
  result.chance.forEach(({ violation }, i) => {
    expect(violation).toBeCloseTo(violations[i], 9);
  });
  expect(Math.abs(result.objective - objectiveAt(problem, x))).toBeLessThanOrEqual(
    1e-9 * (1 + Math.abs(result.objective)),
  );
}

/** Fails on any false claim: an infeasible point, a bound that cuts off the optimum, or a status that is not true. */
export function expectSound(problem: LinearProblem, result: Result, truth: Truth): void {
  expectFeasible(problem, result);
  if (["optimal", "infeasible", "unbounded"].includes(result.status)) expect(result.status).toBe(truth.status);
  if (truth.status === "infeasible") expect(result.objective).toBeNull();
  if (truth.status === "unbounded") expect(result.bound).toBeNull();
  if (truth.status !== "optimal") return;
  const worseBy = (value: number): number => (problem.sense === "min" ? 1 : -1) * (value - truth.objective);
  const size = 1 + Math.abs(truth.objective);
  if (result.objective !== null) expect(worseBy(result.objective)).toBeGreaterThanOrEqual(-1e-4 * size);
  if (result.bound !== null) expect(worseBy(result.bound)).toBeLessThanOrEqual(1e-5 * size);
  if (result.status === "optimal") expect(worseBy(result.objective)).toBeLessThanOrEqual(1.1e-4 * size);
}

/** For exact methods: the result is sound and settles the problem. */
export function expectExact(problem: LinearProblem, result: Result, truth: Truth): void {
  expectSound(problem, result, truth);
  expect(result.status).toBe(truth.status);
}
