import { describe, expect, test } from "vitest";
import { missProbability } from "../src/correlated/laws.js";
import { gradientCuts, liftedCuts, rateOf } from "../src/correlated/mixture.js";
import { polymatroidCut } from "../src/correlated/pairwise.js";
import { asModel, compareModels, solveCorrelatedCovering } from "../src/index.js";
import {
  backends,
  expectOptimum,
  expectValid,
  forSeeds,
  highs,
  names,
  points,
  randomChoice,
  range,
  setsCosting,
  sum,
} from "./helpers.js";

const MODELS = ["mixture", "pairwise", "independent", "agnostic"];
const typed = (values) => Float64Array.from(values);
const mixture = (sets, priors, conditional) => ({
  model: "mixture",
  sets: Int32Array.from(sets),
  priors: typed(priors),
  conditional: conditional.map(typed),
});
const pairwise = (single, both) => ({
  model: "pairwise",
  sets: Int32Array.from(single.keys()),
  probabilities: typed(single),
  both: single.map((_, j) => typed(single.map((_, k) => both(j, k)))),
});
const problemOf = (costs, laws, rest) => ({
  kind: "correlated-covering",
  sets: setsCosting(costs),
  items: names(laws.length),
  laws,
  ...rest,
});

function randomMixture(random, size) {
  const sets = range(size).filter(() => random.uniform() < 0.8);
  const weights = range(random.integer(1, 3), random.uniform);
  const draw = () => random.pick([0, 0.5, 0.75, 1, ...range(5, random.uniform)]);
  return mixture(
    sets,
    weights.map((weight) => weight / sum(weights)),
    weights.map(() => sets.map(draw)),
  );
}

/** Straight from the definitions. */
function coverageOf({ sets, priors, conditional }, model, x) {
  const chosen = range(sets.length).filter((at) => x[sets[at]]);
  const mean = (value) => sum(conditional.map((state, at) => priors[at] * value(state)));
  const single = (j) => mean((state) => state[j]);
  if (model === "mixture") return 1 - mean((state) => chosen.reduce((miss, j) => miss * (1 - state[j]), 1));
  if (model === "independent") return 1 - chosen.reduce((miss, j) => miss * (1 - single(j)), 1);
  if (model === "agnostic") return Math.max(0, ...chosen.map(single));
  const overlap = (j) => sum(chosen.filter((k) => k !== j).map((k) => mean((state) => state[j] * state[k])));
  return sum(
    chosen.map((j) => Math.max(...range(9, (l) => (2 * single(j)) / (l + 2) - overlap(j) / ((l + 1) * (l + 2))))),
  );
}

test.each(backends)("on $name every model and goal has the optimum of enumeration", (backend) => {
  forSeeds(36, (random) => {
    const size = random.integer(1, 5);
    const { choice, costOf, allows } = randomChoice(random, size);
    const truths = range(random.integer(1, 3), () => randomMixture(random, size));
    const [goal, shared] = [random.pick(["cost", "least", "sum"]), random.pick([...MODELS, undefined])];
    const models = truths.map(() => shared ?? random.pick(MODELS));
    const risks = goal === "cost" ? typed(truths.map(() => random.pick([0.1, 0.25, 0.5, 0.6]))) : undefined;
    const budget = random.pick([undefined, 5, 12, 20]);
    const problem = {
      ...problemOf(
        [],
        truths.map((law, item) => asModel(law, models[item])),
        { goal, risks, budget },
      ),
      ...choice,
    };
    const objectiveAt = (x) => {
      const coverage = truths.map((law, item) => coverageOf(law, models[item], x));
      if (!allows(x) || costOf(x) > budget + 1e-9 || risks?.some((risk, item) => coverage[item] < 1 - risk - 1e-12))
        return undefined;
      return { cost: costOf(x), least: Math.min(...coverage), sum: sum(coverage) }[goal];
    };
    const variants = [
      { method: "auto" },
      { method: "auto", enumerate: false },
      { method: "compact", cuts: "gradient" },
      { method: "compact", fractional: true },
    ];
    const bounded = models.includes("pairwise");
    if (bounded) variants.push({ method: "milp" }, { method: "milp", fractional: true });
    for (const variant of variants) {
      const result = solveCorrelatedCovering(problem, { backend, gap: 0, ...variant });
      expectOptimum(result, size, objectiveAt, goal === "cost" ? Math.min : Math.max, [
        "infeasible",
        ...(bounded ? ["no-solution"] : []),
      ]);
    }
  });
});

test("every cut holds at every point, and the pairwise bound is below the true coverage", () => {
  forSeeds(80, (random) => {
    const truth = randomMixture(random, 6);
    const law = { ...asModel(truth, "pairwise"), sets: Int32Array.from(truth.sets.keys()) };
    const size = law.sets.length;
    const at = range(size, () => random.pick([0, 1, random.uniform()]));
    const rates = Array.from(truth.conditional[0], rateOf);
    const exponential = [...gradientCuts(rates, at), ...liftedCuts(rates, at)].map(({ values, lower }) => ({
      indices: range(size + 1),
      values: [...values, 1],
      lower,
    }));
    const polymatroid = range(size, (own) => polymatroidCut(law, own, size + own, at));
    for (const x of points(size)) {
      expectValid(exponential, [...x, x.reduce((miss, chosen, j) => miss * (1 - chosen * truth.conditional[0][j]), 1)]);
      const overlap = (j) => sum(x.map((chosen, k) => (k === j ? 0 : chosen * law.both[j][k])));
      const shares = x.map(
        (chosen, j) =>
          chosen *
          Math.max(...range(9, (l) => (2 * law.probabilities[j]) / (l + 2) - overlap(j) / ((l + 1) * (l + 2)))),
      );
      expectValid(polymatroid, [...x, ...shares]);
      expect(missProbability(law, x)).toBeGreaterThan(missProbability({ ...truth, sets: law.sets }, x) - 1e-12);
    }
  });
});

test("the example of Ahmed and Papageorgiou has its facets and bounds", () => {
  const p = [0.9, 0.8, 0.7];
  const law = pairwise(p, (j, k) => p[j] * p[k]);
  const tidy = (value) => Number(value.toFixed(6));
  const facet = (x) => {
    const { values, upper } = polymatroidCut(law, 0, 3, x);
    return [...values, upper].map(tidy);
  };
  expect(facet([1, 0, 0])).toEqual([1, -0.9, 0]);
  expect(facet([1, 1, 0])).toEqual([1, -0.54, 0.36, 0.36]);
  expect(facet([1, 0, 1])).toEqual([1, -0.585, 0.315, 0.315]);
  expect(facet([1, 1, 0.5])).toEqual([1, -0.375, 0.36, 0.165, 0.525]);
  expect(facet([1, 0.5, 1])).toEqual([1, -0.375, 0.315, 0.21, 0.525]);
  const bounds = [
    [1, 1, 0],
    [1, 0, 1],
    [0, 1, 1],
    [1, 1, 1],
  ].map((x) => tidy(1 - missProbability(law, x)));
  expect(bounds).toEqual([0.98, 0.97, 0.94, 0.963333]);
  expect(
    tidy(
      1 -
        missProbability(
          pairwise(p, (j, k) => Math.min(p[j], p[k])),
          [1, 1, 1],
        ),
    ),
  ).toBe(0.866667);
});

describe("on mixtures of five states", () => {
  const row = (r) =>
    mixture(
      range(15),
      range(5, (l) => (l + 1) / 15),
      range(5, (l) =>
        range(15, (j) => 0.1 + 0.05 * (((j + 1) ** 2 + 3 * (l + 1) ** 2 + (j + 1) * (l + 1) + 5 * r) % 17)),
      ),
    );
  const costs = range(15, (j) => 5 + ((7 * (j + 1)) % 13));
  const solve = (problem) => solveCorrelatedCovering(problem, { backend: highs, gap: 1e-7 });

  test("the models are compared by their true coverage", async () => {
    const problem = problemOf(asModel(row(0), "independent").probabilities, [row(0)], { goal: "least" });
    const found = await compareModels(problem, [1.51, 2.01, 3.01], solve);
    const near = (values) => values.map((value) => expect.closeTo(value, 5));
    expect(found.map(({ result }) => result.objective)).toEqual(
      near([0.915592, 0.899667, 0.902113, 0.74, 0.9639, 0.899667, 0.960457, 0.74, 0.99426, 0.911194, 0.991135, 0.74]),
    );
    expect([1, 2, 6, 9, 10].map((at) => found[at].trueObjective)).toEqual(
      near([0.899667, 0.91405, 0.958967, 0.993541, 0.989439]),
    );
    expect([found[8].result.chosen, found[9].result.chosen]).toEqual([
      [1, 9, 11, 13, 14],
      [1, 4, 9, 11, 14],
    ]);
    expect(solve({ ...problem, laws: [asModel(row(0), "pairwise")] }).objective).toBeCloseTo(0.943512, 5);
  });

  test.each([
    [{ goal: "cost", risks: typed([0.4, 0.4, 0.4]) }, [11, 11, 11, 26]],
    [{ goal: "cost", risks: typed([0.1, 0.1, 0.1]) }, [26, 64, 24, null]],
    [{ goal: "cost", risks: typed([0.08, 0.08, 0.08]) }, [28, 88, 26, null]],
    [{ goal: "least", budget: 45 }, [0.985601, 0.876583, 0.98265, 0.636667]],
  ])("three items under %j", (goal, optima) => {
    MODELS.forEach((model, at) => {
      const result = solve(
        problemOf(
          costs,
          range(3, (r) => asModel(row(r), model)),
          goal,
        ),
      );
      expect(result).toMatchObject(
        optima[at] ? { status: "optimal", objective: expect.closeTo(optima[at], 5) } : { status: "infeasible" },
      );
    });
  });
});

test.each([
  [5, 19 / 11],
  [10, 97 / 55],
])("sets that are nested in blocks of %d", (size, optimum) => {
  const p = range(20, (j) => 0.1 + (0.8 * ((7 * (j + 1)) % 23)) / 22);
  const law = pairwise(p, (j, k) =>
    Math.floor(j / size) === Math.floor(k / size) ? Math.min(p[j], p[k]) : p[j] * p[k],
  );
  const result = solveCorrelatedCovering(problemOf(p, [law], { goal: "cost", risks: typed([0.02]) }), {
    backend: highs,
  });
  expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(optimum, 9) });
});

test("failing the pairwise bound proves nothing, and impossible moments are named", () => {
  const solve = (both) =>
    solveCorrelatedCovering(
      problemOf([1, 1, 1], [pairwise([0.5, 0.5, 0.5], () => both)], { goal: "cost", risks: typed([0.1]) }),
      { backend: highs },
    );
  expect(solve(0.25).status).toBe("no-solution");
  expect(() => solve(0.6)).toThrow(
    'both "s1" and "s2" cover "1" is 0.6, but their own probabilities allow only 0 to 0.5',
  );
  expect(() => solve(0)).toThrow('no law has the probabilities given for "s1", "s2", "s3"');
});
