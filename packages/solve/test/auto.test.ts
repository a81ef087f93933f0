import { buildProblem } from "@chancery/core";
import {
  backends,
  bruteForce,
  Dice,
  demandExample,
  expectExact,
  forSmallProblems,
  highs,
  oneRowExample,
} from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { auto } from "../src/auto/auto.js";

describe.each(backends)("auto on $name", (backend) => {
  it.each([{}, { rhsOnly: true }, { variables: "binary" }, { variables: "continuous" }])(
    "settles random problems with %o",
    (traits) => {
      forSmallProblems({ runs: 30, ...traits }, (problem, truth) => {
        expectExact(problem, auto(problem, { backend }), truth);
      });
    },
  );

  it("is not misled by an outlier", () => {
    const problem = demandExample(
      [
        [1e9, 0],
        [0, 900],
        [0, 800],
        [1, 1],
      ],
      0.25,
    );
    expect(auto(problem, { backend })).toMatchObject({ status: "optimal", objective: 901 });
  });
});

it("settles quadratic objectives", () => {
  forSmallProblems({ runs: 25, quadratic: true }, (problem, truth) => {
    expectExact(problem, auto(problem, { backend: highs }), truth);
  });
});

it("settles set covering that is written as a plain model", () => {
  const dice = new Dice(5);
  const sets = ["a", "b", "c", "d", "e"];
  for (let trial = 0; trial < 20; trial++) {
    const builder = buildProblem()
      .variables(sets, { upper: 1, integer: true })
      .minimize(Object.fromEntries(sets.map((set) => [set, dice.between(1, 9)])), { constant: trial % 3 })
      .chance("served", 0.3);
    for (let item = 0; item < 5; item++) {
      const members = Object.fromEntries(sets.filter(() => dice.chance(0.4)).map((set) => [set, 1]));
      builder.row(
        `item${item}`,
        members,
        ">=",
        Array.from({ length: 7 }, () => Number(dice.chance(0.3))),
      );
    }
    const problem = builder.build();
    expectExact(problem, auto(problem, { backend: highs }), bruteForce(problem, highs));
  }
});

it("has a point and a bound before the exact search starts, also where CVaR is infeasible", () => {
  const problem = oneRowExample({
    costs: [1, 1],
    scenarios: [
      [1, 0, 1],
      [0, 1, 1],
      [-1, -1, -1],
    ],
    risk: 1 / 3,
  });
  let found = false;
  const onIncumbent = () => {
    found = true;
  };
  const result = auto(problem, { backend: highs, onIncumbent, shouldStop: () => found });
  expect(result).toMatchObject({ status: "feasible", limit: "interrupt", bound: 0 });
});
