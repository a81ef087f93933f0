import { buildProblem, checkProblem } from "@chancery/core";
import { checkLaws, lawMean, lawQuantile, randomStream, sampleLaws, sampleProblem } from "@chancery/stats";
import { factorCovariance } from "@chancery/stats/internal";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

const DESIGNS = ["monte-carlo", "latin-hypercube", "antithetic"];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const block = (law, ...entries) => ({ law, entries: Int32Array.from(entries) });
const column = ({ count, values }, entry) => values.filter((_, at) => at % (values.length / count) === entry);
const uniform = { family: "uniform", low: 0, high: 1 };

function withLaws(laws) {
  const problem = buildProblem()
    .variables("x")
    .row("demand", { x: [1] }, ">=", [1])
    .chance("service", 0.1)
    .build();
  return { ...problem, uncertainty: { entries: problem.uncertainty.entries, laws } };
}

describe.each([
  [{ family: "normal", mean: 3, deviation: 2 }, 3, 4],
  [{ family: "lognormal", logMean: 0, logDeviation: 0.5 }, Math.exp(1 / 8), Math.exp(1 / 2) - Math.exp(1 / 4)],
  [{ family: "uniform", low: -1, high: 5 }, 2, 3],
  [{ family: "triangular", low: 0, mode: 1, high: 5 }, 2, 21 / 18],
  [{ family: "exponential", rate: 4 }, 0.25, 1 / 16],
  [{ family: "gamma", shape: 0.5, scale: 3 }, 1.5, 4.5],
  [{ family: "beta", alpha: 2, beta: 6 }, 0.25, 1 / 48],
  [{ family: "poisson", mean: 0.7 }, 0.7, 0.7],
  [{ family: "poisson", mean: 900 }, 900, 900],
  [{ family: "bernoulli", probability: 0.2 }, 0.2, 0.16],
  [{ family: "multinormal", mean: [1], covariance: [[9]] }, 1, 9],
  [{ family: "discrete", outcomes: [[4], [100], [0]], weights: [1, 0, 3] }, 1, 3],
])("the law %j", (law, expected, variance) => {
  it.each(DESIGNS)("has its mean, variance and quantiles under %s", (design) => {
    const count = 10000;
    const { values } = sampleLaws([block(law, 0)], { count, design });
    expect(lawMean(law)[0]).toBeCloseTo(expected, 12);
    expect(Math.abs(mean(values) - expected)).toBeLessThan(4 * Math.sqrt(variance / count));
    expect(Math.abs(mean(values.map((value) => (value - expected) ** 2)) / variance - 1)).toBeLessThan(0.12);
    for (const probability of [0.05, 0.5, 0.9]) {
      const quantile = lawQuantile(law, probability);
      expect(mean(values.map((value) => Number(value <= quantile)))).toBeGreaterThan(probability - 0.02);
      expect(mean(values.map((value) => Number(value < quantile)))).toBeLessThan(probability + 0.02);
    }
    const [least, most] = [lawQuantile(law, 0), lawQuantile(law, 1)];
    expect(values.every((value) => value >= least && value <= most)).toBe(true);
  });
});

describe("quantiles", () => {
  it("stop at an atom whose mass is reached exactly", () => {
    const law = { family: "discrete", outcomes: [[3], [1], [2]], weights: [0.2, 0.7, 0.1] };
    expect([0, 0.7, 0.8, 0.801, 1].map((probability) => lawQuantile(law, probability))).toEqual([1, 1, 2, 3, 3]);
    expect(lawQuantile({ family: "bernoulli", probability: 0.07 }, 0.93)).toBe(0);
  });

  it("take laws that are one point", () => {
    for (const law of [
      { family: "normal", mean: 1, deviation: 0 },
      { family: "triangular", low: 1, mode: 1, high: 1 },
      { family: "bernoulli", probability: 1 },
      { family: "multinormal", mean: [1], covariance: [[0]] },
    ]) {
      expect([0, 0.3, 1].map((probability) => lawQuantile(law, probability))).toEqual([1, 1, 1]);
      expect([...sampleLaws([block(law, 0)], { count: 2 }).values]).toEqual([1, 1]);
    }
  });
});

describe("designs", () => {
  const laws = [block(uniform, 1), block(uniform, 0)];

  it("put one point of a Latin hypercube into each slice, in unrelated orders", () => {
    const table = sampleLaws(laws, { count: 500, design: "latin-hypercube" });
    const slices = [0, 1].map((entry) => column(table, entry).map((value) => Math.floor(500 * value)));
    for (const axis of slices) expect(new Set(axis).size).toBe(500);
    expect(Math.abs(mean(slices[0].map((slice, at) => (slice - 249.5) * slices[1][at])))).toBeLessThan(3500);
  });

  it("mirror antithetic pairs, also of an odd count", () => {
    const values = column(sampleLaws(laws, { count: 5, design: "antithetic" }), 1);
    expect([values[0] + values[1], values[2] + values[3]]).toEqual([1, 1]);
  });

  it("extend a Monte Carlo sample when the count grows, and follow the seed", () => {
    const first = (options) => sampleLaws(laws, { count: 3, ...options }).values.slice(0, 6);
    expect(first({ count: 50 })).toEqual(first({ seed: randomStream(1) }));
    expect(first({ seed: 2 })).not.toEqual(first({}));
  });

  it("resample history by whole lines", () => {
    const outcomes = [10, 20, 30].map((value) => [value, -value]);
    const table = sampleLaws([block({ family: "discrete", outcomes }, 1, 0)], { count: 50 });
    expect(column(table, 0)).toEqual(column(table, 1).map((value) => -value));
    expect(new Set(column(table, 1))).toEqual(new Set([10, 20, 30]));
  });
});

describe("correlated normals", () => {
  it("are factored at any rank and in any units", () => {
    const loadings = fc.array(fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 }), {
      minLength: 1,
    });
    const dot = (left, right) => left.reduce((sum, value, at) => sum + value * (right[at] ?? 0), 0);
    const property = fc.property(loadings, (lines) => {
      const scaled = lines.map((line, at) => line.map((value) => value * 1000 ** (at - 4)));
      const covariance = scaled.map((left) => scaled.map((right) => dot(left, right)));
      const { rank, rows } = factorCovariance(covariance);
      expect(rank).toBeLessThanOrEqual(3);
      for (const [i, line] of covariance.entries()) {
        for (const [j, value] of line.entries()) {
          expect(Math.abs(dot(rows[i], rows[j]) - value)).toBeLessThanOrEqual(
            1e-9 * Math.sqrt(line[i] * covariance[j][j]),
          );
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it.each(DESIGNS)("keep a singular covariance under %s", (design) => {
    const covariance = [
      [4, -1, 3],
      [-1, 1, 0],
      [3, 0, 3],
    ];
    const table = sampleLaws([block({ family: "multinormal", mean: [0, 0, 5], covariance }, 2, 0, 1)], {
      count: 20000,
      design,
    });
    const [first, second, total] = [2, 0, 1].map((entry) => column(table, entry));
    expect(total.every((value, at) => Math.abs(value - 5 - first[at] - second[at]) < 1e-9)).toBe(true);
    expect(mean(first.map((value, at) => value * second[at]))).toBeCloseTo(-1, 0.8);
    expect(mean(first.map((value) => value * value))).toBeCloseTo(4, 0.4);
  });
});

describe("a problem with laws", () => {
  it("becomes one with a table", () => {
    const sampled = sampleProblem(withLaws([block(uniform, 0), block(uniform, 1)]), { count: 7 });
    checkProblem(sampled);
    expect(sampled.uncertainty.scenarios.count).toBe(7);
    expect(() => sampleProblem(sampled, { count: 7 })).toThrow(/no laws/);
  });

  it.each([
    [{ family: "normal", mean: 1, deviation: -2 }, /normal law of "demand" has the deviation -2/],
    [{ family: "normal", mean: 1 }, /"demand" has no deviation/],
    [{ family: "cauchy" }, /"demand" has the unknown family "cauchy"/],
    [{ family: "uniform", low: 2, high: 1 }, /"demand" has its low 2/],
    [{ family: "triangular", low: 0, mode: 2, high: 1 }, /"demand" has its mode 2/],
    [{ family: "discrete", outcomes: [] }, /"demand" needs a list of outcomes/],
    [{ family: "discrete", outcomes: [[1, 2]] }, /"demand" gives 2 values/],
    [{ family: "discrete", outcomes: [[1], [NaN]] }, /"demand" has the value NaN/],
    [{ family: "discrete", outcomes: [[1]], weights: [0] }, /"demand" has weights that sum to 0/],
  ])("names the entry of %j", (law, message) => {
    expect(() => checkLaws(withLaws([block(uniform, 0), block(law, 1)]))).toThrow(message);
  });

  it.each([
    [[1, 2], [2, 1], /"demand" has a covariance that is not positive semidefinite/],
    [[0, 1], [1, 1], /"demand:x" has a covariance that is not positive semidefinite/],
    [[1, 0.5], [0.2, 1], /not symmetric/],
    [[1, 0], [0], /2 lines of 2 numbers/],
  ])("refuses the covariance %j, %j", (first, second, message) => {
    const law = { family: "multinormal", mean: [0, 0], covariance: [first, second] };
    expect(() => checkLaws(withLaws([block(law, 0, 1)]))).toThrow(message);
  });

  it("refuses bad options", () => {
    const laws = [block(uniform, 0)];
    expect(() => sampleLaws(laws, { count: 0 })).toThrow(/at least 1/);
    expect(() => sampleLaws(laws, { count: 1e12 })).toThrow(/do not fit/);
    expect(() => sampleLaws(laws, { count: 1, design: "sobol" })).toThrow(/latin-hypercube/);
    expect(() => sampleLaws([block(uniform, 1)], { count: 1 })).toThrow(/once each/);
  });
});
