import { UnsupportedError } from "@chancery/core";
import { scenarioApproach } from "@chancery/scenario-lp";
import { backends, demandExample, expectExact, forSmallProblems, highs, oneRowExample } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { bigM, bigMFormulation } from "../src/index.js";
import { BigMModel, openReduced, reduce, relaxationBound, TIGHTENINGS } from "../src/internal.js";
import { openRun } from "./samples.js";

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
  it("agrees with brute force under every rule", () => {
    forSmallProblems({ runs: 16, boxed: true }, (problem, truth) => {
      for (const tightening of TIGHTENINGS) expectExact(problem, bigM(problem, { backend, tightening }), truth);
    });
  });

  it("agrees with brute force on right-hand sides in both forms", () => {
    forSmallProblems({ runs: 16, rhsOnly: true }, (problem, truth) => {
      for (const form of ["tight", "extended"] as const) expectExact(problem, bigM(problem, { backend, form }), truth);
    });
  });

  it("settles problems without bounds, or names what is missing", () => {
    forSmallProblems({ runs: 20 }, (problem, truth) => {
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
    forSmallProblems({ runs: 20, boxed: true }, (problem, truth) => {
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

describe("the model", () => {
  it("has Reich's extended LP bound, which the tight form does not beat", () => {
    const run = openRun(
      demandExample(
        [
          [2, -1],
          [2, 0],
          [0, 1],
          [0, 2],
        ],
        0.5,
        { costs: [5, 1] },
      ),
    );
    run.complete(() => {
      expect(relaxationBound(run, reduce(run), "extended")).toBeCloseTo(2, 9);
      expect(relaxationBound(run, reduce(run), "tight")).toBeLessThanOrEqual(2 + 1e-9);
    });
  });

  it("keeps a row whose Song M is not positive", () => {
    // Of two equal rows x ≤ 1 one may fail, so each gives the other an M of 0.
    const scenarios = [
      [1, 1],
      [2, 2],
      [1, 5],
    ];
    const run = openRun(oneRowExample({ costs: [-1], scenarios, risk: 0.34, relation: "<=", upper: 9 }));
    run.complete(() => {
      const reduction = reduce(run, "song");
      expect(reduction.blocks[0].limit(0, 0)).toBe(0);
      expect(relaxationBound(run, reduction)).toBeCloseTo(-1, 9);
    });
  });

  it("gives a group of scenarios one indicator", () => {
    const run = openRun(demandExample([[9], [1], [8], [2]], 0.5));
    run.complete(() => {
      const reduction = reduce(run);
      const { master, sink } = openReduced(run, reduction);
      new BigMModel(reduction, sink, { groups: [{ groupOf: Int32Array.of(0, 0, 1, 1), mass: [2, 2] }] });
      expect(master.model.solve()).toMatchObject({ status: "optimal", objective: 8 });
    });
  });
});
