import { demandExample, expectSound, forSmallProblems, highs } from "@chancery/test-kit";
import { expect, it } from "vitest";
import { findMethod } from "../src/methods/list.js";

const dual = await findMethod("dual").load();

it("the extended bound is 2 on Reich's worst case, where the quantiles give 0", () => {
  const demands = [
    [2, -1],
    [2, 0],
    [0, 1],
    [0, 2],
  ];
  const problem = demandExample(demands, 0.5, { costs: [5, 1] });
  const bounds = ["quantile", "extended"].map((bound) => dual(problem, { backend: highs, ties: false, bound }).bound);
  expect(bounds).toEqual([0, expect.closeTo(2, 7)]);
});

it("the extended bound is valid", () => {
  forSmallProblems({ runs: 40, rhsOnly: true }, (problem, truth) => {
    expectSound(problem, dual(problem, { backend: highs, bound: "extended" }), truth);
  });
});
