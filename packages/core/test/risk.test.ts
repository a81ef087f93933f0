import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  allowedFailures,
  bisect,
  firstIndices,
  parseRisk,
  riskBudget,
  selectLargest,
  upperQuantile,
} from "../src/internal.js";

describe("risk arithmetic", () => {
  it("counts every whole percentage of every count exactly", () => {
    for (let percent = 0; percent < 100; percent++) {
      for (let count = 1; count <= 400; count++) {
        expect(allowedFailures(percent / 100, count)).toBe(Math.floor((percent * count) / 100));
      }
    }
  });

  it("does not round up a risk that is just short", () => {
    expect(allowedFailures(0.050333, 3000)).toBe(150);
    expect(allowedFailures(1 - 1e-12, 10)).toBe(9);
  });

  it("lets a weight at the edge fail, and none under a risk of 0", () => {
    const weights = Float64Array.of(0.7, 0.25, 0.05);
    const fits = (risk, list) => riskBudget(risk, 3, list).mass[2] <= riskBudget(risk, 3, list).budget;
    expect(fits(0.05, weights)).toBe(true);
    expect(fits(0.049, weights)).toBe(false);
    expect(fits(0, Float64Array.of(1, 1, 1e-15))).toBe(false);
  });

  it("treats equal rounded probabilities as equal", () => {
    expect(riskBudget(0.25, 12, new Float64Array(12).fill(0.0833333))).toMatchObject({ budget: 3, uniform: true });
  });

  it("reads fractions and percentages", () => {
    expect(["0.05", "5%", " 5 % ", "5e-2", "5.6%"].map(parseRisk)).toEqual([0.05, 0.05, 0.05, 0.05, 0.056]);
    for (const text of ["1.5", "100%", "-0.1", "", "five", "0x1"]) expect(() => parseRisk(text)).toThrow(/risk/);
  });
});

describe("selection", () => {
  const key = fc.oneof(fc.integer({ min: -4, max: 4 }), fc.constantFrom(-Infinity, Infinity));
  const entries = fc.array(fc.tuple(key, fc.integer({ min: 0, max: 3 })), { maxLength: 60 });

  it("agrees with sorting, under ties, infinities and masses of 0", () => {
    fc.assert(
      fc.property(entries, fc.nat(60), (list, budget) => {
        const keys = Float64Array.from(list, ([value]) => value);
        const mass = Float64Array.from(list, ([, weight]) => weight);
        let total = 0;
        const quantile = list
          .toSorted((a, b) => b[0] - a[0] || 0)
          .find(([, weight]) => {
            total += weight;
            return total > budget;
          });
        expect(upperQuantile(keys, mass, budget)).toBe(quantile?.[0] ?? -Infinity);

        const items = firstIndices(list.length);
        const taken = selectLargest(items, list.length, keys, mass, budget);
        const [head, rest] = [[...items.subarray(0, taken)], [...items.subarray(taken)]];
        expect(items.toSorted()).toEqual(firstIndices(list.length));
        expect(head.reduce((sum, item) => sum + mass[item], 0)).toBeLessThanOrEqual(budget);
        expect(head.every((high) => rest.every((low) => keys[high] >= keys[low]))).toBe(true);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe("bisection", () => {
  it("closes in on a threshold, and ends when no double is left", () => {
    const { low, high } = bisect(
      { low: 0, high: 2 },
      () => false,
      (middle) => (middle * middle >= 2 ? { high: middle } : { low: middle }),
    );
    expect(high - low).toBeLessThan(1e-15);
    expect(high).toBeCloseTo(Math.SQRT2, 14);
  });
});
