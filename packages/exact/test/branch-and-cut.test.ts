import { runLinear } from "@chancery/scenario-lp/internal";
import { backends, expectExact, forSmallProblems } from "@chancery/test-kit";
import { describe, it } from "vitest";
import { branchAndCut } from "../src/index.js";
import { proveOptimal } from "../src/internal.js";

describe.each(backends)("branch-and-cut on $name", (backend) => {
  it("agrees with brute force under both drivers, with or without bounds", () => {
    forSmallProblems({ runs: 40 }, (problem, truth) => {
      for (const driver of ["tree", "mip"] as const)
        expectExact(problem, branchAndCut(problem, { backend, driver }), truth);
    });
  });

  it("agrees with brute force when it branches in space", () => {
    forSmallProblems({ runs: 30, boxed: true }, (problem, truth) => {
      expectExact(problem, branchAndCut(problem, { backend, branching: "space" }), truth);
    });
  });
});
