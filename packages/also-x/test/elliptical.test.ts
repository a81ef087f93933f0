import { buildProblem, UnsupportedError } from "@chancery/core";
import { Run } from "@chancery/core/internal";
import { normalCdf, normalQuantile, sampleProblem } from "@chancery/stats";
import { backends, Dice, highs, violationsAt } from "@chancery/test-kit";
import { describe, expect, test } from "vitest";
import { StandardLaw } from "../src/elliptical/generator.js";
import { EllipticalModel } from "../src/elliptical/loss-model.js";
import { EllipticalRow } from "../src/elliptical/row.js";
import { alsoX, alsoXPlus, alsoXSharp, ellipticalCvar } from "../src/index.js";

/** Builds with a table as a mark of what is random, then puts the laws in its place, entry by entry. */
function withLaws(builder, ...laws) {
  const problem = builder.build();
  let next = 0;
  const blocks = laws.map((law) => ({ law, entries: Int32Array.from([law.mean].flat(), () => next++) }));
  return { ...problem, uncertainty: { entries: problem.uncertainty.entries, laws: blocks } };
}
const RANDOM = [1, 2];
const normal = (mean, deviation) => ({ family: "normal", mean, deviation });
const twoFree = () => buildProblem().variables(["a", "b"], { lower: -Infinity }).minimize({ a: -1, b: -3 });
const example = withLaws(twoFree().row("r", { a: RANDOM, b: RANDOM }, "<=", 1).chance("c", 0.05), {
  family: "multinormal",
  mean: [2, 1],
  covariance: [
    [1, 0],
    [0, 1],
  ],
});
const demand = (risk, options = {}) =>
  withLaws(
    buildProblem().variables(["x"], options).minimize({ x: 1 }).row("need", { x: 1 }, ">=", RANDOM).chance("c", risk),
    normal(10, 2),
  );
const backend = highs;

describe.each(backends)("on $name", (backend) => {
  test("example 9 of Jiang and Xie", () => {
    expect(ellipticalCvar(example, { backend }).objective).toBeCloseTo(-1.088256, 5);
    for (const method of [alsoX, alsoXSharp]) {
      const { objective, values, chance, status } = method(example, { backend, tolerance: 1e-6 });
      expect([status, objective]).toEqual(["feasible", expect.closeTo(-1.402243, 5)]);
      const { a, b } = values;
      expect(chance[0].violation).toBeCloseTo(normalCdf((2 * a + b - 1) / Math.hypot(a, b)), 12);
    }
  });

  test("integer variables", () => {
    expect(alsoXSharp(demand(0.05, { integer: true }), { backend, tolerance: 1e-2 }).objective).toBe(14);
  });
});

test("example 9: the point of least hinge loss at a budget of −1.42", () => {
  const row = new EllipticalRow(example, new StandardLaw(), 0, {});
  const model = new EllipticalModel(new Run("hinge", null, row.judge(), {}), row, backend);
  const [a, b] = model.minimise("hinge", -1.42, 0);
  model.close();
  expect([a, b]).toEqual([expect.closeTo(-0.37402, 4), expect.closeTo(0.59801, 4)]);
  expect(row.judge().check([a, b])).toBeUndefined();
});

test.each([0.01, 0.3, 0.8])("with a constant deviation it reaches the optimum, at a risk of %f", (risk) => {
  const { objective, bound } = alsoX(demand(risk), { backend, tolerance: 1e-6 });
  expect(objective).toBeCloseTo(10 + 2 * normalQuantile(1 - risk), 4);
  expect(bound).toBeLessThan(objective);
});

test("with a constant mean it reaches the optimum", () => {
  const builder = twoFree().row("r", { a: RANDOM, b: RANDOM }, "<=", 1).chance("c", 0.05);
  const { objective } = alsoX(withLaws(builder, normal(0, 1), normal(0, 2)), { backend, tolerance: 1e-6 });
  expect(objective).toBeCloseTo(-Math.hypot(1, 3 / 2) / normalQuantile(0.95), 5);
});

test("a Mahalanobis radius adds to the quantile, and a plain one to the demand", () => {
  const quantile = normalQuantile(0.95);
  const solve = (options) => alsoX(demand(0.05), { backend, tolerance: 1e-6, ...options }).objective;
  expect(solve({ mahalanobisRadius: 0.5 })).toBeCloseTo(10 + 2 * (quantile + 0.5), 4);
  expect(solve({ wasserstein: { radius: 0.5 } })).toBeCloseTo(10.5 + 2 * quantile, 4);
});

test("another generator: the Laplace law", () => {
  const generator = { tail: (z) => Math.exp(-z) / 2, tailMoment: (z) => ((1 + z) * Math.exp(-z)) / 2 };
  const options = { backend, generator, tolerance: 1e-6 };
  expect(alsoX(demand(0.05), options).objective).toBeCloseTo(10 + 2 * Math.log(10), 4);
  expect(ellipticalCvar(demand(0.05), options).objective).toBeCloseTo(12 + 2 * Math.log(10), 5);
  expect(() => alsoX(demand(0.05), { backend, generator: { ...generator, tail: () => 1 } })).toThrow(/tail at 0/);
});

test("the violation agrees with a large sample, under correlated coefficients and right-hand side", () => {
  for (let seed = 1; seed <= 3 * Number(process.env.SOAK ?? 1); seed++) {
    const dice = new Dice(seed);
    const factor = [0, 1, 2].map(() => [0, 1].map(() => dice.between(-2, 2) / 4));
    const covariance = factor.map((left) => factor.map((right) => left[0] * right[0] + left[1] * right[1]));
    const [relation, sign] = dice.pick([
      ["<=", -1],
      [">=", 1],
    ]);
    const builder = buildProblem()
      .variables(["a", "b"], { upper: 50 })
      .minimize({ a: sign * dice.between(1, 3), b: sign * dice.between(1, 3) })
      .row("r", { a: RANDOM, b: RANDOM }, relation, RANDOM)
      .chance("c", 0.2);
    const problem = withLaws(builder, { family: "multinormal", mean: [3, 4, 5], covariance });
    const { values, chance, objective } = alsoX(problem, { backend, tolerance: 1e-3 });
    const [sampled] = violationsAt(sampleProblem(problem, { count: 5000, seed }), [values.a, values.b]);
    expect(Math.abs(sampled - chance[0].violation)).toBeLessThan(0.025);
    expect(objective).toBeLessThanOrEqual(ellipticalCvar(problem, { backend }).objective);
  }
});

test("statuses are those that are proven", () => {
  expect(ellipticalCvar(demand(0.05, { upper: 14 }), { backend }).status).toBe("no-solution");
  expect(alsoX(demand(0.05, { upper: 14 }), { backend }).objective).toBeCloseTo(13.29, 2);
  expect(alsoX(demand(0.05, { upper: 12 }), { backend }).status).toBe("no-solution");
  expect(alsoX(demand(0.05, { upper: 9 }), { backend }).status).toBe("infeasible");
  expect(alsoX({ ...demand(0.05), sense: "max" }, { backend }).status).toBe("unbounded");
});

test.each([
  [withLaws(twoFree().row("r", { a: RANDOM }, "<=", 1).chance("c", 0.1), { family: "poisson", mean: 1 }), /poisson/],
  [withLaws(twoFree().row("r", { a: RANDOM }, "=", 1).chance("c", 0.1), normal(1, 1)), /exactly one side/],
  [
    withLaws(
      twoFree().row("r", { a: RANDOM }, "<=", 1).row("s", { b: RANDOM }, "<=", 1).chance("c", 0.1),
      normal(1, 1),
      normal(1, 1),
    ),
    /one chance constraint of one row/,
  ],
  [demand(0), /risk above 0/],
])("a problem outside the closed form is refused: %#", (problem, message) => {
  expect(() => alsoX(problem, { backend })).toThrow(UnsupportedError);
  expect(() => alsoX(problem, { backend })).toThrow(message);
});

test("repairs need scenarios", () => {
  expect(() => alsoXPlus(example, { backend })).toThrow(/puts weights on scenarios.*Use also-x/);
  expect(() => alsoXSharp(example, { backend, scaled: true })).toThrow(UnsupportedError);
});
