import { PortableStream } from "@chancery/stats/internal";
import { describe, expect, test } from "vitest";
import { hasBit } from "../src/common/bits.js";
import { bitTable, solvePartialCovering, solveWithOracle } from "../src/index.js";
import { influenceInstance } from "../src/internal.js";
import { meanCuts } from "../src/partial/exact.js";
import { LiveGraphs, sampleLiveArcs } from "../src/partial/live-arcs.js";
import { coverageOracle, shortfall } from "../src/partial/oracle.js";
import { monotoneCuts } from "../src/partial/oracle-cuts.js";
import { boundConfidence } from "../src/partial/sampling.js";
import {
  activity,
  backends,
  expectOptimum,
  expectValid,
  forSeeds,
  highs,
  matrix,
  names,
  points,
  randomChoice,
  range,
  SOAK,
  setsCosting,
  sum,
} from "./helpers.js";

const SAMPLING = [
  { method: "decomposition" },
  { method: "decomposition", cuts: "submodular", fractional: true },
  { method: "scenario-mip" },
  { method: "scenario-mip", reduced: true },
];

function randomProblem(random) {
  const [size, width, model] = [random.integer(2, 6), random.integer(1, 4), random.pick(["independent", "threshold"])];
  const { choice, costOf, allows } = randomChoice(random, size);
  const draw = () => {
    const row = range(size, () => random.pick([0, 0.25, 0.5, 1, random.uniform()]));
    const scale = model === "threshold" ? Math.max(1, sum(row)) : 1;
    return row.map((value) => value / scale);
  };
  const alike = random.uniform() < 0.3 && draw();
  const rows = range(width, () => alike || draw());
  const [target, risk] = [random.integer(1, width), random.pick([0.05, 0.25, 0.4, 0.5, 0.8])];
  const reliability = (x) => {
    const hits = rows.map((row) =>
      model === "threshold"
        ? sum(row.map((a, set) => a * x[set]))
        : 1 - row.reduce((miss, a, set) => miss * (1 - a * x[set]), 1),
    );
    const enough = points(width).filter((outcome) => sum(outcome) >= target);
    return sum(enough.map((outcome) => hits.reduce((all, hit, item) => all * (outcome[item] ? hit : 1 - hit), 1)));
  };
  const objectiveAt = (x) => (allows(x) && reliability(x) >= 1 - risk - 1e-12 ? costOf(x) : undefined);
  const problem = {
    kind: "partial-covering",
    ...choice,
    items: names(width),
    coverage: matrix(rows),
    model,
    target,
    risk,
  };
  return { problem, size, objectiveAt, reliability, costOf, allows };
}

function countIn({ coverage, items }, table, scenario, x) {
  const arcs = (item) => range(coverage.starts[item + 1]).slice(coverage.starts[item]);
  return items.filter((_, item) => arcs(item).some((arc) => hasBit(table, scenario, arc) && x[coverage.indices[arc]]))
    .length;
}

describe.each(backends)("on $name", (backend) => {
  test("every exact method finds the optimum of enumeration", () => {
    forSeeds(15, (random) => {
      const { problem, size, objectiveAt, reliability } = randomProblem(random);
      const variants = [
        { method: "auto" },
        { method: "auto", enumerate: false },
        { method: "oracle" },
        { method: "oracle", kappa: 1 },
        { method: "oracle", grow: true },
      ];
      if (problem.model === "threshold") variants.push({ method: "compact" });
      for (const variant of variants)
        expectOptimum(solvePartialCovering(problem, { backend, gap: 0, ...variant }), size, objectiveAt);
      expectOptimum(
        solveWithOracle({ ...problem, reliability, monotone: true }, { backend, gap: 0 }),
        size,
        objectiveAt,
      );
    });
  });

  test("an oracle need not be monotone", () => {
    forSeeds(10, (random) => {
      const { choice, costOf, allows } = randomChoice(random, 4);
      const values = new Map(points(4).map((x) => [x.join(), random.uniform()]));
      const reliability = (x) => values.get(x.join());
      const result = solveWithOracle({ ...choice, risk: 0.2, reliability }, { backend, gap: 0 });
      expectOptimum(result, 4, (x) => (allows(x) && reliability(x) >= 0.8 ? costOf(x) : undefined));
    });
  });

  test("the sampling methods solve the sample, and repair it under the true law", () => {
    forSeeds(10, (random) => {
      const { problem, size, objectiveAt, costOf, allows } = randomProblem(random);
      const weights = Float64Array.from(range(8, () => random.integer(1, 3)));
      const scenarios = { ...sampleLiveArcs(problem, 8, random.uniform), weights };
      const failed = (x) => sum(weights.filter((_, at) => countIn(problem, scenarios, at, x) < problem.target));
      const sampled = points(size).filter((x) => allows(x) && failed(x) <= problem.risk * sum(weights) + 1e-9);
      const repaired = Math.min(...sampled.map((x) => objectiveAt(x) ?? Infinity));
      for (const variant of SAMPLING) {
        const result = solvePartialCovering({ ...problem, scenarios }, { backend, ...variant });
        expect(result.bound).toBeNull();
        expect(result.objective ?? Infinity).toBeLessThanOrEqual(repaired + 1e-9);
        if (result.values) expect(objectiveAt(Object.values(result.values))).toBeCloseTo(result.objective, 9);
        if (result.status === "infeasible")
          expect(points(size).filter((x) => objectiveAt(x) !== undefined)).toEqual([]);
        else expect(result.details.sampleBounds[0] ?? Infinity).toBeCloseTo(Math.min(...sampled.map(costOf)), 7);
      }
    });
  });
});

test("every cut holds at every feasible point", () => {
  forSeeds(100, (random) => {
    const { problem, size, reliability } = randomProblem(random);
    const at = Float64Array.from(range(size, () => random.pick([0, 0, 1, random.uniform()])));
    const oracleCuts = [{ kappa: 1 }, { kappa: 2 }, { grow: true }].flatMap((settings) =>
      monotoneCuts(problem, coverageOracle(problem), settings)(at),
    );
    const graphs = new LiveGraphs(problem, sampleLiveArcs(problem, 1, random.uniform));
    const bounds = ["shared", "submodular"].map((family) => graphs.countBound(0, at, family));
    for (const x of points(size)) {
      if (reliability(x) >= 1 - problem.risk) expectValid([...oracleCuts, ...meanCuts(problem)(at)], x);
      const [shared, submodular] = bounds.map((cut) => cut.upper + activity(cut, x));
      expect(countIn(problem, graphs.table, 0, x) <= shared && shared <= submodular).toBe(true);
    }
  });
});

test("the oracle, the confidence and the two families have their known values", () => {
  expect(1 - shortfall([0.5, 0.8, 0.1], 2)).toBeCloseTo(0.55, 12);
  expect(boundConfidence(0.05, 500, 3)).toBeCloseTo(0.9106, 4);
  const members = [
    [2, 3],
    [1, 2, 3],
    [4, 5],
    [4, 6],
  ];
  const coverage = matrix(range(6, (item) => members.map((set) => Number(set.includes(item + 1)))));
  const graphs = new LiveGraphs({ sets: setsCosting([1, 1, 1, 1]), coverage, risk: 0 }, bitTable(9, [range(9)]));
  expect(graphs.countBound(0, [1, 1, 1, 0], "submodular")).toEqual({ indices: [3], values: [1], upper: 5 });
  expect(graphs.countBound(0, [1, 1, 1, 0], "shared")).toEqual({ indices: [1, 2, 3], values: [1, 1, 1], upper: 3 });
});

test("the threshold sampler keeps one arc of an item, each as often as it should", () => {
  const stream = new PortableStream(12345);
  const table = sampleLiveArcs({ coverage: matrix([[0.2, 0.5]]), model: "threshold", items: ["a"] }, 1e4, () =>
    stream.uniform(),
  );
  expect(range(4, (code) => Math.round(table.bits.filter((word) => word === code).length / 1e3))).toEqual([3, 2, 5, 0]);
});

test.each([
  [30, [7, 6, 6], [247.5, 217.5, 210], [10, 9, 9], [452.5, 450, 450]],
  [35, [6, 6, 6], [230, 216, 192], [9, 9, 9], [450, 450, 450]],
  [45, [6, 6, 6], [1480 / 7, 180, 1150 / 7], [9, 9, 9], [450, 450, 450]],
  [60, [6, 6, 5], [171, 165, 155], [9, 9, 9], [450, 450, 388]],
])("the instances of Wu and Küçükyavuz with %d sets are proven", (size, ...optima) => {
  optima.forEach((values, family) => {
    [0.0125, 0.025, 0.05].forEach((risk, at) => {
      const problem = influenceInstance({
        size,
        model: family < 2 ? "independent" : "threshold",
        unitCosts: family % 2 === 0,
        risk,
      });
      expect(solvePartialCovering(problem, { backend: highs })).toMatchObject({
        status: "optimal",
        objective: expect.closeTo(values[at], 7),
      });
    });
  });
});

describe("with items that differ", () => {
  const grades = range(12, (j) => range(14, (i) => ((i + 1) ** 2 + 3 * (j + 1) ** 2 + (i + 1) * (j + 1)) % 11));
  const instance = (model, target) => ({
    kind: "partial-covering",
    sets: setsCosting(range(14, (i) => 5 + ((7 * (i + 1)) % 13))),
    items: names(12),
    coverage: matrix(grades.map((row) => row.map((grade) => grade / (model === "threshold" ? sum(row) : 20)))),
    ...{ model, target, risk: 0.1 },
  });

  test.each([
    ["independent", 6, 35],
    ["independent", 9, 68],
    ["independent", 10, 94],
    ["threshold", 6, 80],
    ["threshold", 9, 122],
  ])("the %s model at target %d costs %d", (model, target, objective) => {
    expect(solvePartialCovering(instance(model, target), { backend: highs })).toMatchObject({
      status: "optimal",
      objective,
    });
  });

  test("a target that all sets miss is infeasible", () => {
    const result = solvePartialCovering(instance("independent", 12), { backend: highs });
    expect(result).toMatchObject({ status: "infeasible", notices: [expect.stringContaining("0.64565804")] });
  });

  // The larger samples take longer than the rest of this file, so they belong to a soak.
  test.each(
    [
      [20, 58],
      [50, 56],
      [100, 68],
    ].slice(0, SOAK),
  )("a sample of %d has the optimum %d, and is repaired to 68", (count, optimum) => {
    const [problem, stream] = [instance("independent", 9), new PortableStream(12345)];
    const arcs = grades.flatMap((row, item) => row.flatMap((grade, set) => (grade > 0 ? [12 * set + item] : [])));
    const live = range(count, () => {
      const draws = range(14 * 12, () => stream.uniform());
      return range(arcs.length).filter((arc) => draws[arcs[arc]] < problem.coverage.values[arc]);
    });
    const result = solvePartialCovering(
      { ...problem, scenarios: bitTable(arcs.length, live) },
      { backend: highs, method: "decomposition", fractional: true },
    );
    expect(result).toMatchObject({ status: "feasible", objective: 68, details: { sampleBounds: [optimum] } });
  });

  test("the statistical bound is the least sample optimum, and is not the bound", () => {
    const { details, bound } = solvePartialCovering(instance("independent", 6), {
      backend: highs,
      method: "decomposition",
      samples: 4,
    });
    expect(details.statisticalBound).toMatchObject({
      bound: Math.min(...details.sampleBounds),
      confidence: boundConfidence(0.1, 4, 3),
    });
    expect([details.sampleBounds.length, bound]).toEqual([3, null]);
  });
});
