import {
  binomialCdf,
  binomialInterval,
  lawQuantile,
  normalCdf,
  normalDensity,
  normalQuantile,
  regularizedBeta,
  regularizedGamma,
} from "@chancery/stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

function binomialMasses(trials, probability) {
  let masses = [1];
  for (let trial = 0; trial < trials; trial++) {
    masses = [...masses, 0].map((mass, at, all) => mass * (1 - probability) + (all[at - 1] ?? 0) * probability);
  }
  return masses;
}
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("special functions", () => {
  it("agree with SciPy", () => {
    for (const [ours, theirs] of [
      [normalCdf(-30), 4.906713927147908e-198],
      [normalDensity(1), 0.24197072451914337],
      [normalQuantile(1e-12), -7.034483825301131],
      [lawQuantile({ family: "gamma", shape: 5000, scale: 1 }, 0.9), 5090.830806915189],
      [lawQuantile({ family: "gamma", shape: 0.3, scale: 1 }, 1e-9), 6.972699096409367e-31],
      [lawQuantile({ family: "beta", alpha: 0.3, beta: 5000 }, 1 - 1e-9), 0.0035107614127001014],
      [lawQuantile({ family: "beta", alpha: 0.001, beta: 300 }, 0.995), 0.00001253090629701986],
      [lawQuantile({ family: "beta", alpha: 2.5, beta: 17 }, 0.1), 0.04438444292880775],
      [binomialCdf(30, 1000, 0.05), 0.0012770679174797827],
      [binomialInterval(5, 100).lower, 0.016431879181728278],
      [binomialInterval(5, 100).upper, 0.11283491110546288],
      [binomialInterval(50000, 1e6, { confidence: 0.99 }).upper, 0.050564033323523494],
      [binomialInterval(5e8, 1e9, { confidence: 0.8, side: "upper" }).upper, 0.5000133077001205],
    ]) {
      expect(ours / theirs).toBeCloseTo(1, 8);
    }
  });

  it("answer at the ends and in tails that underflow", () => {
    expect([-Infinity, -50, 50, Infinity, NaN].map(normalCdf)).toEqual([0, 0, 1, 1, NaN]);
    expect([0, 0.5, 1, 2].map(normalQuantile)).toEqual([-Infinity, 0, Infinity, NaN]);
    expect([0, 1e-300, 1e5, Infinity].map((x) => regularizedGamma(x, 5))).toEqual([0, 0, 1, 1]);
    expect([0, 0.01, 0.99, 1, 2].map((x) => regularizedBeta(x, 1e4, 1e4))).toEqual([0, 0, 1, 1, NaN]);
    expect(regularizedBeta(0.5, 1e8, 1e8)).toBe(0.5);
  });
});

describe("the binomial law", () => {
  it("has an interval whose ends leave exactly the tail asked for", () => {
    const cases = fc.tuple(fc.integer({ min: 2, max: 60 }), fc.nat(), fc.constantFrom(0.5, 0.9, 0.999999));
    const property = fc.property(cases, ([trials, pick, confidence]) => {
      const events = 1 + (pick % (trials - 1));
      const { lower, upper } = binomialInterval(events, trials, { confidence });
      const tail = (1 - confidence) / 2;
      expect(sum(binomialMasses(trials, lower).slice(events)) / tail).toBeCloseTo(1, 6);
      expect(sum(binomialMasses(trials, upper).slice(0, events + 1)) / tail).toBeCloseTo(1, 6);
      expect(binomialCdf(events, trials, upper) / tail).toBeCloseTo(1, 6);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it("takes no events, only events, no trials and one side", () => {
    expect(binomialInterval(0, 300, { side: "upper" }).upper).toBeCloseTo(1 - 0.05 ** (1 / 300), 12);
    expect(binomialInterval(300, 300, { side: "lower" }).lower).toBeCloseTo(0.05 ** (1 / 300), 12);
    expect(binomialInterval(3, 10, { side: "upper" }).lower).toBe(0);
    expect(binomialInterval(0, 0)).toEqual({ lower: 0, upper: 1 });
    expect([binomialCdf(-1, 5, 0.5), binomialCdf(5, 5, 1), binomialCdf(4, 5, 1)]).toEqual([0, 1, 0]);
    expect(() => binomialInterval(11, 10)).toThrow(/events/);
    expect(() => binomialInterval(1, 10, { confidence: 95 })).toThrow(/confidence/);
  });
});
