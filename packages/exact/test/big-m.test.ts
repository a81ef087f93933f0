import { UnsupportedError } from "@chancery/core";
import { scenarioApproach } from "@chancery/scenario-lp";
import { backends, demandExample, expectExact, forSmallProblems, highs, oneRowExample } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { bigM, bigMFormulation } from "../src/index.js";

const outlier = demandExample(
  [
    [1e9, 0],
    [0, 900],
    [0, 800],
    [1, 1],
  ],
  0.25,
);

describe.each(backends)("big-m on $name", (backend) => {
  it.each(["auto", "box", "belotti", "song"] as const)("agrees with brute force under the rule %s", (tightening) => {
    forSmallProblems({ runs: 20, boxed: true }, (problem, truth) => {
      expectExact(problem, bigM(problem, { backend, tightening }), truth);
    });
  });

  it.each(["tight", "extended"] as const)("agrees with brute force on right-hand sides in the %s form", (form) => {
    forSmallProblems({ runs: 20, rhsOnly: true }, (problem, truth) => {
      expectExact(problem, bigM(problem, { backend, form }), truth);
    });
  });

  it("settles problems without bounds, or names what is missing", () => {
    forSmallProblems({ runs: 40 }, (problem, truth) => {
      try {
        expectExact(problem, bigM(problem, { backend }), truth);
      } catch (error) {
        if (!(error instanceof UnsupportedError)) throw error;
        expect(error.message).toMatch(/row "risky\d".*variable "x\d"/);
      }
    });
  });

  it.each(["tight", "extended"] as const)("does not let an outlier leak in the %s form", (form) => {
    expect(bigM(outlier, { backend, form })).toMatchObject({ status: "optimal", objective: 901 });
  });
});

describe("bigMFormulation", () => {
  it("has the problem's optimum", () => {
    forSmallProblems({ runs: 40, boxed: true }, (problem, truth) => {
      const result = scenarioApproach(bigMFormulation(problem, { backend: highs }), { backend: highs, gap: 0 });
      expect(result.status).toBe(truth.status);
      if (truth.status === "optimal") expect(result.objective).toBeCloseTo(truth.objective, 4);
    });
  });

  it("names the row and the variable when there is no M", () => {
    const scenarios = [
      [1, -1, 1],
      [-1, 1, 1],
    ];
    const problem = oneRowExample({ costs: [0, 0], scenarios, risk: 0.5 });
    expect(() => bigMFormulation(problem, { backend: highs })).toThrow(/row "risky".*variable "x1" has no upper bound/);
  });
});
