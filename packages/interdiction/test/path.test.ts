import { InputError, UnsupportedError } from "@chancery/core";
import { sparseDot } from "@chancery/core/internal";
import { backends, highs } from "@chancery/test-kit";
import { describe, expect, test } from "vitest";
import { buildNetwork } from "../src/index.js";
import { pathInstance } from "../src/path/instance.js";
import { bendersCuts } from "../src/path/threshold/formulations.js";
import { PathKnapsack } from "../src/path/threshold/lifting.js";
import { LiftingLp } from "../src/path/threshold/lp-lifting.js";
import { openScenarios, ShortPaths } from "../src/path/threshold/open-scenarios.js";
import { Openings, PackSeparator } from "../src/path/threshold/packs.js";
import { probabilisticPackCuts } from "../src/path/threshold/probabilistic-packs.js";
import { interdictPath, sweepPath } from "../src/path.js";
import { allPaths, allPlans, costOf, forSeeds, pick, planOf, randomArcs, range, sum } from "./small-networks.js";

const kind = "path-interdiction" as const;
const WAITING = [
  { method: "auto" },
  { method: "packs", lifting: "none", prune: false },
  { method: "packs", lifting: "lp" },
  { method: "packs", liftAll: false, probabilistic: true, driver: "mip" },
  { method: "probabilistic-packs" },
  { method: "benders" },
  { method: "extended" },
  { method: "enumerate" },
];
const COMMITTED = [{ method: "path-branching" }, { method: "bilevel" }, { method: "enumerate" }];
const BUDGETED = [
  { method: "benders" },
  { method: "benders", prune: false },
  { method: "extended" },
  { method: "extended", prune: true },
  { method: "enumerate" },
];

describe("the example of Song and Shen", () => {
  const ends = ["12", "13", "23", "24", "34"];
  const example = {
    kind,
    network: buildNetwork(ends.map((id) => ({ id, from: id[0], to: id[1], delay: 1 }))),
    source: "1",
    sink: "4",
    scenarios: { count: 4, length: Float64Array.of(1, 3, 1, 4, 1, 2, 1, 4, 1, 3, 3, 4, 3, 1, 4, 4, 3, 2, 3, 1) },
  };
  const sweep = (follower, options) =>
    sweepPath({ ...example, threshold: 4.75, follower }, { backend: highs, risks: [0, 0.25, 0.5, 0.75], ...options });

  test.each(WAITING)("wait-and-see by %o", (options) => {
    const points = sweep("wait-and-see", options);
    expect(points.map(({ status, objective }) => [status, objective])).toEqual(
      [3, 2, 2, 1].map((cost) => ["optimal", cost]),
    );
    expect(points[0].interdicted).toEqual(["12", "24", "34"]);
    expect(points[1]).toMatchObject({ interdicted: ["12", "34"], before: 0, after: 0.75, spent: 2 });
  });

  test.each(COMMITTED)("here-and-now by %o", (options) => {
    const points = sweep("here-and-now", options);
    expect(points.map(({ status, objective }) => [status, objective])).toEqual(
      [3, 2, 0, 0].map((cost) => ["optimal", cost]),
    );
    expect(points[2]).toMatchObject({ before: 0.5, reply: { paths: [{ nodes: ["1", "2", "4"], length: 4.75 }] } });
  });

  test("one interdiction can help a here-and-now follower", () => {
    const start = { 12: 1, 13: 0, 23: 0, 24: 0, 34: 0 };
    const seen: number[] = [];
    const options = { backend: highs, start, onIncumbent: (result) => seen.push(result.after) };
    interdictPath({ ...example, threshold: 4.75, risk: 0.75, follower: "here-and-now" }, options);
    expect(seen).toEqual([0.25, 0.5]);
  });

  test.each(BUDGETED)("risk-neutral by %o", (options) => {
    const values = range(6).map(
      (budget) => interdictPath({ ...example, budget }, { backend: highs, ...options }).objective,
    );
    expect(values).toEqual([3.5, 4.25, 4.75, 5.25, 5.5, 5.75]);
  });

  test("bad problems are refused by name", () => {
    const solve =
      (changes, options = {}) =>
      () =>
        interdictPath({ ...example, budget: 1, ...changes }, { backend: highs, ...options });
    expect(solve({ sink: "44" })).toThrow('the sink "44" is not a node');
    expect(solve({ threshold: 3 })).toThrow(InputError);
    expect(solve({ scenarios: { count: 1, length: Float64Array.of(1, -2, 1, 1, 1) } })).toThrow(
      /length of arc "13".* is -2/,
    );
    expect(solve({}, { method: "packs" })).toThrow(UnsupportedError);
  });
});

test.each(COMMITTED)("tied paths are not blended by %o", (options) => {
  const network = buildNetwork(range(2).map(() => ({ from: "s", to: "t", delay: 2 })));
  const scenarios = { count: 2, length: Float64Array.of(2, 6, 6, 2) };
  const problem = { kind, network, source: "s", sink: "t", scenarios, threshold: 4, follower: "here-and-now" as const };
  expect(interdictPath(problem, { backend: highs, ...options })).toMatchObject({ status: "optimal", objective: 2 });
});

test("the example of the Pyomo gallery, where attacks remove arcs", () => {
  const arcs = [
    ["Start", "B", 10],
    ["Start", "C", 2],
    ["C", "B", 2],
    ["B", "End", 1],
    ["C", "D", 7],
    ["D", "End", 8],
  ] as const;
  const network = buildNetwork(arcs.map(([from, to, length]) => ({ from, to, length })));
  const results = range(3).map((budget) =>
    interdictPath({ kind, network, source: "Start", sink: "End", budget }, { backend: highs }),
  );
  expect(results.map(({ objective }) => objective)).toEqual([5, 17, 100]);
  expect(results[1]).toMatchObject({ before: 5, arcs: [{ from: "B", to: "End" }] });
  expect(results[2]).toMatchObject({ reply: { paths: [{ nodes: [], length: null }] } });
});

function randomProblem(random) {
  const [nodeCount, arcCount, count] = [random.integer(3, 6), random.integer(6, 9), random.integer(1, 5)];
  const nodes = range(nodeCount).map(String);
  const network = buildNetwork(randomArcs(random, nodeCount, arcCount), {
    nodes,
    zones: pick(random, [[], [], [], ["0", "1"]]),
  });
  const [unit, longest, removals] = [
    pick(random, [1, 1, 2 ** -10, 2 ** 14]),
    pick(random, [1, 4, 6]),
    pick(random, [0, 0, 0.2, 1]),
  ];
  const draw = (value) => Float64Array.from(range(count * arcCount), () => unit * value());
  const length = draw(() => random.integer(0, longest));
  const delay = draw(() => (random.uniform() < removals ? Infinity : random.integer(0, 6)));
  const weights = Float64Array.from(range(count), pick(random, [() => 1, (at) => random.integer(at === 0 ? 1 : 0, 3)]));
  const problem = {
    kind,
    network,
    source: "0",
    sink: nodes[nodeCount - 1],
    scenarios: { count, length, delay, weights },
  };
  const paths = allPaths(network, problem.source, problem.sink);
  const likely = range(count).filter((scenario) => weights[scenario] > 0);
  const mean = (value) => sum(likely.map((scenario) => weights[scenario] * value(scenario))) / sum(weights);
  const lengthOf = (path, plan, scenario) =>
    sum(path.map((arc) => length[scenario * arcCount + arc] + (plan[arc] ? delay[scenario * arcCount + arc] : 0)));
  const shortest = (plan, scenario) => Math.min(...paths.map((path) => lengthOf(path, plan, scenario)));
  const usual = Math.min(
    mean((scenario) => shortest([], scenario)),
    20 * unit,
  );
  const threshold = unit * (Math.round(usual / unit) + random.integer(0, 4));
  return { problem, paths, mean, lengthOf, shortest, threshold, unit, plans: allPlans(network.attackable) };
}

describe.each(backends)("against enumeration on $name", (backend) => {
  const expectCheapest = (problem, plans, failure, variants) => {
    const { network, risk } = problem;
    const best = Math.min(...plans.filter((plan) => failure(plan) <= risk + 1e-9).map((plan) => costOf(network, plan)));
    for (const options of [...variants, { method: "heuristic" }]) {
      // Without its final exchanges the start is worse, which leaves the exact methods more to do.
      const result = interdictPath(problem, { backend, improve: options.method === "heuristic", ...options });
      if (options.method !== "heuristic")
        expect(result, JSON.stringify(options)).toMatchObject(
          best < Infinity ? { status: "optimal", objective: best } : { status: "infeasible" },
        );
      else if (problem.follower !== "here-and-now") expect(result.objective ?? Infinity).toBeGreaterThanOrEqual(best);
      if (result.values) expect(result.chance[0].violation).toBeCloseTo(failure(planOf(network, result)), 9);
    }
  };

  test("a threshold against a wait-and-see follower", () => {
    forSeeds(25, (random) => {
      const { problem, plans, mean, shortest, threshold } = randomProblem(random);
      const failure = (plan) => mean((scenario) => Number(shortest(plan, scenario) < threshold));
      expectCheapest({ ...problem, threshold, risk: pick(random, [0, 0.25, 0.4, 0.5]) }, plans, failure, WAITING);
    });
  });

  test("a threshold against a here-and-now follower", () => {
    forSeeds(20, (random) => {
      const { problem, plans, paths, mean, lengthOf, threshold } = randomProblem(random);
      const failure = (plan) => {
        const means = paths.map((path) => mean((scenario) => lengthOf(path, plan, scenario)));
        const tied = paths.filter((_, at) => means[at] < Infinity && means[at] === Math.min(...means));
        return tied.length === 0
          ? 0
          : Math.min(...tied.map((path) => mean((scenario) => Number(lengthOf(path, plan, scenario) < threshold))));
      };
      expectCheapest(
        { ...problem, threshold, risk: pick(random, [0, 0.25, 0.5]), follower: "here-and-now" },
        plans,
        failure,
        COMMITTED,
      );
    });
  });

  test("a budget, from none to one that cuts everything", () => {
    forSeeds(25, (random) => {
      const { problem, plans, mean, shortest, unit } = randomProblem(random);
      const [budget, penalty] = [pick(random, [0, 1, 2, 3, 4.5, 100]), unit * pick(random, [4, 50, 5000])];
      const value = (plan) => mean((scenario) => Math.min(2 * penalty, shortest(plan, scenario)));
      const best = Math.max(...plans.filter((plan) => costOf(problem.network, plan) <= budget).map(value));
      for (const options of BUDGETED) {
        const result = interdictPath({ ...problem, budget, penalty }, { backend, gap: 0, ...options });
        expect(result.status, JSON.stringify(options)).toBe("optimal");
        expect(result.objective / unit, JSON.stringify(options)).toBeCloseTo(best / unit, 7);
        expect(value(planOf(problem.network, result))).toBe(best);
        expect(result.spent).toBeLessThanOrEqual(budget);
      }
    });
  });
});

test("every cut holds at every feasible point", () => {
  let [cutCount, liftedCount] = [0, 0];
  forSeeds(300, (random) => {
    const { problem, plans, threshold } = randomProblem(random);
    const open = openScenarios(pathInstance({ ...problem, risk: 0.3 }), threshold, random.uniform() < 0.5);
    if (open.budget < 0 || open.mass.length === 0) return;
    const paths = new ShortPaths(open);
    const scenarios = range(open.mass.length);
    const lp = new LiftingLp(highs, paths);
    const lifters = [
      () => undefined,
      (scenario, path) => new PathKnapsack(open, scenario, path),
      (scenario) => lp.open(scenario),
    ];
    const points = plans.map((plan) => [
      ...plan,
      ...scenarios.map((scenario) => Number(!paths.shortest(scenario, plan))),
    ]);
    const feasible = points.filter((point) => paths.feasible(point));
    for (const _ of range(3)) {
      const x = Float64Array.from([
        ...plans[0].map(() => pick(random, [0, 1, 0.6 * random.uniform(), 0.6 * random.uniform()])),
        ...scenarios.map(() => 1),
      ]);
      const openings = new Openings(x, open.graph.arcCount);
      const scenario = pick(random, scenarios);
      const packs = lifters.flatMap((lifter) =>
        new PackSeparator(paths, lifter, random.uniform() < 0.5).cuts(scenario, openings, -Infinity),
      );
      const joint = (["none", "partial", "full"] as const).flatMap((mode) =>
        probabilisticPackCuts(paths, openings, mode),
      );
      for (const [cuts, valid] of [
        [[...packs, ...bendersCuts(open)(scenario, openings)], points],
        [joint, feasible],
      ]) {
        for (const cut of cuts)
          expect(Math.min(...valid.map((point) => sparseDot(cut, point)))).toBeGreaterThanOrEqual(cut.lower - 1e-9);
      }
      cutCount += packs.length + joint.length;
      liftedCount += packs.filter(({ values }) => values.at(-1) < -1).length;
    }
    lp.dispose();
  });
  expect(cutCount).toBeGreaterThan(500);
  expect(liftedCount).toBeGreaterThan(50);
});
