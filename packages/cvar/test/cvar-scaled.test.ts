import { portfolio } from "@chancery/generators";
import { scenarioApproach } from "@chancery/scenario-lp";
import {
  backends,
  Dice,
  expectFeasible,
  expectSound,
  forSmallProblems,
  highs,
  oneRowExample,
} from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { checkScalingExactness, cvar, cvarFormulation, cvarScaled, scalingFactors } from "../src/index.js";
import { EnvelopeMinimum } from "../src/scaled/envelope.js";

// Examples 2 to 7 of Jiang and Chen (2026).
const low = [-4, -2];
const second = oneRowExample({
  costs: [2, 1],
  scenarios: [
    [1, 0, 1],
    [1, 1, 1],
  ],
  risk: 2 / 3,
});
const third = (risk, last = low) =>
  oneRowExample({ costs: [-1], scenarios: [[9, 10], low, low, last], risk, integer: true });
const sixth = (risk) =>
  oneRowExample({
    costs: [3, 2],
    scenarios: [
      [1, 0, 1],
      [1, 1, 1],
      [1, 1, 1],
    ],
    risk,
  });
const steps = oneRowExample({
  costs: [1],
  scenarios: [
    [1, 3],
    [1, 2],
    [1, 1],
  ],
  risk: 0.5,
});

describe.each(backends)("on $name", (backend) => {
  const plain = { backend, polish: false, nudge: false };
  const scaled = (problem, joint) => cvarScaled(problem, { ...plain, rounds: 0, factors: { joint } }).objective;

  it.each([1, 2, 5, 20, 1000])("given factors of %d reproduce the examples", (factor) => {
    expect(scaled(second, [1, factor])).toBeCloseTo(Math.min(2, 1 + 3 / factor), 7);
    expect(scaled(sixth(0.4), [1, factor, factor])).toBeCloseTo(Math.min(3, 2 + 10 / factor), 7);
    expect(scaled(sixth(1 / 3), [1, factor, factor])).toBeCloseTo(3, 7);
    expect(scaled(third(0.5), [1, factor, factor, factor])).toBe(factor >= 5 ? 0 : null);
    expect(scaled(third(0.5, [-4, 0]), [1, factor, factor, factor])).toBeNull();
    expect(scaled(third(0.25), [1, factor, factor, factor])).toBeNull();
  });

  it("a factor just short of 5 is not enough", () => {
    expect(scaled(third(0.5), [1, 4.99, 4.99, 4.99])).toBeNull();
  });

  it("the printed rule stalls where the boosted one moves", () => {
    expect(cvarScaled(steps, { ...plain, rule: "printed" }).objective).toBeCloseTo(8 / 3, 7);
    expect(cvarScaled(steps, { ...plain, rule: "boosted", rounds: 1 }).objective).toBeCloseTo(13 / 6, 7);
    expect(cvarScaled(sixth(0.4), { ...plain, rule: "printed" }).objective).toBeCloseTo(3, 7);
  });

  it("the joint steps have the corrected sign", () => {
    const { rounds } = cvarScaled(steps, { ...plain, algorithm: "joint", rounds: 3 }).details;
    expect(rounds.slice(1, 4)).toEqual([2.547394, 2.421699, 2.357205].map((value) => expect.closeTo(value, 5)));
  });

  it.each(["alternating", "joint", "hybrid", "pipeline"])(
    "%s is sound, no worse than CVaR, and its factors bear it out",
    (algorithm) => {
      forSmallProblems({ runs: 25 }, (problem, truth) => {
        const result = cvarScaled(problem, { backend, algorithm, rounds: 3, nudge: false });
        expectSound(problem, result, truth);
        if (!result.details || problem.variables.integer.includes(1)) return;
        const { factors, scaledObjective } = result.details;
        const sign = problem.sense === "min" ? 1 : -1;
        const written = scenarioApproach(cvarFormulation(problem, { factors }), { backend: highs });
        expect(sign * (scaledObjective - cvar(problem, { backend }).objective)).toBeLessThan(1e-6);
        if (written.values) expect(sign * (written.objective - scaledObjective)).toBeLessThan(1e-4);
        else expect(written.status).toBe("unbounded");
      });
    },
  );
});

it("the construction makes a strictly feasible point satisfy the approximation", () => {
  expect(scalingFactors(third(0.5), { x0: 0 })).toEqual({ joint: [1, 5, 5, 5] });
  expect(scalingFactors(third(0.25), { x0: 0 })).toBeNull();
  expect(cvarScaled(third(0.5), { backend: highs, start: { x0: 0 } }).details.scaledObjective).toBe(0);
});

it("asks for a start when CVaR has none", () => {
  const problem = oneRowExample({ costs: [-1], scenarios: [[9, 10], low, low, low], risk: 0.3 });
  const findStart = (_, options) => scenarioApproach(problem, { ...options, start: { x0: 0.1 } });
  expect(cvarScaled(problem, { backend: highs }).status).toBe("no-solution");
  expect(cvarScaled(problem, { backend: highs, findStart }).objective).toBeCloseTo(-0.5, 7);
});

it("checks the conditions for exactness", () => {
  const check = (problem) => checkScalingExactness(problem, { backend: highs });
  expect(check(sixth(0.4)).exact).toBe(true);
  expect(check(sixth(1 / 3))).toMatchObject({
    exact: false,
    chance: [{ riskAttained: true, nudgedRisk: expect.closeTo(0.6663, 4) }],
  });
  expect(check(third(0.4))).toMatchObject({ exact: false, convex: false, strictlyFeasible: false });
  const weighted = (risk) =>
    oneRowExample({
      costs: [1],
      scenarios: [
        [1, 3],
        [1, 2],
        [1, 1],
      ],
      weights: [1, 2, 7],
      risk,
    });
  expect(check(weighted(0.3)).chance).toEqual([
    { name: "joint", riskAttained: true, nudgedRisk: expect.closeTo(0.6996, 9) },
  ]);
  expect(check(weighted(0.25)).exact).toBe(true);
});

it("normalising divides each row by its right-hand side", () => {
  const divided = oneRowExample({
    costs: [1],
    scenarios: [
      [1 / 3, 1],
      [1 / 2, 1],
      [1, 1],
    ],
    risk: 0.5,
  });
  expect(cvar(steps, { backend: highs, normalise: true }).objective).toBeCloseTo(
    cvar(divided, { backend: highs }).objective,
    8,
  );
  expect(() => cvar(third(0.5, [-4, 0]), { backend: highs, normalise: true })).toThrow(/"risky".*scenario 4/);
});

it("the envelope's minimum agrees with a fine grid", () => {
  const dice = new Dice(1);
  for (let trial = 0; trial < 300; trial++) {
    const draw = () => Float64Array.from({ length: 5 }, () => dice.between(-4, 4));
    const envelope = new EnvelopeMinimum(draw(), draw());
    const [low, high] = [dice.between(-6, 0), dice.between(0, 6)];
    const at = (step) =>
      (step * step) / 4 + Math.max(...envelope.slopes.map((slope, j) => slope * step + envelope.heights[j]));
    envelope.solve(low, high);
    expect(envelope.value).toBeCloseTo(at(envelope.step), 9);
    for (let step = low; step <= high; step += 0.25) expect(at(step)).toBeGreaterThan(envelope.value - 1e-9);
  }
});

it.each([
  [1231, 4.17974, 4.1],
  [1232, 1.19295, 1.17],
  [1233, 2.61226, 2.56],
])("matches CVaR and beats the scaled column of the paper's Table 4 at seed %d", (seed, cvarValue, published) => {
  const problem = portfolio({ seed, scenarios: 500, risk: 0.050333 });
  expect(cvar(problem, { backend: highs }).objective).toBeCloseTo(cvarValue, 5);
  const result = cvarScaled(problem, { backend: highs });
  expectFeasible(problem, result);
  expect(result.objective).toBeLessThan(published + 0.005);
});
