import { loadGlpk } from "@chancery/backend-glpk";
import { loadHighs } from "@chancery/backend-highs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solveAtRandom } from "./agreement.js";

const backends = [await loadHighs(), await loadGlpk()];

describe.each(backends)("on $name", (backend) => {
  it.each([
    ["tree", 120],
    ["mip", 30],
  ] as const)("the %s driver agrees with enumeration, whatever the plug-ins and settings", (driver, numRuns) => {
    const seen = new Set<boolean>();
    const agrees = fc.property(fc.noBias(fc.nat()), (seed) => {
      const { outcome, keeper, gap, optimum } = solveAtRandom(backend, driver, seed);
      seen.add(optimum < Infinity);
      expect(outcome.status).toBe("closed");
      expect(keeper.finished).toBe(true);
      expect(keeper.bound).toBeLessThanOrEqual(optimum + 1e-5);
      if (optimum === Infinity) expect(keeper.bound).toBe(Infinity);
      else expect(keeper.bestCost).toBeLessThanOrEqual(optimum + 1e-5 + gap * Math.abs(keeper.bestCost));
    });
    fc.assert(agrees, { seed: 1, numRuns, endOnFailure: true });
    expect(seen.size).toBe(2);
  });
});
