import { describe, expect, it } from "vitest";
import { solveAtRandom } from "./agreement.js";
import { backends, forSeeds, highs } from "./backends.js";

describe.each(backends)("on $name", (backend) => {
  it.each([
    ["tree", 80],
    ["mip", 20],
  ] as const)("the %s driver agrees with enumeration, whatever the plug-ins and settings", (driver, runs) => {
    const feasibilities = new Set<boolean>();
    forSeeds(runs, (seed) => {
      const { outcome, keeper, gap, optimum } = solveAtRandom(backend, driver, seed);
      feasibilities.add(optimum < Infinity);
      expect(outcome.status).toBe("closed");
      expect(keeper.finished).toBe(true);
      expect(keeper.bound).toBeLessThanOrEqual(optimum + 1e-5);
      if (optimum === Infinity) expect(keeper.bound).toBe(Infinity);
      else expect(keeper.bestCost).toBeLessThanOrEqual(optimum + 1e-5 + gap * Math.abs(keeper.bestCost));
    });
    expect(feasibilities.size).toBe(2);
  });
});

it("does the same work on the same input", () => {
  forSeeds(5, (seed) => {
    expect(solveAtRandom(highs, "tree", seed).statistics).toEqual(solveAtRandom(highs, "tree", seed).statistics);
  });
});
