import { buildProblem } from "@chancery/core";
import { cvar } from "@chancery/cvar";
import {
  backends,
  bruteForce,
  Dice,
  expectExact,
  expectFeasible,
  expectSound,
  forSmallProblems,
  highs,
  oneRowExample,
} from "@chancery/test-kit";
import { describe, expect, test } from "vitest";
import { alsoX, alsoXPlus, alsoXSharp, relaxAndScale } from "../src/index.js";

const SOAK = Number(process.env.SOAK ?? 1);
const seeds = (count) => Array.from({ length: count * SOAK }, (_, i) => new Dice(1000 * SOAK + i));
const series = (length, make) => Array.from({ length }, make);

function expectNoWorse(problem, result, other, slack = 1e-4) {
  if (other.objective === null || result.status === "unbounded") return;
  expect(result.objective).not.toBeNull();
  const loss = (problem.sense === "min" ? 1 : -1) * (result.objective - other.objective);
  expect(loss).toBeLessThanOrEqual(slack * (1 + Math.abs(other.objective)));
}

function randomCovering(dice, { most, rhs, ...bounds }) {
  const names = series(dice.between(2, 5), (_, column) => `x${column}`);
  const count = dice.between(3, 7);
  const builder = buildProblem()
    .variables(names, bounds)
    .minimize(Object.fromEntries(names.map((name) => [name, dice.between(1, 9)])))
    .chance("joint", dice.pick([0.2, 0.35, 0.5]));
  for (let row = dice.between(1, 3); row > 0; row--) {
    const terms = Object.fromEntries(names.map((name) => [name, series(count, () => dice.between(0, most))]));
    builder.row(
      `cover${row}`,
      terms,
      ">=",
      series(count, () => dice.between(...rhs)),
    );
  }
  return (dice.chance(0.3) ? builder.weights(series(count, () => dice.between(1, 4))) : builder).build();
}

describe.each(backends)("on $name", (backend) => {
  test.each([
    [14, {}],
    [3, { quadratic: true, boxed: true }],
  ])("each member is sound, and never worse than CVaR: %i of %j", (runs, traits) => {
    forSmallProblems({ runs, ...traits }, (problem, truth) => {
      const cautious = cvar(problem, { backend });
      for (const method of [alsoX, alsoXSharp, alsoXPlus]) {
        const result = method(problem, { backend, tolerance: 1e-2 });
        expectSound(problem, result, truth);
        expectNoWorse(problem, result, cautious);
      }
    });
  });

  test("every setting is sound", () => {
    const variants = [
      [alsoX, { ranging: true }],
      [alsoX, { exactBudget: true }],
      [alsoXSharp, { scaled: true, form: "cuts" }],
      [alsoXPlus, { loss: "sharp", polish: false }],
      [alsoXPlus, { repair: "dc" }],
    ];
    forSmallProblems({ runs: 6 }, (problem, truth) => {
      for (const [method, settings] of variants) {
        expectSound(problem, method(problem, { backend, tolerance: 1e-2, ...settings }), truth);
      }
    });
  });

  test("ALSO-X# passes at CVaR's cost without being given its point, also on integers", () => {
    forSmallProblems({ runs: 12, boxed: true }, (problem) => {
      const cautious = cvar(problem, { backend });
      if (cautious.objective === null) return;
      const [bracketLow, bracketHigh] = [cautious.objective - 1e-5, cautious.objective + 1e-5];
      const result = alsoXSharp(problem, { backend, bracketLow, bracketHigh, absoluteTolerance: 1, polish: false });
      expectNoWorse(problem, result, cautious);
    });
  });

  test("set covering is settled", () => {
    for (const dice of seeds(8)) {
      const problem = randomCovering(dice, { most: 1, rhs: [0, 1], upper: 1, integer: true });
      expectExact(problem, dice.pick([alsoX, alsoXSharp])(problem, { backend }), bruteForce(problem, highs));
    }
  });

  test("the covering relaxation is a bound, and without limits its multiple is within k + 1 of it", () => {
    for (const dice of seeds(10)) {
      const bounds = dice.pick([{}, {}, { upper: 2 }, { upper: 3, integer: true }]);
      const problem = randomCovering(dice, { most: 4, rhs: [1, 5], ...bounds });
      const truth = bruteForce(problem, highs);
      const scaled = relaxAndScale(problem, { backend });
      const bisected = alsoX(problem, { backend, bracket: "covering", tolerance: 1e-2 });
      for (const result of [scaled, bisected]) expectSound(problem, result, truth);
      expectNoWorse(problem, bisected, scaled);
      const { count, weights } = problem.uncertainty.scenarios;
      if (bounds.upper || weights || truth.status !== "optimal") continue;
      expect(scaled.objective).toBeLessThanOrEqual(
        (Math.floor(problem.chance[0].risk * count) + 1.0001) * scaled.bound,
      );
    }
  });

  test.each([
    [1, 0.2],
    [2, 0.2 * Math.SQRT2],
    ["inf", 0.4],
  ])("a Wasserstein radius in the %s-norm moves the row by its dual norm", (norm, move) => {
    const scenarios = [1, 2, 3, 4, 5].map((value) => [value, 10]);
    const builder = buildProblem().variables(["x"], { lower: 1, upper: 1 }).variables(["y"]).minimize({ y: 1 });
    const problem = builder
      .row(
        "need",
        { x: scenarios.map(([value]) => -value), y: 1 },
        ">=",
        scenarios.map(([, rhs]) => rhs),
      )
      .chance("c", 0.3)
      .build();
    for (const method of [alsoX, alsoXSharp, alsoXPlus]) {
      const { objective } = method(problem, { backend, tolerance: 1e-2, wasserstein: { radius: 0.2, norm } });
      expect(objective).toBeCloseTo(14 + move, 4);
    }
  });

  test("under the ∞-norm a robust packing is the packing of heavier items", () => {
    const dice = new Dice(7);
    const lines = series(30, () => series(3, () => 1 + 4 * dice.uniform()));
    const packing = (extra) =>
      oneRowExample({
        costs: [-3, -2, -4],
        scenarios: lines.map((line) => [...line.map((weight) => weight + extra), 10 - extra]),
        risk: 0.2,
        relation: "<=",
      });
    const robust = alsoX(packing(0), { backend, wasserstein: { radius: 0.3, norm: "inf" } });
    expect(robust.objective).toBeCloseTo(alsoX(packing(0.3), { backend }).objective, 5);
    expectFeasible(packing(0.3), robust);
  });
});

test("an interrupt keeps the best point, and claims no more", () => {
  forSmallProblems({ runs: 6 }, (problem, truth) => {
    for (const polls of [3, 12, 30]) {
      let left = polls;
      expectSound(problem, alsoXPlus(problem, { backend: highs, shouldStop: () => left-- <= 0 }), truth);
    }
  });
});
