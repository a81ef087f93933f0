import { loadGlpk } from "@chancery/backend-glpk";
import { loadHighs } from "@chancery/backend-highs";
import { SparseMatrixBuilder } from "@chancery/core/internal";
import { randomStream } from "@chancery/stats";
import fc from "fast-check";
import { expect } from "vitest";

export const highs = await loadHighs();
export const backends = [highs, await loadGlpk()];
export const SOAK = Number(process.env.SOAK ?? 1);

export const range = (length, make = (at) => at) => Array.from({ length }, (_, at) => make(at));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const names = (count, prefix = "") => range(count, (at) => `${prefix}${at + 1}`);
export const setsCosting = (costs) => ({ names: names(costs.length, "s"), costs: Float64Array.from(costs) });
export const points = (size) => range(2 ** size, (code) => range(size, (at) => (code >> at) & 1));
export const activity = ({ indices, values }, x) => sum(Array.from(indices, (column, at) => values[at] * x[column]));

export function matrix(rows) {
  const builder = new SparseMatrixBuilder();
  for (const values of rows) builder.endRow({ indices: range(values.length), values });
  return builder.build();
}

export function forSeeds(runs, check) {
  const property = fc.property(fc.noBias(fc.nat()), (seed) => {
    const random = randomStream(seed);
    check({
      integer: (low, high) => random.integer(low, high),
      uniform: () => random.uniform(),
      pick: (choices) => choices[random.integer(0, choices.length - 1)],
    });
  });
  fc.assert(property, { seed: SOAK, numRuns: runs * SOAK, endOnFailure: true });
}

/** Sets with random costs, now and then under a side constraint, and the test of that constraint. */
export function randomChoice(random, size) {
  const unit = random.pick([1, 1, 0.37, Math.PI]);
  const costs = range(size, () => unit * random.integer(0, 9));
  const row = range(size, () => random.integer(-1, 2));
  const [lower, upper] = random.uniform() < 0.3 ? [random.integer(-1, 1), random.integer(1, 4)] : [];
  const constraints = upper && {
    names: ["side"],
    matrix: matrix([row]),
    lower: Float64Array.of(lower),
    upper: Float64Array.of(upper),
  };
  const weigh = (weights, x) => sum(weights.map((weight, at) => weight * x[at]));
  return {
    choice: { sets: setsCosting(costs), constraints },
    costOf: (x) => weigh(costs, x),
    allows: (x) => !constraints || (weigh(row, x) >= lower && weigh(row, x) <= upper),
  };
}

/** `objectiveAt` gives the objective of a point by the test's own arithmetic, and nothing for an infeasible one. */
export function expectOptimum(result, size, objectiveAt, best = Math.min, withoutPoint = ["infeasible"]) {
  const values = points(size)
    .map(objectiveAt)
    .filter((value) => value !== undefined);
  const label = `${result.method} on ${result.backend}: ${result.notices}`;
  if (values.length === 0) return expect(withoutPoint, label).toContain(result.status);
  expect(result.status, label).toBe("optimal");
  expect(result.objective, label).toBeCloseTo(best(...values), 7);
  expect(objectiveAt(Object.values(result.values)), label).toBeCloseTo(result.objective, 9);
}

export function expectValid(cuts, x) {
  const broken = cuts.find(
    (cut) =>
      !(activity(cut, x) >= (cut.lower ?? -Infinity) - 1e-7 && activity(cut, x) <= (cut.upper ?? Infinity) + 1e-7),
  );
  if (broken) expect.fail(`${JSON.stringify(broken)} cuts off ${x}`);
}
