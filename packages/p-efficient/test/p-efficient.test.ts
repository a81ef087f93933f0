import { PortableStream } from "@chancery/stats/internal";
import {
  backends,
  Dice,
  demandExample,
  expectExact,
  expectSound,
  forSmallProblems,
  highs,
  oneRowExample,
} from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { pEfficient, pEfficientPoints } from "../src/index.js";

const digits = (text) => text.split(" ").map((word) => [...word].map(Number));
const sorted = (points) => points.map(String).sort();
const sum = (values) => values.reduce((total, value) => total + value, 0);
const ten = {
  scenarios: digits("121 213 332 612 271 128 551 426 244 311"),
  weights: [15, 15, 10, 5, 10, 5, 10, 10, 5, 15],
};
const variants = [
  {},
  { formulation: "big-m" },
  { formulation: "bundled" },
  { formulation: "outer" },
  { formulation: "outer", criterion: "largest", inequalities: false },
];

/** By the definition: the minimal sufficient points of the grid of all demands. */
function allPoints({ scenarios, weights, probability }) {
  const below = (low, high) => low.every((value, i) => value <= high[i]);
  const grid = scenarios[0].reduce(
    (heads, _, i) =>
      heads.flatMap((head) => [...new Set(scenarios.map((line) => line[i]))].map((value) => [...head, value])),
    [[]],
  );
  const enough = grid.filter(
    (point) => sum(weights.filter((_, s) => below(scenarios[s], point))) >= probability * sum(weights) - 1e-9,
  );
  return enough.filter((point) => !enough.some((other) => other !== point && below(other, point)));
}

function randomLaw(dice) {
  const scenarios = Array.from({ length: 7 }, () => [0, 1, 2].map(() => dice.between(-2, 4) / 4));
  return {
    scenarios,
    weights: [1, ...scenarios.slice(1).map(() => dice.between(0, 3))],
    probability: dice.pick([0.5, 0.6, 0.8, 1]),
  };
}

describe.each(variants)("with %o", (settings) => {
  const all = (law, backend = highs) => pEfficientPoints(law, { backend, count: Infinity, ...settings });

  it.each([
    [0.7, [3, 3, 3], 7, "374 446 554 653 438 573 636"],
    [0.8, [4, 4, 3], 7, "556 574 673 476 648"],
    [0.9, [5, 5, 6], 4, "576 658"],
  ])("lists every point of ten scenarios at %d, whole or in tenths", (probability, quantiles, bundles, points) => {
    const list = all({ ...ten, probability });
    expect(list).toMatchObject({
      complete: true,
      cheapest: true,
      quantiles,
      bundles: settings.formulation === "big-m" ? 10 : bundles,
    });
    expect(sorted(list.points)).toEqual(sorted(digits(points)));
    expect(list.points.map(sum)).toEqual(list.points.map(sum).sort((a, b) => a - b));
    const tenths = (lines) => lines.map((line) => line.map((value) => value / 10));
    expect(sorted(all({ ...ten, scenarios: tenths(ten.scenarios), probability }).points)).toEqual(
      sorted(tenths(digits(points))),
    );
  });

  it("finds both points where one has a zero coordinate", () => {
    expect(sorted(all({ scenarios: digits("10 01"), probability: 0.5 }).points)).toEqual(["0,1", "1,0"]);
  });

  it.each(backends)("agrees with the definition on $name", (backend) => {
    const dice = new Dice(17);
    for (let trial = 0; trial < 8; trial++) {
      const law = randomLaw(dice);
      expect(sorted(all(law, backend).points)).toEqual(sorted(allPoints(law)));
    }
  });
});

it("fixing gives true points, and claims no more than it proves", () => {
  const dice = new Dice(3);
  for (let trial = 0; trial < 15; trial++) {
    const law = randomLaw(dice);
    const truth = allPoints(law);
    const list = pEfficientPoints(law, { backend: highs, count: Infinity, formulation: "outer", fixing: true });
    expect(list.points.length).toBeGreaterThan(0);
    expect(sorted(truth)).toEqual(expect.arrayContaining(sorted(list.points)));
    for (const missed of truth.filter((point) => !sorted(list.points).includes(String(point)))) {
      expect(sum(missed)).toBeGreaterThanOrEqual((list.bound ?? Infinity) - 1e-7);
    }
  }
});

it.each([
  [0.9, 144, "123444 133344 223344 223434 233334 232444"],
  [0.95, 36, "223444 233344"],
])("bundles all 15625 outcomes of six binomial laws at %d", (probability, bundles, points) => {
  const scenarios = Array.from({ length: 5 ** 6 }, (_, code) => [...code.toString(5).padStart(6, "0")].map(Number));
  const chance = (k, i) => [1, 4, 6, 4, 1][k] * ((i + 1) / 10) ** k * (1 - (i + 1) / 10) ** (4 - k);
  const weights = scenarios.map((line) => line.reduce((product, k, i) => product * chance(k, i), 1));
  const list = pEfficientPoints({ scenarios, weights, probability }, { backend: highs, count: Infinity });
  expect(list.bundles).toBe(bundles);
  expect(sorted(list.points)).toEqual(sorted(digits(points)));
});

it.each([
  [10, 500, 395506, 904, 200, 983],
  [20, 500, 715475, 1648, 372, 1831],
  [50, 500, 1873537, 4299, 500, 4904],
  [50, 1000, 3748014, 4304, 992, 4955],
  [10, 5000, 3949826, 905, 1230, 996],
])(
  "finds the cheapest point of %d Poisson demands in %d scenarios",
  (size, count, total, quantiles, bundles, least) => {
    const stream = new PortableStream(12345);
    const uniform = () => stream.uniform();
    const poisson = (mean) => {
      let [k, term, left] = [0, Math.exp(-mean), uniform()];
      for (left -= term; left >= 0; left -= term) term *= mean / ++k;
      return k;
    };
    const means = Array.from({ length: size }, () => 50 + 50 * uniform());
    const scenarios = Array.from({ length: count }, () => means.map(poisson));
    const list = pEfficientPoints({ scenarios, probability: 0.9 }, { backend: highs, timeLimit: 100 });
    expect([sum(scenarios.map(sum)), sum(list.quantiles), list.bundles, sum(list.points[0])]).toEqual([
      total,
      quantiles,
      bundles,
      least,
    ]);
  },
);

describe("solving over the points", () => {
  it.each(backends)("is exact on $name", (backend) => {
    forSmallProblems({ runs: 60, rhsOnly: true }, (problem, truth) => {
      expectExact(problem, pEfficient(problem, { backend }), truth);
    });
  });

  it("is sound with one point, with fixing, and with a quadratic cost", () => {
    forSmallProblems({ runs: 30, rhsOnly: true, quadratic: true }, (problem, truth) => {
      expectSound(problem, pEfficient(problem, { backend: highs, points: 1 }), truth);
      expectSound(problem, pEfficient(problem, { backend: highs, formulation: "outer", fixing: true }), truth);
    });
  });

  it("needs one point when the prices are the costs", () => {
    const result = pEfficient(demandExample(ten.scenarios, 0.3, ten), { backend: highs });
    expect(result).toMatchObject({ status: "optimal", objective: 14, details: { points: { joint: 1 } } });
  });
});

it("refuses bad input by name", () => {
  const options = { backend: highs };
  expect(() => pEfficientPoints({ scenarios: [[1, 2], [1]], probability: 0.9 }, options)).toThrow(/scenario 2/);
  expect(() => pEfficientPoints({ ...ten, probability: 90 }, options)).toThrow(/probability/);
  expect(() =>
    pEfficientPoints({ ...ten, probability: 0.9 }, { ...options, formulation: "levels", fixing: true }),
  ).toThrow(/outer/);
  expect(() =>
    pEfficient(
      oneRowExample({
        costs: [1],
        scenarios: [
          [1, 1],
          [2, 1],
        ],
        risk: 0.5,
      }),
      options,
    ),
  ).toThrow(/"risky"/);
});
