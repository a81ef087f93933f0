import { describe, expect, it } from "vitest";
import { backends, forSeeds, highs } from "./backends.js";
import { partitionByPricing } from "./partitioning.js";
import { randomMip, searchOf } from "./random-mip.js";

describe.each(backends)("on $name", (backend) => {
  it.each([true, false])("branch-cut-and-price finds the best partition (branching by rows: %s)", (byRows) => {
    const totals = { branched: 0, cuts: 0, infeasible: 0 };
    forSeeds(16, (seed) => {
      const { outcome, keeper, optimum, statistics } = partitionByPricing(backend, seed, byRows);
      expect(outcome.status).toBe("closed");
      expect(keeper.bestCost).toBe(optimum);
      expect(keeper.bound).toBeLessThanOrEqual(optimum + 1e-6);
      totals.branched += statistics.nodes - 1;
      totals.cuts += statistics.cuts;
      totals.infeasible += Number(optimum === Infinity);
    });
    expect(Math.min(...Object.values(totals))).toBeGreaterThan(0);
  });
});

it("proves nothing from an LP that is not fully priced", () => {
  let unresolved = 0;
  forSeeds(25, (seed) => {
    const { outcome, keeper, optimum } = partitionByPricing(highs, seed, true, seed % 12);
    expect(keeper.bound).toBeLessThanOrEqual(optimum + 1e-6);
    if (outcome.status === "closed") expect(keeper.bestCost).toBe(optimum);
    else unresolved++;
  });
  expect(unresolved).toBeGreaterThan(0);
});

it("refuses a pricer under the MIP driver, by name", () => {
  const pricer = { name: "routes", price: () => "complete" as const };
  expect(() => searchOf(highs, randomMip(1), [pricer], { driver: "mip" })).toThrow(/cannot run the pricer "routes"/);
});
