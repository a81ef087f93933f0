import { buildProblem, UnsupportedError } from "@chancery/core";
import { backends, demandExample, expectSound, forSmallProblems, highs, oneRowExample } from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { dual, greedy } from "../src/index.js";

describe.each([dual, greedy])("%o", (method) => {
  it.each(backends)("is sound on $name", (backend) => {
    forSmallProblems({ runs: 80, rhsOnly: true }, (problem, truth) => {
      expectSound(problem, method(problem, { backend }), truth);
    });
  });

  it("as printed, ends at 10 on Reich's worst case, and with ties at the optimum", () => {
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
    expect(method(problem, { backend: highs, ties: false }).objective).toBe(10);
    expect(method(problem, { backend: highs }).objective).toBe(2);
  });

  it("as printed, stalls on a tie", () => {
    const problem = demandExample([[2], [2], [0], [0]], 0.5);
    expect(method(problem, { backend: highs, ties: false }).objective).toBe(2);
    expect(method(problem, { backend: highs })).toMatchObject({ objective: 0, status: "optimal" });
  });

  const limited = (capacity) =>
    buildProblem()
      .variables(["x", "y"])
      .minimize({ x: 1, y: 1 })
      .row("capacity", { x: 1, y: 1 }, "<=", capacity)
      .row("first", { x: 1 }, ">=", [9, 5, 4, 1, 1])
      .row("second", { y: 1 }, ">=", [1, 1, 2, 3, 8])
      .chance("both", 0.4)
      .build();

  it("repairs an infeasible start, and claims infeasibility only when each row alone spends the risk", () => {
    expect(method(limited(8), { backend: highs }).objective).toBe(8);
    expect(method(limited(7), { backend: highs }).status).toBe("no-solution");
    expect(method(limited(5), { backend: highs }).status).toBe("infeasible");
  });

  it("names a row with a random coefficient", () => {
    const solve = () =>
      method(
        oneRowExample({
          costs: [1],
          scenarios: [
            [1, 1],
            [2, 1],
          ],
          risk: 0.5,
        }),
        { backend: highs },
      );
    expect(solve).toThrow(UnsupportedError);
    expect(solve).toThrow(/"risky".*cvar-band/);
  });
});

it("dual prices overrate a row whose variable another row holds up", () => {
  const problem = buildProblem()
    .variables(["x", "y"], { lower: -Infinity })
    .minimize({ x: 1, y: 1 })
    .row("first", { x: 1 }, ">=", [10, 0, 0, 0])
    .row("second", { x: 1 }, ">=", [0, 9, 0, 0])
    .row("third", { y: 1 }, ">=", [0, 0, 5, 2])
    .chance("all", 0.25)
    .build();
  expect([dual, greedy].map((method) => method(problem, { backend: highs }).objective)).toEqual([14, 12]);
});
