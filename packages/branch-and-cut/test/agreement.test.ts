import { SparseMatrixBuilder } from "@chancery/core/internal";
import { createConvexModel } from "@chancery/scenario-lp/internal";
import { describe, expect, it } from "vitest";
import { solveAtRandom } from "./agreement.js";
import { backends, forSeeds, highs } from "./backends.js";
import { lazyRows, localRounding } from "./plugins.js";
import { enumerate, modelOf, randomMip, searchOf, seeded } from "./random-mip.js";

describe.each(backends)("on $name", (backend) => {
  it.each([
    ["tree", 50],
    ["mip", 12],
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

it.each(["tree", "mip"] as const)("the %s driver agrees with enumeration on a convex quadratic model", (driver) => {
  forSeeds(driver === "tree" ? 15 : 4, (seed) => {
    const linear = randomMip(seed);
    const random = seeded(seed);
    const mip = { ...linear, curvature: linear.integer.map((integer) => integer * random(0, 20)) };
    const quadratic = new SparseMatrixBuilder();
    for (const [j, value] of mip.curvature.entries()) quadratic.endRow({ indices: [j], values: [value] });
    const model = modelOf(highs, mip, createConvexModel(highs, quadratic.build()));
    const plugins = [lazyRows(mip), localRounding(mip)];
    const { search, keeper } = searchOf(highs, mip, plugins, { driver, gap: 1e-6 }, { model, objectiveStep: 0 });
    expect(search.run().status).toBe("closed");
    model.dispose();
    expect(keeper.bestCost).toBeCloseTo(enumerate(mip), 3);
    expect(keeper.bound).toBeLessThanOrEqual(enumerate(mip) + 1e-6);
  });
});

it("does the same work on the same input", () => {
  forSeeds(5, (seed) => {
    expect(solveAtRandom(highs, "tree", seed).statistics).toEqual(solveAtRandom(highs, "tree", seed).statistics);
  });
});
