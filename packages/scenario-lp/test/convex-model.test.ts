import { type ConvexSolution, solveConvex } from "@chancery/convex";
import { UnsupportedError } from "@chancery/core";
import { dot, relativeGap, sparsify } from "@chancery/core/internal";
import type { Backend, OptimalSolution, Solution } from "@chancery/lp";
import { conformanceCases } from "@chancery/lp/conformance";
import { backends, highs } from "@chancery/test-kit";
import { afterEach, describe, expect, it, vi } from "vitest";
import {
  type DenseProgram,
  Draws,
  gram,
  list,
  norm,
  objectiveAt,
  sparse,
  times,
  toProgram,
  violationAt,
} from "../../convex/test/programs.js";
import { forSeeds } from "../../convex/test/property.js";
import { market } from "../../convex/test/shapes.js";
import { ConvexData } from "../src/convex-model/convex-data.js";
import { type ConvexModel, createConvexModel } from "../src/convex-model/convex-model.js";
import { PolyhedralModel } from "../src/convex-model/polyhedral-model.js";

const opened: ConvexModel[] = [];

afterEach(() => {
  for (const model of opened.splice(0)) model.dispose();
  vi.restoreAllMocks();
});

function open(backend: Backend, quadratic: number[][] | undefined, names?: string[]) {
  opened.push(createConvexModel(backend, quadratic && sparse(quadratic), names));
  return opened[opened.length - 1];
}

function optimum(solution: Solution) {
  expect(solution.status).toBe("optimal");
  return solution as OptimalSolution;
}

/** A random model in a box, beside the same thing as a plain program. The first `integers` columns are whole. */
function randomModel(seed: number, backend: Backend, integers: number) {
  const draws = new Draws(seed);
  const size = Math.max(1, integers + draws.whole(0, 3));
  const unit = draws.chance(0.3) ? 1e-4 : 1;
  const curved = draws.chance(0.7) ? size : draws.whole(0, size);
  const line = () => list(size, () => draws.whole(-3, 3));
  const factor = draws.chance(0.3)
    ? list(curved, (i) => list(curved, (j) => (i === j ? draws.whole(0, 2) : 0)))
    : list(draws.whole(1, size + 1), () => list(curved, () => draws.normal()));
  const quadratic = gram(factor, curved).map((entries) => entries.map((value) => value * unit));
  const weight = [1, 1, 0, 0.25][draws.whole(0, 3)];
  const lower = list(size, () => draws.whole(-1, 0));
  const program: DenseProgram = {
    cost: list(size, () => 3 * unit * draws.normal()),
    quadratic: quadratic.map((entries) => entries.map((value) => value * weight)),
    lower,
    upper: lower.map((bound) => bound + draws.whole(1, 2)),
    rows: list(draws.whole(0, 4), () => ({ line: line(), lower: draws.uniform(-3, 0.5), upper: Infinity })),
    cones: [],
    quadraticRows: [],
  };
  const model = open(backend, quadratic);
  model.addColumns({ ...program, integer: list(size, (j) => (j < integers ? 1 : 0)) });
  for (const row of program.rows) model.addRow(sparsify(row.line), row.lower, row.upper);
  model.setQuadraticWeight(weight);
  if (draws.chance(0.3)) {
    const members = list(size, (j) => j).filter(() => draws.chance(0.7));
    const head = { cost: unit * draws.uniform(0, 2), lower: -Infinity, upper: draws.uniform(0.5, 3) };
    model.addCone(model.addColumns({ cost: [head.cost], lower: [head.lower], upper: [head.upper] }), members);
    for (const key of ["cost", "lower", "upper"] as const) program[key].push(head[key]);
    const lines = [size, ...members].map((column) => list(size + 1, (j) => (j === column ? 1 : 0)));
    program.cones.push({ lines, offsets: lines.map(() => 0) });
  }
  const linear = list(size, () => unit * draws.normal());
  const moveLimit = () => {
    const limit = draws.chance(0.2) ? Infinity : unit * draws.uniform(-1, 2);
    model.setCostLimit(Float64Array.from(linear), limit);
    program.quadraticRows = limit < Infinity ? [{ quadratic, line: linear, upper: limit }] : [];
  };
  return { model, program, unit, draws, moveLimit };
}

/** The least objective over all whole values of the first columns; Infinity if there is none. */
function enumerate(program: DenseProgram, integers: number, column = 0): number {
  if (column === integers) {
    const solution: ConvexSolution = solveConvex(toProgram(program));
    expect(["optimal", "infeasible"]).toContain(solution.status);
    return solution.status === "optimal" ? solution.objective : Infinity;
  }
  const { lower, upper } = program;
  const fixedAt = (value: number) => ({
    ...program,
    lower: lower.with(column, value),
    upper: upper.with(column, value),
  });
  const values = list(upper[column] - lower[column] + 1, (k) => lower[column] + k);
  return Math.min(...values.map((value) => enumerate(fixedAt(value), integers, column + 1)));
}

function expectMatchesEnumeration(seed: number, backend: Backend) {
  const integers = 1 + (seed % 3);
  const { model, program, unit, draws, moveLimit } = randomModel(seed, backend, integers);
  if (draws.chance(0.4)) moveLimit();
  const truth = enumerate(program, integers);
  const gap = draws.chance(0.7) ? 0 : 0.1;
  const noise = 1e-6 * unit;
  const incumbents: number[] = [];
  const solution = model.solve({
    gap,
    onBound: (bound) => expect(bound).toBeLessThanOrEqual(truth + noise),
    onIncumbent: (x, objective) => {
      expect(violationAt(program, x)).toBeLessThan(2e-7);
      expect(objective).toBeCloseTo(objectiveAt(program, x), 9);
      incumbents.push(objective);
    },
  });
  if (truth === Infinity) return expect(solution.status).toBe("infeasible");
  const { x, objective, bound, rowDuals } = optimum(solution);
  expect(violationAt(program, x)).toBeLessThan(2e-7);
  for (let j = 0; j < integers; j++) expect(x[j]).toBeCloseTo(Math.round(x[j]), 6);
  expect(objective).toBeCloseTo(objectiveAt(program, x), 9);
  expect(bound).toBeLessThanOrEqual(truth + noise);
  expect(relativeGap(objective, bound)).toBeLessThanOrEqual(Math.max(gap, 1e-8));
  expect(rowDuals).toHaveLength(0);
  expect(incumbents).toEqual(incumbents.toSorted((a, b) => b - a));
  expect(model.solve({ cutoff: truth - 1e-3 * unit }).status).toBe("cutoff");
  expect(optimum(model.solve({ cutoff: truth + 1e-3 * unit })).objective).toBeLessThan(truth + noise);
}

describe("the contract of a model", () => {
  const asBackend = (createModel: () => ConvexModel, ranging: boolean): Backend => ({
    name: "convex",
    capabilities: { ...highs.capabilities, ranging },
    createModel,
  });
  const cases = conformanceCases().filter(
    ({ name }) => process.env.SOAK || /^(status|edits|limits|bad input): (?!.*MIP)/.test(name),
  );

  it("is the backend's while nothing is curved", () => {
    for (const { run } of cases) run(asBackend(() => createConvexModel(highs, undefined), true));
  });

  // Without any curvature, proximal steps may pivot away from an optimal basis and back.
  it.each(cases.filter(({ name }) => !name.includes("a basis outlives")))(
    "holds on the convex solvers: $name",
    ({ run }) => {
      vi.spyOn(ConvexData.prototype, "isCurved", "get").mockReturnValue(true);
      const createModel = () => {
        const model = createConvexModel(highs, undefined);
        const solve = model.solve.bind(model);
        // An LP's bound is its objective, where a curved model's lies a rounding below.
        model.solve = (options) => {
          const solution = solve(options);
          const closed = solution.status === "optimal" && relativeGap(solution.objective, solution.bound) < 2e-9;
          return closed ? { ...solution, bound: solution.objective } : solution;
        };
        return model;
      };
      run(asBackend(createModel, false));
    },
  );
});

describe.each(backends)("a convex model on $name", (backend) => {
  it("matches cold solves as the cost limit moves and rows come and go", () => {
    forSeeds(20, (seed) => {
      const { model, program, unit, draws, moveLimit } = randomModel(seed, backend, 0);
      for (let round = 0; round < 6; round++) {
        const cold = solveConvex(toProgram(program));
        const solution = model.solve();
        expect(solution.status).toBe(cold.status);
        if (solution.status === "optimal" && cold.status === "optimal") {
          const { x, objective, bound, rowDuals, rowActivities, reducedCosts } = solution;
          expect(Math.abs(objective - cold.objective)).toBeLessThan(1e-6 * unit);
          expect(bound).toBeLessThanOrEqual(cold.objective + 1e-7 * unit);
          expect(violationAt(program, x)).toBeLessThan(1e-7);
          expect(norm(program.rows.map(({ line }, row) => dot(line, x) - rowActivities[row]))).toBeLessThan(1e-9);
          expect(norm(rowDuals.map((dual, row) => dual - cold.rowDuals[row]))).toBeLessThan(
            1e-3 * (unit + norm(rowDuals)),
          );
          if (program.cones.length + program.quadraticRows.length === 0) {
            const curved = times(program.quadratic, x);
            const priced = (j: number) =>
              dot(
                rowDuals,
                program.rows.map(({ line }) => line[j] ?? 0),
              );
            const left = program.cost.map((cost, j) => cost + (curved[j] ?? 0) - priced(j) - reducedCosts[j]);
            expect(norm(left)).toBeLessThan(1e-9);
          }
        }
        moveLimit();
        if (draws.chance(0.3) && program.rows.shift()) model.deleteRows([0]);
        const row = { line: program.cost.map(() => draws.normal()), lower: -Infinity, upper: draws.uniform(0, 2) };
        program.rows.push(row);
        model.addRow(sparsify(row.line), row.lower, row.upper);
      }
    });
  });

  it("matches enumeration when columns are integer", () => {
    forSeeds(20, (seed) => expectMatchesEnumeration(seed, backend));
  });

  it("does so even if tangents never keep an assignment from coming back", () => {
    vi.spyOn(PolyhedralModel.prototype, "cutAt").mockImplementation(() => {});
    vi.spyOn(PolyhedralModel.prototype, "cutByDuals").mockImplementation(() => {});
    forSeeds(6, (seed) => expectMatchesEnumeration(seed, backend));
  });

  it("is unbounded along a flat direction, and bounded again by a cost limit", () => {
    const model = open(backend, [[2]]);
    model.addColumns({ cost: [1, -1], lower: [-Infinity, 0], upper: [Infinity, Infinity] });
    expect(model.solve()).toEqual({ status: "unbounded", ray: Float64Array.of(0, 1) });
    model.setInteger(0, true);
    expect(model.solve().status).toBe("unbounded");
    model.setCostLimit(Float64Array.of(0, 1), 3);
    expect(optimum(model.solve({ relax: true })).objective).toBeCloseTo(-3.125, 7);
    expect(optimum(model.solve()).objective).toBeCloseTo(-3, 7);
  });
});

describe("a portfolio", () => {
  /** Least variance, with at most `holdings` assets if that is given. */
  function portfolio(assets: number, holdings?: number) {
    const { covariance, returns } = market(assets, 30);
    const model = open(highs, covariance);
    const filled = (value: number) => list(assets, () => value);
    model.addColumns({ cost: filled(0), lower: filled(0), upper: filled(1) });
    model.addRow(sparsify(filled(1)), 1, 1);
    if (holdings) {
      model.addColumns({ cost: filled(0), lower: filled(0), upper: filled(1), integer: filled(1) });
      for (let j = 0; j < assets; j++) model.addRow({ indices: [j, assets + j], values: [1, -1] }, -Infinity, 0);
      model.addRow(sparsify([...filled(0), ...filled(1)]), 0, holdings);
    }
    return { model, covariance, returns };
  }

  it("meets a cost limit down to the least there is, in few steps for each move", () => {
    const { model, covariance, returns } = portfolio(25);
    const least = optimum(model.solve()).objective;
    model.setQuadraticWeight(0);
    model.setCosts(returns[0]);
    const none = new Float64Array(25);
    let last = -Infinity;
    for (const multiple of [3, 2, 1.5, 1.1, 1.001, 1]) {
      const before = model.iterationCount;
      model.setCostLimit(none, multiple * least);
      const { x, objective } = optimum(model.solve());
      expect(dot(times(covariance, x), x) / 2 / least).toBeCloseTo(multiple, 6);
      expect(objective).toBeGreaterThan(last);
      expect(model.iterationCount - before).toBeLessThan(100);
      last = objective;
    }
    for (const limit of [0.999 * least, -Infinity]) {
      model.setCostLimit(none, limit);
      expect(model.solve().status).toBe("infeasible");
    }
  });

  it("picks the best two assets, and keeps its start and a valid bound when stopped", () => {
    const { model, covariance } = portfolio(8, 2);
    const pairs = covariance.flatMap((line, i) =>
      list(i, (j) => {
        const [a, b, c] = [line[i], covariance[j][j], line[j]];
        const share = Math.min(1, Math.max(0, (b - c) / (a + b - 2 * c)));
        return (a * share ** 2 + b * (1 - share) ** 2 + 2 * c * share * (1 - share)) / 2;
      }),
    );
    const truth = Math.min(...pairs);
    expect(optimum(model.solve()).objective / truth).toBeCloseTo(1, 8);
    expect(model.solve({ timeLimit: 0 })).toEqual({ status: "stopped", bound: -Infinity });
    let bounded = false;
    const stopped = model.solve({
      start: list(16, (j) => (j % 8 === 0 ? 1 : 0)),
      onBound: () => {
        bounded = true;
      },
      shouldStop: () => bounded,
    });
    expect(stopped).toMatchObject({ status: "stopped", objective: expect.closeTo(covariance[0][0] / 2, 12) });
    expect("bound" in stopped && stopped.bound > 0 && stopped.bound < truth).toBe(true);
  });
});

describe("bad input", () => {
  it("names a variable of an objective that is not convex", () => {
    const create = () =>
      open(
        highs,
        [
          [1, 0],
          [0, -1],
        ],
        ["gold", "oil"],
      );
    expect(create).toThrow(UnsupportedError);
    expect(create).toThrow('"oil"');
  });

  it("refuses weights, cones and limits that make no sense", () => {
    const model = open(highs, [
      [1, 0],
      [0, 1],
    ]);
    model.addColumns({ cost: [1], lower: [0], upper: [1] });
    expect(() => model.solve()).toThrow("needs 2 columns");
    expect(() => model.setQuadraticWeight(-1)).toThrow("weight is -1");
    expect(() => model.addCone(0, [1])).toThrow("no column 1");
    expect(() => model.addCone(0, [0])).toThrow("twice");
    expect(() => model.setCostLimit(new Float64Array(1), Number.NaN)).toThrow("not a number");
  });
});
