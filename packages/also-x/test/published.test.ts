import { portfolio, uniformCovering, uniformPacking } from "@chancery/generators";
import { expectFeasible, highs } from "@chancery/test-kit";
import { expect, test } from "vitest";
import { alsoX, alsoXPlus, alsoXSharp, relaxAndScale } from "../src/index.js";

const bare = { backend: highs, polish: false };

test.each([
  ["packing", 400, 20, -24.46912, -26.571, -26.79, -43],
  ["packing", 1000, 40, -26.93527, -28.612, -28.891, -60.2],
  ["covering", 400, 20, 5.45965, 4.582, 4.495, 3.20067],
  ["covering", 1000, 40, 4.14016, 3.611, 3.514, 2.4856],
])("the seeded %s instance of %i × %i", (family, scenarios, items, cautious, plain, plus, bound) => {
  const problem = (family === "packing" ? uniformPacking : uniformCovering)({ seed: 45, scenarios, items });
  const options = { ...bare, absoluteTolerance: 1e-4 };
  const first = alsoX(problem, options);
  expect(first.details.firstBracket[1]).toBeCloseTo(cautious, 4);
  expect(first.objective).toBeCloseTo(plain, 2);
  const second = alsoXPlus(problem, { ...options, bracketLow: first.details.firstBracket[0] });
  expectFeasible(problem, second);
  expect(second.objective).toBeLessThan(plus + 2e-3 * Math.abs(plus));
  expect((family === "packing" ? first : relaxAndScale(problem, bare)).bound).toBeCloseTo(bound, 4);
});

test.each([
  [1231, 4.17974, 3.9849, 4.0823, 4.057402],
  [1232, 1.19295, 1.1304, 1.193, 1.161409],
  [1233, 2.61226, 2.5464, 2.5793, 2.546389],
])("the portfolio of seed %i", (seed, cautious, bound, published, optimum) => {
  const problem = portfolio({ seed });
  const coarse = alsoXSharp(problem, { ...bare, absoluteTolerance: 0.05 });
  expect(coarse.details.firstBracket).toEqual([expect.closeTo(bound, 4), expect.closeTo(cautious, 4)]);
  expect(coarse.objective).toBeCloseTo(published, 3);
  const { objective } = alsoXSharp(problem, { backend: highs });
  expect(objective / optimum).toBeGreaterThan(1 - 1e-5);
  expect(objective / optimum).toBeLessThan(1.003);
});

const smallCovering = uniformCovering({ seed: 45 });

test("scaling and the polish each improve on ALSO-X#", () => {
  const { objective } = alsoXSharp(smallCovering, bare);
  expect(alsoXSharp(smallCovering, { ...bare, scaled: true }).objective).toBeLessThan(0.99 * objective);
  expect(alsoXSharp(smallCovering, { backend: highs }).objective).toBeLessThan(0.999 * objective);
});

test("both forms of the LP end at the same point", () => {
  const [rows, cuts] = ["rows", "cuts"].map((form) => alsoX(smallCovering, { ...bare, form }).objective);
  expect(cuts).toBeCloseTo(rows, 5);
});

test("ranging reaches the same threshold in fewer solves", () => {
  for (const problem of [smallCovering, uniformPacking({ seed: 45 }), portfolio({ seed: 1231 })]) {
    const [plain, ranged] = [false, true].map((ranging) => alsoX(problem, { ...bare, tolerance: 1e-8, ranging }));
    expect(ranged.objective / plain.objective).toBeCloseTo(1, 5);
    expect(ranged.details.solves).toBeLessThan(0.7 * plain.details.solves);
  }
});

test("relax-and-scale keeps to upper bounds that the plain multiple breaks", () => {
  const boxed = relaxAndScale(smallCovering, { backend: highs });
  expectFeasible(smallCovering, boxed);
  expect(Math.max(...Object.values(boxed.values))).toBe(1);
  const { variables } = smallCovering;
  const open = { ...smallCovering, variables: { ...variables, upper: variables.upper.map(() => Infinity) } };
  expect(Math.max(...Object.values(relaxAndScale(open, { backend: highs }).values))).toBeCloseTo(1.298, 3);
});
