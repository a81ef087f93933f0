import { expect, it } from "vitest";
import { costScale } from "../src/internal.js";

const scaleOf = (...cost) => costScale({ cost: Float64Array.from(cost), columns: { count: cost.length } });

it("lifts a tiny cost among ordinary ones above a solver's tolerance", () => {
  expect(1e-8 * scaleOf(1e-8, 0, -5)).toBeGreaterThan(1e-5);
});

it("leaves ordinary costs, and the rounding of computed ones, alone", () => {
  expect([scaleOf(0.01, 300), scaleOf(1e-17, 1), scaleOf(0, 0)]).toEqual([1, 1, 1]);
});

it("does not lift the largest cost out of the solver's reach", () => {
  expect(1e4 * scaleOf(1e-8, 1e4)).toBeLessThan(3e6);
});
