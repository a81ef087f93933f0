import { type ConvexProgram, type ConvexSolution, createWarmSolver, solveConvex } from "@chancery/convex";
import { dot } from "@chancery/core/internal";
import { describe, expect, it } from "vitest";
import {
  type DenseProgram,
  infeasibleProgram,
  multiplierError,
  norm,
  objectiveAt,
  plantedProgram,
  sparse,
  times,
  toProgram,
  unboundedProgram,
  violationAt,
} from "./programs.js";
import { forSeeds } from "./property.js";
import { solveWithScs } from "./scs.js";
import { coveringStep, cvarPortfolio, inPercent, market, scenarioPortfolio, transportation } from "./shapes.js";

function withStatus<S extends ConvexSolution["status"]>(solution: ConvexSolution, status: S) {
  expect(solution.status).toBe(status);
  return solution as Extract<ConvexSolution, { status: S }>;
}

function expectRay({ cost, quadratic, lower, upper, rows, cones, quadraticRows }: DenseProgram, ray: Float64Array) {
  const stays = (slope: number, from: number, to: number) =>
    expect(Math.max(from > -Infinity ? -slope : 0, to < Infinity ? slope : 0)).toBeLessThan(1e-7);
  expect(Math.max(...ray.map(Math.abs))).toBe(1);
  expect(dot(cost, ray)).toBeLessThan(0);
  for (const [j, step] of ray.entries()) stays(step, lower[j], upper[j]);
  for (const row of rows) stays(dot(row.line, ray), row.lower, row.upper);
  for (const row of [{ quadratic, line: cost }, ...quadraticRows]) {
    stays(norm(times(row.quadratic, ray)), 0, 0);
    stays(dot(row.line, ray), -Infinity, 0);
  }
  for (const [head, ...tail] of cones.map(({ lines }) => times(lines, ray))) stays(head - norm(tail), 0, Infinity);
}

describe.each([
  { method: "interior point", cones: false, solve: solveConvex },
  { method: "interior point with cones and quadratic rows", cones: true, solve: solveConvex },
  { method: "active set", cones: false, solve: (program: ConvexProgram) => createWarmSolver().solve(program) },
])("$method", ({ cones, solve }) => {
  it("finds planted optima, with multipliers, among degenerate and repeated rows and singular Hessians", () => {
    forSeeds(100, (seed) => {
      const { program, optimum } = plantedProgram(seed, { size: seed % 8 ? 8 : 25, cones });
      const answer = withStatus(solve(toProgram(program)), "optimal");
      const size = Math.max(1, Math.abs(optimum));
      expect(Math.abs(objectiveAt(program, answer.x) - optimum)).toBeLessThan(1e-7 * size);
      expect(Math.abs(answer.objective - optimum)).toBeLessThan(1e-7 * size);
      expect(answer.bound).toBeLessThanOrEqual(Math.min(answer.objective, optimum + 1e-11 * size));
      expect(violationAt(program, answer.x)).toBeLessThan(1e-8);
      expect(multiplierError(program, answer)).toBeLessThan((cones ? 1e-4 : 1e-8) * size);
      for (const [j, reduced] of answer.reducedCosts.entries()) {
        if (!cones && Math.abs(reduced) > 1e-3)
          expect(answer.x[j]).toBe((reduced > 0 ? program.lower : program.upper)[j]);
      }
    });
  });

  it("does so in units that differ by four orders", () => {
    forSeeds(60, (seed) => {
      const { program, optimum, worth } = plantedProgram(seed, { cones, spread: 2 });
      const { objective } = withStatus(solve(toProgram(program)), "optimal");
      expect(Math.abs(objective - optimum)).toBeLessThan(1e-6 * Math.max(worth, Math.abs(optimum)));
    });
  });

  it("may fail, but never errs, in units that differ by eight orders", () => {
    forSeeds(30, (seed) => {
      const { program, optimum, worth } = plantedProgram(seed, { cones, spread: 4 });
      const solution = solve(toProgram(program));
      if (solution.status !== "failed") {
        const { objective } = withStatus(solution, "optimal");
        expect(Math.abs(objective - optimum)).toBeLessThan(1e-5 * Math.max(worth, Math.abs(optimum)));
      }
      expect(["unbounded", "failed"]).toContain(solve(toProgram(unboundedProgram(seed, { cones, spread: 4 }))).status);
    });
  });

  it("proves infeasibility", () => {
    forSeeds(50, (seed) => {
      const program = infeasibleProgram(seed, { cones });
      const solution = solve(toProgram(program));
      // A program can have a ray and no point.
      if (solution.status === "unbounded") return expectRay(program, solution.ray);
      const weights = withStatus(solution, "infeasible").certificate?.rowDuals ?? [];
      if (cones) return;
      const { rows, lower, upper } = program;
      const demanded = rows.reduce(
        (total, row, i) => total + (weights[i] ? weights[i] * (weights[i] > 0 ? row.lower : row.upper) : 0),
        0,
      );
      let most = 0;
      for (let j = 0; j < lower.length; j++) {
        const terms = rows.map(({ line }, i) => weights[i] * line[j]);
        const slope = terms.reduce((total, term) => total + term, 0);
        const size = terms.reduce((total, term) => total + Math.abs(term), 0);
        if (Math.abs(slope) > 1e-9 * size) most += slope * (slope > 0 ? upper : lower)[j];
      }
      expect(most).toBeLessThan(demanded);
    });
  });

  it("proves unboundedness", () => {
    forSeeds(40, (seed) => {
      const program = unboundedProgram(seed, { cones });
      expectRay(program, withStatus(solve(toProgram(program)), "unbounded").ray);
    });
  });

  it("decides programs with nothing to solve", () => {
    expect(solve({ cost: [], lower: [], upper: [] })).toMatchObject({ status: "optimal", objective: 0 });
    const fixed = { cost: [1], quadratic: sparse([[2]]), lower: [3], upper: [3] };
    expect(solve(fixed)).toMatchObject({ status: "optimal", objective: 12, reducedCosts: Float64Array.of(7) });
    expect(solve({ ...fixed, rows: { matrix: sparse([[1]]), lower: [4], upper: [5] } }).status).toBe("infeasible");
    expect(solve({ ...fixed, lower: [4] }).status).toBe("infeasible");
    expect(solve({ cost: [1], lower: [-Infinity], upper: [0] })).toMatchObject({ ray: Float64Array.of(-1) });
  });

  it("does not take a far optimum for a certificate", () => {
    const free = { lower: [-Infinity], upper: [Infinity] };
    const farRow = solve({ ...free, cost: [1], rows: { matrix: sparse([[1e-4]]), lower: [1e6], upper: [Infinity] } });
    expect(withStatus(farRow, "optimal").x[0] / 1e10).toBeCloseTo(1, 9);
    const flatBowl = solve({ ...free, cost: [-1], quadratic: sparse([[1e-9]]) });
    expect(withStatus(flatBowl, "optimal").x[0] / 1e9).toBeCloseTo(1, 6);
  });
});

describe("against SCS", () => {
  it("agrees on planted programs with other costs", () => {
    let compared = 0;
    forSeeds(40, (seed) => {
      const { program, x } = plantedProgram(seed, { cones: true });
      const other = toProgram({
        ...program,
        cost: program.cost.map((cost, j) => Math.sin(cost + j)),
        lower: x.map((value) => value - 2),
        upper: x.map((value) => value + 2),
        rows: program.rows.map(({ line }) => ({ line, lower: dot(line, x) - 1, upper: Infinity })),
        cones: program.cones.map(({ lines, offsets }) => ({ lines, offsets: offsets.with(0, offsets[0] + 0.5) })),
        quadraticRows: [],
      });
      const { objective } = withStatus(solveConvex(other), "optimal");
      const oracle = solveWithScs(other);
      if (!oracle.solved) return;
      compared++;
      expect(objective).toBeCloseTo(oracle.objective, 5);
    });
    expect(compared).toBeGreaterThan(30);
  });

  it.each([
    [
      "a portfolio with variances near 1e-4 and many rows",
      () => scenarioPortfolio({ ...market(12, 200), floor: -0.002 }),
    ],
    ["a CVaR portfolio", () => cvarPortfolio(inPercent({ ...market(10, 40), floor: 0.002 }), 0.1)],
    ["a step of scaled CVaR", () => coveringStep(8, 60)],
    ["transportation", () => transportation(8, 20)],
  ])("agrees on %s", (_, make) => {
    const program = make();
    const { objective, interiorPointIterations } = withStatus(solveConvex(program), "optimal");
    const oracle = solveWithScs(program, 1e-10);
    expect(oracle.solved).toBe(true);
    expect(objective / oracle.objective).toBeCloseTo(1, 5);
    expect(interiorPointIterations).toBeLessThan(25);
  });
});

describe("quadratic rows and cones", () => {
  const plane = { lower: [-Infinity, -Infinity], upper: [Infinity, Infinity] };

  it("prices a ball by its multiplier, at any size", () => {
    for (const radius of [1e-3, 1, 1e4]) {
      const ball = {
        quadratic: sparse([
          [2, 0],
          [0, 2],
        ]),
        linear: { indices: [], values: [] },
        upper: radius ** 2,
      };
      const { x, quadraticRowDuals } = withStatus(
        solveConvex({ ...plane, cost: [3, 4], quadraticRows: [ball] }),
        "optimal",
      );
      expect(x[0] / radius).toBeCloseTo(-0.6, 7);
      expect(quadraticRowDuals[0] * radius).toBeCloseTo(-2.5, 6);
    }
  });

  it("claims nothing of a program that falls for ever along no ray", () => {
    const parabola = { quadratic: sparse([[2]]), linear: { indices: [1], values: [-1] }, upper: 0 };
    expect(solveConvex({ ...plane, cost: [-1, 0], quadraticRows: [parabola] }).status).toBe("failed");
  });
});

describe("limits and bad input", () => {
  const program = scenarioPortfolio({ ...market(30, 50), floor: 0.005 });

  it("stops when told to, and goes on afterwards", () => {
    const solver = createWarmSolver();
    expect(solveConvex(program, { iterationLimit: 2 })).toMatchObject({
      status: "stopped",
      interiorPointIterations: 2,
    });
    expect(solveConvex(program, { shouldStop: () => true }).status).toBe("stopped");
    expect(solver.solve(program, { iterationLimit: 1 }).status).toBe("stopped");
    expect(solver.solve(program).status).toBe("optimal");
  });

  it("says what is wrong with a program", () => {
    const box = { cost: [1, 1], lower: [0, 0], upper: [1, 1] };
    const cases: [Partial<ConvexProgram>, string][] = [
      [{ cost: [1, Number.NaN] }, "cost[1] is NaN"],
      [{ lower: [0] }, "lower has 1 entries in place of 2"],
      [{ rows: { matrix: sparse([[0, 0, 1]]), lower: [0], upper: [1] } }, "names variable 2"],
      [{ cones: { matrix: sparse([[1], [0, 1]]), offsets: [0, 0], sizes: [3] } }, "cones.sizes"],
      [
        {
          quadratic: sparse([
            [1, 1],
            [0, 1],
          ]),
        },
        "not symmetric",
      ],
      [
        {
          quadratic: sparse([
            [1, 0],
            [0, -1],
          ]),
        },
        "moves variable 1",
      ],
      [
        { quadraticRows: [{ quadratic: sparse([[-1]]), linear: { indices: [], values: [] }, upper: 1 }] },
        "quadraticRows[0]",
      ],
    ];
    for (const [fault, message] of cases) {
      expect(() => solveConvex({ ...box, ...fault })).toThrow(message);
      expect(() => createWarmSolver().solve({ ...box, ...fault })).toThrow(message);
    }
  });
});
