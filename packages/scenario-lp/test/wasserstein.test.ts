import { buildProblem } from "@chancery/core";
import { highs } from "@chancery/test-kit";
import { expect, it } from "vitest";
import { scenarioApproach } from "../src/index.js";

/** Maximise x − y with ξ₁x + ξ₂y ≤ ξ₃ at ξ = (1, −1, 10). By symmetry x = −y = t, with 2t + θ‖(t, t, 1)‖_* = 10. */
const problem = buildProblem()
  .variables("x", { upper: 20 })
  .variables("y", { lower: -20, upper: 20 })
  .maximize({ x: 1, y: -1 })
  .row("load", { x: [1], y: [-1] }, "<=", [10])
  .chance("safe", 0)
  .build();

it.each([
  [1, 2 * (10 / 3)],
  ["inf", 2 * (9 / 4)],
  [2, 2 * (10 - Math.sqrt(202) / 2)],
])("the %s-norm adds its dual norm to the row", (norm, optimum) => {
  const result = scenarioApproach(problem, { backend: highs, wasserstein: { radius: 1, norm } });
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(optimum, 5);
  expect(Object.keys(result.values)).toEqual(["x", "y"]);
});

it("moves both sides of a row with a random right-hand side inwards", () => {
  const equal = buildProblem().variables("x").row("level", { x: 1 }, "=", [3]).build();
  expect(scenarioApproach(equal, { backend: highs, wasserstein: { radius: 0.1 } }).status).toBe("infeasible");
  const cover = buildProblem().variables("x").minimize({ x: 1 }).row("need", { x: 1 }, ">=", [3]).build();
  expect(scenarioApproach(cover, { backend: highs, wasserstein: { radius: 0.5 } }).objective).toBe(3.5);
});

it("judges a start point by the robust rows", () => {
  const options = { backend: highs, wasserstein: { radius: 1 }, shouldStop: () => true };
  expect(scenarioApproach(problem, { ...options, start: { x: 5, y: -5 } }).status).toBe("no-solution");
  expect(scenarioApproach(problem, { ...options, start: { x: 1, y: -1 } }).objective).toBe(2);
});

it("refuses a negative radius", () => {
  expect(() => scenarioApproach(problem, { backend: highs, wasserstein: { radius: -1 } })).toThrow(/radius/);
});
