import { type ConvexOptimum, createWarmSolver, solveConvex } from "@chancery/convex";
import { dot } from "@chancery/core/internal";
import { describe, expect, it } from "vitest";
import { Draws, gram, list, multiplierError, plantedProgram, sparse, toProgram } from "./programs.js";
import { forSeeds } from "./property.js";
import { cvarPortfolio, market, scenarioPortfolio } from "./shapes.js";

describe("the warm solver", () => {
  it("agrees with cold solves through any sequence of edits, and seldom needs their help", () => {
    let solves = 0;
    let fallbacks = 0;
    forSeeds(25, (seed) => {
      const draws = new Draws(seed);
      const { program, x } = plantedProgram(seed);
      const { cost, lower, upper, rows } = program;
      const solver = createWarmSolver();
      let saved = solver.getActiveSet();
      const column = () => draws.whole(0, cost.length - 1);
      const addRow = () => {
        const line = cost.map(() => draws.whole(-2, 2));
        const side = dot(line, x) - draws.whole(0, 1);
        rows.push({ line, lower: side, upper: draws.chance(0.1) ? side : Infinity });
      };
      const edits: ((row: number, j: number) => unknown)[] = [
        addRow,
        addRow,
        (row) => solver.rowsDeleted(rows.splice(row, 1).map(() => row)),
        (row) => rows.splice(row, 1),
        (row) => Object.assign(rows[row], { lower: -Infinity, upper: Infinity }),
        (row, j) => rows[row].line.splice(j, 1, draws.whole(-2, 2)),
        (_, j) => cost.splice(j, 1, draws.normal() * 5),
        (_, j) => [lower.splice(j, 1, x[j] - draws.whole(0, 1)), upper.splice(j, 1, x[j] + draws.whole(0, 2))],
        () => {
          for (const { line } of rows) line.push(draws.whole(-1, 1));
          for (const [values, value] of [
            [cost, draws.normal()],
            [lower, 0],
            [upper, Infinity],
            [x, 0],
          ] as const)
            values.push(value);
        },
        () => {
          const next = solver.getActiveSet();
          solver.setActiveSet(saved);
          saved = next;
        },
        () => {
          if (draws.chance(0.3))
            program.quadratic = gram(
              list(3, () => cost.map(() => draws.normal())),
              cost.length,
            );
        },
      ];
      for (let round = 0; round < 20; round++) {
        if (rows.length === 0) addRow();
        edits[draws.whole(0, edits.length - 1)](draws.whole(0, rows.length - 1), column());
        const warm = solver.solve(toProgram(program));
        const cold = solveConvex(toProgram(program));
        solves++;
        if (warm.interiorPointIterations > 0) fallbacks++;
        if (warm.status === "optimal" && cold.status === "optimal") {
          const size = Math.max(1, Math.abs(cold.objective));
          expect(Math.abs(warm.objective - cold.objective)).toBeLessThan(1e-7 * size);
          expect(multiplierError(program, warm)).toBeLessThan(1e-7 * size);
        } else {
          for (const { status } of [warm, cold]) expect(["infeasible", "unbounded"]).toContain(status);
        }
      }
    });
    expect(fallbacks).toBeLessThan(solves / 50);
  });

  it("reaches the CVaR optimum by cutting planes in a few steps for each cut", () => {
    const data = { ...market(30, 100), floor: 0.0062 };
    const solver = createWarmSolver();
    const cuts: number[][] = [];
    let steps = 0;
    for (;;) {
      const solution = solver.solve(scenarioPortfolio({ ...data, returns: cuts }));
      expect(solution).toMatchObject({ status: "optimal", interiorPointIterations: 0 });
      const { x, objective } = solution as ConvexOptimum;
      steps += solution.activeSetSteps;
      const worst = data.returns.toSorted((a, b) => dot(a, x) - dot(b, x)).slice(0, 10);
      const cut = list(30, (j) => worst.reduce((total, line) => total + line[j], 0) / 10);
      if (dot(cut, x) < data.floor - 1e-12) {
        cuts.push(cut);
        continue;
      }
      expect(objective / (solveConvex(cvarPortfolio(data, 0.1)) as ConvexOptimum).objective).toBeCloseTo(1, 8);
      break;
    }
    expect(cuts.length).toBeGreaterThan(5);
    expect(steps).toBeLessThan(8 * cuts.length);
  });

  it("takes no step from an optimal active set, even with rows deleted before it", () => {
    const data = { ...market(20, 60), floor: 0.002 };
    const solver = createWarmSolver();
    const first = solver.solve(scenarioPortfolio(data)) as ConvexOptimum;
    const optimal = solver.getActiveSet();
    expect(solver.solve(scenarioPortfolio({ ...data, floor: -0.002 })).activeSetSteps).toBeGreaterThan(0);
    solver.setActiveSet(optimal);
    expect(solver.solve(scenarioPortfolio(data))).toMatchObject({ status: "optimal", activeSetSteps: 0 });
    solver.rowsDeleted(list(60, (i) => i + 1).filter((row) => first.rowDuals[row] === 0));
    const returns = data.returns.filter((_, i) => first.rowDuals[i + 1] !== 0);
    expect(solver.solve(scenarioPortfolio({ ...data, returns }))).toMatchObject({
      status: "optimal",
      activeSetSteps: 0,
    });
  });

  it("hands a larger program from the interior-point method to the active set", () => {
    const solver = createWarmSolver();
    const program = cvarPortfolio(market(40, 280), 0.1);
    expect(solver.solve(program)).toMatchObject({ status: "optimal", activeSetSteps: 0 });
    const next = solver.solve({ ...program, cost: Array.from(program.cost).with(0, 1e-7) });
    expect(next).toMatchObject({ status: "optimal", interiorPointIterations: 0 });
    expect(next.activeSetSteps).toBeLessThan(30);
  });

  it("notices a Hessian that was changed in place", () => {
    const solver = createWarmSolver();
    const program = { cost: [-4], quadratic: sparse([[1]]), lower: [0], upper: [9] };
    expect(solver.solve(program)).toMatchObject({ x: Float64Array.of(4) });
    program.quadratic.values[0] = 4;
    expect(solver.solve(program)).toMatchObject({ x: Float64Array.of(1) });
  });
});
