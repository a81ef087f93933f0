import { buildProblem } from "@chancery/core";
import { compileProblem } from "@chancery/core/internal";
import { backends, Dice, demandExample, expectSound, forSmallProblems, highs, oneRowExample } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { packKnapsack } from "../src/adm/knapsack.js";
import { project } from "../src/adm/projection.js";
import { adm } from "../src/index.js";

it("the projection drops the scenario that gains most, not the one that is violated most", () => {
  const [block] = compileProblem(demandExample(Array(4).fill([0, 0]), 0.25)).blocks;
  const w = Float64Array.of(3, -1, 2, 2, -1, 1, -2, 0);
  const dropped = project(block, w, (scenario, _, value) => Math.min(value, scenario === 0 ? 1 : 4));
  expect([...dropped]).toEqual([0, 1, 0, 0]);
  expect([...w]).toEqual([0, -1, 2, 2, -1, 0, -2, 0]);
});

it("the knapsack agrees with enumeration", () => {
  const dice = new Dice(1);
  for (let trial = 0; trial < 300; trial++) {
    const draw = () => Float64Array.from({ length: 9 }, () => (trial % 2 ? dice.between(0, 5) : 5 * dice.uniform()));
    const [gains, mass, budget] = [draw(), draw(), dice.between(1, 14)];
    const total = (values, has) => values.reduce((sum, value, item) => (has(item) ? sum + value : sum), 0);
    let best = 0;
    for (let mask = 0; mask < 512; mask++) {
      const has = (item) => (mask >> item) & 1;
      if (total(mass, has) <= budget) best = Math.max(best, total(gains, has));
    }
    const marks = packKnapsack(gains, mass, budget);
    expect(total(mass, (item) => marks[item])).toBeLessThanOrEqual(budget);
    expect(total(gains, (item) => marks[item])).toBeCloseTo(best, 9);
  }
});

describe("on the 70th percentile of 1 to 10", () => {
  const problem = buildProblem()
    .variables("x", { upper: 20 })
    .minimize({ x: 1 })
    .row("need", { x: 1 }, ">=", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10])
    .chance("service", 0.3)
    .build();
  const printed = (x, options) => adm(problem, { backend: highs, safeguards: false, start: { x }, ...options });

  it("the printed method cycles at a penalty of 1", () => {
    const iterates = [1, 2, 3].map((rounds) => printed(0, { rounds }).details.lastObjective);
    expect(iterates).toEqual([2.7, 3.865, 4.5861].map((value) => expect.closeTo(value, 4)));
    expect(printed(0, { rounds: 2000 }).limit).toBe("iterations");
  });

  it("stops just short of feasible at a penalty of 2, which the final solve mends", () => {
    expect(printed(0, { penalty: 2 })).toMatchObject({
      objective: 7,
      details: { rounds: 87, lastObjective: expect.closeTo(6.99983, 5) },
    });
  });

  it("stops far from the optimum from above, unless safeguarded", () => {
    expect(printed(20).details).toEqual({ rounds: 56, lastObjective: expect.closeTo(14.4, 5) });
    expect(adm(problem, { backend: highs, start: { x: 20 } }).details.lastObjective).toBeCloseTo(7, 2);
  });
});

it.each(backends)("is sound on $name", (backend) => {
  for (const quadratic of [false, true]) {
    forSmallProblems({ runs: 30, variables: "continuous", quadratic }, (problem, truth) => {
      expectSound(problem, adm(problem, { backend, rounds: 40 }), truth);
    });
  }
});

it("names an integer variable", () => {
  const problem = oneRowExample({
    costs: [1],
    scenarios: [
      [1, 1],
      [2, 1],
    ],
    risk: 0.5,
    integer: true,
  });
  expect(() => adm(problem, { backend: highs })).toThrow(/"x0" is integer/);
});
