import { backends, demandExample, expectSound, forSmallProblems, highs } from "@chancery/test-kit";
import { expect, it } from "vitest";
import { swapSearch } from "../src/index.js";

it.each(backends)("is sound on $name", (backend) => {
  forSmallProblems({ runs: 60 }, (problem, truth) => {
    expectSound(problem, swapSearch(problem, { backend, patience: 4 }), truth);
  });
});

it("nearly always reaches the optimum of a small continuous problem", () => {
  let [started, reached] = [0, 0];
  forSmallProblems({ runs: 80, variables: "continuous", boxed: true }, (problem, truth) => {
    const result = swapSearch(problem, { backend: highs, patience: 30 });
    if (result.objective === null) return;
    started++;
    if (Math.abs(result.objective - truth.objective) < 1e-6) reached++;
  });
  expect(reached).toBeGreaterThan(0.9 * started);
});

it("leaves the point at which greedy removal ends, which takes two swaps at once", () => {
  const problem = demandExample(
    [
      [2, -1],
      [2, 0],
      [0, 1],
      [0, 2],
    ],
    0.5,
    { costs: [5, 1] },
  );
  expect(swapSearch(problem, { backend: highs, start: { x0: 2, x1: 0 } }).objective).toBe(2);
});
