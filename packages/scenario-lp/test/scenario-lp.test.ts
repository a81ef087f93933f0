import { buildProblem } from "@chancery/core";
import {
  backends,
  bruteForce,
  demandExample,
  expectExact,
  expectSound,
  forSmallProblems,
  highs,
} from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { scenarioApproach } from "../src/index.js";
import { descend, polish, quantileBound, runLinear, ScenarioLp, singleScenarioCosts } from "../src/internal.js";

const withoutRisk = (problem) => ({
  ...problem,
  chance: problem.chance.map((constraint) => ({ ...constraint, risk: 0 })),
});

describe.each(backends)("on $name", (backend) => {
  it("the scenario approach is sound, and exact at a risk of 0", () => {
    forSmallProblems({ runs: 60 }, (problem, truth) => {
      const result = scenarioApproach(problem, { backend });
      expectSound(problem, result, truth);
      const cautious = withoutRisk(problem);
      const cautiousTruth = bruteForce(cautious, highs);
      expectExact(cautious, scenarioApproach(cautious, { backend }), cautiousTruth);
      if (cautiousTruth.status === "optimal") expect(result.objective).toBeCloseTo(cautiousTruth.objective, 5);
    });
  });

  it("descent, polish and the quantile bound are sound", () => {
    forSmallProblems({ runs: 80 }, (problem, truth) => {
      const result = runLinear("test", problem, { backend }, (run) => {
        descend(new ScenarioLp(run), new Float64Array(run.program.variableCount).fill(1));
        polish(run);
        quantileBound(run, { quantileRows: problem.rows.names.length % 2 === 0, integer: problem.sense === "min" });
      });
      expectSound(problem, result, truth);
    });
  });

  it("needs no box: rows that are not yet generated stop the ray", () => {
    const problem = buildProblem()
      .variables("x", { lower: -Infinity })
      .maximize({ x: 1 })
      .row("cap", { x: [1e-4, 2e-4] }, "<=", 1e6)
      .build();
    expect(scenarioApproach(problem, { backend })).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(5e9, 0),
    });
  });
});

it("skipping scenarios does not weaken the quantile bound", () => {
  forSmallProblems({ runs: 60, severalConstraints: false, weights: false, boxed: true }, (problem) => {
    let expected = Number.NaN;
    let bound = Number.NaN;
    runLinear("test", problem, { backend: highs }, (run) => {
      const [block] = run.program.blocks;
      expected = singleScenarioCosts(run, block).sort().reverse()[block.budget];
      bound = quantileBound(run);
    });
    expect(bound).toBeCloseTo(expected, 6);
  });
});

it("a dropped scenario can be restored", () => {
  const costs = [];
  runLinear(
    "test",
    demandExample(
      [
        [5, 1],
        [1, 7],
        [2, 2],
      ],
      0.4,
    ),
    { backend: highs },
    (run) => {
      const lp = new ScenarioLp(run);
      for (const edit of [
        () => {},
        () => lp.blocks[0].drop(1),
        () => lp.blocks[0].drop(0),
        () => lp.blocks[0].restore(1),
      ]) {
        edit();
        costs.push([lp.solveAndOffer().objective, run.bestCost]);
      }
    },
  );
  expect(costs).toEqual([
    [12, 12],
    [7, 7],
    [4, 7],
    [9, 7],
  ]);
});

it("claims no bound on an unbounded problem, whenever it is stopped", () => {
  const problem = buildProblem()
    .variables(["x", "y"])
    .minimize({ x: 1, y: -1 })
    .row("need", { x: [1, 2] }, ">=", 3)
    .build();
  const statuses = new Set();
  for (let patience = 0; patience < 10; patience++) {
    let polls = 0;
    const result = scenarioApproach(problem, { backend: highs, shouldStop: () => polls++ >= patience });
    expect(result.bound).toBeNull();
    statuses.add(result.status);
  }
  expect([...statuses]).toEqual(["no-solution", "unbounded"]);
});
