import { solveConvex } from "@chancery/convex";
import { InputError, UnsupportedError } from "@chancery/core";
import { compileNonlinear } from "@chancery/core/internal";
import { cvar } from "@chancery/cvar";
import { quadraticRow, uniformPacking } from "@chancery/generators";
import { normalQuantile } from "@chancery/stats";
import { allConstraints, Dice, expectSound, forSmallProblems, glpk, highs, plainRow } from "@chancery/test-kit";
import { describe, expect, test } from "vitest";
import { alsoX, alsoXPlus, alsoXSharp } from "../src/index.js";
import { project } from "../src/nonlinear/projection.js";

const dot = (left, right) => left.reduce((sum, value, i) => sum + value * right[i], 0);

/** The same problem by functions. Rows outside the chance constraints form one of risk 0. */
function asFunctions(problem) {
  const { variables, objective, uncertainty, sense } = problem;
  const { count, weights } = uncertainty.scenarios;
  const constraints = allConstraints(problem).filter(({ rows }) => rows.length > 0);
  return {
    kind: "nonlinear",
    sense,
    variables: variables.names.map((name, j) => ({ name, lower: variables.lower[j], upper: variables.upper[j] })),
    objective,
    scenarios: Array.from({ length: count }, (_, scenario) => [scenario]),
    weights,
    chance: constraints.map(({ risk, rows }) => {
      const table = Array.from({ length: count }, (_, scenario) => rows.map((row) => plainRow(problem, row, scenario)));
      const write = (x, [scenario], out) => {
        for (const [i, { coefficients, lower, upper }] of table[scenario].entries()) {
          out[i] = Math.max(dot(coefficients, x) - upper, lower - dot(coefficients, x));
        }
      };
      return { risk, rows: rows.length, constraints: write };
    }),
  };
}

/** The largest a + b with ξ (a² + b²) ≤ 50, for ξ from 1 to 20. With two failures allowed, a = b = √(25 / 18). */
const disc = {
  kind: "nonlinear",
  sense: "max",
  variables: [{ name: "a" }, { name: "b" }],
  objective: ([a, b]) => a + b,
  scenarios: Array.from({ length: 20 }, (_, i) => [i + 1]),
  chance: [{ risk: 0.1, rows: 1, constraints: ([a, b], [size], out) => out.fill(size * (a * a + b * b) - 50) }],
};
const discOptimum = (size) => 2 * Math.sqrt(25 / size);

describe.each([
  ["subgradient steps", {}],
  ["cutting planes", { backend: highs }],
])("by %s", (_, options) => {
  test.each([alsoX, alsoXSharp, alsoXPlus])("%o finds the optimum of the disc, and claims no bound", (method) => {
    const result = method(disc, options);
    expect(result).toMatchObject({ status: "feasible", bound: null, backend: options.backend?.name ?? null });
    expect(result.objective).toBeCloseTo(discOptimum(18), 3);
    expect(result.chance).toEqual([{ name: "chance", risk: 0.1, violation: 0.1 }]);
  });

  test("weights, linear and fixed constraints", () => {
    const weights = disc.scenarios.map(([size]) => (size > 15 ? 1 : 3));
    expect(alsoX({ ...disc, weights }, options).objective).toBeCloseTo(discOptimum(15), 3);
    const linear = [{ coefficients: [1, -2], lower: 0, upper: 0 }];
    expect(alsoX({ ...disc, linear }, options).objective).toBeCloseTo(3 * Math.sqrt(10 / 18), 3);
    const fixed = [{ rows: 1, constraints: ([a], out) => out.fill(a * a - 0.25) }];
    expect(alsoX({ ...disc, fixed }, options).objective).toBeCloseTo(0.5 + Math.sqrt(50 / 18 - 0.25), 2);
  });

  test.each([1e-2, 1, 1e4])("a curved objective, from an infeasible start, in units of %f", (unit) => {
    const problem = {
      ...disc,
      sense: "min",
      objective: ([a, b]) => (a * a + 3 * b * b) / unit ** 2,
      chance: [{ risk: 0.1, rows: 1, constraints: ([a, b], [need], out) => out.fill(need - (a + b) / unit) }],
    };
    expect(alsoX(problem, options).objective / (0.75 * 18 ** 2)).toBeCloseTo(1, 2);
  });

  test("is sound on linear problems", () => {
    forSmallProblems({ runs: 8, variables: "continuous", boxed: true }, (problem, truth) => {
      const result = alsoXPlus(asFunctions(problem), { ...options, tolerance: 1e-2, iterations: 100 });
      expectSound(problem, { ...result, chance: [] }, truth);
    });
  });

  test("agrees with the LP on a packing row", () => {
    const problem = uniformPacking({ seed: 45, scenarios: 100, items: 5, risk: 0.1 });
    const { objective } = alsoX(problem, { backend: highs, polish: false });
    // The LP's last points pass only at a vertex, which subgradient steps come near but do not hit.
    const ratio = alsoX(asFunctions(problem), { ...options, tolerance: 1e-3 }).objective / objective;
    expect(Math.abs(ratio - 1)).toBeLessThan(options.backend ? 0.002 : 0.03);
  });

  test("the quadratic family: ALSO-X+ improves on ALSO-X", () => {
    const problem = quadraticRow({ seed: 45, scenarios: 100, items: 10, risk: 0.1 });
    const [plain, plus] = [alsoX, alsoXPlus].map((method) => method(problem, { ...options, tolerance: 1e-3 }));
    expect(plus.objective).toBeLessThan(plain.objective);
    const squares = Object.values(plus.values).map((value) => value * value);
    expect(problem.scenarios.filter((line) => dot(line, squares) > 100 + 1e-6).length).toBeLessThanOrEqual(10);
  });
});

test("cutting planes run on GLPK too, and beat CVaR", () => {
  const problem = uniformPacking({ seed: 45, scenarios: 100, items: 5, risk: 0.1 });
  const { objective } = alsoXSharp(asFunctions(problem), { backend: glpk, tolerance: 1e-3 });
  expect(objective).toBeLessThan(cvar(problem, { backend: glpk }).objective);
});

describe("sampling", () => {
  const sampled = {
    kind: "nonlinear",
    sense: "max",
    variables: ["a", "b"].map((name) => ({ name })),
    objective: { linear: [1, 1] },
    sampler: { width: 1, draw: (random, out) => out.fill(Math.exp(random.normal() / 4)) },
    chance: disc.chance,
  };

  test("a sampler and batches of fresh draws come near the law's optimum, the same for the same seed", () => {
    const solve = (seed) => alsoX(sampled, { samples: 500, batchSize: 20, iterations: 100, tolerance: 1e-3, seed });
    const result = solve(3);
    expect(result.objective / discOptimum(Math.exp(normalQuantile(0.9) / 4))).toBeCloseTo(1, 1);
    expect(result.notices).toEqual([expect.stringMatching(/500 drawn scenarios/)]);
    expect(solve(3).values).toEqual(result.values);
    expect(solve(4).values).not.toEqual(result.values);
  });

  test("batches from a table reach the same quality in fewer scans", () => {
    const problem = quadraticRow({ seed: 45 });
    const [full, batched] = [undefined, 20].map((batchSize) => alsoX(problem, { batchSize, tolerance: 1e-3 }));
    expect(batched.objective / full.objective).toBeGreaterThan(0.995);
    expect(batched.details.scans).toBeLessThan(full.details.scans / 2);
  });
});

test("a Wasserstein radius shifts monotone rows, and is refused for others", () => {
  const wasserstein = { radius: 2, norm: "inf", monotone: "increasing" };
  expect(alsoX(disc, { wasserstein }).objective).toBeCloseTo(discOptimum(20), 3);
  expect(() => alsoX(disc, { wasserstein: { radius: 2 } })).toThrow(/monotone/);
});

test("Dykstra's projection is the nearest point", () => {
  for (let seed = 0; seed < 40 * Number(process.env.SOAK ?? 1); seed++) {
    const dice = new Dice(seed);
    const vector = (size) => Float64Array.from({ length: 4 }, () => dice.between(-size, size));
    const [costs, coefficients, target, budget] = [vector(3), vector(3), vector(9), dice.between(-8, 3) + 0.5];
    const variables = ["a", "b", "c", "d"].map((name) => ({ name, lower: -1, upper: 2 }));
    const linear = [{ coefficients, lower: -1, upper: 1 }];
    const program = compileNonlinear({ ...disc, sense: "min", variables, objective: { linear: costs }, linear });
    const indices = Int32Array.of(0, 1, 2, 3);
    const nearest = solveConvex({
      cost: target.map((value) => -value),
      quadratic: { starts: Int32Array.of(0, 1, 2, 3, 4), indices, values: Float64Array.of(1, 1, 1, 1) },
      lower: program.lower,
      upper: program.upper,
      rows: {
        matrix: {
          starts: Int32Array.of(0, 4, 8),
          indices: Int32Array.of(...indices, ...indices),
          values: Float64Array.of(...costs, ...coefficients),
        },
        lower: Float64Array.of(-Infinity, -1),
        upper: Float64Array.of(budget, 1),
      },
    });
    const x = project(program, budget, target);
    if (nearest.status === "optimal") expect([...x]).toEqual([...nearest.x].map((value) => expect.closeTo(value, 3)));
    else expect(x).toBeUndefined();
  }
});

describe("errors", () => {
  const failing = (write) => ({ ...disc, chance: [{ risk: 0.1, rows: 1, constraints: write }] });

  test("a function that fails names the point and the scenario, and the points so far were delivered", () => {
    const seen = [];
    const problem = failing(([a, b], [size], out) => out.fill(size === 7 && a > 0.5 ? Number.NaN : a + b - 9));
    const call = () => alsoX(problem, { onIncumbent: (result) => seen.push(result) });
    expect(call).toThrow(
      /chance constraint 1 gave NaN in out\[0\] at the point a = 0\.\d+, b = .* in scenario 7, \[7\]/,
    );
    expect(seen.length).toBeGreaterThan(0);
  });

  test.each([
    [{ iterations: 0 }, InputError],
    [{ lowerLevel: "cutting-planes" }, /need a loaded backend/],
    [{ lowerLevel: "cutting-planes", backend: highs, batchSize: 5 }, /belong to the lower level subgradient/],
    [{ repair: "dc" }, UnsupportedError],
  ])("%#", (options, error) => {
    expect(() => alsoXPlus(disc, options)).toThrow(error);
  });

  test("a nonlinear equality is refused, and a failure to find a point is no proof", () => {
    const fixed = [{ rows: 1, equality: true, constraints: ([a], out) => out.fill(a * a - 1) }];
    expect(() => alsoX({ ...disc, fixed })).toThrow(/needs a convex set/);
    expect(alsoX(failing((_, __, out) => out.fill(1))).status).toBe("no-solution");
  });
});
