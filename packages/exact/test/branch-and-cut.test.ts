import { buildProblem, InputError, type LinearProblem, type Result } from "@chancery/core";
import { type LinearMethodOptions, runLinear } from "@chancery/scenario-lp/internal";
import {
  backends,
  demandExample,
  expectExact,
  expectFeasible,
  forSmallProblems,
  highs,
  oneRowExample,
} from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { bigM, branchAndCut } from "../src/index.js";
import { closeBox, findFirstPoint, proveOptimal, reduce, tryQuickProof } from "../src/internal.js";
import { race } from "../src/race.js";
import { ScenarioSearch } from "../src/scenario-cuts/search.js";
import { SpaceSearch } from "../src/spatial/search.js";
import { mediumProblem } from "./samples.js";

type Solver = (problem: LinearProblem, options: LinearMethodOptions) => Result;

const prove: Solver = (problem, options) => runLinear("prove", problem, options, proveOptimal);
const inSpace: Solver = (problem, options) => branchAndCut(problem, { ...options, branching: "space" });
const byTree: Solver = (problem, options) => branchAndCut(problem, { ...options, driver: "tree" });
const byMips: Solver = (problem, options) => branchAndCut(problem, { ...options, driver: "mip" });

describe.each(backends)("on $name", (backend) => {
  it("both drivers and proveOptimal agree with brute force, with or without bounds", () => {
    forSmallProblems({ runs: 30 }, (problem, truth) => {
      for (const solve of [byTree, byMips, prove]) expectExact(problem, solve(problem, { backend }), truth);
    });
  });

  it("branching in space agrees with brute force", () => {
    forSmallProblems({ runs: 20, boxed: true }, (problem, truth) => {
      expectExact(problem, inSpace(problem, { backend }), truth);
    });
  });

  it("every search agrees with brute force on quadratic costs", () => {
    forSmallProblems({ runs: 8, boxed: true, quadratic: true, maxScenarios: 6 }, (problem, truth) => {
      for (const solve of [bigM, byTree, byMips, inSpace]) expectExact(problem, solve(problem, { backend }), truth);
    });
  });

  it.each([
    {
      demands: [
        [2, -1],
        [2, 0],
        [0, 1],
        [0, 2],
      ],
      costs: [5, 1],
      risk: 0.5,
      optimum: 2,
    },
    { demands: [[2], [2], [0], [0]], costs: [1], risk: 0.5, optimum: 0 },
    {
      demands: [
        [10, 0],
        [9, 0],
        [0, 5],
        [0, 2],
      ],
      costs: [1, 1],
      risk: 0.25,
      optimum: 12,
    },
    {
      demands: [
        [1e9, 0],
        [0, 900],
        [0, 800],
        [1, 1],
      ],
      costs: [1, 1],
      risk: 0.25,
      optimum: 901,
    },
  ])("random demands with the optimum $optimum", ({ demands, costs, risk, optimum }) => {
    for (const solve of [bigM, byTree, byMips, prove]) {
      const result = solve(demandExample(demands, risk, { costs }), { backend });
      expect(result.status).toBe("optimal");
      expect(result.objective).toBeCloseTo(optimum, 6);
    }
  });

  describe("where no M exists", () => {
    // One of x0 − x1 ≥ 1 and x1 − x0 ≥ 1 must hold, and either can be missed by any amount.
    const scenarios = [
      [1, -1, 1],
      [-1, 1, 1],
    ];

    it.each([
      { costs: [1, 0], status: "optimal", objective: 0 },
      { costs: [1, -2], status: "unbounded", objective: null },
    ])("it is $status", ({ costs, status, objective }) => {
      for (const solve of [byTree, byMips, prove]) {
        expect(solve(oneRowExample({ costs, scenarios, risk: 0.5 }), { backend })).toMatchObject({ status, objective });
      }
    });

    it("it is infeasible though the relaxation is unbounded", () => {
      const problem = buildProblem()
        .variables(["x", "y"], { lower: -Infinity })
        .minimize({ x: 1 })
        .row("line", { x: [1, 1, 1], y: [1, 1, 1] }, "=", [0, 1, 2])
        .chance("joint", 0.4)
        .build();
      for (const solve of [byTree, byMips, prove]) expect(solve(problem, { backend }).status).toBe("infeasible");
    });
  });

  it("a risk that is missed by less than a solver's tolerance is still missed", () => {
    const demands = [
      [0, 0],
      [1, 0],
      [0, 2],
    ];
    const problem = demandExample(demands, 0.5 - 1e-8, { weights: [2, 1, 1] });
    for (const solve of [bigM, byTree, byMips]) {
      expect(solve(problem, { backend })).toMatchObject({ status: "optimal", objective: 1 });
    }
  });
});

describe("beyond brute force", () => {
  const backend = highs;

  it("the searches agree with each other", () => {
    for (let seed = 1; seed <= 5 * Number(process.env.SOAK ?? 1); seed++) {
      const problem = mediumProblem(seed);
      const { objective } = bigM(problem, { backend, gap: 0, tightening: "song" });
      const truth = { status: "optimal", objective: objective ?? NaN, x: new Float64Array(0) } as const;
      for (const solve of [byTree, inSpace]) expectExact(problem, solve(problem, { backend }), truth);
    }
  });

  it("the bound is valid wherever a search is stopped", () => {
    const problem = mediumProblem(2, 60);
    const optimum = inSpace(problem, { backend, gap: 0 }).objective ?? NaN;
    const sign = problem.sense === "min" ? 1 : -1;
    for (const solve of [bigM, byTree, inSpace]) {
      for (const polls of [1, 8, 25, 45, 70, 110]) {
        let left = polls;
        const result = solve(problem, { backend, shouldStop: () => --left < 0 });
        expectFeasible(problem, result);
        if (result.status !== "optimal") expect(result.limit).toBe("interrupt");
        if (result.bound !== null) expect(sign * (result.bound - optimum)).toBeLessThan(1e-6);
      }
    }
  });

  it("a search that runs in slices ends where one run does", () => {
    const problem = mediumProblem(2, 60);
    const optimum = inSpace(problem, { backend, gap: 0 }).objective ?? NaN;
    for (const kind of ["space", "scenarios", "race"]) {
      let slices = 0;
      const result = runLinear("slices", problem, { backend, gap: 0 }, (run) => {
        findFirstPoint(run);
        const reduction = reduce(run, "box", run.cutoff);
        closeBox(run, reduction);
        const [space, scenarios] = [new SpaceSearch(run, reduction), new ScenarioSearch(run)];
        if (kind === "race") race(run, scenarios, space);
        else while ((kind === "space" ? space : scenarios).advance(1e5)) slices++;
      });
      expect(result.status).toBe("optimal");
      expect(result.objective).toBeCloseTo(optimum, 6);
      if (kind !== "race") expect(slices).toBeGreaterThan(0);
    }
  });

  it("hundreds of scenarios on few variables take few nodes", () => {
    const result = prove(mediumProblem(2, 600), { backend });
    expect(result.status).toBe("optimal");
    expect(result.details?.nodes).toBeLessThan(300);
  });

  it("a quick proof settles a small continuous problem from no point at all", () => {
    const mixed = mediumProblem(2, 60);
    expect(mixed.variables.integer).toContain(1);
    expect(runLinear("quick", mixed, { backend }, tryQuickProof).status).toBe("no-solution");
    const problem = { ...mixed, variables: { ...mixed.variables, integer: mixed.variables.integer.map(() => 0) } };
    const result = runLinear("quick", problem, { backend, gap: 0 }, tryQuickProof);
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(byTree(problem, { backend, gap: 0 }).objective ?? NaN, 6);
  });

  it("bad settings are refused", () => {
    const problem = oneRowExample({
      costs: [1, 0],
      scenarios: [
        [1, -1, 1],
        [-1, 1, 1],
      ],
      risk: 0.5,
    });
    expect(() => branchAndCut(problem, { backend, branching: "rows" as never })).toThrow(InputError);
    expect(() => branchAndCut(problem, { backend, branching: "space", driver: "mip" })).toThrow(/driver tree/);
  });
});
